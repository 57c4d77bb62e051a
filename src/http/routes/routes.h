/* The handlers that router.c's table names. */
#pragma once

#include "http/request.h"

Handler route_tile, route_tilejson, route_worlds, route_world, route_import, route_find;
Handler route_healthz, route_readyz, route_metrics;
Handler route_style, route_wmts, route_openapi, route_viewer, route_viewer_file;
Handler route_cesium_layer, route_cesium_tile, route_height_get, route_height_post, route_export;
