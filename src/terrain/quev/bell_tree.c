/* The bells are sorted along a Z-order curve and become the leaves of a complete binary tree, each
 * of whose boxes holds its two children: a bounding volume hierarchy. */
#include "terrain/quev/bell_tree.h"

#include <stdlib.h>

/* Totals are taken from this many bells at most, which keeps the time to load them linear. */
enum { MOST_PROBES = 512 };

/* Of boxes, in finding the bounds, for the same reason. */
enum { VISITS_PER_BELL = 200, SPARE_VISITS = 10000 };

/* Bells of like reach together, so that a wide one does not swell the boxes of narrow ones; then
 * along a Z-shaped curve. The order of summing follows from this, so it is a total order. */
static int compare_bells(const void *first, const void *second) {
    const Bell *a = first, *b = second;
    int size_a = __builtin_clz((unsigned)bell_reach(a)) / 3;
    int size_b = __builtin_clz((unsigned)bell_reach(b)) / 3;
    if (size_a != size_b)
        return size_a - size_b;
    uint64_t x_bits = (uint64_t)(a->center.x ^ b->center.x);
    uint64_t y_bits = (uint64_t)(a->center.y ^ b->center.y);
    if (x_bits < y_bits && x_bits < (x_bits ^ y_bits))
        return a->center.y < b->center.y ? -1 : 1;
    if (x_bits)
        return a->center.x < b->center.x ? -1 : 1;
    const float keys[][2] = {{a->height, b->height},
                             {a->scale, b->scale},
                             {a->half_exponent, b->half_exponent},
                             {a->offset, b->offset}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static BellBox box_around(BellBox a, BellBox b) {
    if (b.half_width < 0)
        return a;
    int64_t west = MIN(a.x - a.half_width, b.x - b.half_width);
    int64_t east = MAX(a.x + a.half_width, b.x + b.half_width);
    int64_t north = MIN(a.y - a.half_height, b.y - b.half_height);
    int64_t south = MAX(a.y + a.half_height, b.y + b.half_height);
    return (BellBox){(int32_t)((west + east) / 2), (int32_t)((north + south) / 2),
                     (int32_t)((east - west + 1) / 2), (int32_t)((south - north + 1) / 2)};
}

bool bell_tree_build(BellTree *tree, size_t count, bool on_sphere, Error *error) {
    qsort(tree->bells, count, sizeof *tree->bells, compare_bells);
    for (tree->leaf_count = 1; tree->leaf_count < count;)
        tree->leaf_count *= 2;
    if (!(tree->boxes = allocate(2 * tree->leaf_count, sizeof *tree->boxes, error)))
        return false;
    BellBox *leaves = tree->boxes + tree->leaf_count;
    tree->least_reach = INT32_MAX;
    for (size_t i = 0; i < count; i++) {
        leaves[i] = bell_box(&tree->bells[i], on_sphere);
        tree->least_reach = MIN(tree->least_reach, bell_reach(&tree->bells[i]));
    }
    for (size_t i = count; i < tree->leaf_count; i++)
        leaves[i] = (BellBox){0, 0, -1, -1};
    for (size_t i = tree->leaf_count - 1; i > 0; i--)
        tree->boxes[i] = box_around(tree->boxes[2 * i], tree->boxes[2 * i + 1]);
    return true;
}

static bool boxes_meet(const BellBox *a, const BellBox *b) {
    int64_t east = (((int64_t)a->x - b->x + WORLD_STEPS / 2) & (WORLD_STEPS - 1)) - WORLD_STEPS / 2;
    return a->half_width >= 0 && llabs(east) <= (int64_t)a->half_width + b->half_width &&
           llabs((int64_t)a->y - b->y) <= (int64_t)a->half_height + b->half_height;
}

/* The bells whose boxes meet `area`, until the visits run out. */
static void total_within(const BellTree *tree, size_t box, const BellBox *area, BellTotals *totals,
                         int64_t *visits) {
    if (--*visits < 0 || !boxes_meet(&tree->boxes[box], area))
        return;
    if (box < tree->leaf_count) {
        total_within(tree, 2 * box, area, totals, visits);
        total_within(tree, 2 * box + 1, area, totals, visits);
        return;
    }
    float height = tree->bells[box - tree->leaf_count].height;
    *(height < 0 ? &totals->low : &totals->high) += height;
    totals->overlap++;
}

static BellTotals total_of_all(const BellTree *tree) {
    BellTotals totals = {0};
    total_within(tree, 1, &tree->boxes[1], &totals, &(int64_t){INT64_MAX});
    return totals;
}

/* All the bells that reach a place meet the box of each of them, so the worst box bounds the sums.
 * Where bells crowd so that this takes too long, the total of them all will do. */
static BellTotals bounds_of(const BellTree *tree, size_t count) {
    BellTotals worst = {0};
    int64_t visits = VISITS_PER_BELL * (int64_t)count + SPARE_VISITS;
    for (size_t i = 0; i < count && visits > 0; i++) {
        BellTotals near = {0};
        total_within(tree, 1, &tree->boxes[tree->leaf_count + i], &near, &visits);
        worst.low = MIN(worst.low, near.low);
        worst.high = MAX(worst.high, near.high);
    }
    return visits > 0 ? worst : total_of_all(tree);
}

BellTotals bell_tree_totals(const BellTree *tree, size_t count) {
    BellTotals totals = bounds_of(tree, count);
    totals.overlap = 0;
    for (size_t i = 0; i < count; i += count / MOST_PROBES + 1) {
        const BellBox *leaf = &tree->boxes[tree->leaf_count + i];
        BellTotals here = {0};
        total_within(tree, 1, &(BellBox){leaf->x, leaf->y, 0, 0}, &here, &(int64_t){INT64_MAX});
        totals.overlap = MAX(totals.overlap, here.overlap);
    }
    return totals;
}
