/* The ground is cut into belts of equal width, and each belt into as many square cells as fit round
 * the world there. So on a sphere the cells keep their size at every latitude. Each cell offers one
 * crown, anywhere within it: see kernels/canopy.h. */
#include "layers/crowns.h"

#include "terrain/portable_math.h"
#include "terrain/sphere.h"

/* The side of a cell in metres, for tall trees, lesser trees and bushes. */
static const double CELL_METRES[STOREY_COUNT] = {16, 10.5, 5};
/* Crowns fade in between these numbers of pixels to a cell. */
static const double FIRST_PIXELS = 1.6, FULL_PIXELS = 4;

static CrownBelt describe_belt(const Scene *scene, int storey, double north, int64_t belt) {
    double side = CELL_METRES[storey], around = WORLD_METRES;
    if (scene->world->recipe.sphere)
        around *= portable_cos(((double)belt + 0.5) * side / SPHERE_RADIUS);
    uint64_t key = hash_combine(
        hash_combine(scene->options.seed, hash_text("crowns") + (uint64_t)storey), (uint64_t)belt);
    return (CrownBelt){.cells = (uint32_t)MAX(rint(around / side), 1),
                       .key = (uint32_t)key,
                       .north = (float)(north - (double)belt)};
}

static float shown_share(double cell_metres, double ground_spacing) {
    return (float)CLAMP(
        (cell_metres / ground_spacing - FIRST_PIXELS) / (FULL_PIXELS - FIRST_PIXELS), 0, 1);
}

void crowns_of_row(const Scene *scene, int64_t y, NaturalRow *row) {
    double spacing = row->site.ground_spacing;
    row->trees_shown = shown_share(CELL_METRES[STOREY_TALL], spacing);
    row->bushes_shown = shown_share(CELL_METRES[STOREY_BUSHES], spacing);
    if (row->trees_shown == 0)
        return;
    double metres =
        scene->world->recipe.sphere ? sphere_latitude(y) * SPHERE_RADIUS : metres_north(y);
    for (int storey = 0; storey < STOREY_COUNT; storey++) {
        double north = metres / CELL_METRES[storey];
        int64_t southern = (int64_t)floor(north + row->shadow_north / -2 - 0.5);
        row->storeys[storey].cell_pixels = (float)(CELL_METRES[storey] / spacing);
        for (int i = 0; i < 2; i++)
            row->storeys[storey].belts[i] = describe_belt(scene, storey, north, southern + i);
    }
}
