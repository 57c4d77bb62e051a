/* The daemon's settings. Flags beat RELIEFD_ variables, which beat the config file, which beats
 * the defaults. */
#pragma once

#include "base/json.h"
#include "base/resources.h"
#include "http/settings.h"

#include <stdio.h>

enum { CONFIG_FORMAT = 1 };

void config_set_defaults(Settings *settings, Resources resources);

/* Applies a parsed config file. Its relative paths start from `folder`. */
bool config_apply_json(Settings *settings, json_t *document, const char *folder, Error *error);

/* Errors start with the path. */
bool config_apply_file(Settings *settings, const char *path, Error *error);

/* Every source in turn, with the flags in argv. */
bool config_load(Settings *settings, int argc, char **argv, Error *error);

/* Prints a warning for each RELIEFD_ variable that nothing reads. */
void config_warn_of_unknown_variables(void);

void config_print_flags(FILE *out);
