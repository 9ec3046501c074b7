/* Places a path's windows one after another, from the end outward. */
#pragma once

#include "worker/protocols/phase/window_chain.h"

enum pilot_news {
    PILOT_GOES_ON,
    PILOT_HAS_LEFT,    /* the window is done, and the pilot run is at the next */
    PILOT_TURNED_BACK, /* the step to it was too long: the pilot run is at the one before */
    PILOT_IS_LOST,     /* no number of steps would do */
};

/* Takes in a sample of the chain of the path's pilot run. */
enum pilot_news placing_take(struct phase_path *path, struct window_chain *chain);
