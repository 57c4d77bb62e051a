/* A priority flood (Barnes, Lehman and Mulla, 2014). The cells beside the outlets go into a heap.
 * The lowest is taken, routed to a neighbour that was taken before it, and its unseen neighbours
 * join the heap. So every cell gets a way to an outlet, and a hollow drains over its lowest rim. */
#include "terrain/levels/routing.h"

#include "base/budget.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* What `direction` holds until a cell is routed. */
enum { UNSEEN = OUTLET + 1, QUEUED };

enum { CELLS_PER_CHECK = 1 << 14 }; /* of the budget */

typedef struct {
    const Routing *routing;
    const float *surface;
    uint64_t *heap; /* of height and cell, lowest first */
    size_t heap_size;
} Flood;

static void heap_push(Flood *flood, int cell) {
    assert(flood->surface[cell] >= 0);
    uint32_t bits; /* ordered like the heights, since they are not negative */
    memcpy(&bits, &flood->surface[cell], sizeof bits);
    uint64_t entry = (uint64_t)bits << 32 | (uint32_t)cell, *heap = flood->heap;
    size_t at = flood->heap_size++;
    for (; at > 0 && heap[(at - 1) / 2] > entry; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
    flood->routing->direction[cell] = QUEUED;
}

static int heap_pop(Flood *flood) {
    uint64_t *heap = flood->heap, first = heap[0], last = heap[--flood->heap_size];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < flood->heap_size; at = child) {
        child += heap[child + 1] < heap[child];
        if (heap[child] >= last)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return (int)(uint32_t)first;
}

static inline float length_from(const Routing *routing, StreamPoint from, int next, int direction) {
    StreamPoint to = routing_point(routing, next);
    float x = to.x - from.x + STEP_X[direction], y = to.y - from.y + STEP_Y[direction];
    return sqrtf(x * x + y * y);
}

float routing_link_length(const Routing *routing, int cell, int next, int direction) {
    return length_from(routing, routing_point(routing, cell), next, direction);
}

/* Whether a diagonal link would cross one between the two cells beside it. */
static bool crosses(const Routing *routing, const int *around, int direction) {
    if (direction < 4)
        return false;
    int first = direction - 4, second = (first + 1) % 4;
    return routing->direction[around[first]] == 4 + second ||
           routing->direction[around[second]] == 4 + (first + 3) % 4;
}

/* The steepest way down to a cell that already drains, or in a hollow the gentlest way up. */
static void route_cell(Flood *flood, int cell) {
    const Routing *routing = flood->routing;
    int around[8], best = OUTLET, x = cell % routing->width, y = cell / routing->width;
    const StreamPoint point = routing_point(routing, cell);
    float steepest = -INFINITY;
    bool on_edge = false;
    for (int direction = 0; direction < 8; direction++) {
        int next = around[direction] =
            routing_cell(routing, x + STEP_X[direction], y + STEP_Y[direction]);
        if (next < 0) {
            on_edge = true;
        } else if (routing->direction[next] == UNSEEN) {
            heap_push(flood, next);
        } else if (routing->direction[next] != QUEUED && !crosses(routing, around, direction)) {
            float slope = (flood->surface[cell] - flood->surface[next]) /
                          length_from(routing, point, next, direction);
            if (slope > steepest) {
                steepest = slope;
                best = direction;
            }
        }
    }
    routing->direction[cell] = on_edge && steepest <= 0 ? OUTLET : best;
}

static bool touches_outlet(const Routing *routing, const bool *is_outlet, int x, int y) {
    for (int direction = 0; direction < 4; direction++) {
        int next = routing_cell(routing, x + STEP_X[direction], y + STEP_Y[direction]);
        if (next < 0 || is_outlet[next])
            return true;
    }
    return false;
}

bool routing_solve(const Routing *routing, const float *surface, const bool *is_outlet,
                   RoutingOrder *order, Error *error) {
    size_t cells = (size_t)routing->width * (size_t)routing->height;
    Flood flood = {routing, surface, .heap = allocate(cells + 1, sizeof(uint64_t), error)};
    if (!flood.heap)
        return false;
    for (int y = 0, cell = 0; y < routing->height; y++)
        for (int x = 0; x < routing->width; x++, cell++) {
            routing->direction[cell] = is_outlet[cell] ? OUTLET : UNSEEN;
            if (!is_outlet[cell] && touches_outlet(routing, is_outlet, x, y))
                heap_push(&flood, cell);
        }
    bool ok = true;
    for (order->count = 0; ok && flood.heap_size;) {
        assert(order->count + flood.heap_size <= cells);
        int cell = order->cells[order->count++] = heap_pop(&flood);
        route_cell(&flood, cell);
        ok = order->count % CELLS_PER_CHECK != 0 || budget_check(error);
    }
    free(flood.heap);
    return ok;
}

void routing_find_inflows(const Routing *routing, const RoutingOrder *order, const float *sizes) {
    memset(routing->inflow, OUTLET, (size_t)routing->width * (size_t)routing->height);
    for (size_t i = 0; i < order->count; i++) {
        int cell = order->cells[i], direction = routing->direction[cell];
        if (direction == OUTLET)
            continue;
        int next = routing_neighbour(routing, cell, direction), known = routing->inflow[next];
        /* The opposite direction differs in one bit. */
        if (known == OUTLET || sizes[cell] > sizes[routing_neighbour(routing, next, known ^ 2)])
            routing->inflow[next] = (uint8_t)direction;
    }
}
