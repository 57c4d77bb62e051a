#include "terrain/channels.h"

/* The fallbacks of the air are those of a temperate lowland. */
const ChannelInfo CHANNELS[CHANNEL_COUNT] = {
    [CHANNEL_WATER] = {"water", "", 0, MERGE_BLEND, false},
    [CHANNEL_DEPTH] = {"depth", "m", 0, MERGE_BLEND, false},
    [CHANNEL_TEMPERATURE] = {"temperature", "C", 10, MERGE_BLEND, true},
    [CHANNEL_SUMMER] = {"summer", "C", 18, MERGE_BLEND, true},
    [CHANNEL_RAINFALL] = {"rainfall", "mm", 800, MERGE_BLEND, true},
    [CHANNEL_CLIMATE] = {"climate", "", 0, MERGE_CLASS, true},
    [CHANNEL_LANDFORM] = {"landform", "", 0, MERGE_CLASS, false},
    [CHANNEL_ICE] = {"ice", "", 0, MERGE_BLEND, false},
    [CHANNEL_SAND] = {"sand", "", 0, MERGE_BLEND, false},
    [CHANNEL_ROCK] = {"rock", "", 0, MERGE_BLEND, false},
    [CHANNEL_MOISTURE] = {"moisture", "", 0, MERGE_BLEND, false},
    [CHANNEL_OROGENY] = {"orogeny", "", 0, MERGE_BLEND, false},
    [CHANNEL_FOLDING] = {"folding", "", 0, MERGE_BLEND, false},
    [CHANNEL_VOLCANISM] = {"volcanism", "", 0, MERGE_BLEND, false},
};
