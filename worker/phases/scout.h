/* Lays a route's path, from the end outward, one station after another. */
#pragma once

#include "worker/phases/walker.h"

enum scout_news {
    SCOUT_GOES_ON,
    SCOUT_HAS_LEFT,    /* the station is done, and route->scouting is at the next */
    SCOUT_TURNED_BACK, /* the step to it was too long: route->scouting is at the one before */
    SCOUT_IS_LOST,     /* no number of steps would do */
};

/* Takes in a sample of the walker at the station that is being scouted. */
enum scout_news scout_take(struct route *route, struct walker *walker);
