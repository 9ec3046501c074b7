/* The daemon's one connection to its database.
 *
 * The functions in this folder do not report a failing database one by one. After a failure they
 * do nothing and find nothing, until store_commit or store_check has told of it. So a caller works
 * straight through, and asks once before it acts on what it saw. */
#pragma once

#include "common/problem.h"
#include "server/store/status.h"

/* Sets SQLite up, before any other use. False if the system's is too old. */
bool store_prepare(struct problem *problem);

/* Opens or creates the database, and migrates it to this version's format. */
bool store_open(const char *path, struct problem *problem);
void store_close(void);

void store_begin(void);

/* On success, the transaction will outlast a power cut. Otherwise none of it is kept. */
enum store_status store_commit(void);
enum store_status store_rollback(void);

/* For reads outside a transaction. */
enum store_status store_check(void);

/* SQLite's words for the latest failure. */
const char *store_failure(void);
