#include "server/store/uploads.h"

#include "server/store/folder.h"
#include "server/store/sql.h"
#include "server/store/store.h"
#include "server/store/sweeper.h"

#define CHOSEN "FROM uploads WHERE ?1 IN (job, 0)"

static long next_job_id(void)
{
    /* AUTOINCREMENT's counter has no row before the first job. */
    sql_run("INSERT INTO sqlite_sequence SELECT 'jobs', 0 "
            "WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = 'jobs')",
            "");
    sql_run("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'jobs'", "");
    return sql_run("SELECT seq FROM sqlite_sequence WHERE name = 'jobs'", "");
}

/* Random, so that it meets none whose blobs are still being swept. */
static long next_preview_id(void)
{
    return sql_run("SELECT -(1 << 60) + random() / 16", "");
}

long uploads_reserve_id(bool preview)
{
    long id = preview ? next_preview_id() : next_job_id();
    sql_run("INSERT INTO uploads VALUES (?)", "i", id);
    return id;
}

static enum store_status discard(long id)
{
    store_begin();
    sql_run("INSERT INTO discarded SELECT job " CHOSEN, "i", id);
    sql_run("DELETE " CHOSEN, "i", id);
    sql_run("DELETE FROM jobs WHERE id < 0 AND ?1 IN (id, 0)", "i", id);
    return store_commit();
}

void uploads_abandon(long id)
{
    /* It may be this very upload that has filled the disk. */
    if (discard(id) == STORE_FULL && folder_release_reserve())
        discard(id);
    sweeper_wake();
}
