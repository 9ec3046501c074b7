/* Whether the database has failed, and how: see store.h. */
#pragma once

enum store_status { STORE_OK, STORE_FULL, STORE_BROKEN };
