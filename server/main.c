/* deltafd: the daemon. */
#include "common/memory.h"
#include "common/version.h"
#include "server/dispatch/lease.h"
#include "server/dispatch/local.h"
#include "server/dispatch/queue.h"
#include "server/dispatch/remote.h"
#include "server/dispatch/slurm.h"
#include "server/http/access.h"
#include "server/http/http.h"
#include "server/log.h"
#include "server/options.h"
#include "server/store/copy.h"
#include "server/store/folder.h"
#include "server/store/store.h"
#include "server/store/sweeper.h"
#include "server/store/uploads.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool prepare_process(struct problem *problem)
{
    /* A closed standard stream would hand its number, and so the log, to the next file opened. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    /* Left to adapt, glibc soon keeps freed blobs of several MB in the heap. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
    return (sodium_init() >= 0 && loop_open()) ||
           problem_set(problem, "", "The system refuses random numbers or an event loop.");
}

static bool open_store(struct problem *problem)
{
    char *path = folder_file(DATABASE_FILE);
    /* Opening may need room for SQLite's own files. The sweeper takes the reserve again. */
    folder_release_reserve();
    if (store_open(path, problem)) {
        queue_open();
        if (store_check() != STORE_OK)
            problem_set(problem, "", "Cannot read %s: %s.", path, store_failure());
    }
    free(path);
    return !problem_found(problem);
}

static bool open_slurm(const struct listener *listener, struct problem *problem)
{
    char token[TOKEN_SIZE], host[256] = "";
    if (!access_keep_token(ROLE_WORKER, token, problem))
        return false;
    bool everywhere = !strcmp(listener->host, "0.0.0.0") || !strcmp(listener->host, "[::]");
    gethostname(host, sizeof host - 1);
    char *url = format_text("%s://%s:%d", options.tls_cert ? "https" : "http",
                            everywhere ? host : listener->host, listener->port);
    slurm_open(options.slurm.url ? options.slurm.url : url, token);
    free(url);
    return true;
}

static const char *signal_name(int number)
{
    return number == SIGTERM ? "TERM" : number == SIGINT ? "INT" : "HUP";
}

static void serve(struct problem *problem)
{
    struct listener listener;
    leases_open();
    if (prepare_process(problem) && folder_lock(options.data, problem) &&
        listener_open(&listener, options.listen, problem) && open_store(problem) &&
        access_open(&listener, problem) && local_open(problem) &&
        (!options.slurm.wanted || open_slurm(&listener, problem)) &&
        http_open(&listener, problem)) {
        printf("listening on %s://%s:%d\n", options.tls_cert ? "https" : "http", listener.host,
               listener.port);
        fflush(stdout);
        log_event("daemon", "state=started version=" DELTAF_VERSION " data=%s workers=%d access=%s",
                  options.data, options.workers, access_needs_tokens() ? "tokens" : "open");
        if (folder_is_temporary())
            log_event("warning", "data=%s reason=%s", options.data,
                      "This folder is temporary, and every job is lost when the system empties it. "
                      "Name a lasting one with --data.");
        uploads_abandon(0);
        queue_catch_up();
        sweeper_wake();
        log_event("daemon", "state=stopping signal=%s", signal_name(loop_run()));
    }
    http_close();
    slurm_close();
    remote_close();
    local_close();
    store_close();
}

static int complain(const struct problem *problem)
{
    fprintf(stderr, "deltafd: %s\n", problem->detail);
    return EXIT_FAILURE;
}

int main(int count, char **arguments)
{
    struct problem problem = {0};
    memory_guard_json();
    umask(077);
    options_read(count, arguments);
    if (!store_prepare(&problem))
        return complain(&problem);
    if (options.backup)
        copy_to_backup(options.data, options.backup, &problem);
    else if (options.restore)
        copy_from_backup(options.restore, options.data, &problem);
    else
        serve(&problem);
    return problem_found(&problem) ? complain(&problem) : EXIT_SUCCESS;
}
