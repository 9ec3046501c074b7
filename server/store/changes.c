#include "server/store/changes.h"

#include "common/buffer.h"

#include <string.h>

/* Ids of changed jobs. Offsets in it, in bytes, mark those already taken and those committed. */
static struct buffer jobs;
static size_t taken, committed;

static void note(void *context, int operation, const char *schema, const char *table,
                 sqlite3_int64 row)
{
    (void)context, (void)operation, (void)schema;
    long job = row;
    if (strcmp(table, "jobs") != 0)
        return;
    if (jobs.size == committed || memcmp(jobs.data + jobs.size - sizeof job, &job, sizeof job) != 0)
        buffer_append(&jobs, &job, sizeof job);
}

long changes_take_job(void)
{
    long job = 0;
    if (taken < committed) {
        memcpy(&job, jobs.data + taken, sizeof job);
        taken += sizeof job;
    } else if (jobs.size == committed) {
        jobs.size = taken = committed = 0;
    }
    return job;
}

void changes_watch(sqlite3 *database)
{
    sqlite3_update_hook(database, note, NULL);
}

void changes_commit(void)
{
    committed = jobs.size;
}

void changes_roll_back(void)
{
    jobs.size = committed;
}
