#include "worker/analysis/gather.h"

#include "common/memory.h"
#include "worker/formats/archive.h"
#include "worker/formats/members.h"
#include "worker/formats/names.h"

#include <stdlib.h>

enum { MOST_NESTING = 3 };

struct gathering {
    struct listing *all;
    struct judgement *remarks;
    struct problem *problem;
    size_t bytes_left; /* to which all archives may still swell */
    size_t kept, most_kept;
};

struct input *take_input(struct listed *file, size_t most, struct problem *problem)
{
    struct input *input =
        file->input ? file->input : input_open(file->source, MAX_FILE_BYTES, problem);
    file->input = NULL;
    for (struct input *layer = input; layer; layer = layer->below)
        layer->most = most < layer->most ? most : layer->most;
    return input;
}

/* A file is closed again if it can be read anew, as there may be more than there are descriptors.
 * Its faults matter only then. */
static void look_into(struct listed *file, bool in_folder, struct problem *problem)
{
    struct problem ignored = {0};
    struct source source = file->source;
    struct input *input = input_open(source, MAX_FILE_BYTES, source.rewind ? &ignored : problem);
    file->content = in_folder ? input_content(input)
                    : is_archive(file->name, input_peek(input, ARCHIVE_HEAD_BYTES))
                        ? CONTENT_ARCHIVE
                        : CONTENT_PLAIN;
    file->input = input;
    if (!source.rewind)
        return;
    listed_release(file);
    source.rewind(source.state);
}

static void skip_equilibration(struct listing *files, struct judgement *remarks)
{
    bool *marked = allocate(files->count, sizeof *marked);
    size_t found = listing_find_equilibration(files, marked);
    for (size_t f = 0; f < files->count; f++) {
        files->file[f].passed_over |= marked[f];
        if (marked[f])
            remark(remarks, "equilibration_files", files->file[f].name,
                   "By its name this is output of equilibration, so it was passed over (%zu in "
                   "all). To use such files, give all by name, without skip_other_files.",
                   found);
    }
    free(marked);
}

/* False if none of the files holds work. */
static bool choose(struct gathering *gathering, struct listing *files)
{
    enum content kept = listing_choose(files, gathering->problem);
    if (kept == CONTENT_ENGINE)
        skip_equilibration(files, gathering->remarks);
    return kept != CONTENT_OTHER;
}

static void open_archive(struct gathering *gathering, struct listed *file, struct listing *members)
{
    struct problem *problem = gathering->problem;
    struct input *input = take_input(file, gathering->bytes_left, problem);
    size_t bytes = members_list(members, input);
    gathering->bytes_left -= bytes < gathering->bytes_left ? bytes : gathering->bytes_left;
    input_close(input);
    if (!problem_found(problem) && !choose(gathering, members))
        refuse_file(problem, file->name, 0,
                    "No file in this archive holds work or an engine's free-energy output. If one "
                    "does, unpack it and give it by name.");
}

/* Moves the files to the listing of all, with its members in the place of each archive. */
static void add_files(struct gathering *gathering, struct listing *files, int nesting)
{
    struct problem *problem = gathering->problem;
    for (size_t f = 0; f < files->count && !problem_found(problem); f++) {
        struct listed *file = &files->file[f];
        if (!file->passed_over && file->content == CONTENT_ARCHIVE) {
            struct listing members = {0};
            if (nesting == MOST_NESTING)
                refuse_file(problem, file->name, 0,
                            "Archives may lie in each other to a limit of %d levels.",
                            MOST_NESTING);
            else
                open_archive(gathering, file, &members);
            listed_release(file);
            add_files(gathering, &members, nesting + 1);
            continue;
        }
        if (file->passed_over)
            listed_release(file);
        else if (++gathering->kept > gathering->most_kept)
            refuse_file(problem, file->name, 0,
                        "With the archives' members, more than the limit of %zu files hold work.",
                        gathering->most_kept);
        if (gathering->all->count == MAX_LISTED_FILES)
            refuse_file(problem, file->name, 0,
                        "The archives have more than the limit of %d files.", MAX_LISTED_FILES);
        *listing_add(gathering->all, NULL, file->content) = *file;
        *file = (struct listed){0};
    }
    listing_free(files);
}

/* The sender gives only the names of what it has left out. */
static void remark_on_archives(const struct listing *files, const json_t *left_out,
                               struct judgement *remarks)
{
    static const char message[] = "This archive was passed over, as there is work beside it. If it "
                                  "holds more of that work, unpack it.";
    size_t index;
    const json_t *name;
    json_array_foreach (left_out, index, name)
        if (path_names_archive(json_string_value(name)))
            remark(remarks, "unopened_archive", json_string_value(name), "%s", message);
    for (size_t f = 0; f < files->count; f++)
        if (files->file[f].passed_over && files->file[f].content == CONTENT_ARCHIVE)
            remark(remarks, "unopened_archive", files->file[f].name, "%s", message);
}

bool gather_files(struct listing *files, const struct work_spec *spec, const struct source *sources,
                  size_t count, struct judgement *remarks, struct problem *problem)
{
    bool many = spec->combination && spec->combination->many_files;
    struct gathering gathering = {files, remarks, problem, MAX_BYTES_OF_ALL_FILES,
                                  .most_kept = many ? MAX_LISTED_FILES : MAX_FILES};
    struct listing given = {0};
    for (size_t f = 0; f < count; f++) {
        struct listed *file =
            listing_add(&given, format_text("%s", sources[f].name), CONTENT_OTHER);
        file->source = sources[f];
        look_into(file, spec->skip_other_files, problem);
    }
    if (spec->skip_other_files && !choose(&gathering, &given))
        problem_set(problem, "", "None of the %zu files holds work or free-energy output.",
                    given.count);
    add_files(&gathering, &given, 0);
    remark_on_archives(files, spec->passed_over, remarks);
    return !problem_found(problem);
}
