/* Worlds with a climate that are quick to prepare, and that have land in a known place. */
#pragma once

/* For test_recipe or inline_recipe: a cold island 9 km across, at the origin of a sphere. */
#define SMALL_LANDSCAPE                                                                            \
    "{'format': 1, 'geometry': 'sphere', 'center': [0.012, -0.012, 12], 'climate': {'warmth': "    \
    "-16}, "                                                                                       \
    "'height': {'type': 'landscape', 'size': 9000, 'cells': 16, 'flow': 30, 'input': {'type': "    \
    "'add', 'inputs': ["                                                                           \
    "-90, {'type': 'quev', 'centers': [{'height': 1500, 'zoom': 2000}]}]}}, "                      \
    "'items': [{'kind': 'tree', 'spacing': 15, 'cover': {'forest': 1, 'grass': 0.2, 'soil': "      \
    "0.1}, 'temperature': [-30, 30]}]}"
