#include "worker/combine/edge_folders.h"

#include "common/memory.h"
#include "worker/combine/legs.h"
#include "worker/formats/edge_names.h"
#include "worker/formats/names.h"
#include "worker/formats/units.h"

#include <stdlib.h>

struct folder {
    char *name;
    struct listing legs[IN_COMPLEX + 1]; /* by environment */
};

struct folders {
    struct folder *folder;
    size_t count;
    json_t *places; /* by name */
};

/* Like "run_1" or "protein-ligand", which have a separator and are no edge. */
static bool names_leg_or_repeat(struct text name)
{
    char *copy = format_text("%.*s/", (int)text_size(name), name.begin);
    struct tags tags;
    tags_read(&tags, copy);
    bool only_those = tags.count > 0, any_word = false;
    for (const struct tag *tag = tags.tag; tag < tags.tag + tags.count; tag++) {
        only_those &= tag_counts_runs(tag) || environment_named(tag->word);
        any_word |= tag_names_repeat(tag) ||
                    (tag_names_leg(tag) && tags.count <= 2 && !strpbrk(copy, "0123456789"));
    }
    free(copy);
    return only_those && any_word;
}

/* Of the folders that not all files share, the outermost that plainly names an edge, or else that
 * may. Failing those, a shared one that plainly does. Empty if there is none. */
static struct text edge_folder_of(const char *path, size_t shared)
{
    struct text plain = {}, possible = {};
    for (struct text name = text_before(text_of(path), '/'); *name.end;
         name = text_before(text_of(name.end + 1), '/')) {
        bool is_own = name.begin >= path + shared;
        if (plainly_names_edge(name) && (!plain.begin || plain.begin < path + shared))
            plain = name;
        if (is_own && !possible.begin && (text_has(name, "_") || text_has(name, "-")) &&
            !names_leg_or_repeat(name))
            possible = name;
    }
    return plain.begin && (plain.begin >= path + shared || !possible.begin) ? plain : possible;
}

/* Without the endings of A~B.tar.gz and A~B_complex. */
static struct text edge_name_of(struct text folder)
{
    static const char *const archives[] = {".tar", ".tgz", ".zip"};
    for (size_t i = 0; i < COUNT_OF(archives); i++)
        if (text_has(folder, archives[i]))
            folder.end = text_after(folder, archives[i]).begin - strlen(archives[i]);
    const char *last = memrchr(folder.begin, '_', text_size(folder));
    enum environment named = last ? environment_named((struct text){last + 1, folder.end}) : 0;
    return named && named != AS_LIGAND ? (struct text){folder.begin, last} : folder;
}

static bool place_file(struct folders *folders, struct listed *file, size_t shared,
                       struct problem *problem)
{
    struct text folder = edge_folder_of(file->name, shared);
    if (!text_size(folder))
        return refuse_file(problem, file->name, 0,
                           "This is neither a table of edges, nor a saved result, nor in a folder "
                           "that names an edge, such as A~B/ or edge_A_B/.");
    struct text name = edge_name_of(folder);
    if (!json_object_getn(folders->places, name.begin, text_size(name))) {
        json_object_setn_new_nocheck(folders->places, name.begin, text_size(name),
                                     json_integer((json_int_t)folders->count));
        folders->folder[folders->count++].name =
            format_text("%.*s", (int)text_size(name), name.begin);
    }
    const char *own = file->name + shared < name.begin ? file->name + shared : name.begin;
    char *rest = format_text("%.*s%s", (int)(name.begin - own), own, name.end);
    json_int_t place =
        json_integer_value(json_object_getn(folders->places, name.begin, text_size(name)));
    listed_move(file, &folders->folder[place].legs[environment_of(rest)]);
    free(rest);
    return true;
}

static unsigned legs_of(const struct folder *folder)
{
    unsigned legs = 0;
    for (unsigned leg = 0; leg <= IN_COMPLEX; leg++)
        legs |= (unsigned)(folder->legs[leg].count > 0) << leg;
    return legs;
}

/* An edge that lacks a leg would pass for a very large change. */
static bool check_legs(const struct folders *folders, struct problem *problem)
{
    unsigned all = 0;
    for (size_t f = 0; f < folders->count; f++)
        all |= legs_of(&folders->folder[f]);
    for (const struct folder *folder = folders->folder; folder < folders->folder + folders->count;
         folder++) {
        unsigned own = legs_of(folder);
        if (__builtin_popcount(own) > (own & 1U << NO_ENVIRONMENT ? 1 : 2))
            return refuse_file(problem, folder->name, 0,
                               "Its files must all be of one leg, or of two that are named like "
                               "complex and solvent, or solvent and vacuum.");
        if (own != all)
            return refuse_file(problem, folder->name, 0,
                               "This edge lacks a leg that another has. Add it, or leave the edge "
                               "out.");
    }
    return true;
}

static bool estimate_edge(struct combining *combining, struct folder *folder, json_t *edges)
{
    struct leg legs[2] = {};
    size_t count = 0;
    bool sound = true;
    for (int leg = IN_COMPLEX; leg >= 0 && sound && count < COUNT_OF(legs); leg--) {
        if (!folder->legs[leg].count)
            continue;
        char *name = format_text("%s%s%s", folder->name, leg ? " in " : "", environment_names[leg]);
        sound = leg_estimate(&legs[count++], combining, name, &folder->legs[leg], false);
        free(name);
    }
    if (sound) {
        enum verdict verdict = verdict_worse(legs[0].verdict, legs[1].verdict);
        enum energy_unit unit = combining->kelvin ? legs[0].unit : UNIT_KT;
        double kt = unit_kt(unit, combining->kelvin);
        legs_compare_paths(combining, folder->name, legs);
        json_array_append_new(
            edges,
            json_pack("{so so so so ss ss}", "name", json_lossy_string(folder->name), "source",
                      json_lossy_string(folder->name), "value",
                      json_figure(kt * (legs[0].best.delta_f - legs[1].best.delta_f)), "error",
                      json_figure(kt * hypot(legs[0].best.error, legs[1].best.error)), "unit",
                      energy_unit_names[unit], "verdict", verdict_names[verdict]));
    }
    leg_free(&legs[0]);
    leg_free(&legs[1]);
    return sound;
}

bool edges_from_folders(struct combining *combining, const struct source *sources, size_t count,
                        json_t *edges)
{
    struct listing files = {};
    bool sound = legs_gather(combining, sources, count, &files);
    struct folders folders = {allocate(files.count, sizeof *folders.folder), 0, json_object()};
    size_t shared = sound ? listing_shared_folder(&files) : 0;
    for (size_t f = 0; sound && f < files.count; f++)
        sound = place_file(&folders, &files.file[f], shared, combining->problem);
    sound = sound && check_legs(&folders, combining->problem);
    for (struct folder *folder = folders.folder; folder < folders.folder + folders.count;
         folder++) {
        sound = sound && estimate_edge(combining, folder, edges);
        for (size_t leg = 0; leg <= IN_COMPLEX; leg++)
            listing_free(&folder->legs[leg]);
        free(folder->name);
    }
    free(folders.folder);
    json_decref(folders.places);
    listing_free(&files);
    return sound;
}
