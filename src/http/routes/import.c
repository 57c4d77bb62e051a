#include "import/import.h"
#include "http/computation.h"
#include "http/routes/routes.h"

static bool trace(Computation *computation, Error *error) {
    return import_picture(computation->body.data, computation->body.size, computation->arguments,
                          &computation->result, &computation->warnings, error);
}

bool route_import(Request *request, Reply *reply) {
    (void)reply;
    if (!request->service->settings->inline_recipes)
        return FAIL(&request->error, ERROR_NOT_FOUND,
                    "/import is off, because inline recipes are switched off on this server");
    ImportOptions options = import_options(&request->params);
    return params_close(&request->params) &&
           computation_defer(request, trace, &options, sizeof options);
}
