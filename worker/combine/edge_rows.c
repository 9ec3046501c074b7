#include "worker/combine/edge_rows.h"

#include "common/memory.h"
#include "worker/combine/legs.h"

#include <stdlib.h>

static const char *text_at(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static void replace_rows(json_t *rows, json_t *kept)
{
    json_array_clear(rows);
    json_array_extend(rows, kept);
    json_decref(kept);
}

static void drop_failed(struct combining *combining, json_t *rows)
{
    json_t *kept = json_array(), *row;
    size_t index;
    json_array_foreach (rows, index, row) {
        const char *verdict = text_at(row, "verdict");
        combining_inherit(combining, source_of(row), row);
        if (*verdict && strcmp(verdict, "converged") != 0)
            remark(&combining->judgement, "unsound_edge", source_of(row),
                   "This edge is %s, and the network is no better than its worst edge.", verdict);
        if (isnan(json_figure_at(row, "value")) ||
            (*verdict && isnan(json_figure_at(row, "error"))))
            remark(&combining->judgement, "failed_edge", source_of(row),
                   "The run from %.60s to %.60s has no value with an error, and was left out.",
                   text_at(row, "from"), text_at(row, "to"));
        else
            json_array_append(kept, row);
    }
    replace_rows(rows, kept);
}

/* The same for an edge and its mirror image. The caller frees it. */
static char *fingerprint(const json_t *row)
{
    const char *from = text_at(row, "from"), *to = text_at(row, "to");
    bool turned = strcmp(from, to) > 0;
    return format_text("%s\n%s\n%s\n%a %a", turned ? to : from, turned ? from : to,
                       text_at(row, "leg"), (turned ? -1 : 1) * json_figure_at(row, "value") + 0.0,
                       json_figure_at(row, "error"));
}

/* Rounded repeats may agree by chance, but not those of every edge, nor estimates in full. */
static void drop_copies(struct combining *combining, json_t *rows)
{
    json_t *seen = json_object(), *once = json_array(), *copy = nullptr, *row;
    size_t index, copied = 0;
    bool exact = true;
    json_array_foreach (rows, index, row) {
        char *key = fingerprint(row);
        json_int_t times = json_integer_value(json_object_get(seen, key));
        json_object_set_new(seen, key, json_integer(times + 1));
        if (!times)
            json_array_append(once, row);
        copy = times && !copy ? row : copy;
        copied += times == 1;
        exact &= !times || json_object_get(row, "verdict");
        free(key);
    }
    bool all = copied > 1 && copied == json_array_size(once);
    if (copy && (all || exact)) {
        remark(&combining->judgement, "copied_edges", source_of(copy),
               "From here on, %zu rows only repeat or mirror earlier ones, and were not counted "
               "again.",
               json_array_size(rows) - json_array_size(once));
        replace_rows(rows, json_incref(once));
    } else if (copy && !*text_at(copy, "leg")) {
        remark(&combining->judgement, "equal_repeats", source_of(copy),
               "This has just the numbers of an earlier row, and was counted as another run. If it "
               "is a copy, remove it, or the errors are too small.");
    }
    json_decref(once);
    json_decref(seen);
}

/* The mean of one leg's repeats, whose error grows with their scatter. NaN if there are none. */
static struct best mean_of_leg(const json_t *rows, enum environment leg)
{
    double count = 0, mean = 0, squares = 0, variances = 0;
    size_t index;
    const json_t *row;
    json_array_foreach (rows, index, row) {
        if (environment_of(text_at(row, "leg")) != leg)
            continue;
        double value = json_figure_at(row, "value"), step = value - mean;
        mean += step / ++count;
        squares += step * (value - mean);
        variances += pow(fmax(0, json_figure_at(row, "error")), 2);
    }
    if (squares > 0 && scatter_factor(squares * count / variances, count - 1) > 1)
        variances = squares * count / (count - 1);
    return (struct best){count ? mean : NAN, sqrt(variances) / count};
}

/* The complex less the solvent, or else the solvent less the vacuum. */
static void merge_legs(struct combining *combining, json_t *rows)
{
    json_t *kept = json_array(), *by_edge = json_object(), *row, *own;
    size_t index;
    bool binding = false;
    json_array_foreach (rows, index, row) {
        const char *leg = text_at(row, "leg");
        char *key = format_text("%s\n%s", text_at(row, "from"), text_at(row, "to"));
        if (*leg && !environment_of(leg))
            refuse_file(combining->problem, source_of(row), 0,
                        "The leg \"%.60s\" is none of complex, solvent and vacuum.", leg);
        binding |= environment_of(leg) == IN_COMPLEX;
        if (*leg && !json_object_get(by_edge, key))
            json_object_set_new(by_edge, key, json_array());
        json_array_append(*leg ? json_object_get(by_edge, key) : kept, row);
        free(key);
    }
    const char *key;
    json_object_foreach (by_edge, key, own) {
        struct best plus = mean_of_leg(own, binding ? IN_COMPLEX : IN_SOLVENT);
        struct best minus = mean_of_leg(own, binding ? IN_SOLVENT : IN_VACUUM);
        row = json_array_get(own, 0);
        json_object_set_new(row, "value", json_figure(plus.delta_f - minus.delta_f));
        json_object_set_new(row, "error", json_figure(hypot(plus.error, minus.error)));
        if (isnan(plus.delta_f - minus.delta_f))
            remark(&combining->judgement, "missing_leg", source_of(row),
                   "The edge from %.60s to %.60s lacks a leg, and was left out.",
                   text_at(row, "from"), text_at(row, "to"));
        else
            json_array_append(kept, row);
    }
    replace_rows(rows, kept);
    json_decref(by_edge);
}

static bool check_edge(struct combining *combining, json_t *edge)
{
    double error =
        fmax(json_figure_at(edge, "error"), json_figure_at(combining->spec->own, "min_error"));
    json_object_set_new(edge, "error", json_figure(error));
    if (!strcmp(text_at(edge, "from"), text_at(edge, "to")))
        return refuse_file(combining->problem, source_of(edge), 0,
                           "The edge leads from \"%.60s\" to itself. Correct it, or leave it out.",
                           text_at(edge, "from"));
    return error > 1e-30 ||
           refuse_file(
               combining->problem, source_of(edge), 0,
               "The edge has no error, or one of 0, as from a single repeat. The fit weighs "
               "edges by their errors: give one, or a floor for all as min_error "
               "(--min-error).");
}

bool edge_rows_settle(struct combining *combining, json_t *rows)
{
    drop_failed(combining, rows);
    drop_copies(combining, rows);
    merge_legs(combining, rows);
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (!check_edge(combining, json_array_get(rows, i)))
            return false;
    if (!json_array_size(rows))
        problem_set(combining->problem, "", "No edge has a value. %s",
                    combining->judgement.warnings->message);
    return !problem_found(combining->problem);
}
