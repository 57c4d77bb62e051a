/* POST /import: traces a picture of a map into a recipe. */
#include "import/import.h"
#include "formats/upload.h"
#include "http/computation.h"
#include "http/routes/routes.h"

static bool trace(Computation *computation, Error *error) {
    Upload upload;
    bool ok = upload_open(&upload, computation->body.data, computation->body.size, MAX_IMPORT_BYTES,
                          true, &computation->warnings, error) &&
              import_picture(upload.bytes, upload.size, computation->arguments,
                             &computation->result, &computation->warnings, error);
    buffer_free(&upload.unpacked);
    return ok;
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
