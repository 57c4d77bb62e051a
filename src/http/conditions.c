#include "http/conditions.h"

#include <ctype.h>
#include <microhttpd.h>
#include <string.h>
#include <strings.h>

/* A proxy that compresses a reply makes its tag weak, which If-None-Match accepts. */
static bool list_has_tag(const char *list, const char *etag, bool weak_counts) {
    if (list[0] == '*')
        return true;
    for (const char *at = list; *etag && (at = strstr(at, etag)); at++)
        if (weak_counts || at == list || at[-1] != '/')
            return true;
    return false;
}

/* Moves past a number, if there is one. A number too large for any content stays at the most. */
static bool read_position(const char **text, uint64_t *position) {
    if (!isdigit((uint8_t) * *text))
        return false;
    for (*position = 0; isdigit((uint8_t) * *text); ++*text)
        *position =
            *position >= UINT64_MAX / 10 ? UINT64_MAX : *position * 10 + (uint64_t)(**text - '0');
    return true;
}

static Selection select_range(const char *text, Selection whole) {
    static const char UNIT[] = "bytes=";
    if (strncasecmp(text, UNIT, strlen(UNIT)) != 0)
        return whole;
    text += strlen(UNIT);
    text += strspn(text, " \t,");
    uint64_t first = 0, last = UINT64_MAX;
    bool has_first = read_position(&text, &first);
    if (*text++ != '-')
        return whole;
    bool has_last = read_position(&text, &last);
    if (text[strspn(text, " \t,")] || (!has_first && !has_last) || first > last)
        return whole;
    if (!has_first) {
        if (last > 0 && whole.size == 0)
            return whole;
        first = whole.size - MIN(last, whole.size);
        last = UINT64_MAX;
    }
    if (first >= whole.size)
        return (Selection){MHD_HTTP_RANGE_NOT_SATISFIABLE, 0, whole.size};
    return (Selection){MHD_HTTP_PARTIAL_CONTENT, first, MIN(last, whole.size - 1) - first + 1};
}

Selection conditions_select(const Conditions *conditions, const char *etag, uint64_t size) {
    Selection whole = {MHD_HTTP_OK, 0, size};
    bool is_get = strcmp(conditions->method, "GET") == 0;
    bool only_reads = is_get || strcmp(conditions->method, "HEAD") == 0;
    const char *if_range = conditions->if_range;
    if (conditions->if_match && !list_has_tag(conditions->if_match, etag, false))
        whole.status = MHD_HTTP_PRECONDITION_FAILED;
    else if (conditions->if_none_match && list_has_tag(conditions->if_none_match, etag, true))
        whole.status = only_reads ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_PRECONDITION_FAILED;
    else if (conditions->range && is_get && *etag &&
             (!if_range || strncmp(if_range, etag, strlen(etag)) == 0))
        return select_range(conditions->range, whole);
    return whole;
}
