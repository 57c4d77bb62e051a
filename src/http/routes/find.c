/* Places that show a landform. */
#include "find/find.h"
#include "http/computation.h"
#include "http/routes/routes.h"

static bool compute_places(Computation *computation, Error *error) {
    computation->content_type = "application/geo+json";
    return find_write(computation->world, computation->arguments, &computation->result, error);
}

bool route_find(Request *request, Reply *reply) {
    (void)reply;
    LandmarkQuery query;
    params_text(&request->params, "v");
    return find_read_query(&request->params, request->world, &query) &&
           computation_defer(request, compute_places, &query, sizeof query);
}
