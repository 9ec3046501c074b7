#include "worker/cli/topology_files.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/folder.h"
#include "worker/formats/topology/read.h"

#include <stdlib.h>
#include <sys/stat.h>

/* Unpacked and decoded. */
static bool load_text(const char *path, struct buffer *text, struct problem *problem)
{
    struct local_file file;
    struct input *input = input_open(local_source(&file, path, path), SIZE_MAX, problem);
    *text = input_take_all(input, MAX_TOPOLOGY_BYTES);
    input_close(input);
    local_close(&file);
    if (text->size > MAX_TOPOLOGY_BYTES)
        refuse_file(problem, path, 0, "This passes the limit of %zu MiB.",
                    MAX_TOPOLOGY_BYTES >> 20);
    return !problem_found(problem);
}

static struct text_file text_file_of(const char *path, const struct buffer *text)
{
    return (struct text_file){path, {text->data, text->data + text->size}};
}

struct included_file {
    char *path;
    struct buffer text;
};

struct includes {
    char **folders; /* searched after that of the including file */
    size_t folder_count;
    struct included_file *files;
    size_t file_count;
};

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Takes from a list such as PATH. */
static bool next_folder(const char **list, struct text *folder)
{
    *list = *list ? *list + strspn(*list, ":") : "";
    *folder = text_before(text_of(*list), ':');
    *list = folder->end;
    return text_size(*folder) > 0;
}

static void add_folder(struct includes *includes, struct text start, const char *rest)
{
    char *folder = format_text("%.*s%s", (int)text_size(start), start.begin, rest);
    APPEND(includes->folders, includes->folder_count, folder);
}

/* GROMACS finds its force fields from the place of its own program, PREFIX/bin/gmx. */
static void add_installations(struct includes *includes)
{
    static const char *const programs[] = {"gmx", "gmx_mpi", "gmx_d", "gmx_mpi_d"};
    struct text folder;
    for (const char *list = variable("PATH"); next_folder(&list, &folder);)
        for (size_t p = 0; p < COUNT_OF(programs); p++) {
            char *path = format_text("%.*s/%s", (int)text_size(folder), folder.begin, programs[p]);
            char *real = realpath(path, nullptr);
            const char *bin = real ? strrchr(real, '/') : nullptr;
            const char *prefix_end = bin ? memrchr(real, '/', bin - real) : nullptr;
            if (prefix_end)
                add_folder(includes, (struct text){real, prefix_end}, "/share/gromacs/top");
            free(real);
            free(path);
        }
}

static struct includes includes_new(const struct arguments *arguments)
{
    struct includes includes = {};
    for (const struct given_option *option = arguments->options; option->name; option++)
        if (!strcmp(option->name, "include"))
            add_folder(&includes, text_of(option->value), "");
    struct text folder;
    for (const char *list = variable("GMXLIB"); next_folder(&list, &folder);)
        add_folder(&includes, folder, "");
    add_installations(&includes);
    if (variable("GMXDATA"))
        add_folder(&includes, text_of(variable("GMXDATA")), "/top");
    add_folder(&includes, text_of("/usr/local/gromacs"), "/share/gromacs/top");
    add_folder(&includes, text_of("/usr"), "/share/gromacs/top");
    return includes;
}

static void includes_free(struct includes *includes)
{
    for (size_t f = 0; f < includes->folder_count; f++)
        free(includes->folders[f]);
    for (size_t f = 0; f < includes->file_count; f++) {
        free(includes->files[f].path);
        buffer_free(&includes->files[f].text);
    }
    free(includes->folders);
    free(includes->files);
}

/* nullptr if it is nowhere. */
static char *find_include(const struct includes *includes, const char *name, const char *including)
{
    const char *slash = *name == '/' ? nullptr : strrchr(including, '/');
    char *path = format_text("%.*s%s", slash ? (int)(slash + 1 - including) : 0, including, name);
    for (size_t f = 0; !is_file(path); f++) {
        free(path);
        if (f == includes->folder_count || *name == '/')
            return nullptr;
        path = format_text("%s/%s", includes->folders[f], name);
    }
    return path;
}

static bool include_from_disk(void *state, const char *name, const struct line *line,
                              struct text_file *found)
{
    struct includes *includes = state;
    struct included_file file = {.path = find_include(includes, name, line->file)};
    if (!file.path)
        return refuse_line(line,
                           "\"%.200s\" is neither beside this file nor among GROMACS's force "
                           "fields. Name its folder with --include or GMXLIB.",
                           name);
    bool loaded = load_text(file.path, &file.text, &line->remarks->problem);
    APPEND(includes->files, includes->file_count, file);
    *found = text_file_of(file.path, &file.text);
    return loaded;
}

bool topology_load(const char *path, const struct arguments *arguments, struct topology *topology,
                   json_t *included, struct remarks *remarks)
{
    const char **defines = allocate(arguments->option_count + 1, sizeof *defines), **next = defines;
    for (const struct given_option *option = arguments->options; option->name; option++)
        if (!strcmp(option->name, "define"))
            *next++ = option->value;
    struct includes includes = includes_new(arguments);
    struct preprocessing options = {defines, include_from_disk, &includes};
    struct buffer text;
    bool loaded = load_text(path, &text, &remarks->problem) &&
                  topology_read(text_file_of(path, &text), &options, topology, remarks);
    for (size_t f = 0; f < includes.file_count; f++)
        json_array_append_new(included, json_lossy_string(includes.files[f].path));
    buffer_free(&text);
    includes_free(&includes);
    free(defines);
    return loaded;
}

bool coordinates_load(const char *path, const struct topology *topology,
                      struct coordinates *coordinates, struct remarks *remarks)
{
    struct buffer text;
    *coordinates = (struct coordinates){};
    bool loaded = load_text(path, &text, &remarks->problem) &&
                  coordinates_read(text_file_of(path, &text), coordinates, remarks) &&
                  coordinates_fit(coordinates, path, topology, remarks);
    buffer_free(&text);
    return loaded;
}
