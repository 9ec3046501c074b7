#include "worker/cli/folder.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/formats/edges.h"
#include "worker/formats/listing.h"
#include "worker/formats/names.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t read_local(void *state, char *bytes, size_t room, struct problem *problem)
{
    struct local_file *file = state;
    if (file->descriptor < 0)
        file->descriptor = strcmp(file->path, "-") ? open(file->path, O_RDONLY) : dup(STDIN_FILENO);
    ssize_t size =
        file->descriptor < 0 ? -1 : TEMP_FAILURE_RETRY(read(file->descriptor, bytes, room));
    if (size > 0)
        return size;
    if (size < 0)
        refuse_file(problem, file->path, 0, "%s.", strerror(errno));
    local_close(file);
    return 0;
}

static void rewind_local(void *state)
{
    local_close(state);
}

struct source local_source(struct local_file *file, const char *path, const char *name)
{
    struct stat status;
    bool is_regular = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    *file = (struct local_file){path, -1};
    return (struct source){name, read_local, file, is_regular ? rewind_local : NULL};
}

void local_close(struct local_file *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

static void add_path(struct paths *paths, const char *path)
{
    paths->path = reallocate(paths->path, paths->count + 1, sizeof *paths->path);
    paths->path[paths->count++] = format_text("%s", path);
}

static enum content content_of(const char *path)
{
    struct local_file file;
    enum content content = source_content(local_source(&file, path, path));
    local_close(&file);
    return content;
}

/* A link that leads nowhere is like an empty file. */
static void list_files(struct listing *files, char *folder, struct problem *problem)
{
    FTS *tree = fts_open((char *[]){folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    for (FTSENT *entry; tree && !problem_found(problem) && (entry = fts_read(tree));) {
        const char *path = entry->fts_path + (strncmp(entry->fts_path, "./", 2) ? 0 : 2);
        int kind = entry->fts_info;
        if (kind == FTS_DP)
            continue;
        if (entry->fts_level > 0 &&
            (path_is_hidden(entry->fts_name) || !strcmp(entry->fts_name, "__MACOSX"))) {
            fts_set(tree, entry, FTS_SKIP);
            listing_add(files, format_text("%s%s", path, kind == FTS_D ? "/" : ""),
                        CONTENT_UNWANTED);
        } else if (kind == FTS_DNR || kind == FTS_ERR) {
            refuse_file(problem, path, 0, "%s.", strerror(entry->fts_errno));
        } else if (kind == FTS_F && access(path, R_OK) != 0) {
            refuse_file(problem, path, 0, "%s.", strerror(errno));
        } else if (kind != FTS_D && kind != FTS_DC) {
            listing_add(files, format_text("%s", path),
                        kind == FTS_F ? content_of(path) : CONTENT_EMPTY);
        }
    }
    if (tree)
        fts_close(tree);
    listing_sort(files);
}

/* False, and nothing changes, if it has none. */
static bool choose_results(struct listing *files)
{
    size_t count = 0;
    bool *chosen = allocate(files->count, sizeof *chosen);
    for (size_t f = 0; f < files->count; f++) {
        const struct listed *listed = &files->file[f];
        if (listed->content != CONTENT_OTHER && listed->content != CONTENT_PLAIN)
            continue;
        struct local_file file;
        struct problem ignored = {};
        struct input *input =
            input_open(local_source(&file, listed->name, listed->name), MAX_FILE_BYTES, &ignored);
        struct text head = input_peek(input, HEAD_BYTES);
        count += chosen[f] = is_saved_result(head) || edges_recognised(head);
        input_close(input);
        local_close(&file);
    }
    for (size_t f = 0; count && f < files->count; f++)
        files->file[f].passed_over = !chosen[f];
    free(chosen);
    return count;
}

/* Whether some engine's output or plain work lies in a folder below, as that of an edge would. */
static bool has_work_below(const struct listing *files)
{
    size_t shared = files->count ? listing_shared_folder(files) : 0;
    for (const struct listed *file = files->file; file < files->file + files->count; file++)
        if (file->content == CONTENT_ENGINE ||
            (file->content == CONTENT_PLAIN && strchr(file->name + shared, '/')))
            return true;
    return false;
}

static void add_folder(struct paths *paths, char *folder, struct problem *problem)
{
    struct listing files = {0};
    list_files(&files, folder, problem);
    enum content kept = paths->takes_results && !has_work_below(&files) && choose_results(&files)
                            ? CONTENT_PLAIN
                            : listing_choose(&files, problem);
    if (kept == CONTENT_OTHER)
        refuse_file(problem, folder, 0,
                    "No file below this directory holds work or an engine's free-energy output. If "
                    "one does, give it by name.");
    for (size_t f = 0; f < files.count; f++)
        if (!files.file[f].passed_over)
            add_path(paths, files.file[f].name);
        else if (json_array_size(paths->passed_over) < MAX_LISTED_FILES)
            json_array_append_new(paths->passed_over, json_lossy_string(files.file[f].name));
    bool *marked = allocate(files.count, sizeof *marked);
    paths->has_equilibration |=
        kept == CONTENT_ENGINE && listing_find_equilibration(&files, marked);
    free(marked);
    listing_free(&files);
}

bool paths_collect(struct paths *paths, char *const *arguments, size_t count,
                   struct problem *problem)
{
    *paths = (struct paths){.passed_over = json_array()};
    return paths_add(paths, arguments, count, problem);
}

bool paths_add(struct paths *paths, char *const *arguments, size_t count, struct problem *problem)
{
    for (size_t i = 0; i < count; i++) {
        struct stat status;
        if (strcmp(arguments[i], "-") != 0 && stat(arguments[i], &status) == 0 &&
            S_ISDIR(status.st_mode))
            add_folder(paths, arguments[i], problem);
        else
            add_path(paths, arguments[i]);
    }
    return !problem_found(problem);
}

void paths_ask_for_skipping(const struct paths *paths, json_t *system)
{
    if (paths->has_equilibration && !json_object_get(system, "skip_other_files"))
        json_object_set_new(system, "skip_other_files", json_true());
    if (json_array_size(paths->passed_over))
        json_object_set(system, "passed_over", paths->passed_over);
}

void paths_free(struct paths *paths)
{
    for (size_t f = 0; f < paths->count; f++)
        free(paths->path[f]);
    json_decref(paths->passed_over);
    free(paths->path);
}

const char *path_in_job(const char *path)
{
    size_t length = strlen(path);
    return strcmp(path, "-")
               ? path + (length > MAX_FILE_NAME_BYTES ? length - MAX_FILE_NAME_BYTES : 0)
               : "standard input";
}

bool paths_have(const struct paths *paths, const char *path)
{
    for (size_t f = 0; f < paths->count; f++)
        if (!strcmp(paths->path[f], path))
            return true;
    return false;
}
