/* The limits of a `profile` job. */
#pragma once

enum { MAX_WINDOWS = 256, MAX_BINS = 1000 };
