/* A request's target, through the real router and handlers, up to where work would be queued. */
#include "cli/config.h"
#include "fuzz/support/fuzz.h"
#include "http/jobs.h"
#include "http/router.h"
#include "http/spool.h"

/* fuzz.mk has the linker put this in place of the real one. */
// NOLINTNEXTLINE(bugprone-reserved-identifier)
bool __wrap_jobs_defer(Request *request, const JobType *type, void *work, const void *key,
                       size_t key_size) {
    (void)request, (void)key, (void)key_size;
    type->destroy(work);
    return true;
}

static Service *shared_service(void) {
    static Settings settings;
    static Service service;
    if (!service.settings) {
        Error error;
        config_set_defaults(&settings, (Resources){1, SIZE_MAX});
        /* There is no peer to ask for a URL, and a .curl export lists every tile. */
        snprintf(settings.public_url, sizeof settings.public_url, "http://localhost");
        settings.export_max_tiles = 500;
        service.settings = &settings;
        REQUIRE((service.catalog = settings_open_catalog(&settings, &error)) &&
                    (service.tiles = lru_create(0, &error)) &&
                    (service.spool = spool_create(&settings, &error)) &&
                    (service.jobs = jobs_create(&service, &error)),
                "%s", error.message);
    }
    return &service;
}

static void get(char *target) {
    size_t size = strlen(target) + 1;
    Request *request = calloc(1, sizeof *request + size);
    REQUIRE(request, "out of memory");
    *request = (Request){.service = shared_service(), .method = "GET", .target = target};
    request->params.error = &request->error;
    memcpy(request->decoded, target, size);

    Reply reply = {0};
    /* Routes that ignore their query read the pools, which are not here. */
    if (!router_match(request) ||
        (!request->route->ignores_query && !router_dispatch(request, &reply))) {
        require_clear_refusal(&request->error);
    } else if (reply.body.size && strcmp(reply.content_type, "application/json") == 0) {
        REQUIRE(is_json(&reply.body), "%s", (char *)reply.body.data);
    }
    reply_free(&reply);
    world_release(request->world);
    free(request);
}

static void require_round_trip(const char *value) {
    Buffer url = {0};
    url_append_param(&url, "seed", value);
    Error error = {0};
    Params params = {.error = &error};
    REQUIRE(url_parse_query((char *)url.data + strlen("?"), &params), "%s", error.message);
    REQUIRE(strcmp(params_text(&params, "seed"), value) == 0, "%s", value);
    buffer_free(&url);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *target = strndup((const char *)data, size);
    REQUIRE(target, "out of memory");
    get(target);
    require_round_trip(target);
    free(target);
    return 0;
}
