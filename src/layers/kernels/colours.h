/* Colours, one to a lane. */
#pragma once

#include "layers/kernels/pack_rgb.h"

typedef struct {
    Floats red, green, blue; /* 0 to 255 */
} Colours;

/* Eight evenly spaced colours. */
typedef struct {
    float red[8], green[8], blue[8];
} Ramp;

#define RAMP_COMPONENT(shift, a, b, c, d, e, f, g, h)                                              \
    {                                                                                              \
        (a) >> (shift)&255, (b) >> (shift)&255, (c) >> (shift)&255, (d) >> (shift)&255,            \
            (e) >> (shift)&255, (f) >> (shift)&255, (g) >> (shift)&255, (h) >> (shift)&255         \
    }
#define RAMP(...)                                                                                  \
    {                                                                                              \
        RAMP_COMPONENT(16, __VA_ARGS__), RAMP_COMPONENT(8, __VA_ARGS__),                           \
            RAMP_COMPONENT(0, __VA_ARGS__)                                                         \
    }

VECTOR_INLINE Colours colours_all(uint32_t rgb) {
    return (Colours){floats_all((float)(rgb >> 16)), floats_all((float)(rgb >> 8 & 255)),
                     floats_all((float)(rgb & 255))};
}

VECTOR_INLINE Colours mix(Colours from, Colours to, Floats share) {
    return (Colours){from.red + (to.red - from.red) * share,
                     from.green + (to.green - from.green) * share,
                     from.blue + (to.blue - from.blue) * share};
}

VECTOR_INLINE Colours scaled(Colours colours, Floats factor) {
    return (Colours){colours.red * factor, colours.green * factor, colours.blue * factor};
}

VECTOR_INLINE Colours added(Colours a, Colours b) {
    return (Colours){a.red + b.red, a.green + b.green, a.blue + b.blue};
}

VECTOR_INLINE Colours ramp_entry(const Ramp *ramp, Uints index) {
    return (Colours){floats_lookup8(ramp->red, index), floats_lookup8(ramp->green, index),
                     floats_lookup8(ramp->blue, index)};
}

/* `place` runs from 0 to 1. */
VECTOR_INLINE Colours ramp_colours(const Ramp *ramp, Floats place) {
    Floats steps = floats_clamp(place * 7.0f, 0, 6.999f);
    Ints index = ints_from_floats(steps);
    return mix(ramp_entry(ramp, (Uints)index), ramp_entry(ramp, (Uints)index + 1),
               steps - floats_from_ints(index));
}

VECTOR_INLINE Uints bytes_of(Floats values) {
    return (Uints)ints_from_floats(floats_clamp(values, 0, 255) + 0.5f);
}

/* Writes a whole vector, of which the last quarter means nothing. */
VECTOR_INLINE void colours_store(Colours colours, uint8_t *rgb) {
    Uints packed = pack_rgb(bytes_of(colours.red) << 16 | bytes_of(colours.green) << 8 |
                            bytes_of(colours.blue));
    memcpy(rgb, &packed, sizeof packed);
}
