/* Solid noise is Perlin's gradient noise in three dimensions (Perlin, 2002): each corner of the
 * cube round a sample has a random gradient, and the planes that they give are blended. */
#include "terrain/kernels/sphere_perlin.h"

#include "base/hash.h"
#include "base/vector.h"
#include "terrain/noise.h"

/* A gradient's components lie within this of 0, and a lift within SOLID_LIFT. Both give the same
 * variance as flat noise has. */
static const float SOLID_GRADIENT = 1.13f, SOLID_LIFT = 0.3177f;

/* Where samples fall between two planes of the lattice. */
typedef struct {
    Uints hashes[2];
    Floats offsets[2], fade;
} Slab;

VECTOR_INLINE Floats of_parallel(const Zone *zone, const float *values, size_t row, size_t column) {
    return zone->is_points ? floats_load(values + column, zone->columns - column)
                           : floats_all(values[row]);
}

/* The key also shifts the lattice, so that octaves' planes do not line up. */
VECTOR_INLINE Slab slab_at(Floats cells, uint64_t key) {
    cells += (float)(key >> 56) * 0x1p-8f;
    Floats whole = floats_floor(cells), t = cells - whole, u = t - 0.5f, square = u * u;
    Slab slab = {.offsets = {t, t - 1.0f},
                 .fade = u * (square * (square * 6.0f - 5.0f) + 1.875f) + 0.5f};
    UNROLLED for (uint32_t side = 0; side < 2; side++) {
        Uints hash = ((Uints)ints_from_floats(whole) + side + (uint32_t)key) * 0x9e3779b1u;
        hash = (hash ^ hash >> 16) * 0x7feb352du;
        slab.hashes[side] = hash ^ hash >> 15;
    }
    return slab;
}

/* One byte of a hash, from -127.5 to 127.5. */
VECTOR_INLINE Floats centred_byte(Uints hash, int byte) {
    return floats_from_ints((Ints)(hash >> 8 * byte & 0xff)) - 127.5f;
}

VECTOR_INLINE Floats solid_at(const Slab *x, const Slab *y, const Slab *z, bool lifted) {
    Floats values[8];
    UNROLLED for (int corner = 0; corner < 8; corner++) {
        int i = corner & 1, j = corner >> 1 & 1, k = corner >> 2;
        Uints hash = (x->hashes[i] ^ y->hashes[j] ^ z->hashes[k]) * 0x846ca68bu;
        hash = (hash ^ hash >> 16) * 0x85ebca6bu;
        values[corner] = centred_byte(hash, 3) * x->offsets[i] +
                         centred_byte(hash, 2) * y->offsets[j] +
                         centred_byte(hash, 1) * z->offsets[k];
        if (lifted)
            values[corner] += centred_byte(hash, 0) * (SOLID_LIFT / SOLID_GRADIENT);
    }
    UNROLLED for (int i = 0; i < 4; i++) values[i] += (values[i + 4] - values[i]) * z->fade;
    UNROLLED for (int i = 0; i < 2; i++) values[i] += (values[i + 2] - values[i]) * y->fade;
    return (values[0] + (values[1] - values[0]) * x->fade) * (SOLID_GRADIENT / 128);
}

void KERNEL(sphere_perlin_solid)(const SolidOctave *octave, const Zone *zone, float *out) {
    const uint64_t keys[] = {hash_combine(octave->key, 0), hash_combine(octave->key, 1),
                             hash_combine(octave->key, 2)};
    for (size_t row = 0; row < zone->rows; row++, out += zone->columns)
        for (size_t i = 0; i < zone->columns; i += LANES) {
            size_t left = zone->columns - i;
            Floats radius = of_parallel(zone, zone->cosines, row, i) * octave->across;
            Slab x = slab_at(radius * floats_load(zone->longitude_cosines + i, left), keys[0]);
            Slab y = slab_at(radius * floats_load(zone->longitude_sines + i, left), keys[1]);
            Slab z = slab_at(of_parallel(zone, zone->sines, row, i) * octave->along, keys[2]);
            floats_store(out + i, left, solid_at(&x, &y, &z, octave->lifted));
        }
}

VECTOR_INLINE Floats shown_share(const ZoneOctave *octave, Floats cosines) {
    return floats_clamp(octave->samples_per_wave / cosines - 1.0f, 0, 1) * octave->share;
}

/* A blend can pass the bounds of its parts, though seldom, so it is held within them. */
VECTOR_INLINE Floats from_mean(Floats noise, bool folded) {
    if (folded)
        return floats_min(floats_abs(noise), floats_all(1)) - (float)FOLDED_MEAN;
    return floats_clamp(noise, (float)-M_SQRT1_2, (float)M_SQRT1_2);
}

/* `is_points` is a constant at each call, so that a grid finds its weights once a row. */
VECTOR_INLINE void add_octave(ZoneOctave octave, Zone zone, bool is_points, const float *lower,
                              const float *upper, float *out) {
    zone.is_points = is_points;
    for (size_t row = 0; row < zone.rows; row++) {
        Floats lower_weight = {0}, upper_weight = {0}, share = {0};
        for (size_t i = 0, at = row * zone.columns; i < zone.columns; i += LANES, at += LANES) {
            size_t left = zone.columns - i;
            if (is_points || i == 0) {
                lower_weight = of_parallel(&zone, zone.lower_weights, row, i);
                upper_weight = of_parallel(&zone, zone.upper_weights, row, i);
                share = shown_share(&octave, of_parallel(&zone, zone.cosines, row, i));
            }
            Floats noise = floats_load(lower + at, left);
            if (upper)
                noise = noise * lower_weight + floats_load(upper + at, left) * upper_weight;
            floats_store(out + at, left,
                         floats_load(out + at, left) + from_mean(noise, octave.folded) * share);
        }
    }
}

void KERNEL(sphere_perlin_add)(const ZoneOctave *octave, const Zone *zone, const float *lower,
                               const float *upper, float *out) {
    if (zone->is_points)
        add_octave(*octave, *zone, true, lower, upper, out);
    else
        add_octave(*octave, *zone, false, lower, upper, out);
}
