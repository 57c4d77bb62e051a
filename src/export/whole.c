/* The pipeline runs twice or more. First the threads sample bands of the region into the calling
 * thread's memory. Then they only read that, and make the file in pieces. WebP has no pieces, so
 * the calling thread encodes it. */
#include "export/whole.h"

#include "base/scratch.h"
#include "export/pieces.h"
#include "layers/mesh.h"

/* A landscape works out a margin round each band, so a band is never very thin. */
enum { BAND_SAMPLES = 1 << 17, FEWEST_BAND_ROWS = 64 };
/* A piece of a mesh is about a megabyte, which is still in the cache when it is written. */
enum { PIECE_VERTICES = 1 << 14 };
enum { PIECES_AHEAD = 4 };

typedef struct {
    RowLoop loop;
    Control *control;
} PipelineLoop;

typedef struct {
    PieceSource source;
    const RowTask *task;
    int band_rows;
} TaskBands;

/* The piece stays empty. */
static bool run_band(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    (void)piece;
    const TaskBands *bands = (const TaskBands *)source;
    const RowTask *task = bands->task;
    int first = (int)index * bands->band_rows;
    return task->step(task->context, (RowSpan){first, MIN(bands->band_rows, task->rows - first)},
                      error);
}

static bool run_task(const RowLoop *loop, const RowTask *task, Error *error) {
    Control *control = ((const PipelineLoop *)loop)->control;
    int band_rows = MAX(BAND_SAMPLES / task->columns, FEWEST_BAND_ROWS);
    TaskBands bands = {
        {run_band, parts_in(task->rows, band_rows), PIECES_AHEAD, control}, task, band_rows};
    const char *stage = control->stage;
    control->stage = task->stage;
    bool ok = pipeline_run(&bands.source, NULL, error);
    control->stage = stage;
    return ok;
}

typedef struct {
    PieceSource source;
    const MeshSource *mesh;
    const MeshFormat *format;
    int piece_rows;
} MeshPieces;

static bool make_mesh_rows(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const MeshPieces *self = (const MeshPieces *)source;
    uint64_t in_section = parts_in(self->mesh->rows, self->piece_rows);
    int first = (int)(index % in_section) * self->piece_rows;
    return self->format->append(self->mesh, (int)(index / in_section), first,
                                MIN(self->piece_rows, self->mesh->rows - first), &piece->bytes,
                                error);
}

static bool write_mesh(const Plan *plan, Control *control, Sink *sink, Error *error) {
    Scene scene = plan_scene(plan);
    PipelineLoop threads = {{run_task}, control};
    const MeshSource *mesh = mesh_open(&scene, &threads.loop, error);
    if (!mesh)
        return false;
    const MeshFormat *format = plan->output->format->mesh;
    int piece_rows = MAX(PIECE_VERTICES / (scene.columns + 1), 1);
    uint64_t count = parts_in(mesh->rows, piece_rows) * (uint64_t)format->sections;
    MeshPieces pieces = {{make_mesh_rows, count, PIECES_AHEAD, control}, mesh, format, piece_rows};
    return pipeline_write(&pieces.source, plain_writer_open(sink, error), error);
}

typedef struct {
    PieceSource source;
    const Output *output;
    const Scene *scene;
    const FeatureParts *parts; /* NULL where the layer is one piece */
} FeaturePieces;

static bool make_features(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const FeaturePieces *self = (const FeaturePieces *)source;
    GeoJsonWriter writer = geojson_resume(&piece->bytes);
    AntimeridianCutter cutter = antimeridian_cutter(self->scene, &writer);
    return self->parts ? self->parts->emit(self->parts, index, &cutter.sink, error)
                       : self->output->features(self->scene, &cutter.sink, error);
}

/* Moves the buffer's bytes to the sink. */
static bool flush(Buffer *bytes, Sink *sink, Error *error) {
    bool ok = buffer_ok(bytes, error) && sink_append(sink, bytes->data, bytes->size, error);
    bytes->size = 0;
    return ok;
}

static bool write_features(const Plan *plan, Control *control, Sink *sink, Error *error) {
    const Output *output = plan->output;
    Scene scene = plan_scene(plan);
    PipelineLoop threads = {{run_task}, control};
    const FeatureParts *parts = NULL;
    if (output->split && !(parts = output->split(&scene, &threads.loop, error)))
        return false;
    FeaturePieces pieces = {
        {make_features, parts ? parts->count : 1, PIECES_AHEAD, control}, output, &scene, parts};
    Buffer text = {0};
    GeoJsonWriter ends = geojson_start(output->layer, &text);
    bool ok = flush(&text, sink, error) &&
              pipeline_write(&pieces.source, list_writer_open(sink, error), error) &&
              geojson_finish(&ends, error) && flush(&text, sink, error);
    buffer_free(&text);
    return ok;
}

/* The pixels are those of a raw export of the same region. */
static bool write_picture(const Plan *plan, Control *control, Sink *sink, Error *error) {
    Plan raw = *plan;
    raw.stream = &RAW_STREAM;
    Pieces bands = pieces_of(&raw, control);
    Buffer pixels = {0}, file = {0};
    Grid window = plan_window(plan);
    buffer_reserve(&pixels,
                   grid_count(&window) * pixel_bytes(output_pixels(plan->output, &plan->options)) +
                       SCRATCH_SLACK);
    Sink memory = {.memory = &pixels};
    Raster whole;
    bool ok = pipeline_write(&bands.source, plain_writer_open(&memory, error), error) &&
              pieces_describe_raster(plan, &whole, error) && control_checkpoint(control, error);
    if (ok) {
        control_report(control, "encoding", 0, 1);
        whole.pixels = pixels.data;
        ok = plan->output->format->encode(&whole, plan->options.compression, &file, error) &&
             flush(&file, sink, error);
    }
    buffer_free(&pixels);
    buffer_free(&file);
    return ok;
}

bool whole_write(const Plan *plan, Control *control, Sink *sink, Error *error) {
    OutputKind kind = plan->output->kind;
    ScratchMark mark = scratch_mark();
    bool ok = kind == OUTPUT_MESH     ? write_mesh(plan, control, sink, error)
              : kind == OUTPUT_VECTOR ? write_features(plan, control, sink, error)
                                      : write_picture(plan, control, sink, error);
    scratch_release(mark);
    return ok;
}
