#include "worker/formats/listing.h"

#include "common/memory.h"
#include "worker/formats/equilibration.h"
#include "worker/formats/names.h"

#include <stdlib.h>

struct listed *listing_add(struct listing *listing, char *name, enum content content)
{
    listing->file = reallocate(listing->file, listing->count + 1, sizeof *listing->file);
    struct listed *file = &listing->file[listing->count++];
    *file = (struct listed){.content = content};
    file->name = name;
    return file;
}

void listed_move(struct listed *file, struct listing *to)
{
    *listing_add(to, NULL, file->content) = *file;
    *file = (struct listed){};
}

size_t listing_shared_folder(const struct listing *files)
{
    const char **names = allocate(files->count, sizeof(char *));
    for (size_t f = 0; f < files->count; f++)
        names[f] = files->file[f].name;
    size_t shared = paths_shared_folder(names, files->count);
    free(names);
    return shared;
}

void listed_release(struct listed *file)
{
    if (file->input)
        input_close(file->input);
    if (file->held)
        buffer_free(&file->held->bytes);
    free(file->held);
    file->input = NULL;
    file->held = NULL;
}

void listing_free(struct listing *listing)
{
    for (size_t f = 0; f < listing->count; f++) {
        listed_release(&listing->file[f]);
        free(listing->file[f].name);
    }
    free(listing->file);
    *listing = (struct listing){0};
}

static int by_name(const void *a, const void *b)
{
    const struct listed *first = *(struct listed *const *)a, *second = *(struct listed *const *)b;
    int order = paths_compare(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

void listing_sort(struct listing *listing)
{
    struct listed **order = allocate(listing->count, sizeof(struct listed *));
    struct listing sorted = {allocate(listing->count, sizeof *sorted.file), 0};
    for (size_t f = 0; f < listing->count; f++)
        order[f] = &listing->file[f];
    qsort(order, listing->count, sizeof(struct listed *), by_name);
    for (size_t f = 0; f < listing->count; f++)
        if (f + 1 == listing->count || strcmp(order[f]->name, order[f + 1]->name) != 0) {
            sorted.file[sorted.count++] = *order[f];
            *order[f] = (struct listed){0};
        }
    listing_free(listing);
    *listing = sorted;
    free(order);
}

size_t listing_find_equilibration(const struct listing *listing, bool *marked)
{
    const char **names = allocate(listing->count, sizeof(char *));
    size_t kept = 0;
    for (size_t f = 0; f < listing->count; f++)
        if (!listing->file[f].passed_over)
            names[kept++] = listing->file[f].name;
    size_t found = equilibration_find(names, kept, marked);
    for (size_t f = listing->count; f-- > 0;)
        marked[f] = !listing->file[f].passed_over && marked[--kept];
    free(names);
    return found;
}

enum { BY_NAME, BY_SUFFIX, LIKENESSES };

/* What the windows of a set have in common: how deep they lie, and their name but for its numbers,
 * or at least their suffix. The caller frees it. */
static char *likeness_of(const char *path, int kind)
{
    size_t depth = 0;
    for (const char *c = path; *c; c++)
        depth += *c == '/';
    if (kind == BY_SUFFIX)
        return format_text("%zu/%.*s", depth, QUOTED(path_suffix(path)));
    char *pattern = path_pattern(path_folder(path).end);
    char *likeness = format_text("%zu %s", depth, pattern);
    free(pattern);
    return likeness;
}

/* Some suffixes are those of work alone, and others are not those of a log, which may be empty. */
static bool suffix_tells(const struct listed *file)
{
    static const char *const of_work[] = {".bar", ".fepout", ".dE", ".npy", ".npz", NULL};
    static const char *const of_logs[] = {".out", ".log", ".txt", NULL};
    struct text suffix = path_suffix(file->name);
    return token_is_among(suffix, of_work) ||
           (file->content == CONTENT_EMPTY && text_size(suffix) &&
            !token_is_among(suffix, of_logs));
}

/* For each file that may be a damaged window, one that is kept and named like it; else NULL. */
static const struct listed **find_models(const struct listing *listing)
{
    const struct listed **models = allocate(listing->count, sizeof(struct listed *));
    json_t *kept = json_object();
    for (size_t f = listing->count; f-- > 0;)
        for (int kind = 0; !listing->file[f].passed_over && kind < LIKENESSES; kind++) {
            char *likeness = likeness_of(listing->file[f].name, kind);
            json_object_set_new_nocheck(kept, likeness, json_integer((json_int_t)f));
            free(likeness);
        }
    for (size_t f = 0; f < listing->count; f++) {
        const struct listed *file = &listing->file[f];
        if (!file->passed_over || file->content == CONTENT_UNWANTED)
            continue;
        char *likeness = likeness_of(file->name, suffix_tells(file) ? BY_SUFFIX : BY_NAME);
        const json_t *model = json_object_get(kept, likeness);
        models[f] = model ? &listing->file[json_integer_value(model)] : NULL;
        free(likeness);
    }
    json_decref(kept);
    return models;
}

/* Damaged output of equilibration would not have been used anyway. */
static void refuse_damaged_windows(struct listing *listing, struct problem *problem)
{
    const struct listed **models = find_models(listing);
    bool *excused = allocate(listing->count, sizeof *excused);
    for (size_t f = 0; f < listing->count; f++)
        listing->file[f].passed_over &= !models[f];
    listing_find_equilibration(listing, excused);
    for (size_t f = 0; f < listing->count; f++) {
        struct listed *file = &listing->file[f];
        file->passed_over |= models[f] != NULL;
        if (models[f] && !excused[f])
            refuse_file(problem, file->name, 0,
                        "%s. Yet it is named like %.120s, which holds work. Without it the result "
                        "would be wrong: restore it, or if it is not needed, remove it.",
                        file->content == CONTENT_EMPTY
                            ? "The file is empty of data, or a link without its file"
                            : "The file is damaged or of another kind",
                        models[f]->name);
    }
    free(excused);
    free(models);
}

enum content listing_choose(struct listing *listing, struct problem *problem)
{
    enum content best = CONTENT_OTHER;
    for (size_t f = 0; f < listing->count; f++)
        best = listing->file[f].content > best ? listing->file[f].content : best;
    for (size_t f = 0; f < listing->count; f++)
        listing->file[f].passed_over = listing->file[f].content < best || best == CONTENT_OTHER;
    refuse_damaged_windows(listing, problem);
    return best;
}
