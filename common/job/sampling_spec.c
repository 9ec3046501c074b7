#include "common/job/sampling_spec.h"

static const struct origins_rules fixed_rules = {
    .keeps_all_work = true, .affords_training = true, .maps_molecules = true};
static const struct origins_rules many_rules = {.needs_homogeneity = true};

#define NAME(TYPE, name) #name,
#define RULES(TYPE, name) &name##_rules,
const char *const origins_names[] = {ORIGINS_TYPES(NAME) NULL};

const struct origins_rules *origins_rules(enum origins origins)
{
    static const struct origins_rules *const rules[] = {ORIGINS_TYPES(RULES)};
    return rules[origins];
}

long fields_automatic(const struct fields *fields, const char *key, long least, long most)
{
    return fields_is_word(fields, key, "auto")
               ? AUTOMATIC
               : fields_integer(fields, key, least, most, AUTOMATIC);
}

json_t *automatic_to_json(long value)
{
    return value == AUTOMATIC ? json_string("auto") : json_integer(value);
}

void sampling_read(struct sampling *sampling, const struct fields *job,
                   struct sampling_setting setting, const struct map_spec *maps, size_t map_count)
{
    struct fields fields = fields_child(job, "sampling");
    fields_allow(&fields, (const char *[]){"equilibration_sweeps", "sweeps_between_samples",
                                           "chains", "origins", "stages_if_needed", NULL});
    bool left_to_us = map_spec_need(&maps[0]) == NEEDS_CHOICE;
    bool open = !fields_get(&fields, "origins") || fields_is_word(&fields, "origins", "auto");
    /* A given number of samples may be too few to find a hole. */
    bool few = fields_get(job, "samples") && !fields_get(&fields, "origins");
    bool homogeneous = setting.one_step && setting.insertion, molecular = setting.molecular;
    bool moved = false;
    for (size_t m = 0; m < map_count; m++)
        moved |= map_spec_moves(&maps[m]);
    *sampling = (struct sampling){
        .equilibration_sweeps = fields_automatic(&fields, "equilibration_sweeps", 0, MAX_SWEEPS),
        .sweeps_between_samples =
            fields_automatic(&fields, "sweeps_between_samples", 1, MAX_SWEEPS),
        .chains = fields_automatic(&fields, "chains", 1, MAX_CHAINS),
        .origins =
            homogeneous && left_to_us && !(molecular && moved) ? ORIGINS_MANY : ORIGINS_FIXED,
        .origins_by_step = open && setting.widom_step && !moved && !few,
        .stages_if_needed = fields_boolean(&fields, "stages_if_needed", false) &&
                            setting.one_step && left_to_us && map_count == 1,
    };
    if (!open)
        sampling->origins = fields_choice(&fields, "origins", origins_names, 0);
    const struct origins_rules *rules = origins_rules(sampling->origins);
    if (rules->needs_homogeneity && !homogeneous)
        fields_refuse(&fields, "origins",
                      "Only a chemical potential in one stage has many origins. Use \"fixed\", or "
                      "leave origins out.");
    if (molecular && moved && !rules->maps_molecules)
        fields_refuse(&fields, "origins",
                      "With molecules, a map needs a fixed origin. Set sampling.origins to "
                      "\"fixed\", or leave the map out.");
    for (size_t m = 0; m < map_count && !rules->affords_training; m++)
        if (maps[m].learned || map_spec_need(&maps[m]) == NEEDS_TRAINING)
            fields_refuse(&fields, "origins",
                          "A learned map costs too much to try at many origins. Set "
                          "sampling.origins to \"fixed\", or leave the map out.");
}

json_t *sampling_to_json(const struct sampling *sampling)
{
    return json_pack("{so so si ss so*}", "equilibration_sweeps",
                     automatic_to_json(sampling->equilibration_sweeps), "sweeps_between_samples",
                     automatic_to_json(sampling->sweeps_between_samples), "chains",
                     (int)sampling->chains, "origins",
                     sampling->origins_by_step ? "auto" : origins_names[sampling->origins],
                     "stages_if_needed", sampling->stages_if_needed ? json_true() : NULL);
}
