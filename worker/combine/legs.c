#include "worker/combine/legs.h"

#include "worker/analysis/analysis.h"
#include "worker/analysis/gather.h"
#include "worker/formats/names.h"

const char *const environment_names[] = {[NO_ENVIRONMENT] = "",
                                         [IN_VACUUM] = "vacuum",
                                         [AS_LIGAND] = "solvent",
                                         [IN_SOLVENT] = "solvent",
                                         [IN_COMPLEX] = "complex"};

bool legs_gather(struct combining *combining, const struct source *sources, size_t count,
                 struct listing *files)
{
    const struct work_spec *spec = combining->spec;
    struct listing all = {};
    bool sound =
        gather_files(&all, spec, sources, count, &combining->judgement, combining->problem);
    for (struct listed *file = all.file; sound && file < all.file + all.count; file++)
        if (file->passed_over)
            combining_pass_over(combining, file->name);
        else
            listed_move(file, files);
    listing_free(&all);
    return sound;
}

enum environment environment_of(const char *path)
{
    enum environment found = NO_ENVIRONMENT;
    bool only_ligand = false;
    for (struct text rest = text_of(path); !found && text_size(rest);) {
        struct text name = text_before(rest, '/');
        rest.begin = name.end + (name.end < rest.end);
        for (struct text word; name_take_token(&name, &word);) {
            enum environment named = environment_named(word);
            only_ligand |= named == AS_LIGAND;
            found = named != AS_LIGAND && named > found ? named : found;
        }
    }
    return !found && only_ligand ? IN_SOLVENT : found;
}

/* A work job widens its error only where the repeats cannot be trusted at all. */
static void allow_for_scatter(struct leg *leg, const struct repeats *repeats)
{
    double count = (double)repeats->count, error = repeats->scatter / sqrt(count);
    double chi_squared = (count - 1) * pow(repeats->scatter / repeats->expected_scatter, 2);
    if (!repeats->count || scatter_factor(chi_squared, count - 1) == 1 ||
        !(error > leg->best.error))
        return;
    json_array_append_new(
        json_object_get(leg->result, "warnings"),
        json_pack("{ss so}", "code", "repeats_scatter", "message",
                  json_sprintf("The %zu repeats scatter by %.2g kT, where their errors allow %.2g. "
                               "The error was widened from %.2g to %.2g kT, that of their mean.",
                               repeats->count, repeats->scatter, repeats->expected_scatter,
                               leg->best.error, error)));
    leg->best.error = error;
}

bool leg_estimate(struct leg *leg, struct combining *combining, const char *name,
                  struct listing *files, bool with_plots)
{
    struct study *study = study_load_listed(combining->spec, *files, combining->problem);
    *files = (struct listing){};
    if (!study)
        return false;
    struct analysis *analysis = analysis_of(study);
    *leg = (struct leg){analysis->best, study->dataset.unit,
                        analysis_result(analysis, combining->job, 0),
                        .plots = with_plots ? analysis_plots(analysis) : nullptr};
    allow_for_scatter(leg, &analysis->repeats);
    leg->verdict = combining_inherit(combining, name, leg->result);
    double overlap = json_figure_at(leg->result, "overlap");
    if (!isnan(overlap) && !(combining->weakest.overlap <= overlap)) {
        combining->weakest.overlap = overlap;
        combining->weakest.convergence = json_figure_at(leg->result, "convergence");
    }
    bool sound = combining_take_temperature(combining, name, study->dataset.kelvin);
    analysis_free(analysis);
    study_free(study);
    return sound;
}

void leg_free(struct leg *leg)
{
    json_decref(leg->result);
    json_decref(leg->plots);
    *leg = (struct leg){};
}

static double rise_of_lambda(const json_t *result)
{
    const char *name;
    json_t *end;
    double rise = 0;
    json_object_foreach (json_object_get(result, "to"), name, end)
        rise += json_number_value(end) - json_figure_at(json_object_get(result, "from"), name);
    return rise;
}

void legs_compare_paths(struct combining *combining, const char *name, const struct leg legs[2])
{
    if (rise_of_lambda(legs[0].result) * rise_of_lambda(legs[1].result) < 0)
        remark(&combining->judgement, "opposite_paths", name,
               "λ rises in one leg and falls in the other. Check that both make the same change, "
               "or their difference means nothing.");
}
