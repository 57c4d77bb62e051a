/* Invented detail below the resolution of a grid. The work is in terrain/amplify/. */
#include "terrain/amplify/detail.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/rough_math.h"

/* The top level's pixels are at most this share of a sample, so they miss nothing of the grid. */
static const double WIDEST_TOP_PIXEL = 0.9;

/* Its pixels are 157 km, and a plot's margins still fit among positions. */
enum { FIRST_TOP_LEVEL = 8 };

/* A spacing this near to the grid's own is taken for it. */
static const double SAME_SPACING = 0.99;

/* Samples finer than this many metres would show the landforms' beds, scree and gullies if the land
 * had them. Those shrink with the samples, which count as no less than this share of it. */
static const float WIDEST_FEATURE = 400;
static const float LEAST_SHRINKING = 0.12f;

/* Short valleys grow shallower with their length more quickly than long ones. So samples of up to
 * SHORT_VALLEY metres add this much to LOOK_TAPER, and those past LONG_VALLEY nothing. */
static const float SHORT_VALLEY = 1000, LONG_VALLEY = 10000;
static const float SHORT_TAPER = 0.45f;

/* How far peaks and pits may pass the grid's, as a share of its range. */
static const double MOST_OVERSHOOT = 0.3;

static const Key KEYS[] = {
    {"input", KEY_NODE, "A grid node.", .required = true},
    {"detail", KEY_NUMBER, "A factor on the invented detail. 0 only smooths the grid.",
     .fallback = 1, .high = 4, KEY_INTO(Amplify, detail)},
    {"landforms", KEY_OBJECT,
     "The weight and the look of alpine, hills and floodplain, which go by the grid's slopes.",
     .keys = LANDFORM_KEYS},
    {"only", KEY_CHOICE, "One landform's look for all the land. Default: by the grid's slopes.",
     .fallback = NO_DEFAULT, .choices = LANDFORM_NAMES},
    {0},
};

/* Fits the looks below a sample of this many ground metres, and takes out whatever would move a
 * coast or a mean. */
static void restrain(Landforms *landforms, float sample) {
    const float shrinking = CLAMP(sample / WIDEST_FEATURE, LEAST_SHRINKING, 1);
    for (Landform kind = 0; kind < LANDFORM_END; kind++) {
        float *look = landforms->of[kind].look;
        look[LOOK_SPACING] *= sqrtf(shrinking);
        look[LOOK_BEDS] *= shrinking;
        look[LOOK_APRON] *= shrinking * shrinking;
        look[LOOK_TAPER] +=
            SHORT_TAPER * sqrtf(shrinking) * ramp(sample, LONG_VALLEY, SHORT_VALLEY);
        look[LOOK_GORGES] = look[LOOK_LAKES] = 0;
        landforms->of[kind].height = 0;
    }
    landforms->least_spacing *= sqrtf(shrinking);
    landforms->of[MIX_ICE_SHEET].weight = 0;
    landforms->of[LANDFORM_BEACH].weight = landforms->of[LANDFORM_CLIFF].weight = 0;
}

static void set_scales(Amplify *self) {
    Landscape *landscape = &self->landscape;
    int64_t middle = grid_facts(landscape->input).middle.y;
    double spacings[2];
    grid_sample_spacing(landscape->input, middle, spacings);
    self->spacing = MIN(spacings[0], spacings[1]);
    landscape->top_level = FIRST_TOP_LEVEL;
    while (landscape->top_level < LAST_LEVEL &&
           pixel_metres(landscape->top_level) > WIDEST_TOP_PIXEL * self->spacing)
        landscape->top_level++;
    restrain(&landscape->landforms,
             (float)(self->spacing * (landscape->node.sphere ? sphere_ground_scale(middle) : 1)));
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Amplify *self = (Amplify *)node;
    const Node *input = self->landscape.input =
        node_parse_child(node, fields, "input", NO_INDEX, recipe);
    landforms_parse(&self->landscape.landforms, fields);
    if (input && input->type != &grid_node)
        fields_reject(
            fields, "input",
            "must be a grid node, not %s; to change the heights, put that node round amplify",
            input->type->name);
    if (!input || !fields_ok(fields) || !surface_create(&self->surface, input, fields->error))
        return;
    set_scales(self);
    double overshoot = MOST_OVERSHOOT * (input->high - input->low);
    node->low = MAX(input->low - overshoot, input->low < 0 ? -MAX_MAGNITUDE : 0);
    node->high = MIN(input->high + overshoot, input->high > 0 ? MAX_MAGNITUDE : 0);
    node->cuts_grids = true;
    node->cost += 600;
    node->recipe_bytes += self->surface.bytes;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Amplify *self = (const Amplify *)node;
    if (sampling->spacing < SAME_SPACING * self->spacing) {
        if (!detail_sample(self, sampling, samples, out))
            return false;
        SIMD_CALL(combine_clamp)(out, samples->count, (float)node->low, (float)node->high);
        return true;
    }
    if (!node_sample(self->landscape.input, sampling, samples, out))
        return false;
    Drape unterraced = *self->surface.drape;
    unterraced.pyramid = &self->surface.unterraced;
    return !unterraced.pyramid->memory ||
           drape_sample(&unterraced, sampling->spacing, samples, out, sampling->error);
}

static void destroy(Node *node) {
    surface_free(&((Amplify *)node)->surface);
}

const NodeType amplify_node = {
    .name = "amplify",
    .description =
        "Invents valleys and detail below the resolution of a grid, and keeps what the grid says.",
    .size = sizeof(Amplify),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
    .destroy = destroy,
};
