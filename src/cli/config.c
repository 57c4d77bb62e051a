/* One table of settings drives the config file, the variables, the flags and the help. */
#include "cli/config.h"

#include "base/fields.h"
#include "base/log.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "http/listener.h"
#include "http/request.h"

#include <ctype.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define VARIABLE_PREFIX "RELIEFD_"
enum { VARIABLE_NAME_SIZE = 128, LEAST_DEFAULT_CPU_LIMIT = 30 };

typedef enum { TEXT, PATH, INTEGER, BOOLEAN, LOG_FORM } Kind;

typedef struct {
    const char *key; /* in a config file; the variable is RELIEFD_ and this in capitals */
    size_t offset;
    const char *flag, *operand, *help;
    Kind kind;
    int64_t low, high;
    bool (*check)(char *text, Error *error); /* may tidy the text */
} Setting;

static const char *const LOG_FORMS[] = {"off", "text", "json", NULL};
static const char *const BOOLEANS[] = {"false", "true", "0", "1", "no", "yes", "off", "on", NULL};

static bool check_endpoint(char *text, Error *error) {
    return endpoint_parse(text, &(Endpoint){0}, error);
}

static bool check_optional_endpoint(char *text, Error *error) {
    return !*text || check_endpoint(text, error);
}

static bool check_networks(char *text, Error *error) {
    return networks_parse(text, &(Networks){0}, error);
}

static bool check_url(char *text, Error *error) {
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '/')
        text[--length] = 0;
    bool absolute = strncmp(text, "http://", 7) == 0 || strncmp(text, "https://", 8) == 0;
    return length == 0 || (absolute && is_plain_url_text(text, length)) ||
           FAIL(error, ERROR_INVALID,
                "\"%.100s\" is not an http or https URL without a query, such as "
                "https://example.com/terrain",
                text);
}

#define FIELD(name) #name, offsetof(Settings, name)
// clang-format off
static const Setting SETTINGS[] = {
    {FIELD(listen), "listen", "HOST:PORT", "where to listen", TEXT, .check = check_endpoint},
    {FIELD(admin_listen), "admin-listen", "HOST:PORT", "a second address for probes and metrics",
     TEXT, .check = check_optional_endpoint},
    {FIELD(threads), "threads", "N", "workers that compute", INTEGER, .low = 1, 1024},
    {FIELD(cache_mb), "cache-mb", "N", "memory for encoded tiles", INTEGER, .low = 0, 1 << 22},
    {FIELD(worlds), "worlds", "DIR", "serve each NAME.json there as the world NAME", .kind = PATH},
    {FIELD(public_url), "public-url", "URL", "the address that clients use, behind a proxy",
     TEXT, .check = check_url},
    {FIELD(trusted_proxies), "trusted-proxies", "CIDR,...", "peers whose forwarded headers count",
     TEXT, .check = check_networks},
    {FIELD(default_world), "default-world", "NAME", "the world the viewer opens", .kind = TEXT},
    {FIELD(access_log), "access-log", "off|text|json", "log requests to standard output",
     .kind = LOG_FORM},
    {FIELD(network_threads), "network-threads", "N", "threads that read and reply",
     INTEGER, .low = 1, 256},
    {FIELD(prepared_mb), "prepared-mb", "N", "memory for what worlds prepare for a seed",
     INTEGER, .low = 0, 1 << 22},
    {FIELD(inline_recipes), "inline-recipes", "true|false", "accept recipes in URLs",
     .kind = BOOLEAN},
    {FIELD(inline_cost_limit), "inline-cost-limit", "N", "their greatest cost, in octaves a sample",
     INTEGER, .low = 1, MAX_RECIPE_COST},
    {FIELD(inline_seed_mb), "inline-seed-mb", "N", "their greatest memory for one seed",
     INTEGER, .low = 0, MAX_SEED_BYTES / MEGABYTE},
    {FIELD(queue_limit), "queue-limit", "N", "jobs that may wait for a worker",
     INTEGER, .low = 1, 100000},
    {FIELD(queue_timeout), "queue-timeout", "SECONDS", "how long one may wait",
     INTEGER, .low = 1, 86400},
    {FIELD(cpu_limit), "cpu-limit", "SECONDS", "processor time for one tile or batch of points",
     INTEGER, .low = 1, 86400},
    {FIELD(max_connections), "max-connections", "N", "open connections", INTEGER, .low = 1, 1000000},
    {FIELD(idle_timeout), "idle-timeout", "SECONDS", "for an idle or stalled connection",
     INTEGER, .low = 1, 86400},
    {FIELD(request_timeout), "request-timeout", "SECONDS", "for a request to arrive",
     INTEGER, .low = 1, 86400},
    {FIELD(max_body_mb), "max-body-mb", "N", "size of a POST", INTEGER, .low = 1, 1024},
    {FIELD(shutdown_delay), "shutdown-delay", "SECONDS", "go on accepting after SIGTERM",
     INTEGER, .low = 0, 3600},
    {FIELD(shutdown_timeout), "shutdown-timeout", "SECONDS", "then wait for requests in flight",
     INTEGER, .low = 0, 86400},
    {FIELD(export_jobs), "export-jobs", "N", "exports that run at once", INTEGER, .low = 1, 64},
    {FIELD(export_max_samples), "export-max-samples", "N", "samples in an exported region",
     INTEGER, .low = 0, (int64_t)1 << 50},
    {FIELD(export_max_tiles), "export-max-tiles", "N", "tiles in an exported pyramid",
     INTEGER, .low = 0, (int64_t)1 << 50},
    {FIELD(spool_dir), "spool-dir", "DIR", "where exports are made and kept", .kind = PATH},
    {FIELD(spool_mb), "spool-mb", "N", "disk for all of them", INTEGER, .low = 1, 1 << 30},
    {FIELD(spool_keep), "spool-keep", "SECONDS", "how long an unused export is kept",
     INTEGER, .low = 0, 1 << 30},
};
// clang-format on

#define FOR_EACH_SETTING(each)                                                                     \
    for (const Setting *(each) = SETTINGS; (each) < SETTINGS + COUNT_OF(SETTINGS); (each)++)

void config_set_defaults(Settings *settings, Resources resources) {
    /* The two caches get half of a memory limit; the rest is for work in progress. */
    int64_t quarter_mb = (int64_t)(resources.memory_bytes / MEGABYTE / 4);
    int64_t threads = (int64_t)MIN(resources.threads, 1024);
    *settings = (Settings){
        .listen = "127.0.0.1:8080",
        .default_world = DEFAULT_WORLD,
        .threads = threads,
        .network_threads = MIN(threads, 4),
        .cache_mb = MIN(256, quarter_mb),
        .prepared_mb = MIN(256, quarter_mb),
        .inline_recipes = true,
        .inline_cost_limit = 4000,
        .inline_seed_mb = MIN(128, quarter_mb),
        .queue_limit = 2048,
        .queue_timeout = 30,
        .max_connections = 4096,
        .idle_timeout = 30,
        .request_timeout = 10,
        .max_body_mb = CLAMP(quarter_mb / 8, 1, 32),
        .shutdown_timeout = 25,
        .export_jobs = 2,
        .export_max_samples = 16385 * 16385,
        .export_max_tiles = 100000,
        .spool_mb = 8192,
        .spool_keep = 600,
    };
    const char *temporary = getenv("TMPDIR");
    snprintf(settings->spool_dir, PATH_MAX, "%s", temporary && *temporary ? temporary : "/tmp");
}

static bool set_text(Settings *settings, const Setting *setting, const char *folder,
                     const char *text, Error *error) {
    char *field = (char *)settings + setting->offset;
    bool relative = setting->kind == PATH && folder && text[0] && text[0] != '/';
    if (snprintf(field, PATH_MAX, "%s%s%s", relative ? folder : "", relative ? "/" : "", text) >=
        PATH_MAX)
        return FAIL(error, ERROR_INVALID, "is longer than %d bytes", PATH_MAX - 1);
    return !setting->check || setting->check(field, error);
}

static void apply_field(Settings *settings, const Setting *setting, Fields *fields,
                        const char *folder) {
    void *field = (char *)settings + setting->offset;
    const char *key = setting->key;
    if (setting->kind == INTEGER) {
        *(int64_t *)field =
            fields_integer(fields, key, (double)*(int64_t *)field, setting->low, setting->high);
    } else if (setting->kind == BOOLEAN) {
        *(bool *)field = fields_boolean(fields, key, *(bool *)field);
    } else if (setting->kind == LOG_FORM) {
        *(int *)field = fields_choice(fields, key, *(int *)field, LOG_FORMS);
    } else {
        const char *text = fields_text(fields, key, NULL, PATH_MAX - 1);
        Error error;
        if (text && !set_text(settings, setting, folder, text, &error))
            fields_reject(fields, key, "%s", error.message);
    }
}

bool config_apply_json(Settings *settings, json_t *document, const char *folder, Error *error) {
    *error = (Error){0};
    Fields fields;
    fields_open_root(&fields, document, error);
    int64_t format = fields_integer(&fields, "format", CONFIG_FORMAT, 1, INT32_MAX);
    if (format > CONFIG_FORMAT)
        fields_reject(&fields, "format", "%d needs a newer reliefd; this one reads format %d",
                      (int)format, CONFIG_FORMAT);
    FOR_EACH_SETTING (setting) {
        apply_field(settings, setting, &fields, folder);
    }
    return fields_close(&fields);
}

bool config_apply_file(Settings *settings, const char *path, Error *error) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path);
    Buffer text = {0};
    json_t *document = buffer_read_file(&text, path, MEGABYTE, error)
                           ? json_read(text.data, text.size, error)
                           : NULL;
    bool ok = document && config_apply_json(settings, document, dirname(folder), error);
    json_decref(document);
    buffer_free(&text);
    if (!ok)
        error_prefix(error, "%s", path);
    return ok;
}

/* `name` is the flag or the variable under which `params` may hold the setting. */
static void apply_param(Settings *settings, const Setting *setting, Params *params,
                        const char *name) {
    void *field = (char *)settings + setting->offset;
    if (setting->kind == INTEGER) {
        *(int64_t *)field =
            params_integer(params, name, *(int64_t *)field, setting->low, setting->high);
    } else if (setting->kind == BOOLEAN) {
        *(bool *)field = params_choice(params, name, *(bool *)field, BOOLEANS) % 2;
    } else if (setting->kind == LOG_FORM) {
        *(int *)field = params_choice(params, name, *(int *)field, LOG_FORMS);
    } else {
        const char *text = params_text(params, name);
        Error error;
        if (text && !set_text(settings, setting, NULL, text, &error))
            params_reject(params, name, "%s", error.message);
    }
}

static void name_variable(char name[VARIABLE_NAME_SIZE], const char *key) {
    snprintf(name, VARIABLE_NAME_SIZE, VARIABLE_PREFIX "%s", key);
    for (char *letter = name; *letter; letter++)
        *letter = (char)toupper((uint8_t)*letter);
}

/* For a Service named reliefd or reliefd-x, Kubernetes sets RELIEFD_SERVICE_HOST,
 * RELIEFD_X_PORT=tcp://..., RELIEFD_PORT_80_TCP_ADDR and so on. */
static bool is_service_link(const char *name, const char *value) {
    const char *port = strstr(name, "_PORT");
    return strstr(name, "_SERVICE_HOST") || strstr(name, "_SERVICE_PORT") ||
           (port && (strstr(value, "://") || strstr(port, "_TCP_") || strstr(port, "_UDP_")));
}

static void warn_if_unknown(const char *name) {
    char variables[COUNT_OF(SETTINGS)][VARIABLE_NAME_SIZE], capitals[VARIABLE_NAME_SIZE];
    const char *known[COUNT_OF(SETTINGS) + 3] = {"CONFIG", "SIMD"};
    size_t prefix = strlen(VARIABLE_PREFIX);
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++) {
        name_variable(variables[i], SETTINGS[i].key);
        known[i + 2] = variables[i] + prefix;
    }
    name_variable(capitals, name + prefix);
    if (strcmp(name, capitals) == 0 && text_find(known, name + prefix) >= 0)
        return;
    bool is_address =
        text_find((const char *const[]){"PORT", "HOST", NULL}, capitals + prefix) >= 0;
    const char *nearest = is_address ? "LISTEN" : text_nearest(capitals + prefix, known);
    if (nearest)
        log_line("warning: the variable %s is ignored; did you mean " VARIABLE_PREFIX "%s?", name,
                 nearest);
    else
        log_line("warning: the variable %s is ignored; reliefd serve --help lists the settings",
                 name);
}

void config_warn_of_unknown_variables(void) {
    for (char **entry = environ; *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (!equals || !equals[1] ||
            strncasecmp(*entry, VARIABLE_PREFIX, strlen(VARIABLE_PREFIX)) != 0)
            continue;
        char name[VARIABLE_NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)(equals - *entry), *entry);
        if (!is_service_link(name, equals + 1))
            warn_if_unknown(name);
    }
}

/* An empty variable counts as unset. */
static void apply_variable(Settings *settings, const Setting *setting, Error *error) {
    char name[VARIABLE_NAME_SIZE];
    name_variable(name, setting->key);
    const char *value = getenv(name);
    Params params = {.error = error};
    if (value && *value && params_add(&params, name, value))
        apply_param(settings, setting, &params, name);
}

bool config_load(Settings *settings, int argc, char **argv, Error *error) {
    Params flags = {.error = error};
    int operands = arguments_parse(argc, argv, (const char *const[]){NULL}, &flags);
    if (operands != 0)
        return operands > 0 &&
               FAIL(error, ERROR_INVALID, "unexpected argument \"%.100s\"; see --help", argv[0]);

    config_set_defaults(settings, resources_available(CGROUP_ROOT, CGROUP_MEMBERSHIP));
    const char *path = params_text(&flags, "config");
    path = path ? path : getenv("RELIEFD_CONFIG");
    if (path && *path && !config_apply_file(settings, path, error))
        return false;
    FOR_EACH_SETTING (setting) {
        if (!params_text(&flags, setting->flag))
            apply_variable(settings, setting, error);
        apply_param(settings, setting, &flags, setting->flag);
    }
    /* Operators have raised queue_timeout to allow long batches of points. */
    if (settings->cpu_limit == 0)
        settings->cpu_limit = MAX(LEAST_DEFAULT_CPU_LIMIT, settings->queue_timeout);
    return params_close(&flags);
}

void config_print_flags(FILE *out) {
    fprintf(out, "  --%-28s %s\n", "config FILE", "a JSON file with these settings");
    FOR_EACH_SETTING (setting) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s %s", setting->flag, setting->operand);
        fprintf(out, "  --%-28s %s\n", usage, setting->help);
    }
}
