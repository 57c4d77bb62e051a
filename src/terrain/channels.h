/* Named values that a sample can carry beside its height. A caller asks for them in Samples, the
 * nodes that make them fill them in, and combining nodes merge them by what shows. */
#pragma once

#include "base/common.h"

typedef enum {
    CHANNEL_WATER,       /* share of the sample under a lake or a river, as a map draws it */
    CHANNEL_DEPTH,       /* of lake or river water, whose surface is the height; 0 in the sea */
    CHANNEL_TEMPERATURE, /* yearly mean */
    CHANNEL_SUMMER,      /* mean temperature of the warmest month */
    CHANNEL_RAINFALL,    /* yearly total */
    CHANNEL_CLIMATE,     /* Koppen class from 1 to 31; 32 for sea, and 0 for unknown */
    CHANNEL_LANDFORM,    /* 0 for none, else the landform's number from 1 to 12 */
    CHANNEL_ICE,         /* share under an ice sheet, a glacier or sea ice */
    CHANNEL_SAND,        /* share of dunes and beaches */
    CHANNEL_ROCK,        /* share of bare rock that the landform exposes, whatever the slope */
    CHANNEL_MOISTURE,    /* extra ground water on valley floors and deltas */
    CHANNEL_OROGENY,     /* how young and active a range is */
    CHANNEL_FOLDING,     /* how strongly the ground lies in a fold belt */
    CHANNEL_VOLCANISM,   /* how near it is to an arc, a hot spot or a rift */
    CHANNEL_COUNT
} Channel;

typedef uint32_t ChannelSet;
#define CHANNEL_BIT(channel) ((ChannelSet)1 << (channel))

typedef enum {
    MERGE_BLEND, /* the inputs' values, weighed by how much of each shows */
    MERGE_CLASS, /* the value of the input that shows most */
} ChannelMerge;

typedef struct {
    const char *name, *unit; /* the unit is "" for a class, and for a share from 0 to 1 */
    float fallback;          /* where no node makes it */
    ChannelMerge merge;
    /* It belongs to the air and not to the ground, so an input that lacks it does not bury it. */
    bool of_the_air;
} ChannelInfo;

extern const ChannelInfo CHANNELS[CHANNEL_COUNT];
