#include "http/url.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool decode(char *text, bool plus_is_space, Error *error) {
    char *out = text;
    for (; *text; text++) {
        if (*text != '%') {
            *out++ = plus_is_space && *text == '+' ? ' ' : *text;
            continue;
        }
        if (!isxdigit((uint8_t)text[1]) || !isxdigit((uint8_t)text[2]))
            return FAIL(error, ERROR_INVALID,
                        "\"%.3s\" in the URL is no percent-escape; write a '%%' itself as %%25",
                        text);
        *out = (char)strtol((char[]){text[1], text[2], 0}, NULL, 16);
        if (!*out++)
            return FAIL(error, ERROR_INVALID, "%%00 is not allowed in a URL");
        text += 2;
    }
    *out = 0;
    return true;
}

bool url_parse(char *target, Url *url, Error *error) {
    *url = (Url){.query = target};
    char *path = strsep(&url->query, "?");
    /* Proxies may send the absolute form. */
    if (strncmp(path, "http://", 7) == 0 || strncmp(path, "https://", 8) == 0)
        path = strchrnul(strchr(path, '/') + 2, '/');
    else if (*path != '/')
        return FAIL(error, ERROR_INVALID, "the path must start with '/'");
    path += *path == '/';

    while (path && url->segment_count < MAX_SEGMENTS) {
        char *segment = url->segments[url->segment_count++] = strsep(&path, "/");
        if (!decode(segment, false, error))
            return false;
    }
    url->segment_count += path && *path;
    if (!path && url->segment_count > 1 && !*url->segments[url->segment_count - 1])
        url->segment_count--;
    return true;
}

bool url_parse_query(char *query, Params *params) {
    while (query) {
        char *value = strsep(&query, "&"), *name = strsep(&value, "=");
        if (!*name && !value)
            continue;
        if (!decode(name, true, params->error) || (value && !decode(value, true, params->error)) ||
            !params_add(params, name, value ? value : ""))
            return false;
    }
    return true;
}

static bool match_part(const char *pattern, const char *end, char *text, Captures *captures) {
    if (*pattern != '{')
        return strncmp(text, pattern, (size_t)(end - pattern)) == 0 && !text[end - pattern];
    captures->items[captures->count].name = pattern + 1;
    captures->items[captures->count++].value = text;
    return *text != 0;
}

bool url_match(Url *url, const char *pattern, Captures *captures) {
    char *dots[MAX_SEGMENTS];
    size_t dot_count = 0, index = 0;
    captures->count = 0;
    for (; *pattern; index++) {
        const char *start = pattern + 1, *end = pattern = strchrnul(start, '/');
        if (index == MIN(url->segment_count, MAX_SEGMENTS))
            return false;
        char *segment = url->segments[index];
        const char *divider = *start == '{' ? memchr(start, '.', (size_t)(end - start)) : NULL;
        if (divider) {
            char *dot = dots[dot_count++] = strrchr(segment, '.');
            if (!dot || !match_part(divider + 1, end, dot + 1, captures))
                return false;
        }
        if (!match_part(start, end, segment, captures))
            return false;
    }
    if (index != url->segment_count)
        return false;
    while (dot_count)
        *dots[--dot_count] = 0;
    return true;
}

char *captures_get(const Captures *captures, const char *name) {
    size_t length = strlen(name);
    for (size_t i = 0; i < captures->count; i++)
        if (strncmp(captures->items[i].name, name, length) == 0 &&
            captures->items[i].name[length] == '}')
            return captures->items[i].value;
    return NULL;
}

void url_append_encoded(Buffer *url, const char *text) {
    for (; *text; text++) {
        if (isalnum((uint8_t)*text) || strchr("-._~,", *text))
            buffer_append(url, text, 1);
        else
            buffer_printf(url, "%%%02X", (uint8_t)*text);
    }
}

void url_append_param(Buffer *url, const char *name, const char *value) {
    buffer_append_text(url, url->size && memchr(url->data, '?', url->size) ? "&" : "?");
    url_append_encoded(url, name);
    buffer_append_text(url, "=");
    url_append_encoded(url, value);
}
