/* PNG's filters replace each byte by its difference from a guess: the byte above, or Paeth's
 * choice among those to the left, above and between them. Guesses come from the original bytes,
 * so a whole vector can be filtered at once. */
#include "formats/image/kernels/png_filter.h"

#include "base/vector.h"

enum { WIDTH = LANES < 4 ? 16 : LANES * 4 };
typedef uint8_t Bytes __attribute__((vector_size(WIDTH)));
typedef uint16_t Pairs __attribute__((vector_size(WIDTH)));

VECTOR_INLINE Bytes load(const uint8_t *source) {
    Bytes bytes;
    memcpy(&bytes, source, sizeof bytes);
    return bytes;
}

/* A row's first bytes, moved along by a pixel of zeros. */
VECTOR_INLINE Bytes load_before_start(const uint8_t *row, size_t pixel) {
    uint8_t padded[2 * WIDTH] = {0};
    memcpy(padded + WIDTH, row, WIDTH);
    return load(padded + WIDTH - pixel);
}

VECTOR_INLINE Bytes choose(Bytes mask, Bytes chosen, Bytes otherwise) {
    return (mask & chosen) | (~mask & otherwise);
}

VECTOR_INLINE Bytes gap(Bytes a, Bytes b) {
    return choose((Bytes)(a > b), a - b, b - a);
}

/* The corner can win only where it lies between the other two, so 8 bits hold its error. */
VECTOR_INLINE Bytes paeth(Bytes left, Bytes up, Bytes corner) {
    Bytes left_error = gap(up, corner), up_error = gap(left, corner);
    Bytes between = (Bytes)(up > corner) ^ (Bytes)(left > corner);
    Bytes corner_error = gap(left_error, up_error) | ~between;
    Bytes left_wins = (Bytes)(left_error <= up_error);
    Bytes error = choose(left_wins, left_error, up_error);
    return choose((Bytes)(error <= corner_error), choose(left_wins, left, up), corner);
}

void KERNEL(png_filter_row)(PngFilter filter, PixelFormat format, const uint8_t *row,
                            const uint8_t *above, size_t size, uint8_t *out) {
    size_t pixel = pixel_bytes(format);
    Bytes left = load_before_start(row, pixel), corner = load_before_start(above, pixel);
    for (size_t i = 0; i < size; i += WIDTH) {
        Bytes up = load(above + i);
        Bytes residual = load(row + i) - (filter == FILTER_UP ? up : paeth(left, up, corner));
        if (format == PIXEL_GREY16)
            residual = (Bytes)((Pairs)residual << 8 | (Pairs)residual >> 8);
        memcpy(out + i, &residual, sizeof residual);
        left = load(row + i + WIDTH - pixel);
        corner = load(above + i + WIDTH - pixel);
    }
}
