/* Two fields of noise bend the map, so that no plate boundary is straight. The crust's thickness is
 * broad noise plus the plates' buoyancy, and its value less the sea level says how far a place is
 * inland or out to sea. Shelves, plains and the deep floor are curves of that value, and ranges
 * stand on top where plates meet. Noise runs from -1 to 1, though seldom past 0.5.
 *
 * The numbers were tuned by eye against Earth. Released heights depend on every one of them, and on
 * the order of each sum and product. */
#include "terrain/continents/crust.h"

#include "base/hash.h"
#include "base/scratch.h"
#include "terrain/noise.h"

typedef enum {
    BEND_EAST,
    BEND_SOUTH,
    THICKNESS,
    COAST,       /* makes coasts ragged */
    SHELF_WIDTH, /* also keeps worn ranges to where shelves are narrow */
    UPLAND,      /* also how vigorous young ranges are */
    CRESTS,      /* the ridges within ranges */
    ANCIENT,     /* worn ranges follow its zero line; also where coasts are ragged */
    SWELL,       /* low hills, and seamounts */
    FIELD_COUNT
} CrustField;

/* Wavelengths are in metres. The finer fields are not bent, which would stretch them visibly. */
static const struct {
    NoiseShape shape;
    int octaves;
    double wavelength, persistence;
    bool is_bent;
} NOISES[FIELD_COUNT] = {
    [BEND_EAST] = {NOISE_PLAIN, 6, 7.1e6, 0.47, false},
    [BEND_SOUTH] = {NOISE_PLAIN, 6, 7.1e6, 0.47, false},
    [THICKNESS] = {NOISE_PLAIN, 4, 9.5e6, 0.55, true},
    [COAST] = {NOISE_PLAIN, 5, 1.1e6, 0.6, false},
    [SHELF_WIDTH] = {NOISE_PLAIN, 3, 3.3e6, 0.5, true},
    [UPLAND] = {NOISE_PLAIN, 6, 2.9e6, 0.55, true},
    [CRESTS] = {NOISE_RIDGED, 4, 5.7e5, 0.6, true},
    [ANCIENT] = {NOISE_PLAIN, 3, 5.3e6, 0.4, true},
    [SWELL] = {NOISE_PLAIN, 4, 6.1e5, 0.62, false},
};

/* Not 2, so that the octaves' lattices do not line up. */
static const double LACUNARITY = 2.07;

/* In world sides: how far noise of 1 bends the map. */
static const float BEND = 0.075f;

/* What each force adds to the thickness, whose own noise counts 1. Ranges so raise land from the
 * sea, and rifts part it. */
static const float FROM_BUOYANCY = 0.17f, FROM_BELT = 0.09f, FROM_PLATEAU = 0.07f,
                   FROM_RIFT = 0.05f;

/* The share of the coast's noise on a smooth coast, and what a ragged one adds. */
static const float SMOOTH_COAST = 0.1f, RAGGED_COAST = 0.22f;
static const SmoothStep RAGGEDNESS = {-0.25f, 0.25f};

/* The crust thins by this much with the distance from the equator in world sides, since the map
 * stretches high latitudes. Whatever the share of land, the edges then sink to a deep sea. */
static const float POLAR_THINNING = 1.1f, POLAR_DEPTH = 4200;
static const SmoothStep THINNING = {0.26f, 0.62f}, POLAR_SEA = {0.44f, 0.49f};

/* In thickness below the sea level: a narrow shelf, what a wide one adds, and the slope beyond.
 * Where plates meet, a shelf loses most of its width. */
static const float NARROW_SHELF = 0.006f, WIDE_SHELF = 0.05f, SLOPE_WIDTH = 0.05f,
                   SHELF_LOSS = 0.8f;
static const SmoothStep SHELF_WIDENING = {-0.15f, 0.3f};

/* In metres: the depth at a shelf's edge, the drop of the slope, and the further fall to the
 * thinnest crust, which is ABYSS below the sea level. */
static const float SHELF_DEPTH = 140, SLOPE_DROP = 3300, ABYSS_FALL = 1900, ABYSS = 0.45f;

/* In metres, on the deep floor. Seamounts stand where the swell is highest. */
static const float RIDGE_HEIGHT = 2100, TRENCH_DEPTH = 4200, FLOOR_SWELL = 900,
                   SEAMOUNT_HEIGHT = 3800;
static const SmoothStep SEAMOUNTS = {0.27f, 0.55f};

/* Plains rise towards this many metres, and are half as high at this thickness inland. The swell
 * and the uplands' noise vary them by these factors. */
static const float PLAIN_HEIGHT = 520, HALF_PLAIN = 0.16f, PLAIN_SWELL = 0.9f, PLAIN_UPLAND = 1.2f;

/* In metres: an upland, and the crests on it. It rises from the coast over UPLAND_COAST of
 * thickness. */
static const float UPLAND_HEIGHT = 1100, UPLAND_CRESTS = 900;
static const SmoothStep UPLANDS = {-0.05f, 0.4f}, UPLAND_COAST = {0, 0.05f};

/* Of the ridged noise, which is mostly near its top. Landforms of the land fade out across ASHORE.
 */
static const SmoothStep CREST = {-0.1f, 1.05f}, ASHORE = {-0.05f, 0.05f};

/* In metres: a young range's floor and its crests, and a plateau. */
static const float BELT_FLOOR = 700, BELT_CRESTS = 3300, PLATEAU_HEIGHT = 2100;

/* A factor on young ranges, so that they rise and fall along their length. */
static const float LEAST_VIGOUR = 0.55f, MORE_VIGOUR = 0.6f;
static const SmoothStep VIGOUR = {-0.3f, 0.2f};

/* In metres: a worn range's floor and its crests. Its half-width is a value of the ancient noise.
 */
static const float WORN_FLOOR = 200, WORN_CRESTS = 1500, WORN_RADIUS = 0.075f;
static const SmoothStep WORN_RANGES = {0.12f, -0.15f};

/* In metres. Heights above this are eased into the limit, so that the highest ranges have no flat
 * tops. */
static const float EASED_FROM = 4000;

/* So many samples in a row share one search for the plates near them. */
enum { RUN_SAMPLES = 24 };

static float thickness_of(const float *noise, const PlateForces *forces, float y) {
    float ragged = SMOOTH_COAST + RAGGED_COAST * step_at(RAGGEDNESS, noise[ANCIENT]);
    return noise[THICKNESS] + FROM_BUOYANCY * forces->buoyancy + ragged * noise[COAST] +
           FROM_BELT * forces->belt + FROM_PLATEAU * forces->plateau - FROM_RIFT * forces->rift -
           POLAR_THINNING * step_at(THINNING, fabsf(y - 0.5f));
}

static float ranges_of(const float *noise, const PlateForces *forces, float excess, float upland) {
    float crest = step_at(CREST, noise[CRESTS]), ashore = step_at(ASHORE, excess);
    float worn = hump(noise[ANCIENT], WORN_RADIUS) * step_at(WORN_RANGES, noise[SHELF_WIDTH]);
    float vigour = LEAST_VIGOUR + MORE_VIGOUR * step_at(VIGOUR, noise[UPLAND]);
    return forces->belt * vigour * (BELT_FLOOR + BELT_CRESTS * crest) +
           PLATEAU_HEIGHT * forces->plateau * ashore * forces->plateau +
           worn * ashore * (WORN_FLOOR + WORN_CRESTS * crest) +
           upland * ashore * UPLAND_CRESTS * crest * crest;
}

/* `excess` is the thickness less the sea level. */
static float height_of(const MapCrust *crust, const float *noise, const PlateForces *forces,
                       float excess) {
    float shelf = (NARROW_SHELF + WIDE_SHELF * step_at(SHELF_WIDENING, noise[SHELF_WIDTH])) *
                  (1 - SHELF_LOSS * forces->plateau);
    float deep = step_at((SmoothStep){shelf, shelf + SLOPE_WIDTH}, -excess),
          inland = MAX(excess, 0);
    float sea = -SHELF_DEPTH * MIN(MAX(-excess, 0) / shelf, 1) -
                ABYSS_FALL * step_at((SmoothStep){shelf, ABYSS}, -excess) +
                deep * (-SLOPE_DROP + RIDGE_HEIGHT * forces->rift - TRENCH_DEPTH * forces->trench +
                        FLOOR_SWELL * noise[SWELL]);
    float upland = step_at(UPLANDS, noise[UPLAND]);
    float plains = PLAIN_HEIGHT * inland / (inland + HALF_PLAIN) *
                       (1 + PLAIN_SWELL * noise[SWELL] + PLAIN_UPLAND * noise[UPLAND]) +
                   step_at(UPLAND_COAST, excess) * UPLAND_HEIGHT * upland * upland;
    float seamounts = deep * SEAMOUNT_HEIGHT * step_at(SEAMOUNTS, noise[SWELL]);
    float height =
        sea + plains + seamounts + crust->mountains * ranges_of(noise, forces, excess, upland);
    float above = MAX(height - EASED_FROM, 0);
    return MAX(height - above + above / (1 + above / (CONTINENTS_HIGHEST - EASED_FROM)),
               CONTINENTS_DEEPEST);
}

/* Writes each field's values, from 0 to 2, one field after another, and the bent positions. */
static void sample_fields(const MapCrust *crust, double spacing, const Samples *samples,
                          float *values, Position *bent) {
    size_t count = samples->count;
    Samples bent_samples = samples_at_points(bent, count);
    for (CrustField field = 0; field < FIELD_COUNT; field++) {
        Noise noise = noise_make(NOISES[field].shape, NOISES[field].wavelength,
                                 NOISES[field].octaves, LACUNARITY, NOISES[field].persistence);
        noise_sample(&noise, hash_combine(crust->key, field + 1), spacing, 2,
                     NOISES[field].is_bent ? &bent_samples : samples, values + field * count);
        for (size_t i = 0; field == BEND_SOUTH && i < count; i++) {
            Position at = samples_position(samples, i);
            const float reach = BEND * (float)WORLD_UNITS;
            bent[i] = (Position){wrap_x(at.x + (int64_t)((values[i] - 1) * reach)),
                                 at.y + (int64_t)((values[count + i] - 1) * reach)};
        }
    }
}

static bool sample(const MapCrust *crust, double spacing, const Samples *samples, bool heights,
                   float *out, Error *error) {
    size_t count = samples->count;
    float *values = scratch_take(count * FIELD_COUNT, sizeof *values, error);
    Position *bent = values ? scratch_take(count, sizeof *bent, error) : NULL;
    if (!bent)
        return false;
    sample_fields(crust, spacing, samples, values, bent);
    for (size_t first = 0; first < count; first += RUN_SAMPLES) {
        size_t length = MIN(count - first, RUN_SAMPLES);
        float xs[RUN_SAMPLES], ys[RUN_SAMPLES];
        for (size_t i = 0; i < length; i++) {
            xs[i] = (float)bent[first + i].x / (float)WORLD_UNITS;
            ys[i] = (float)bent[first + i].y / (float)WORLD_UNITS;
        }
        MapPlates near;
        map_plates_near(&crust->plates, xs, ys, length, &near);
        for (size_t i = 0; i < length; i++) {
            float noise[FIELD_COUNT];
            for (CrustField field = 0; field < FIELD_COUNT; field++)
                noise[field] = values[field * count + first + i] - 1;
            PlateForces forces = map_plates_at(&near, xs[i], ys[i]);
            float thickness = thickness_of(noise, &forces, ys[i]);
            float polar = step_at(POLAR_SEA, fabsf(ys[i] - noise[BEND_SOUTH] * BEND - 0.5f));
            out[first + i] =
                heights
                    ? height_of(crust, noise, &forces, thickness - crust->sea_level) * (1 - polar) -
                          POLAR_DEPTH * polar
                    : thickness;
        }
    }
    return true;
}

bool crust_heights(const MapCrust *crust, double spacing, const Samples *samples, float *out,
                   Error *error) {
    return sample(crust, spacing, samples, true, out, error);
}

bool crust_thickness(const MapCrust *crust, const Samples *samples, float *out, Error *error) {
    return sample(crust, 0, samples, false, out, error);
}
