/* Which jobs have been written or deleted, for the queue to follow. */
#pragma once

#include <sqlite3.h>

/* The next job that committed transactions added, changed or deleted; 0 when there is none. */
long changes_take_job(void);

/* For store.c. */
void changes_watch(sqlite3 *database);
void changes_commit(void);
void changes_roll_back(void);
