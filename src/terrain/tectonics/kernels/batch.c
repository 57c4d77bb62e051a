/* Simplex noise sums a fading random slope from each corner of the tetrahedron round a point. Each
 * octave turns space first, so that no two lattices line up.
 *
 * A place beside a curve is a weighted mean of the places that each of the curve's points would
 * give if the curve ran straight on from it. The weights fall with the eighth power of distance, so
 * the result is true near the curve, and has no crease inside a bend as a true distance has. */
#include "terrain/tectonics/kernels/batch.h"

#include "base/vector.h"

static const float LACUNARITY = 2.03f;
/* Measured over one octave: what gives it a deviation of 1, and then its magnitude's mean and
 * deviation. */
static const float SIMPLEX_GAIN = 276.0f, MAGNITUDE_MEAN = 0.77f, MAGNITUDE_DEVIATION = 0.64f;
/* A crest and a trough of simplex noise span about this many lattice units. */
static const float LATTICE_WAVELENGTH = 1.4f;
static const uint32_t AXIS_HASHES[3] = {0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du};

typedef struct {
    Floats x, y, z;
} Vectors;

VECTOR_INLINE Vectors load_points(const PointBatch *batch, int first) {
    size_t left = (size_t)(batch->count - first);
    return (Vectors){floats_load(batch->x + first, left), floats_load(batch->y + first, left),
                     floats_load(batch->z + first, left)};
}

VECTOR_INLINE Vectors offsets_from(Vectors points, Vector3 origin) {
    return (Vectors){points.x - origin.x, points.y - origin.y, points.z - origin.z};
}

VECTOR_INLINE Floats lengths_squared(Vectors v) {
    return v.x * v.x + v.y * v.y + v.z * v.z;
}

VECTOR_INLINE Floats lengths_along(Vectors v, Vector3 direction) {
    return v.x * direction.x + v.y * direction.y + v.z * direction.z;
}

/* The corner that lies one step further along each axis whose mask is set. */
VECTOR_INLINE Floats corner(Vectors offset, Uints hash, Ints x, Ints y, Ints z, float unskew) {
    hash += ((Uints)x & AXIS_HASHES[0]) + ((Uints)y & AXIS_HASHES[1]) + ((Uints)z & AXIS_HASHES[2]);
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    hash ^= hash >> 14;
    Vectors to = {offset.x + floats_from_ints(x) + unskew, offset.y + floats_from_ints(y) + unskew,
                  offset.z + floats_from_ints(z) + unskew};
    Floats slope = floats_from_ints((Ints)hash) * to.x +
                   floats_from_ints((Ints)(hash << 10)) * to.y +
                   floats_from_ints((Ints)(hash << 20)) * to.z;
    Floats fade = floats_max(0.5f - lengths_squared(to), floats_all(0));
    fade *= fade;
    return fade * fade * slope;
}

VECTOR_INLINE Floats simplex(Vectors at, uint32_t key) {
    Floats skew = (at.x + at.y + at.z) * (1.0f / 3);
    Vectors cell = {floats_floor(at.x + skew), floats_floor(at.y + skew),
                    floats_floor(at.z + skew)};
    Floats unskew = (cell.x + cell.y + cell.z) * (1.0f / 6);
    Vectors offset = {at.x - cell.x + unskew, at.y - cell.y + unskew, at.z - cell.z + unskew};
    Uints hash = (Uints)ints_from_floats(cell.x) * AXIS_HASHES[0] +
                 (Uints)ints_from_floats(cell.y) * AXIS_HASHES[1] +
                 (Uints)ints_from_floats(cell.z) * AXIS_HASHES[2] + key;
    Ints xy = offset.x >= offset.y, yz = offset.y >= offset.z, xz = offset.x >= offset.z;
    Ints none = {0}, all = ~none;
    Floats sum = corner(offset, hash, none, none, none, 0) +
                 corner(offset, hash, xy & xz, ~xy & yz, ~xz & ~yz, 1.0f / 6) +
                 corner(offset, hash, xy | xz, ~xy | yz, ~xz | ~yz, 1.0f / 3) +
                 corner(offset, hash, all, all, all, 0.5f);
    return sum * (SIMPLEX_GAIN * 0x1p-31f);
}

/* A rotation whose terms are fifths, and a shift that keeps octaves' zeros apart. */
VECTOR_INLINE Vectors turned(Vectors v, float scale) {
    return (Vectors){(v.y * 0.8f + v.z * 0.6f) * scale + 0.37f,
                     (v.x * -0.8f + v.y * 0.36f - v.z * 0.48f) * scale + 0.61f,
                     (v.x * -0.6f - v.y * 0.48f + v.z * 0.64f) * scale + 0.19f};
}

void KERNEL(batch_noise)(const PointBatch *batch, const SolidNoise *noise, uint64_t key,
                         float *out) {
    float variance = 0, share = 1;
    for (int octave = 0; octave < noise->octaves; octave++, share *= noise->persistence)
        variance += share * share;
    float gain = 1 / (sqrtf(variance) * (noise->creased ? MAGNITUDE_DEVIATION : 1));
    uint32_t first_key = (uint32_t)hash_mix(key);

    for (int first = 0; first < batch->count; first += LANES) {
        Vectors at = turned(load_points(batch, first), LATTICE_WAVELENGTH / noise->wavelength);
        Floats sum = {0};
        float amplitude = gain;
        for (int octave = 0; octave < noise->octaves; octave++) {
            Floats value = simplex(at, first_key + (uint32_t)octave * 0x632be5abu);
            sum += (noise->creased ? floats_abs(value) - MAGNITUDE_MEAN : value) * amplitude;
            amplitude *= noise->persistence;
            at = turned(at, LACUNARITY);
        }
        floats_store(out + first, (size_t)(batch->count - first), sum);
    }
}

void KERNEL(batch_nearest)(const PointBatch *batch, const Vector3 *sites, int site_count,
                           float *out) {
    for (int first = 0; first < batch->count; first += LANES) {
        Vectors at = load_points(batch, first);
        Floats least = floats_all(4 * PLANET_KM * PLANET_KM);
        for (int i = 0; i < site_count; i++)
            least = floats_min(least, lengths_squared(offsets_from(at, sites[i])));
        floats_store(out + first, (size_t)(batch->count - first), floats_sqrt(least));
    }
}

void KERNEL(batch_beside_curve)(const PointBatch *batch, const Waypoint *curve, int curve_count,
                                float step, CurvePlaces *out) {
    float softness = 2 * step * step;
    for (int first = 0; first < batch->count; first += LANES) {
        Vectors at = load_points(batch, first);
        Floats least = floats_all(INFINITY), total = {0}, along = {0}, left = {0};
        for (const Waypoint *point = curve; point < curve + curve_count; point++)
            least = floats_min(least, lengths_squared(offsets_from(at, point->at)));
        for (const Waypoint *point = curve; point < curve + curve_count; point++) {
            Vectors offset = offsets_from(at, point->at);
            /* The floor keeps the fourth power from becoming a slow subnormal number. */
            Floats weight = floats_max((least + softness) / (lengths_squared(offset) + softness),
                                       floats_all(1e-4f));
            weight *= weight;
            weight *= weight;
            total += weight;
            along += weight * (lengths_along(offset, point->ahead) + point->along);
            left += weight * lengths_along(offset, point->left);
        }
        size_t count = (size_t)(batch->count - first);
        floats_store(out->along + first, count, along / total);
        floats_store(out->left + first, count, left / total);
        floats_store(out->nearest + first, count, floats_sqrt(least));
    }
}
