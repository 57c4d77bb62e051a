/* Which part of its content a request gets, by the conditional and Range headers of RFC 9110
 * (sections 13 and 14). Replies have no dates, so only entity tags can match. */
#pragma once

#include "base/common.h"

/* Each header's value, or NULL where it is absent. */
typedef struct {
    const char *method;
    const char *if_match, *if_none_match, *if_range, *range;
} Conditions;

typedef struct {
    unsigned status;       /* 200, 206, 304, 412 or 416 */
    uint64_t offset, size; /* the whole content, but for a 206 */
} Selection;

/* `etag` has its quotes, and is "" for content without one. A Range that is malformed, or has
 * several parts, selects the whole content. */
Selection conditions_select(const Conditions *conditions, const char *etag, uint64_t size);
