#include "support/relief.h"

typedef struct {
    float level;
    int cell;
} Entry;

typedef struct {
    Entry *entries;
    int count;
} Heap;

static void push(Heap *heap, Entry entry) {
    int at = ++heap->count;
    for (; at > 1 && heap->entries[at / 2].level > entry.level; at /= 2)
        heap->entries[at] = heap->entries[at / 2];
    heap->entries[at] = entry;
}

static Entry pop(Heap *heap) {
    Entry *entries = heap->entries, lowest = entries[1], last = entries[heap->count--];
    int at = 1;
    for (int child = 2; child <= heap->count; at = child, child *= 2) {
        child += child < heap->count && entries[child + 1].level < entries[child].level;
        if (entries[child].level >= last.level)
            break;
        entries[at] = entries[child];
    }
    entries[at] = last;
    return lowest;
}

double ponded_share(const float *heights, int side) {
    Heap heap = {test_memory((size_t)side * side + 1, sizeof(Entry)), 0};
    bool *seen = test_memory((size_t)side * side, sizeof *seen);
    int land = 0, ponded = 0;
    for (int cell = 0; cell < side * side; cell++) {
        int x = cell % side, y = cell / side;
        land += heights[cell] > 0;
        if ((seen[cell] = heights[cell] <= 0 || MIN(x, y) == 0 || MAX(x, y) == side - 1))
            push(&heap, (Entry){heights[cell], cell});
    }
    while (heap.count) {
        Entry entry = pop(&heap);
        ponded += entry.level - heights[entry.cell] > 1;
        for (int i = 0; i < 9; i++) {
            int x = entry.cell % side + i % 3 - 1, y = entry.cell / side + i / 3 - 1;
            if (MIN(x, y) >= 0 && MAX(x, y) < side && !seen[y * side + x]) {
                seen[y * side + x] = true;
                push(&heap, (Entry){MAX(entry.level, heights[y * side + x]), y * side + x});
            }
        }
    }
    return (double)ponded / land;
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

double median_slope(const float *heights, int side, double spacing) {
    double *slopes = test_memory((size_t)side * side, sizeof *slopes);
    size_t count = 0;
    for (int y = 1; y < side - 1; y++)
        for (int x = 1; x < side - 1; x++) {
            const float *at = heights + y * side + x;
            slopes[count++] =
                hypot((double)at[1] - at[-1], (double)at[side] - at[-side]) / (2 * spacing);
        }
    return atan(median(slopes, count)) * 180 / M_PI;
}
