/* Milliseconds for a cold tile of every layer in every world, at its default size. */
#include "bench/support/report.h"
#include "bench/support/tiles.h"

enum { ZOOM = 12, ITEMS_ZOOM = 14 };

TEST(cost_by_world_and_layer) {
    size_t world_count = 0;
    report_text("| ms a tile |");
    while (test_builtin_name(world_count))
        report_text(" %s |", test_builtin_name(world_count++));
    report_text("\n|---|");
    for (size_t i = 0; i < world_count; i++)
        report_text("---:|");
    for (const Output *output = OUTPUTS; output < OUTPUTS + OUTPUT_COUNT; output++) {
        report_text("\n| `%s` %s |", output->layer, output->format->extension);
        for (size_t i = 0; i < world_count; i++) {
            const World *world = test_builtin(test_builtin_name(i));
            Tiles tiles = tiles_of(world, output->layer, output->format->extension, 0);
            int zoom = strcmp(output->layer, "items") == 0 ? ITEMS_ZOOM : ZOOM;
            report_text(" %.2f |", tiles_cost(&tiles, world_center(world), zoom));
        }
    }
    report_text("\n");
}
