#include "support/recipe_author.h"

enum { ROOT_DEPTH = 2 };

/* Dearer recipes would only make the tests slow. */
static const double MOST_COST = 1200;

int author_below(Author *author, int count) {
    return (int)(random_next(&author->random) % (uint64_t)count);
}

static double number(Author *author, double low, double high, double least, double most) {
    if (author->extreme && author_below(author, 4))
        return author_below(author, 2) ? least : most;
    return CLAMP(low, least, most) + (CLAMP(high, least, most) - CLAMP(low, least, most)) *
                                         hash_to_unit(random_next(&author->random));
}

static void set_number(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, json_real(value));
}

static void set_span(json_t *object, const char *key, double a, double b) {
    json_object_set_new(object, key, json_pack("[ff]", MIN(a, b), MAX(a, b)));
}

#define SET(object, key, ...) set_number(object, key, number(author, __VA_ARGS__))
#define SET_SPAN(object, key, ...)                                                                 \
    do {                                                                                           \
        double first = number(author, __VA_ARGS__);                                                \
        set_span(object, key, first, number(author, __VA_ARGS__));                                 \
    } while (0)
#define CHOOSE(object, key, ...)                                                                   \
    do {                                                                                           \
        static const char *const NAMES[] = {__VA_ARGS__};                                          \
        json_object_set_new(object, key,                                                           \
                            json_string(NAMES[author_below(author, COUNT_OF(NAMES))]));            \
    } while (0)

static json_t *add_object(json_t *parent, const char *key) {
    json_t *object = json_object();
    if (key)
        json_object_set_new(parent, key, object);
    else
        json_array_append_new(parent, object);
    return object;
}

static json_t *add_array(json_t *parent, const char *key) {
    json_object_set_new(parent, key, json_array());
    return json_object_get(parent, key);
}

static void write_place(Author *author, json_t *object) {
    double size = author->size;
    SET(object, "x", author->x - size, author->x + size, -WORLD_METRES, WORLD_METRES);
    SET(object, "y", author->y - size, author->y + size, -0.75 * WORLD_METRES, 0.75 * WORLD_METRES);
}

static void write_noise(Author *author, json_t *object, double scale) {
    SET(object, "scale", -scale, scale, -1e9, 1e9);
    SET(object, "tiling", author->size / 3, author->size * 3, 0.01, 1e9);
    set_number(object, "octaves", floor(number(author, 1, 5, 1, 32)));
    SET(object, "lacunarity", 1.5, 3, 1, 16);
    SET(object, "persistence", 0.3, 0.7, 0, 4);
    CHOOSE(object, "shape", "plain", "ridged", "billowed");
}

static void write_quev(Author *author, json_t *node) {
    int parts = 1 + author_below(author, 3);
    json_t *centers = add_array(node, "centers");
    for (int i = parts & 1 ? author_below(author, 6) : -1; i >= 0; i--) {
        json_t *center = add_object(centers, NULL);
        write_place(author, center);
        SET(center, "height", -900, 900, -1e6, 1e6);
        SET(center, "base", 1.1, 9, 1.001, 1e9);
        SET(center, "exponent", 0.5, 8, 0.1, 64);
        SET(center, "zoom", author->size / 20, author->size, 0.1, 1e8);
    }
    if (parts & 2) {
        json_t *scatter = add_object(node, "scatter");
        double size = fmin(fmax(author->size * number(author, 0.02, 1, 0.02, 1), 10), 4e6);
        SET(scatter, "spacing", size, 2 * size, 10, 1e7);
        SET_SPAN(scatter, "height", -900, 900, -1e6, 1e6);
        SET_SPAN(scatter, "base", 2, 9, 1.001, 1e9);
        SET_SPAN(scatter, "zoom", size / 9, size / 4, 0.1, 1e6);
        if (author_below(author, 3))
            SET_SPAN(scatter, "exponent", 1.7, 8, 0.1, 64);
    }
}

static void write_islands(Author *author, json_t *node) {
    set_number(node, "cells", floor(number(author, 2, 400, 1, 1000)));
    SET(node, "scale", -900, 900, -1e9, 1e9);
    CHOOSE(node, "surface", "smooth", "cells");
    if (author_below(author, 2)) {
        write_place(author, node);
        SET(node, "size", author->size, 5 * author->size, 10, WORLD_METRES);
    } else {
        SET_SPAN(node, "size", author->size / 9, author->size, 10, WORLD_METRES);
        json_t *scatter = add_object(node, "scatter");
        double side = json_number_value(json_array_get(json_object_get(node, "size"), 1));
        SET(scatter, "spacing", side / 2, side * 2, side / 2, WORLD_METRES);
        SET(scatter, "chance", 0.5, 1, 0, 1);
        set_number(scatter, "variants", 1 + author_below(author, 4));
    }
    json_t *blobs = add_array(node, "blobs");
    for (int i = author_below(author, 3); i >= 0; i--) {
        json_t *blob = add_object(blobs, NULL);
        CHOOSE(blob, "kind", "smooth", "sharp");
        SET_SPAN(blob, "peak", 0.1, 1, 0, 1);
        SET(blob, "decrement", 0.8, 1, 0.01, 1);
        SET(blob, "sharpness", 0, 0.5, 0, 1);
    }
}

static void write_grid(Author *author, json_t *node) {
    static bool has_file;
    uint16_t samples[2700];
    for (size_t i = 0; !has_file && i < COUNT_OF(samples); i++)
        samples[i] = (uint16_t)hash_mix(i);
    if (!has_file)
        test_write_file("map.r16", samples, sizeof samples);
    has_file = true;
    json_object_set_new(node, "file", json_string("map.r16"));
    json_object_set_new(node, "encoding", json_string("r16"));
    json_object_set_new(node, "crs", json_string("EPSG:3857"));
    set_number(node, "columns", (int[]){2, 45, 90, 1350}[author_below(author, 4)]);
    CHOOSE(node, "grid", "vertex", "center");
    SET_SPAN(node, "range", -900, 900, -1e9, 1e9);
    SET(node, "outside", -900, 900, -1e9, 1e9);
    SET(node, "feather", -author->size, author->size, 0, WORLD_METRES);
    double half_width = number(author, author->size / 3, author->size * 2, 2, 2e7);
    double half_height = number(author, author->size / 3, author->size * 2, 2, 2e7);
    json_object_set_new(node, "extent",
                        json_pack("[ffff]", author->x - half_width, author->y - half_height,
                                  author->x + half_width, author->y + half_height));
}

static void write_curve(Author *author, json_t *node) {
    json_t *points = add_array(node, "points");
    double from = number(author, -900, 0, -1e9, 0);
    for (int i = 2 + author_below(author, 9); i > 0; i--) {
        json_array_append_new(points,
                              json_pack("[ff]", from, number(author, -900, 900, -1e9, 1e9)));
        from += fmax(number(author, 1, 300, 2e-6, 9e7), fabs(from) * 1e-6);
    }
    json_object_set_new(node, "smooth", json_boolean(author_below(author, 2)));
}

static void write_continents(Author *author, json_t *node) {
    SET(node, "land", 0.2, 0.5, 0.02, 0.7);
    SET(node, "mountains", 0.5, 1.5, 0, 2);
    set_number(node, "plates", floor(number(author, 8, 20, 8, 128)));
}

/* Of a small region, since the whole world is slow to prepare. */
static void write_erosion(Author *author, json_t *node) {
    double size = CLAMP(author->size * 2, 10000, 1e7), furthest = (WORLD_METRES - size) / 2 - 1;
    set_number(node, "size", size);
    set_number(node, "x", CLAMP(author->x, -furthest, furthest));
    set_number(node, "y", CLAMP(author->y, -furthest, furthest));
    set_number(node, "cells", 16 + author_below(author, 16));
    SET(node, "incision", 0.5, 2, 0, 4);
    SET(node, "ruggedness", 0.5, 1.5, 0.25, 2);
    SET(node, "lakes", 0, 1, 0, 1);
    SET(node, "meanders", 0, 1.5, 0, 1.5);
    SET(node, "river_width", 0.5, 2, 0.25, 4);
}

static bool is(const char *type, const char *names) {
    return strstr(names, test_format(" %s ", type));
}

static json_t *write_node(Author *author, const char *type, int depth);

static json_t *write_child(Author *author, int depth) {
    static const char *const TYPES[] = {
        "constant", "perlin", "perlin_product", "quev",  "islands", "grid",    "add", "multiply",
        "min",      "max",    "blend",          "clamp", "curve",   "terrace", "warp"};
    enum { LEAF_TYPES = 6 };
    const char *type = TYPES[author_below(author, depth > 1 ? COUNT_OF(TYPES) : LEAF_TYPES)];
    return write_node(author, author->sphere && is(type, " islands ") ? "quev" : type, depth - 1);
}

static json_t *write_first_input(Author *author, int depth) {
    if (author->input && depth == ROOT_DEPTH)
        return json_loads(test_json(author->input), 0, NULL);
    return write_child(author, depth);
}

static json_t *write_shift(Author *author, int depth) {
    double most = number(author, 0, author->size, 0, 1.5e6);
    return json_pack("{ss so sf sf}", "type", "clamp", "input", write_child(author, depth), "min",
                     -most, "max", most);
}

static void write_combination(Author *author, json_t *node, const char *type, int depth) {
    if (is(type, " add multiply min max blend ")) {
        json_t *inputs = add_array(node, "inputs");
        json_array_append_new(inputs, write_first_input(author, depth));
        json_array_append_new(inputs, write_child(author, depth));
    } else {
        json_object_set_new(node, "input", write_first_input(author, depth));
    }
    if (is(type, " blend ")) {
        json_object_set_new(node, "mask", write_child(author, depth));
        SET(node, "low", -300, 0, -1e9, 0);
        SET(node, "high", 1, 300, 2e-6, 1e9);
        json_object_set_new(node, "smooth", json_boolean(author_below(author, 2)));
    } else if (is(type, " clamp ")) {
        SET(node, "min", -300, 0, -1e9, 0);
        SET(node, "max", 0, 300, 0, 1e9);
    } else if (is(type, " curve ")) {
        write_curve(author, node);
    } else if (is(type, " erosion ")) {
        write_erosion(author, node);
    } else if (is(type, " terrace ")) {
        SET(node, "step", 5, 200, 0.001, 1e6);
        SET(node, "sharpness", 0, 1, 0, 1);
    } else if (is(type, " warp ")) {
        json_object_set_new(node, "x", write_shift(author, depth));
        json_object_set_new(node, "y", write_shift(author, depth));
    }
}

static json_t *write_node(Author *author, const char *type, int depth) {
    json_t *node = json_pack("{ss}", "type", type);
    if (is(type, " constant ")) {
        SET(node, "value", -900, 900, -1e9, 1e9);
    } else if (is(type, " perlin ")) {
        write_noise(author, node, 900);
    } else if (is(type, " perlin_product ")) {
        write_noise(author, add_object(node, "alpha"), 900);
        write_noise(author, add_object(node, "beta"), 2);
    } else if (is(type, " quev ")) {
        write_quev(author, node);
    } else if (is(type, " islands ")) {
        write_islands(author, node);
    } else if (is(type, " continents ")) {
        write_continents(author, node);
    } else if (is(type, " grid ")) {
        write_grid(author, node);
    } else if (is(type, " amplify ")) {
        json_object_set_new(node, "input", write_node(author, "grid", depth - 1));
        SET(node, "detail", 0.5, 1.5, 0, 4);
    } else {
        write_combination(author, node, type, depth);
    }
    return node;
}

bool author_knows(const char *type) {
    return is(type, " constant perlin perlin_product quev islands continents grid erosion add "
                    "multiply min max blend clamp curve terrace warp amplify ");
}

static World *load_seed(Author *author, const char *type) {
    Error error;
    World *world = world_load(test_format("tests/fuzz/seeds/recipe/%s.json", type), &error);
    EXPECT_OK(world, error);
    Footprint footprint = world->height->footprint;
    author->x = footprint.size ? metres_east(footprint.corner.x + footprint.size / 2) : 0;
    author->y = footprint.size ? metres_north(footprint.corner.y + footprint.size / 2) : 0;
    return world;
}

World *author_write(Author *author, const char *type) {
    if (!author_knows(type))
        return load_seed(author, type);
    const char *geometry =
        author->sphere && !is(type, " islands continents erosion ") ? "sphere" : "flat";
    for (int tried = 0;; tried++) {
        EXPECT(tried < 5000, "no %s is within the limits", type);
        json_t *recipe = json_pack("{si ss so}", "format", 1, "geometry", geometry, "height",
                                   write_node(author, type, ROOT_DEPTH));
        char *text = json_dumps(recipe, 0);
        Error error;
        World *world = world_parse(text, strlen(text), test_folder(), &error);
        EXPECT(world || strstr(error.message, "the limit is"), "%s in %.900s", error.message, text);
        free(text);
        json_decref(recipe);
        if (world && world->cost <= MOST_COST * (author->input ? POINT_COST_FACTOR : 1))
            return world;
        world_release(world);
    }
}

static double draw_coordinate(Author *author) {
    double edge = WORLD_METRES / 2 - 0.01;
    return author_below(author, 2) ? random_between(&author->random, -edge, edge)
                                   : (author_below(author, 2) ? edge : -edge);
}

void author_move(Author *author, int zoom) {
    author->x = draw_coordinate(author);
    author->y = draw_coordinate(author);
    author->size = WORLD_METRES / (1 << zoom);
}
