#include "worker/combine/window_files.h"

#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"
#include "worker/formats/window_list.h"

#include <stdlib.h>

static constexpr size_t none = SIZE_MAX;

/* The bytes of the whole names in which both paths end. */
static size_t shared_end(const char *one, const char *other)
{
    const char *a = one + strlen(one), *b = other + strlen(other);
    size_t shared = 0;
    for (size_t length = 1; a > one && b > other && *--a == *--b; length++)
        if ((a == one || a[-1] == '/') && (b == other || b[-1] == '/'))
            shared = length;
    return shared;
}

/* An upload may have lost the outer folders of a path, or gained some. So failing the name itself,
 * beside the list or as it stands, it is the one file that ends most like it. */
static size_t find_file(const struct combining *combining, const char *name, const char *list)
{
    struct text folder = path_folder(list);
    char *beside = format_text("%.*s%s", (int)text_size(folder), folder.begin, name);
    size_t found = none, most = 0, matches = 0;
    for (size_t f = 0; f < json_array_size(combining->spec->files); f++) {
        const char *own = combining->sources[f].name;
        size_t likeness = !strcmp(own, beside) ? none
                          : !strcmp(own, name) ? none - 1
                                               : shared_end(own, name);
        if (likeness > most) {
            found = f;
            most = likeness;
            matches = 0;
        }
        matches += likeness && likeness == most;
    }
    free(beside);
    if (matches != 1)
        refuse_file(combining->problem, name, 0, "%s",
                    matches ? "Several of the files have this name. Send them with their folders."
                            : "The job names this file, but it did not come with it.");
    return matches == 1 ? found : none;
}

static size_t find_list(const struct combining *combining)
{
    size_t found = none, matches = 0;
    for (size_t f = 0; f < json_array_size(combining->spec->files); f++) {
        struct source source = combining->sources[f];
        struct problem ignored = {};
        if (!source.rewind)
            continue;
        struct input *input = input_open(source, MAX_FILE_BYTES, &ignored);
        if (window_list_recognised(input_peek(input, HEAD_BYTES))) {
            found = f;
            matches++;
        }
        input_close(input);
        source.rewind(source.state);
    }
    if (matches != 1)
        problem_set(combining->problem, "/system/windows",
                    "%s of the files is a list of windows, with a file, a centre and a force "
                    "constant a line. Send one, and give its name as windows.",
                    matches ? "More than one" : "None");
    return matches == 1 ? found : none;
}

json_t *window_files_match(struct combining *combining)
{
    const json_t *given = combining_field(combining, "windows");
    size_t count = json_array_size(combining->spec->files), index;
    size_t list = json_is_array(given) ? none
                  : given              ? find_file(combining, json_string_value(given), "")
                                       : find_list(combining);
    json_t *window, *windows = list == none ? json_deep_copy(given)
                                            : window_list_read(combining->sources[list],
                                                               combining->spec, combining->problem);
    bool *used = allocate(count, sizeof *used);
    json_array_foreach (windows, index, window) {
        const char *name = json_string_value(json_object_get(window, "file"));
        size_t file = find_file(combining, name, list == none ? "" : combining->sources[list].name);
        if (file == none)
            break;
        if (used[file])
            refuse_file(combining->problem, name, 0,
                        "This file is listed twice. Give each run once.");
        used[file] = true;
        json_object_set_new(window, "index", json_integer((json_int_t)file));
    }
    for (size_t f = 0; f < count; f++)
        if (!used[f] && f != list)
            combining_pass_over(combining, combining->sources[f].name);
    free(used);
    if (!problem_found(combining->problem))
        return windows;
    json_decref(windows);
    return nullptr;
}
