#include "worker/combine/network_input.h"

#include "common/job/network_spec.h"
#include "common/memory.h"
#include "common/texts.h"
#include "worker/combine/edge_folders.h"
#include "worker/combine/edge_rows.h"
#include "worker/formats/edge_names.h"
#include "worker/formats/format.h"
#include "worker/formats/list.h"
#include "worker/formats/names.h"
#include "worker/formats/units.h"

#include <stdlib.h>

enum kind { OF_EDGES, OF_EXPERIMENT, OF_RESULT, OF_WORK, OF_ENGINE };

static bool is_named_experiment(const char *path)
{
    static const char *const words[] = {"exp",         "expt",         "experiment",
                                        "experiments", "experimental", nullptr};
    for (struct text rest = path_stem(path), word; name_take_token(&rest, &word);)
        if (token_is_among(word, words))
            return true;
    return false;
}

static enum kind kind_of(struct source source, const char *experiment, bool alone)
{
    if (experiment && path_ends_in(source.name, experiment))
        return OF_EXPERIMENT;
    if (!source.rewind)
        return OF_EDGES;
    struct problem ignored = {};
    struct input *input = input_open(source, MAX_FILE_BYTES, &ignored);
    enum content content = input_content(input);
    struct text head = input_peek(input, HEAD_BYTES);
    enum kind kind = content == CONTENT_ENGINE                         ? OF_ENGINE
                     : content == CONTENT_ARCHIVE                      ? OF_WORK
                     : is_saved_result(head)                           ? OF_RESULT
                     : alone || edges_recognised(head)                 ? OF_EDGES
                     : !experiment && is_named_experiment(source.name) ? OF_EXPERIMENT
                                                                       : OF_WORK;
    input_close(input);
    source.rewind(source.state);
    return kind;
}

/* Its job's name tells its ligands, or else its own. */
static void read_result(struct combining *combining, json_t *edges, const char *path,
                        const struct buffer *text)
{
    struct problem fault = {};
    json_t *result = json_parse_document(text->data, text->size, &fault);
    const char *name = json_string_value(json_object_get(json_object_get(result, "job"), "name"));
    struct text stem = name && plainly_names_edge(text_of(name)) ? text_of(name) : path_stem(path);
    char *own = format_text("%.*s", (int)text_size(stem), stem.begin);
    json_t *edge =
        json_pack("{so so}", "name", json_lossy_string(own), "source", json_lossy_string(path));
    network_edge_take_result(edge, result);
    json_array_append_new(edges, edge);
    if (!json_is_string(json_object_get(result, "verdict")))
        refuse_file(combining->problem, path, 0, "This is not a whole result of deltaf. %s",
                    fault.detail);
    combining_inherit(combining, own, result);
    json_decref(result);
    free(own);
}

static void read_file(struct combining *combining, struct network_lists *lists,
                      struct source source, enum kind kind)
{
    struct buffer bytes = list_load(source, combining->problem);
    struct text text = {bytes.data, bytes.data + bytes.size};
    if (kind == OF_RESULT)
        read_result(combining, lists->edges, source.name, &bytes);
    else
        (kind == OF_EDGES ? edges_read : experiment_read)(lists, source.name, text, combining->spec,
                                                          combining->problem);
    buffer_free(&bytes);
}

/* In a folder with the engines' output, tables and results are what was made of that. */
static bool read_files(struct combining *combining, struct network_lists *lists)
{
    size_t count = json_array_size(combining->spec->files), work_count = 0;
    const char *experiment = json_string_value(combining_field(combining, "experiment"));
    bool alone = count == 1 + (experiment != nullptr) && !json_array_size(lists->edges);
    bool has_engine = false, has_edges = false, has_experiment = false;
    enum kind *kinds = allocate(count, sizeof *kinds);
    struct source *work = allocate(count, sizeof *work);
    for (size_t f = 0; f < count; f++) {
        kinds[f] = kind_of(combining->sources[f], experiment, alone);
        has_engine |= kinds[f] == OF_ENGINE;
        has_edges |= kinds[f] == OF_EDGES || kinds[f] == OF_RESULT;
        has_experiment |= kinds[f] == OF_EXPERIMENT;
    }
    if (experiment && !has_experiment)
        refuse_file(combining->problem, experiment, 0,
                    "This is named as the experiment, but did not come with the job.");
    bool in_folder = combining->spec->skip_other_files;
    for (size_t f = 0; f < count && !problem_found(combining->problem); f++)
        if (kinds[f] < OF_WORK && (kinds[f] == OF_EXPERIMENT || !in_folder || !has_engine))
            read_file(combining, lists, combining->sources[f], kinds[f]);
        else if (in_folder && has_edges && !has_engine)
            combining_pass_over(combining, combining->sources[f].name);
        else
            work[work_count++] = combining->sources[f];
    if (work_count && !problem_found(combining->problem))
        edges_from_folders(combining, work, work_count, lists->edges);
    free(work);
    free(kinds);
    return !problem_found(combining->problem);
}

static bool copy_given(json_t *list, const json_t *given, const char *key, struct problem *problem)
{
    json_t *jobs = json_object(), *entry;
    size_t index;
    json_array_foreach (given, index, entry) {
        const char *job = json_string_value(json_object_get(entry, "job"));
        json_t *copy = json_copy(entry);
        json_object_set_new(copy, "source",
                            job ? json_sprintf("job %s", job)
                                : json_sprintf("%s[%zu]", key, index));
        json_array_append_new(list, copy);
        if (job && json_object_get(jobs, job))
            problem_set(problem, "", "Job %s is given for two edges. Give each once.", job);
        json_object_set_new(jobs, job, json_true());
    }
    json_decref(jobs);
    return !problem_found(problem);
}

static enum energy_unit unit_at(const json_t *object, const char *key, enum energy_unit otherwise)
{
    const char *name = json_string_value(json_object_get(object, key));
    int unit = name ? index_of(name, energy_unit_names) : 0;
    return unit > 0 ? (enum energy_unit)unit : otherwise;
}

static bool convert(struct combining *combining, json_t *entry, enum energy_unit from,
                    enum energy_unit to)
{
    double kelvin = combining->kelvin;
    if (from == to)
        return true;
    if (!from || !to)
        return refuse_file(combining->problem, source_of(entry), 0,
                           "This is in %s, but the unit of %s is not known. Give unit (--unit).",
                           energy_unit_names[from ? from : to],
                           from ? "the edges" : "these values");
    if (!kelvin && (from == UNIT_KT || to == UNIT_KT))
        return refuse_file(combining->problem, source_of(entry), 0,
                           "To turn %s into %s, give the temperature (--temperature).",
                           energy_unit_names[from], energy_unit_names[to]);
    double factor = unit_kt(to, kelvin ? kelvin : 1) / unit_kt(from, kelvin ? kelvin : 1);
    json_object_set_new(entry, "value", json_figure(factor * json_figure_at(entry, "value")));
    json_object_set_new(entry, "error", json_figure(factor * json_figure_at(entry, "error")));
    return true;
}

static bool take_temperatures(struct combining *combining, const json_t *edges)
{
    size_t index;
    const json_t *edge;
    if (!combining->kelvin)
        combining->kelvin = combining->spec->temperature;
    json_array_foreach (edges, index, edge)
        if (!combining_take_temperature(combining, source_of(edge),
                                        json_number_value(json_object_get(edge, "temperature"))))
            return false;
    return true;
}

static bool convert_all(struct combining *combining, struct network_lists *lists,
                        enum energy_unit *unit)
{
    enum energy_unit given = combining->spec->unit;
    enum energy_unit usual = given ? given : unit_at(json_array_get(lists->edges, 0), "unit", 0);
    *unit = unit_at(combining->spec->own, "output_unit", usual);
    size_t index;
    json_t *entry;
    json_array_foreach (lists->edges, index, entry) {
        enum energy_unit own = unit_at(entry, "unit", given);
        if (given && own != given && !json_object_get(entry, "verdict"))
            return refuse_file(
                combining->problem, source_of(entry), 0,
                "This is in %s, and not in the %s given as unit (--unit). To convert "
                "it, give output_unit (--output-unit).",
                energy_unit_names[own], energy_unit_names[given]);
        if (!convert(combining, entry, own, *unit))
            return false;
    }
    json_array_foreach (lists->experiment, index, entry) {
        if (usual && !given && !unit_at(entry, "unit", 0) && !index)
            remark(&combining->judgement, "experiment_unit", source_of(entry),
                   "The measured values state no unit, and were taken to be in %s like the edges. "
                   "If they are not, head their column like \"value (kcal/mol)\".",
                   energy_unit_names[usual]);
        if (!convert(combining, entry, unit_at(entry, "unit", usual), *unit))
            return false;
    }
    return true;
}

bool network_collect(struct combining *combining, struct network_lists *lists,
                     enum energy_unit *unit)
{
    struct problem *problem = combining->problem;
    return copy_given(lists->edges, combining_field(combining, "edges"), "edges", problem) &&
           copy_given(lists->experiment, combining_field(combining, "experiment"), "experiment",
                      problem) &&
           read_files(combining, lists) && edges_split_names(lists->edges, problem) &&
           take_temperatures(combining, lists->edges) && convert_all(combining, lists, unit) &&
           edge_rows_settle(combining, lists->edges);
}
