/* The access_log setting's line for each request. */
#pragma once

#include "http/request.h"

/* Writes one line to standard output, in the form that the settings ask for, if any. */
void access_log_write(const Request *request, double seconds);
