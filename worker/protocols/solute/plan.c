#include "worker/protocols/solute/plan.h"

static const char *const purpose_names[] = {"settle", "survey",     "learn",
                                            "trial",  "production", NULL};
static const enum keepsake keepsakes[PURPOSES] = {[TO_GATHER_RADII] = KEEP_RADII,
                                                  [TO_LEARN] = KEEP_CONFIGURATIONS};

static void read_map(const struct record *record, json_t *value, struct map_spec *map,
                     struct map_frame frame)
{
    struct problem problem = {0};
    map_spec_read(map, value, "", frame, &problem);
    record_check(record, !problem_found(&problem));
}

static void map_field(const struct record *record, const char *key, struct map_spec *map,
                      struct map_frame frame)
{
    json_t *value = record->writing ? map_spec_to_json(map) : NULL;
    record_json(record, key, &value);
    if (!record->writing)
        read_map(record, value, map, frame);
    json_decref(value);
}

static void pass_maps_field(const struct record *record, struct pass *pass, struct map_frame frame)
{
    json_t *maps = record->writing ? json_array() : NULL;
    for (size_t m = 0; m < pass->map_count; m++)
        json_array_append_new(maps, map_spec_to_json(&pass->maps[m]));
    record_json(record, "maps", &maps);
    if (record_check(record, json_array_size(maps) <= MAX_PASS_MAPS))
        for (; pass->map_count < json_array_size(maps); pass->map_count++) {
            struct map_spec *map = &pass->maps[pass->map_count];
            read_map(record, json_array_get(maps, pass->map_count), map, frame);
            record_check(record, map_spec_need(map) == NEEDS_NOTHING);
        }
    json_decref(maps);
}

static void spacing_field(const struct record *record, long spacing[DIRECTIONS])
{
    record_integers(record, "spacing", spacing, DIRECTIONS);
    record_check(record, spacing[FORWARD] >= 1 && spacing[REVERSE] >= 1);
}

static void forecast_fields(const struct record *record, struct forecast *forecast)
{
    record_reals(record, "variance", forecast->variance, DIRECTIONS);
    record_reals(record, "operations", forecast->operations, DIRECTIONS);
}

static void method_fields(const struct record *record, struct method *method,
                          struct map_frame frame)
{
    map_field(record, "map", &method->map, frame);
    record_real(record, "m", &method->m);
    spacing_field(record, method->spacing);
    forecast_fields(record, &method->forecast);
}

static void learning_fields(const struct record *record, struct learning *learning,
                            struct map_frame frame)
{
    struct training *training = &learning->training;
    map_field(record, "map", &learning->map, frame);
    record_real(record, "budget", &training->budget);
    record_integer(record, "rounds", &training->rounds);
    record_integer(record, "idle_rounds", &training->idle_rounds);
    record_real(record, "stride", &training->stride);
    record_real(record, "operations", &training->operations);
    record_real(record, "overlap", &training->overlap);
    record_real(record, "seconds", &learning->seconds);

    record_check(record, (training->rounds > 0) == (learning->map.learned != NULL));
}

/* Whether an optional part is there: for a reader in the record, and for a writer in the plan. */
static bool has_part(const struct record *record, const char *key, bool *present)
{
    return *present = record->writing ? *present : record_has(record, key);
}

void plan_fields(const struct record *record, struct plan *plan, struct map_frame frame)
{
    struct pass *pass = &plan->pass;
    int purpose = plan->purpose;
    record_word(record, "purpose", purpose_names, &purpose);
    plan->purpose = purpose;
    pass->keeps = keepsakes[purpose];
    record_integer(record, "pass", &pass->number);
    record_integer(record, "tuning_sweeps", &pass->tuning_sweeps);
    spacing_field(record, pass->spacing);
    pass_maps_field(record, pass, frame);
    record_check(record, pass->map_count || purpose < TO_SCORE);
    record_integers(record, "goal", plan->goal, DIRECTIONS);
    record_real(record, "earlier_operations", &plan->earlier_operations);
    record_integer(record, "equilibration_sweeps", &plan->equilibration_sweeps);
    record_flag(record, "wide", &plan->wide);
    map_field(record, "psi_star", &plan->psi_star, frame);
    record_json(record, "m_scan", &plan->m_scan);
    forecast_fields(record, &plan->forecast);
    record_integer(record, "doubts_at_target", &plan->untrusted_checks);
    if (has_part(record, "learning", &plan->learning.begun)) {
        struct record learning = record_child(record, "learning");
        learning_fields(&learning, &plan->learning, frame);
    }
    if (has_part(record, "method", &plan->has_method)) {
        struct record method = record_child(record, "method");
        method_fields(&method, &plan->method, frame);
    }
}

static void clear_maps(struct pass *pass)
{
    while (pass->map_count)
        map_spec_free(&pass->maps[--pass->map_count]);
}

void plan_free(struct plan *plan)
{
    clear_maps(&plan->pass);
    map_spec_free(&plan->psi_star);
    map_spec_free(&plan->learning.map);
    map_spec_free(&plan->method.map);
    json_decref(plan->m_scan);
}

void plan_begin_pass(struct plan *plan, enum purpose purpose, long tuning_sweeps, long spacing,
                     long goal)
{
    struct pass *pass = &plan->pass;
    clear_maps(pass);
    plan->purpose = purpose;
    pass->number++;
    pass->tuning_sweeps = tuning_sweeps;
    pass->keeps = keepsakes[purpose];
    for (int d = 0; d < DIRECTIONS; d++) {
        pass->spacing[d] = spacing;
        plan->goal[d] = goal;
    }
}

const struct map_spec *plan_fitted(const struct plan *plan, const struct map_spec *map)
{
    enum map_need need = map_spec_need(map);
    return need == NEEDS_RADII      ? &plan->psi_star
           : need == NEEDS_TRAINING ? &plan->learning.map
                                    : map;
}
