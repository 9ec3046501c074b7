/* The service's fixed limits. Those that a site can set are in options.h. */
#pragma once

enum {
    MAX_BODY_BYTES = 16 << 20,
    MAX_OUTCOME_BYTES = 1 << 30, /* of a remote worker's task */
    /* Parsed JSON takes up to 80 times the memory of its text, so its parts are counted too. */
    MAX_BODY_VALUES = 500000, /* keys included */
    MAX_BODY_CONTAINERS = 100000,
    MAX_PAGE_SIZE = 1000,
    DEFAULT_PAGE_SIZE = 50,
    MAX_WAIT_SECONDS = 3600,
    MAX_USER_BYTES = 64,
    MAX_IDEMPOTENCY_KEY_BYTES = 255,
    IDLE_CONNECTION_SECONDS = 60,
};
