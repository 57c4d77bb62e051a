#include "terrain/landscape/landforms.h"

#include "terrain/landscape/rough_math.h"
#include "terrain/portable_math.h"

const char *const LANDFORM_NAMES[] = {"alpine", "glacial", "fjord",   "hills",      "folds",
                                      "canyon", "dunes",   "volcano", "floodplain", "delta",
                                      "beach",  "cliff",   NULL};

#define NUMBER(name, text, value, least, most, member)                                             \
    {                                                                                              \
        name, KEY_NUMBER, text, .fallback = (value), .low = (least), .high = (most),               \
                                KEY_INTO(LandformRecipe, member)                                   \
    }

#define WEIGHT NUMBER("weight", "How readily it forms. 0 switches it off.", 1, 0, 100, weight)

#define LOOK(relief, slope, spacing, taper, gorges, rounding, trough, floor, plateau, strata,      \
             beds, roughness, massifs, scarps, lakes, apron, fans, soil, mounds)                   \
    WEIGHT,                                                                                        \
        NUMBER("relief", "A factor on the depth of valleys.", relief, 0, 8, look[LOOK_RELIEF]),    \
        NUMBER("slope", "Degrees at which hillsides stop growing steeper.", slope, 1, 60,          \
               look[LOOK_SLOPE]),                                                                  \
        NUMBER("spacing", "Metres between the smallest gullies.", spacing, 10, 10000,              \
               look[LOOK_SPACING]),                                                                \
        NUMBER("taper", "The power of a basin's length that its valley's depth follows.", taper,   \
               0, 1.5, look[LOOK_TAPER]),                                                          \
        NUMBER("gorges", "How far large valleys are narrow cuts, and not open bowls.", gorges, 0,  \
               1.5, look[LOOK_GORGES]),                                                            \
        NUMBER("rounding", "How far soil rounds the crests.", rounding, 0, 1,                      \
               look[LOOK_ROUNDING]),                                                               \
        NUMBER("trough", "How far valleys are U-shaped.", trough, 0, 1, look[LOOK_TROUGH]),        \
        NUMBER("floor", "Metres across the flat floor of a gentle valley that drains 100 km2.",    \
               floor, 0, 5000, look[LOOK_FLOOR]),                                                  \
        NUMBER("plateau", "How far the tops are cut off level.", plateau, 0, 1,                    \
               look[LOOK_PLATEAU]),                                                                \
        NUMBER("strata", "How strongly hard beds of rock make cliffs and benches.", strata, 0, 1,  \
               look[LOOK_STRATA]),                                                                 \
        NUMBER("beds", "Metres from one hard bed up to the next.", beds, 5, 1000,                  \
               look[LOOK_BEDS]),                                                                   \
        NUMBER("roughness", "The size of crags, ribs and hummocks.", roughness, 0, 2,              \
               look[LOOK_ROUGHNESS]),                                                              \
        NUMBER("massifs", "How far hard rock stands as massifs, and soft rock is worn to plains.", \
               massifs, 0, 2, look[LOOK_MASSIFS]),                                                 \
        NUMBER("scarps", "The height of the curved scarps where tilted beds crop out.", scarps, 0, \
               2, look[LOOK_SCARPS]),                                                              \
        NUMBER("lakes", "How often a stretch of valley holds a lake.", lakes, 0, 1,                \
               look[LOOK_LAKES]),                                                                  \
        NUMBER("apron", "Metres of scree and wash banked against the feet of slopes.", apron, 0,   \
               200, look[LOOK_APRON]),                                                             \
        NUMBER("fans", "A factor on the gradient of the fans where side valleys meet a floor.",    \
               fans, 0, 3, look[LOOK_FANS]),                                                       \
        NUMBER("soil",                                                                             \
               "How far slopes below the tree line have the rounding, spacing and roughness of "   \
               "hills.",                                                                           \
               soil, 0, 1, look[LOOK_SOIL]),                                                       \
        NUMBER("mounds", "How far ice, slides or lava have left gentle ground in mounds.", mounds, \
               0, 1, look[LOOK_MOUNDS])

#define HEIGHT(text, value, most) NUMBER("height", text, value, 0, most, height)
#define SIZE(text, value, least, most) NUMBER("size", text, value, least, most, size)

// clang-format off
/*                           relief slope spacing taper  gorges rounding trough floor plateau strata beds roughness massifs scarps lakes apron fans soil mounds */
#define ALPINE_LOOK     LOOK(1.1,   22,   85,     0.096, 0.83,  0.25,    0,     30,   0,      0.2,   80,  0.6,      0.14,   0.26,  0.01, 8,    1,   1,   0.1)
#define GLACIAL_LOOK    LOOK(2.4,   31,   170,    0.7,   0,     0.65,    1,     200,  0,      0.2,   80,  0.7,      0.15,   0.15,  0.46, 12,   1,   0,   0.55)
#define FJORD_LOOK      LOOK(1.2,   46,   200,    0.3,   0.7,   0.3,     1,     220,  0.2,    0.2,   90,  0.6,      0.3,    0.3,   0.4,  10,   1,   0,   0.3)
#define HILLS_LOOK      LOOK(1.2,   28,   150,    0.22,  0.69,  0.8,     0,     190,  0.45,   0,     50,  0.3,      0.81,   1.3,   0.01, 2,    0.6, 0,   0)
#define FOLDS_LOOK      LOOK(0.5,   28,   160,    0.55,  0.3,   0.5,     0,     200,  0,      0.15,  50,  0.25,     0.2,    0,     0.01, 4,    0.6, 0,   0)
#define CANYON_LOOK     LOOK(4,     51,   200,    1.2,   0.6,   0.1,     0,     39,   1,      0.8,   300, 0.4,      0.34,   0.3,   0,    6,    1,   0,   0)
#define DUNES_LOOK      LOOK(0.2,   6,    3000,   0.7,   0,     1,       0,     1000, 0,      0,     50,  0.15,     0.5,    0,     0,    4,    0.3, 0,   0)
#define VOLCANO_LOOK    LOOK(0.42,  34,   120,    0.55,  0.5,   0.3,     0,     70,   0,      0.1,   30,  0.5,      0,      0,     0,    6,    1,   0,   0.4)
#define FLOODPLAIN_LOOK LOOK(0.67,  8.8,  230,    0.44,  0,     0.5,     0,     300,  0.1,    0,     30,  0.3,      0.33,   0.72,  0.03, 1,    0.2, 0,   0)
#define DELTA_LOOK      LOOK(0.1,   2,    1000,   0.5,   0,     1,       0,     4000, 0,      0,     30,  0.05,     0,      0,     0.3,  0,    0,   0,   0)
// clang-format on

static const Key ALPINE_KEYS[] = {ALPINE_LOOK, {0}};
static const Key GLACIAL_KEYS[] = {GLACIAL_LOOK, {0}};
static const Key FJORD_KEYS[] = {
    FJORD_LOOK, HEIGHT("Metres from the sea down to its floor.", 450, 1500), {0}};
static const Key HILLS_KEYS[] = {HILLS_LOOK, {0}};
static const Key FOLDS_KEYS[] = {FOLDS_LOOK,
                                 HEIGHT("Metres from a valley up to a ridge.", 420, 1500),
                                 SIZE("Metres from ridge to ridge.", 7500, 500, 20000),
                                 {0}};
static const Key CANYON_KEYS[] = {CANYON_LOOK, {0}};
static const Key DUNES_KEYS[] = {
    DUNES_LOOK, SIZE("Metres from crest to crest. The height follows.", 420, 30, 2000), {0}};
static const Key VOLCANO_KEYS[] = {VOLCANO_LOOK,
                                   HEIGHT("Metres from the foot of a tall cone up.", 2900, 6000),
                                   SIZE("Metres across a tall cone.", 28000, 1000, 80000),
                                   {0}};
static const Key FLOODPLAIN_KEYS[] = {
    FLOODPLAIN_LOOK, HEIGHT("Metres up to the higher terrace of a large river.", 12, 50), {0}};
static const Key DELTA_KEYS[] = {
    DELTA_LOOK, SIZE("Metres that the largest rivers build out to sea.", 110000, 0, 200000), {0}};
static const Key BEACH_KEYS[] = {
    WEIGHT, HEIGHT("Metres from the sea up to the back of the sand.", 2.5, 10), {0}};
static const Key CLIFF_KEYS[] = {WEIGHT, HEIGHT("Metres up a tall cliff.", 70, 300), {0}};

#define LANDFORM(name, text, table)                                                                \
    { name, KEY_OBJECT, text, .keys = (table), .shorthand = "weight" }

const Key LANDFORM_KEYS[] = {
    LANDFORM("alpine", "Sharp ridges and steep, straight slopes, in young ranges.", ALPINE_KEYS),
    LANDFORM("glacial", "U-shaped troughs and ribbon lakes, where ice once lay.", GLACIAL_KEYS),
    LANDFORM("fjord", "Troughs that the sea has flooded, on cold and high coasts.", FJORD_KEYS),
    LANDFORM("hills", "Smooth, round tops between sharp channels.", HILLS_KEYS),
    LANDFORM("folds", "Long, parallel ridges on the flanks of belts.", FOLDS_KEYS),
    LANDFORM("canyon", "Flat tops and stepped walls, in plateaus.", CANYON_KEYS),
    LANDFORM("dunes", "Crests of sand across the wind, in dry lowland.", DUNES_KEYS),
    LANDFORM("volcano", "Cones and shields, on arcs and hot spots.", VOLCANO_KEYS),
    LANDFORM("floodplain", "Plains, with wide floors and terraces along the rivers.",
             FLOODPLAIN_KEYS),
    LANDFORM("delta", "Flat land that a large river forks across to the sea.", DELTA_KEYS),
    LANDFORM("beach", "A gentle slope of sand, on low coasts.", BEACH_KEYS),
    LANDFORM("cliff", "A wall above the waves, on high coasts.", CLIFF_KEYS),
    {0},
};
_Static_assert(COUNT_OF(LANDFORM_KEYS) == LANDFORM_END, "one key for each landform");

/* Ice buries all but the largest valleys. It goes with `glacial`, and has no keys of its own. */
static const float ICE_SHEET_LOOK[LOOK_COUNT] = {
    [LOOK_RELIEF] = 0.02f, [LOOK_SLOPE] = 0.05f, [LOOK_SPACING] = 10000,
    [LOOK_TAPER] = 1,      [LOOK_ROUNDING] = 1,  [LOOK_BEDS] = 90,
};

/* In metres of LOOK_FLOOR: valleys are gorges up to the first, and not at all from the second. */
static const float GORGE_FLOOR = 300, WIDE_FLOOR = 1000;

void landforms_parse(Landforms *landforms, Fields *fields) {
    double only = key_number(fields, "only");
    float total = 0;
    Fields all;
    keys_open(&all, fields, "landforms", NO_INDEX);
    for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++) {
        LandformRecipe *recipe = &landforms->of[kind];
        Fields one;
        keys_open(&one, &all, LANDFORM_NAMES[kind - 1], NO_INDEX);
        keys_store(&one, recipe);
        fields_close(&one);
        double angle = recipe->look[LOOK_SLOPE] * (M_PI / 180);
        recipe->look[LOOK_SLOPE] = (float)(portable_sin(angle) / portable_cos(angle));
        /* A floor is cut only once its gorge shows, and by then it could not be a wide one. */
        recipe->look[LOOK_GORGES] *= ramp(recipe->look[LOOK_FLOOR], WIDE_FLOOR, GORGE_FLOOR);
        if (!isnan(only) && kind != only + 1)
            recipe->weight = 0;
        total += kind < LANDFORM_BEACH ? recipe->weight : 0;
    }
    fields_close(&all);
    landforms->least_spacing = landforms->of[LANDFORM_HILLS].look[LOOK_SPACING];
    for (int kind = LANDFORM_ALPINE; kind < MIX_COUNT; kind++)
        if (landforms->of[kind].weight > 0)
            landforms->least_spacing =
                MIN(landforms->least_spacing, landforms->of[kind].look[LOOK_SPACING]);
    /* A coast needs land behind it. */
    if (total == 0)
        landforms->of[LANDFORM_HILLS].weight = 1;
    landforms->of[MIX_ICE_SHEET].weight = isnan(only) ? landforms->of[LANDFORM_GLACIAL].weight : 0;
    for (Look look = 0; look < LOOK_COUNT; look++)
        landforms->of[MIX_ICE_SHEET].look[look] = ICE_SHEET_LOOK[look];
}
