/* What the fuzz targets share. */
#pragma once

#include "terrain/world.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s: ", __FILE__, __LINE__, #condition);                        \
            fprintf(stderr, __VA_ARGS__);                                                          \
            fputc('\n', stderr);                                                                   \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

/* A refusal blames the input, in one line of valid UTF-8. */
void require_clear_refusal(const Error *error);

/* As jansson judges it. */
bool is_json(const Buffer *text);

/* Heights are finite and within the world's bounds, and a grid and its points give the same bits.
 * `choice` picks the places and the zoom. */
void require_sound_heights(const World *world, uint64_t choice);

/* Whether a file claims so many samples that decoding it would take all the time. */
bool is_slow_heightmap(const uint8_t *bytes, size_t size);

/* Loads a file as a grid node that has these further JSON members, and samples it. */
void fuzz_grid(const char *keys, const uint8_t *bytes, size_t size);
