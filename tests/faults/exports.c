/* The exports that go through minizip, through libtiff's reading of its own directories, and
 * through export/whole.c. */
#include "export/export.h"
#include "faults/sweep.h"
#include "support/plans.h"
#include "support/worlds.h"

#include <minizip/zip.h>
#include <tiffio.h>

/* minizip 1.1 and libtiff 4.5 crash when a small allocation fails in these two functions, so none
 * is made to fail there. tests/export/export.mk has the linker put these in their place. */
// NOLINTBEGIN(bugprone-reserved-identifier)
__typeof__(zipOpenNewFileInZip2) __real_zipOpenNewFileInZip2, __wrap_zipOpenNewFileInZip2;
__typeof__(TIFFSetDirectory) __real_TIFFSetDirectory, __wrap_TIFFSetDirectory;

int __wrap_zipOpenNewFileInZip2(zipFile file, const char *name, const zip_fileinfo *info,
                                const void *local, uInt local_size, const void *global,
                                uInt global_size, const char *comment, int method, int level,
                                int raw) {
    long last = faults->last;
    faults->last = 0;
    int status = __real_zipOpenNewFileInZip2(file, name, info, local, local_size, global,
                                             global_size, comment, method, level, raw);
    faults->last = last;
    return status;
}

int __wrap_TIFFSetDirectory(TIFF *tiff, tdir_t directory) {
    long last = faults->last;
    faults->last = 0;
    int ok = __real_TIFFSetDirectory(tiff, directory);
    faults->last = last;
    return ok;
}
// NOLINTEND(bugprone-reserved-identifier)

static bool export_to_memory(const void *context, Buffer *result, Error *error) {
    Plan plan = *(const Plan *)context;
    Control control = {.threads = 1};
    return export_fit_range(&plan, &control, error) &&
           export_write(&plan, &control, &(Sink){.memory = result}, error);
}

static void sweep_export(const char *file, const char *query) {
    const World *coast = test_recipe(
        "{'format': 1, 'height': {'type': 'add', 'inputs': [-5, {'type': 'perlin', 'scale': 10, "
        "'tiling': 40, 'octaves': 1}]}, 'items': [{'kind': 'tree', 'spacing': 12}]}");
    Plan plan = test_plan(coast, file, query);
    sweep(faults, file, export_to_memory, &plan);
}

TEST(a_kit) {
    sweep_export("kit.zip", "engine=blender&width=12");
}

TEST(a_cloud_optimized_geotiff) {
    sweep_export("hillshade.tif", "layout=cog&spacing=1&width=257&height=1");
}

TEST(regions_that_need_all_their_samples) {
    static const char *const FILES[] = {"mesh.glb", "mesh.obj", "contours.geojson", "items.geojson",
                                        "relief.webp"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++)
        sweep_export(FILES[i], "spacing=2&width=12");
}
