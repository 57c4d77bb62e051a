/* Reads a JPEG with libjpeg. Its default integer transform gives the same pixels on every CPU. */
#include "base/budget.h"
#include "terrain/grid/picture_codecs.h"

#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

/* Encoders write about ten scans. Each costs a pass over the whole picture, however short it is. */
enum { MOST_SCANS = 100 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf failed;
    PictureReading *reading;
} JpegReader;

static void on_error(j_common_ptr jpeg) {
    JpegReader *reader = (JpegReader *)jpeg;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        error_set(reader->reading->error, ERROR_SYSTEM, "out of memory");
    else
        error_set(reader->reading->error, ERROR_INVALID, "is a damaged JPEG: %s", message);
    longjmp(reader->failed, 1);
}

/* libjpeg only warns of lost data, and paints it grey. */
static void on_message(j_common_ptr jpeg, int level) {
    int code = jpeg->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg) {
    JpegReader *reader = (JpegReader *)jpeg;
    if (reader->jpeg.input_scan_number > MOST_SCANS)
        error_set(reader->reading->error, ERROR_TOO_LARGE, "has more than %d progressive scans",
                  MOST_SCANS);
    else if (budget_check(reader->reading->error))
        return;
    longjmp(reader->failed, 1);
}

/* Adobe's programs, which write nearly all CMYK files, store 255 for no ink. */
static void widen_row(const JSAMPLE *pixel, int channels, size_t width, uint16_t *rgba) {
    for (size_t i = 0; i < width; i++, pixel += channels, rgba += 4) {
        int white = channels == 4 ? pixel[3] : 255;
        for (int channel = 0; channel < 3; channel++)
            rgba[channel] = (uint16_t)(pixel[channels == 1 ? 0 : channel] * 257 * white / 255);
        rgba[3] = UINT16_MAX;
    }
}

static bool read_jpeg(JpegReader *reader) {
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    PictureReading *reading = reader->reading;
    if (setjmp(reader->failed))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &reader->progress;
    jpeg_mem_src(jpeg, reading->bytes, reading->size);
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        picture_note_exif(reading, marker->data, marker->data_length);
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return FAIL(reading->error, ERROR_INVALID, "is a JPEG that is not grey, RGB or CMYK");
    if (!picture_start(reading, (PictureHeader){jpeg->image_width, jpeg->image_height, 8,
                                                jpeg->num_components > 1, true}))
        return false;

    jpeg_start_decompress(jpeg);
    JSAMPARRAY rows = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                              jpeg->output_width * jpeg->output_components, 1);
    for (int row = 0; row < (int)jpeg->output_height; row++) {
        jpeg_read_scanlines(jpeg, rows, 1);
        widen_row(rows[0], jpeg->output_components, jpeg->output_width, reading->row);
        if (!picture_emit(reading, row, 0, 1))
            return false;
    }
    return true;
}

bool picture_read_jpeg(PictureReading *reading) {
    JpegReader reader = {.progress.progress_monitor = on_progress, .reading = reading};
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.errors.error_exit = on_error;
    reader.errors.emit_message = on_message;
    bool ok = read_jpeg(&reader);
    jpeg_destroy_decompress(&reader.jpeg);
    return ok;
}
