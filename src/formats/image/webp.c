/* libwebp does the coding: lossless for pixels that are numbers, and lossy for pictures. */
#include "formats/image/webp.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <errno.h>
#include <webp/decode.h>
#include <webp/encode.h>

/* High enough that what is lost at a tile's edge makes no line on a map. */
static const float LOSSY_QUALITY = 92;

static int write_bytes(const uint8_t *bytes, size_t count, const WebPPicture *picture) {
    Buffer *out = picture->custom_ptr;
    buffer_append(out, bytes, count);
    return !out->failed;
}

static int keep_going(int percent, const WebPPicture *picture) {
    (void)percent;
    return budget_check(picture->user_data);
}

static uint32_t *argb_of(const Raster *raster, Error *error) {
    size_t count = (size_t)raster->width * (size_t)raster->height;
    uint32_t *argb = scratch_take(count, sizeof *argb, error);
    const uint8_t *bytes = raster->pixels;
    size_t size = pixel_bytes(raster->format);
    for (size_t i = 0; argb && i < count; i++, bytes += size) {
        uint32_t alpha = raster->format == PIXEL_RGBA8 ? bytes[3] : 0xff;
        argb[i] = alpha << 24 | (size == 1 ? bytes[0] * 0x010101u
                                           : (uint32_t)(bytes[0] << 16 | bytes[1] << 8 | bytes[2]));
    }
    return argb;
}

static void configure(WebPConfig *config, bool lossless, bool small) {
    config->lossless = lossless;
    if (lossless) {
        /* Method 0 takes half the time, but gives heights larger files than PNG does. */
        config->method = 1;
        config->exact = true;             /* keeps the other channels where the fourth is 0 */
        config->quality = small ? 50 : 0; /* here, a measure of effort */
        return;
    }
    config->method = 2;
    config->quality = LOSSY_QUALITY;
    /* Both of these suit the quantiser to the picture, so that neighbouring tiles would differ. */
    config->segments = 1;
    config->sns_strength = 0;
}

static bool try_encode(const Raster *raster, Compression compression, Buffer *out, bool *suspect,
                       Error *error) {
    if (raster->width > WEBP_MAX_SIDE || raster->height > WEBP_MAX_SIDE)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the image is %d x %d pixels, but WebP holds at most %d a side; use png",
                    raster->width, raster->height, WEBP_MAX_SIDE);
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPPictureInit(&picture))
        return FAIL(error, ERROR_SYSTEM, "libwebp is not the version that reliefd was built for");
    configure(&config, raster->exact, compression == COMPRESSION_SMALL);
    picture.use_argb = true;
    picture.width = picture.argb_stride = raster->width;
    picture.height = raster->height;
    picture.writer = write_bytes;
    picture.custom_ptr = out;
    picture.progress_hook = keep_going;
    picture.user_data = error;
    if (!(picture.argb = argb_of(raster, error)))
        return false;

    errno = 0;
    bool ok = WebPEncode(&config, &picture);
    *suspect = errno == ENOMEM;
    WebPEncodingError cause = picture.error_code;
    WebPPictureFree(&picture);
    if (!ok && !budget_check(error))
        return false;
    if (cause == VP8_ENC_ERROR_PARTITION0_OVERFLOW || cause == VP8_ENC_ERROR_PARTITION_OVERFLOW ||
        cause == VP8_ENC_ERROR_FILE_TOO_BIG)
        return FAIL(error, ERROR_TOO_LARGE,
                    "%d x %d pixels of this detail do not fit in one WebP file; use png",
                    raster->width, raster->height);
    return ok || FAIL_NO_MEMORY(error);
}

static bool decodes(const uint8_t *file, size_t size) {
    uint8_t *pixels = WebPDecodeRGB(file, size, NULL, NULL);
    bool ok = pixels != NULL;
    WebPFree(pixels);
    return ok;
}

/* libwebp 1.2 overlooks some failed allocations, and reports success with a broken file. errno
 * shows those, but malloc also sets it when it succeeds by another route. So a suspect file is made
 * again, and the second must decode. */
bool webp_encode(const Raster *raster, Compression compression, Buffer *out, Error *error) {
    size_t start = out->size;
    bool suspect;
    if (!try_encode(raster, compression, out, &suspect, error))
        return false;
    if (!suspect)
        return true;
    out->size = start;
    return try_encode(raster, compression, out, &suspect, error) &&
           (decodes(out->data + start, out->size - start) || FAIL_NO_MEMORY(error));
}
