/* Worlds and their heights, for tests. Everything returned lasts until the test ends. */
#pragma once

#include "layers/mesh.h"
#include "support/center.h"
#include "support/test.h"

/* In these texts, ' stands for ". Files are read from test_folder. */
const char *test_json(const char *text);
World *test_recipe(const char *recipe);
World *test_world(const char *height_node);
/* The message of a height node that must be refused. */
const char *test_world_error(const char *height_node);

World *test_builtin(const char *name);
/* The name of each built-in world in turn, then NULL. */
const char *test_builtin_name(size_t index);

Scene test_scene(const World *world, LayerOptions options, TileAddress tile);
float *test_scene_heights(const Scene *scene);
Mesh test_mesh(const Scene *scene);
float *test_heights(const World *world, uint64_t seed, double spacing, Samples samples);

/* At full detail, at EPSG:3857 metres. */
float test_height_at(const World *world, uint64_t seed, double x, double y);

/* The tile that holds a position. */
TileAddress test_tile_at(Position position, int zoom);

/* Holds the heights and every channel of one tile of 32 cells to the one rule: its shared edges,
 * its four children, the antimeridian, full detail across zooms, points against the grid, each
 * kernel against scalar, finite heights within the node's bounds, and on a sphere the polar caps.
 */
void expect_one_rule(const World *world, uint64_t seed, TileAddress tile);
