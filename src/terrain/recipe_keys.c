/* The keys of a recipe outside its nodes. */
#include "terrain/world.h"

static const Key PALETTE_STOP = {
    NULL,
    KEY_OTHER,
    "[height, \"#rrggbb\"].",
    .schema = "{\"type\": \"array\", \"minItems\": 2, \"maxItems\": 2, \"items\": ["
              "{\"type\": \"number\", \"minimum\": -1e9, \"maximum\": 1e9},"
              "{\"type\": \"string\", \"pattern\": \"^#[0-9a-fA-F]{6}$\"}]}",
};

#define COVER_KEY(name, kind)                                                                      \
    { name, KEY_NUMBER, "The chance on " name ".", .high = 1, KEY_INTO(ItemRule, cover[kind]) }
static const Key ITEM_COVER_KEYS[] = {
    COVER_KEY("rock", COVER_ROCK),
    COVER_KEY("soil", COVER_SOIL),
    COVER_KEY("grass", COVER_GRASS),
    COVER_KEY("forest", COVER_FOREST),
    COVER_KEY("sand", COVER_SAND),
    COVER_KEY("snow", COVER_SNOW),
    {0},
};

static const Key ITEM_KEYS[] = {
    {"kind", KEY_TEXT, "Its name.", .required = true, .high = 64},
    {"spacing", KEY_NUMBER, "Metres between items.", .required = true, .low = 0.5, .high = 1e6},
    {"height", KEY_SPAN, "The heights where it stands.",
     .fallbacks = (const double[]){0, MAX_MAGNITUDE}, .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE,
     KEY_INTO(ItemRule, height[0])},
    {"slope", KEY_SPAN, "The slopes where it stands, in degrees.",
     .fallbacks = (const double[]){0, 90}, .high = 90, KEY_INTO(ItemRule, slope[0])},
    {"scale", KEY_SPAN, "Its size.", .fallback = 1, .low = 0.001, .high = 1000,
     KEY_INTO(ItemRule, scale[0])},
    {"density", KEY_NODE,
     .description = "The chance, from 0 to 1, that a place is taken. Default: 1."},
    {"cover", KEY_OBJECT, "The chance that a place is taken on each cover. Default: 1 on all.",
     .keys = ITEM_COVER_KEYS},
    {"temperature", KEY_SPAN, "The yearly mean temperatures where it stands, in degrees C.",
     .fallbacks = (const double[]){-200, 200}, .low = -200, .high = 200,
     KEY_INTO(ItemRule, temperature[0])},
    {"rainfall", KEY_SPAN, "The rainfall where it stands, in mm a year.",
     .fallbacks = (const double[]){0, 1e6}, .high = 1e6, KEY_INTO(ItemRule, rainfall[0])},
    {"min_zoom", KEY_INTEGER, "The first zoom that has it.", .fallback = 14, .high = MAX_ZOOM,
     KEY_INTO(ItemRule, min_zoom)},
    {0},
};
static const Key ITEM_RULE = {NULL, KEY_OBJECT, "One kind of item.", .keys = ITEM_KEYS};

static const Key CLIMATE_KEYS[] = {
    {"warmth", KEY_NUMBER, "Degrees C added to every temperature.", .low = -50, .high = 50,
     KEY_INTO(ClimateSettings, warmth)},
    {"wetness", KEY_NUMBER, "A factor on rainfall.", .fallback = 1, .high = 10,
     KEY_INTO(ClimateSettings, wetness)},
    {"tilt", KEY_NUMBER, "The tilt of the axis in degrees, which makes the seasons.",
     .fallback = 23.4, .high = 90, KEY_INTO(ClimateSettings, tilt)},
    {"latitude", KEY_NUMBER, "One latitude for all of a flat world, in degrees.",
     .fallback = NO_DEFAULT, .low = -90, .high = 90, KEY_INTO(ClimateSettings, latitude)},
    {0},
};

const Key WORLD_KEYS[] = {
    {"$schema", KEY_TEXT, "For editors; ignored.", .high = 2000},
    {"format", KEY_INTEGER, "The version of this format.", .required = true, .low = 1,
     .high = RECIPE_FORMAT},
    {"title", KEY_TEXT, "A name for people.", .high = 200},
    {"description", KEY_TEXT, "A sentence or two.", .high = 2000},
    {"seed", KEY_OTHER, "The default seed. Text other than a decimal number is hashed.",
     .schema = "{\"type\": [\"integer\", \"string\"], \"minimum\": 0, \"maximum\": "
               "9223372036854775807, \"default\": 1}"},
    {"geometry", KEY_CHOICE,
     "Whether lengths are metres of the flat map or of the ground on a sphere.",
     .choices = (const char *const[]){"flat", "sphere", NULL}},
    {"climate", KEY_OBJECT, "The world's climate.", .keys = CLIMATE_KEYS},
    {"height", KEY_NODE, "The ground.", .required = true},
    {"range", KEY_NUMBERS,
     "The heights that 16-bit outputs map onto. Default: the bounds of the height.", .most = 2,
     .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE},
    {"center", KEY_NUMBERS, "Where a map opens: [longitude, latitude, zoom].", .most = 3,
     .low = -180, .high = 180, .fallbacks = (const double[]){0, 0, 2},
     .schema = "{\"items\": [{\"type\": \"number\", \"minimum\": -180, \"maximum\": 180}, "
               "{\"type\": \"number\", \"minimum\": -85.0511287798066, \"maximum\": "
               "85.0511287798066}, {\"type\": \"number\", \"minimum\": 0, \"maximum\": 24}]}"},
    {"palette", KEY_ARRAY, "Colours for the relief layer, by rising height.", .fewest = 2,
     .most = MAX_PALETTE_STOPS, .entry = &PALETTE_STOP},
    {"items", KEY_ARRAY, "Things placed on the ground.", .most = MAX_ITEM_RULES,
     .entry = &ITEM_RULE},
    {0},
};
