/* What covers the ground, as weights and as colours. */
#pragma once

#include "layers/scene.h"
#include "terrain/cover.h"

/* The weights that the options name, as bytes. All seven add up to 255. */
Painter paint_cover;

static inline PixelFormat cover_pixel_format(const LayerOptions *options) {
    return options->cover_count == 1   ? PIXEL_GREY8
           : options->cover_count == 3 ? PIXEL_RGB8
                                       : PIXEL_RGBA8;
}

/* Natural colours, or those of the recipe's palette; `relief` is the same in sunlight. */
Painter paint_imagery, paint_relief;

/* A new object, as docs/layers.md describes `key`; NULL without memory. */
json_t *cover_legend(void);

/* In scratch memory, with the same values as their layers. */
typedef struct {
    float *bed, *depth;
    uint8_t *cover[COVER_COUNT];
    uint8_t *imagery; /* RGB */
} KitBlock;

/* All that an engine kit needs of a window, from one sampling of the world. */
bool paint_kit_block(const Scene *scene, const Grid *window, KitBlock *block, Error *error);
