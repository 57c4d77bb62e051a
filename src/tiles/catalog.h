/* The worlds on offer: built in, from a folder, and inline. Any thread may call it, but only one
 * may reload at a time. */
#pragma once

#include "terrain/world.h"

#define DEFAULT_WORLD "planet"
enum { MAX_WORLD_NAME = 64, MAX_WORLDS = 1000 }; /* in the folder */

typedef struct Catalog Catalog;

typedef struct {
    const char *folder; /* NULL for none; must outlive the catalogue */
    bool inline_recipes;
    double inline_cost_limit;
    size_t inline_seed_bytes_limit;
} CatalogSettings;

/* What a JSON file in a worlds folder is. A broken recipe is still a recipe. */
typedef enum { DOCUMENT_RECIPE, DOCUMENT_OF_EXPORT, DOCUMENT_OTHER } DocumentKind;

/* Fails if the file cannot be read, or is not JSON. Errors start with the path. */
bool catalog_classify_file(const char *path, DocumentKind *kind, Error *error);

/* Why a recipe at this path would not be served from a worlds folder; or NULL. */
const char *catalog_name_problem(const char *path);

/* Fails if a recipe in the folder is broken. Other files there are skipped, and logged. */
Catalog *catalog_create(const CatalogSettings *settings, Error *error);
void catalog_destroy(Catalog *catalog);

/* Reads the folder again. A recipe that is broken now keeps its old world, and is logged. Returns
 * the number of such failures. */
size_t catalog_reload(Catalog *catalog);

/* The world with a name, or `~` and a recipe in base64url. The caller releases it. */
World *catalog_get(Catalog *catalog, const char *name, Error *error);

/* Calls `visit` for each named world, in order of name, with the catalogue locked. */
typedef void CatalogVisitor(const char *name, const World *world, void *context);
void catalog_each(Catalog *catalog, CatalogVisitor *visit, void *context);
