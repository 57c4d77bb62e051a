/* One row for each level, tuned so that slopes at each scale are those of real mountains. */
#include "terrain/erosion/style.h"

/* Slopes steepen and notches deepen together, so that the mean height stays as it is. */
static const LevelStyle STYLES[FINEST_LEVEL + 1] = {
    [12] = {.steepness = 0.08f, .patchiness = 0.9f}, /* 10 km */
    [13] = {.steepness = 0.125f, .notch = 0.5f, .patchiness = 1},
    [14] = {.steepness = 0.2f, .notch = 0.48f, .patchiness = 1},
    [15] = {.steepness = 0.31f, .notch = 0.45f, .patchiness = 0.9f},
    [16] = {.steepness = 0.44f, .notch = 0.36f, .patchiness = 0.7f}, /* 610 m */
    [17] = {.steepness = 0.56f, .notch = 0.24f, .patchiness = 0.6f},
    [18] = {.steepness = 0.65f, .notch = 0.12f, .patchiness = 0.5f},
    [19] = {.steepness = 0.7f, .notch = 0.05f, .patchiness = 0.4f},
    [20] = {.gullies = 0.8f, .patchiness = 1}, /* 38 m */
    [21] = {.gullies = 0.75f, .patchiness = 1},
    [22] = {.gullies = 0.72f, .patchiness = 1},
    [23] = {.gullies = 0.68f, .patchiness = 1},
    [24] = {.gullies = 0.62f, .patchiness = 1}, /* 2.4 m */
};

LevelStyle level_style(const Erosion *erosion, int level) {
    LevelStyle style = STYLES[MAX(level, erosion->base_level + 2)];

    style.pixel = (float)pixel_metres(level);
    style.steepness *= erosion->ruggedness;
    style.gullies *= erosion->ruggedness;
    return style;
}
