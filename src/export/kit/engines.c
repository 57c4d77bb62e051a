/* The limits come from Unreal's Landscape Technical Guide, from Unity's terrain editor code, and
 * from Terrain3D's source. Every engine puts the kit's north-west sample at its origin, but for
 * Unity, whose terrains start in the south-west. */
#include "export/kit/engines.h"

#include <math.h>

static double metres_across(const Heightfield *field) {
    return (field->width - 1) * field->spacing;
}

static double metres_down(const Heightfield *field) {
    return (field->height - 1) * field->spacing;
}

static double span(const Heightfield *field) {
    return field->high - field->low;
}

static bool is_power_of_two(int number) {
    return (number & (number - 1)) == 0;
}

/* A landscape is a grid of square components, each of 1 or 2 x 2 sections. */
typedef struct {
    int section_quads, sections_across; /* both 0 where nothing fits */
} UnrealLayout;

enum { UNREAL_MOST_COMPONENTS = 32 }; /* a side */
/* At a Z scale of 100, the 16 bits span this many metres. */
static const double UNREAL_SPAN = 512;
static const double CENTIMETRES = 100;

/* Sections of 63 quads come first, as Epic recommends them. */
static UnrealLayout unreal_layout(const Heightfield *field) {
    static const UnrealLayout CHOICES[] = {{63, 2}, {63, 1}, {127, 2}, {127, 1}, {255, 2}, {255, 1},
                                           {31, 2}, {31, 1}, {15, 2},  {15, 1},  {7, 2},   {7, 1}};
    int across = field->width - 1, down = field->height - 1;
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++) {
        int quads = CHOICES[i].section_quads * CHOICES[i].sections_across;
        if (across % quads == 0 && down % quads == 0 &&
            MAX(across, down) / quads <= UNREAL_MOST_COMPONENTS)
            return CHOICES[i];
    }
    return (UnrealLayout){0, 0};
}

static void check_unreal_size(const Heightfield *field, Warnings *warnings) {
    if (!unreal_layout(field).section_quads)
        warnings_add(warnings,
                     "Unreal will pad or crop %d x %d samples to whole components; use a width of "
                     "127, 253, 505, 1009, 2017, 4033 or 8129",
                     field->width, field->height);
}

/* Unreal counts in centimetres, and puts the value 32768 at the landscape's own height. One step
 * of the 16 bits is Scale Z / 128 cm. */
static json_t *describe_unreal(const Heightfield *field) {
    double step = span(field) / UINT16_MAX, side = field->spacing * CENTIMETRES;
    json_t *numbers =
        json_pack("{s[fff] s[fff]}", "scale", side, side, step * 65536 / UNREAL_SPAN * CENTIMETRES,
                  "location", 0.0, 0.0, (field->low + 32768 * step) * CENTIMETRES);
    UnrealLayout layout = unreal_layout(field);
    int quads = layout.section_quads * layout.sections_across;
    if (quads == 0 || json_object_update_new(
                          numbers, json_pack("{si si s[ii]}", "section_size", layout.section_quads,
                                             "sections_per_component",
                                             layout.sections_across * layout.sections_across,
                                             "number_of_components", (field->width - 1) / quads,
                                             (field->height - 1) / quads)) == 0)
        return numbers;
    json_decref(numbers);
    return NULL;
}

enum { UNITY_LEAST_WIDTH = 33, UNITY_MOST_WIDTH = 4097 };
static const double UNITY_MOST_SIDE = 100000, UNITY_MOST_HEIGHT = 10000; /* metres */

static void check_unity_size(const Heightfield *field, Warnings *warnings) {
    if (field->width != field->height || !is_power_of_two(field->width - 1) ||
        field->width < UNITY_LEAST_WIDTH || field->width > UNITY_MOST_WIDTH)
        warnings_add(warnings,
                     "Unity does not take %d x %d samples; use a square with a width of 33, 65, "
                     "129, 257, 513, 1025, 2049 or 4097",
                     field->width, field->height);
    double side = MAX(metres_across(field), metres_down(field));
    if (side > UNITY_MOST_SIDE)
        warnings_add(warnings,
                     "Unity clamps a terrain's side to %.0f m, and this one is %.0f m; use a "
                     "smaller spacing or width",
                     UNITY_MOST_SIDE, side);
}

static void check_unity_range(const Heightfield *field, Warnings *warnings) {
    if (span(field) > UNITY_MOST_HEIGHT)
        warnings_add(warnings,
                     "Unity clamps a terrain's height to %.0f m, and the range spans %.0f m; use a "
                     "narrower range, or scale all three sizes down",
                     UNITY_MOST_HEIGHT, span(field));
}

/* Unity's first row is the south one, so the rows are flipped, and north is +Z. */
static json_t *describe_unity(const Heightfield *field) {
    return json_pack("{ss si ss sb s[fff] s[fff]}", "depth", "Bit 16", "resolution", field->width,
                     "byte_order", "Windows", "flip_vertically", true, "terrain_size",
                     metres_across(field), span(field), metres_down(field), "position", 0.0,
                     field->low, -metres_down(field));
}

/* Terrain3D has 32 x 32 regions round the origin, so 16 lie to the east and to the south of it. */
enum { GODOT_LEAST_REGION = 64, GODOT_USUAL_REGION = 256, GODOT_REGIONS = 16 };
static const double GODOT_LEAST_SPACING = 0.25, GODOT_MOST_SPACING = 100; /* metres */

static int godot_region_size(const Heightfield *field) {
    int size = GODOT_USUAL_REGION;
    while (size > GODOT_LEAST_REGION && (field->width % size || field->height % size))
        size /= 2;
    while (size * GODOT_REGIONS < MAX(field->width, field->height))
        size *= 2;
    return size;
}

static void check_godot_size(const Heightfield *field, Warnings *warnings) {
    int region = godot_region_size(field);
    if (field->width % region || field->height % region)
        warnings_add(warnings,
                     "Terrain3D will pad %d x %d samples to whole regions of %d; use a width of "
                     "256, 512, 1024, 2048, 4096 or 8192",
                     field->width, field->height, region);
    if (field->spacing < GODOT_LEAST_SPACING || field->spacing > GODOT_MOST_SPACING)
        warnings_add(warnings,
                     "Terrain3D clamps its vertex spacing to %g-%g m, and this kit's is %.6g m",
                     GODOT_LEAST_SPACING, GODOT_MOST_SPACING, field->spacing);
}

static json_t *describe_godot(const Heightfield *field) {
    return json_pack("{s[ff] s[ii] s[ii] sf sf si sf}", "r16_range", field->low, field->high,
                     "r16_size", field->width, field->height, "import_position", 0, 0,
                     "import_scale", 1.0, "height_offset", 0.0, "region_size",
                     godot_region_size(field), "vertex_spacing", field->spacing);
}

/* The GLB needs only the clip distance. The rest is for displacing a grid with height.png. */
static json_t *describe_blender(const Heightfield *field) {
    double across = metres_across(field), down = metres_down(field);
    return json_pack("{sf s[ii] s[ff] s[fff] sf sf}", "clip_end",
                     ceil(4 * MAX(MAX(across, down), span(field))), "grid_subdivisions",
                     field->width - 1, field->height - 1, "grid_size", across, down, "location",
                     across / 2, -down / 2, field->low, "displace_strength", span(field),
                     "displace_midlevel", 0.0);
}

static json_t *describe_any(const Heightfield *field) {
    return json_pack("{s[fff] s[fff]}", "size", metres_across(field), span(field),
                     metres_down(field), "position", 0.0, field->low, 0.0);
}

static const Engine ENGINES[] = {
    {"unreal", .usual_width = 1009, check_unreal_size, .describe_import = describe_unreal},
    {"unity", .raw_heights = true, .usual_width = 1025, check_unity_size, check_unity_range,
     describe_unity},
    {"godot", .raw_heights = true, .usual_width = 1024, check_godot_size,
     .describe_import = describe_godot},
    {"blender", .has_scene = true, .usual_width = 513, .describe_import = describe_blender},
    {NULL, .usual_width = 1025, .describe_import = describe_any},
};

const Engine *engine_read(Params *params) {
    const char *names[COUNT_OF(ENGINES)];
    for (size_t i = 0; i < COUNT_OF(ENGINES); i++)
        names[i] = ENGINES[i].name;
    return &ENGINES[params_choice(params, "engine", COUNT_OF(ENGINES) - 1, names)];
}
