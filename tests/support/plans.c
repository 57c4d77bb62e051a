#include "support/plans.h"

Plan test_plan(const World *world, const char *file, const char *query) {
    Error error = {0};
    Params params = {.error = &error};
    for (char *rest = test_format("%s", query); rest;) {
        const char *name = strsep(&rest, "=");
        params_add(&params, name, strsep(&rest, "&"));
    }
    char *extension = test_format("%s", file), *layer = strsep(&extension, ".");
    Plan plan;
    EXPECT_OK(plan_read(&plan, "test", world, layer, extension, &params), error);
    return plan;
}
