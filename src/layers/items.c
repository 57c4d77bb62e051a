/* Each square of a rule's grid offers one place, drawn from the seed. Nothing about a place depends
 * on the tile that asks, so every zoom agrees. */
#include "layers/items.h"

#include "base/scratch.h"
#include "ground/surface.h"

/* Places are tried in square blocks, since neighbours share most of the work of eroded ground. */
enum { BLOCK = 64, BATCH = BLOCK * BLOCK };
/* A rule stands on the vertex grid of this many cells across a tile of its first zoom. A finer one
 * would make such a tile cost more than any raster. */
enum { GROUND_CELLS = 1024 };
/* A square's side, in the steps that place an item within it. */
enum { SQUARE_BITS = 24, SQUARE = 1 << SQUARE_BITS };
enum { DRAW_DENSITY, DRAW_ROTATION, DRAW_SCALE };

typedef struct {
    const Scene *scene;
    const ItemRule *rule;
    uint64_t key;
    FeatureSink *sink;
    Error *error;

    /* Places that are still in the running. */
    size_t count;
    Position positions[BATCH];
    uint64_t squares[BATCH];
    Ground ground[BATCH];
    float density[BATCH];
} Scatter;

typedef struct {
    int64_t x, y; /* within its square */
    uint64_t rank;
} Place;

static uint64_t square_number(const ItemRule *rule, int64_t column, int64_t row) {
    column += column < 0 ? rule->cells : column >= rule->cells ? -rule->cells : 0;
    return (uint64_t)(row * rule->cells + column);
}

static Place place_in(const Scatter *scatter, int64_t column, int64_t row) {
    uint64_t hash = hash_combine(scatter->key, square_number(scatter->rule, column, row));
    return (Place){(int64_t)(hash % SQUARE), (int64_t)(hash / SQUARE % SQUARE), hash};
}

static double draw(const Scatter *scatter, size_t index, int purpose) {
    uint64_t hash = hash_combine(scatter->key, scatter->squares[index]);
    return hash_to_unit(hash_combine(hash, (uint64_t)purpose));
}

/* Of two places within half a spacing, the lower rank gives way. That keeps things apart without
 * the rows that a narrower jitter would show. */
static bool is_crowded(const Scatter *scatter, int64_t column, int64_t row, Place place) {
    /* Only the three squares at the nearest corner are within reach. */
    int64_t east = place.x < SQUARE / 2 ? -1 : 1, south = place.y < SQUARE / 2 ? -1 : 1;
    for (int i = 1; i < 4; i++) {
        int64_t across = i % 2 * east, down = i / 2 * south;
        Place other = place_in(scatter, column + across, row + down);
        int64_t dx = other.x + across * SQUARE - place.x, dy = other.y + down * SQUARE - place.y;
        if (other.rank > place.rank && dx * dx + dy * dy < (int64_t)SQUARE * SQUARE / 4)
            return true;
    }
    return false;
}

static int64_t units_at(const ItemRule *rule, int64_t square, int64_t within) {
    __int128 steps = square * SQUARE + within;
    return snap_units((int64_t)(steps * (WORLD_UNITS >> SQUARE_BITS) / rule->cells));
}

static int64_t square_at(const ItemRule *rule, int64_t units) {
    return (int64_t)((__int128)units * rule->cells >> WORLD_BITS);
}

static void keep(Scatter *scatter, size_t index, size_t *kept) {
    scatter->positions[*kept] = scatter->positions[index];
    scatter->squares[*kept] = scatter->squares[index];
    scatter->ground[(*kept)++] = scatter->ground[index];
}

static bool thin_by_density(Scatter *scatter, int64_t step) {
    if (!scatter->rule->density)
        return true;
    float *density = scatter->density;
    Sampling sampling = {scatter->scene->options.seed, metres_from_units(step), scatter->error};
    Samples samples = samples_at_points(scatter->positions, scatter->count);
    if (!node_sample(scatter->rule->density, &sampling, &samples, density))
        return false;
    scatter->count = 0;
    for (size_t i = 0; i < samples.count; i++)
        if (draw(scatter, i, DRAW_DENSITY) < density[i])
            keep(scatter, i, &scatter->count);
    return true;
}

/* Only a rule that asks for heights below sea level gets any in the sea. */
static bool suits(const ItemRule *rule, const Ground *ground) {
    double slope = ground_slope(ground);
    return ground->water == 0 && (ground->lowest > 0 || rule->height[0] < 0) &&
           ground->height >= rule->height[0] && ground->height <= rule->height[1] &&
           slope >= rule->slope[0] && slope <= rule->slope[1];
}

static bool stand_on(Scatter *scatter, int64_t step, Detail detail) {
    const Scene *scene = scatter->scene;
    Surface surface = {scene->world, scene->options.seed, SURFACE_BILINEAR, step, .detail = detail};
    return surface_ground(&surface, scatter->positions, scatter->count, scatter->ground,
                          scatter->error);
}

static bool emit(const Scatter *scatter, size_t index) {
    const ItemRule *rule = scatter->rule;
    Position position = scatter->positions[index];
    Vertex vertex = {metres_east(position.x), metres_north(position.y),
                     scatter->ground[index].height};
    double scale =
        rule->scale[0] + (rule->scale[1] - rule->scale[0]) * draw(scatter, index, DRAW_SCALE);
    /* Rounded values take less room, because MVT stores each distinct one once. */
    const Property properties[] = {
        {"kind", .text = rule->kind},
        {"height", .number = vertex.z},
        {"rotation", .number = floor(360 * draw(scatter, index, DRAW_ROTATION))},
        {"scale", .number = CLAMP(rint(scale * 1000) / 1000, rule->scale[0], rule->scale[1])},
    };
    Feature feature = {.geometry = GEOMETRY_POINT,
                       .id = rule->first_id + scatter->squares[index],
                       .has_heights = true,
                       .paths = &(Path){&vertex, 1},
                       .path_count = 1,
                       .properties = properties,
                       .property_count = COUNT_OF(properties)};
    return scatter->sink->add(scatter->sink, &feature, scatter->error);
}

static bool flush(Scatter *scatter) {
    const Scene *scene = scatter->scene;
    int64_t step = vertex_step(scatter->rule->min_zoom, GROUND_CELLS);
    if (!thin_by_density(scatter, step) || !stand_on(scatter, step, DETAIL_AUTO))
        return false;
    size_t count = scatter->count;
    scatter->count = 0;
    for (size_t i = 0; i < count; i++)
        if (suits(scatter->rule, &scatter->ground[i]))
            keep(scatter, i, &scatter->count);
    if (scene->options.grid == GRID_VERTEX &&
        !stand_on(scatter, scene->grid.step_x, scene->options.detail))
        return false;
    for (size_t i = 0; i < scatter->count; i++)
        if (!emit(scatter, i))
            return false;
    return true;
}

static void offer(Scatter *scatter, int64_t column, int64_t row) {
    const Scene *scene = scatter->scene;
    const ItemRule *rule = scatter->rule;
    Place place = place_in(scatter, column, row);
    if (is_crowded(scatter, column, row, place))
        return;
    Position at = {units_at(rule, column, place.x), units_at(rule, row, place.y)};
    if (at.x < scene->corner.x || at.x >= scene->corner.x + scene->width ||
        at.y < scene->corner.y || at.y >= scene->corner.y + scene->height)
        return;
    scatter->positions[scatter->count] = at;
    scatter->squares[scatter->count++] = square_number(rule, column, row);
}

/* Snapping may move a place over the edge of its square, so one more is tried on every side. */
static void find_squares(const ItemRule *rule, int64_t from, int64_t length, int64_t span[2]) {
    span[0] = MAX(square_at(rule, from) - 1, 0);
    span[1] = MIN(square_at(rule, from + length) + 1, rule->cells - 1);
}

static bool scatter_rule(Scatter *scatter, const ItemRule *rule) {
    const Scene *scene = scatter->scene;
    scatter->rule = rule;
    scatter->key = hash_combine(scene->options.seed, rule->salt);
    int64_t columns[2], rows[2];
    find_squares(rule, scene->corner.x, scene->width, columns);
    find_squares(rule, scene->corner.y, scene->height, rows);
    for (int64_t top = rows[0]; top <= rows[1]; top += BLOCK)
        for (int64_t left = columns[0]; left <= columns[1]; left += BLOCK) {
            scatter->count = 0;
            for (int64_t row = top; row <= MIN(top + BLOCK - 1, rows[1]); row++)
                for (int64_t column = left; column <= MIN(left + BLOCK - 1, columns[1]); column++)
                    offer(scatter, column, row);
            if (!flush(scatter))
                return false;
        }
    return true;
}

bool item_features(const Scene *scene, FeatureSink *sink, Error *error) {
    Scatter *scatter = scratch_take(1, sizeof *scatter, error);
    if (!scatter)
        return false;
    scatter->scene = scene;
    scatter->sink = sink;
    scatter->error = error;
    const ItemRules *items = &scene->world->items;
    for (const ItemRule *rule = items->rules; rule < items->rules + items->count; rule++)
        if (scene->tile.zoom >= rule->min_zoom && !scatter_rule(scatter, rule))
            return false;
    return true;
}
