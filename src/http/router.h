/* The route table. Handlers are in routes/. */
#pragma once

#include "http/request.h"

typedef struct Route {
    const char *pattern; /* see url_match */
    Handler *get, *post; /* `get` serves HEAD too; either may be NULL */
    bool ignores_query;
    bool lists_warnings; /* its JSON object gains `warnings`, which the handler does not write */
    bool for_admin;      /* admin_listen serves it too */
} Route;

extern const Route ROUTES[];
extern const size_t ROUTE_COUNT;

/* Finds the route and reads the query, before any body has arrived. */
bool router_match(Request *request);

/* Looks up the world, if the route has one, and calls the handler. */
Handler router_dispatch;

/* For an Allow header. NULL stands for any route. */
const char *route_methods(const Route *route);
