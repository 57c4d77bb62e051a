#pragma once

#include "export/plan.h"
#include "http/request.h"

/* Replies with a config with which `curl --parallel -K -` fetches a pyramid into z/x/y.ext. */
bool reply_with_curl_config(Request *request, Reply *reply, const Plan *plan);
