#include "support/plane.h"

typedef struct {
    Node node;
    double east, north, shore;
} Plane;

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    (void)sampling;
    const Plane *plane = (const Plane *)node;
    for (size_t i = 0; i < samples->count; i++) {
        Position position = samples_position(samples, i);
        double x = metres_east(wrap_x(position.x));
        out[i] = (float)(plane->east * x + plane->north * metres_north(position.y));
        if (samples->channels[CHANNEL_WATER] && x > plane->shore)
            samples->channels[CHANNEL_WATER][i] = 1;
    }
    return true;
}

World *test_lay_plane(World *world, double east, double north, double shore) {
    static const NodeType TYPE = {.name = "plane", .size = sizeof(Plane), .sample = sample};
    Plane *plane = test_memory(1, sizeof *plane);
    *plane = (Plane){{.type = &TYPE,
                      .low = -MAX_MAGNITUDE,
                      .high = MAX_MAGNITUDE,
                      .channels = CHANNEL_BIT(CHANNEL_WATER),
                      .cost = 1},
                     east,
                     north,
                     shore};
    world->height = &plane->node;
    return world;
}

World *test_plane(double east, double north) {
    return test_lay_plane(test_world("0"), east, north, INFINITY);
}
