#include "worker/protocols/solute/step.h"

#include "common/job/seed.h"
#include "worker/maps/push.h"
#include "worker/measure/measure.h"

#include <stdarg.h>

const struct step_place whole_change = {.to = 1};

static const struct map_spec no_map = {.type = MAP_IDENTITY};

/* A time step near the limit of stability fails all its chances now and then, and to reverse the
 * velocities costs more than the longer step gains. */
static void use_dynamics(struct state *state)
{
    state->uses_dynamics = true;
    state->pace = (struct pace){.steps = 3,
                                .motion_kept = 0.95,
                                .acceptance = 0.93 * state_best_acceptance(state),
                                .first_step = 0.035 * state_potential(state)->sigma,
                                .mirrors_heat = true};
}

/* The map that the step will probably have. */
static struct map_spec likely_map(const struct step *step)
{
    struct pass candidates = {0};
    if (step_chooses_map(step) && push_map(candidates.maps, &step->change))
        return candidates.maps[0];
    step->alchemy->kind->candidates(&candidates, &step->change, &no_ladder);
    while (candidates.map_count > 1)
        map_spec_free(&candidates.maps[--candidates.map_count]);
    return candidates.maps[0];
}

static void make_pilot_run(struct step *step)
{
    enum { SAMPLES = 1000, SPACING = 2, EQUILIBRATION = 300, CHAINS = 1 };
    struct brief *brief = &step->brief;
    step->pilot_map = likely_map(step);
    long samples = step_sweeps(step, SAMPLES);
    if (!step->place.many_origins)
        brief->maps = &step->pilot_map;
    brief->limits = (struct limits){true, {samples, samples}, 0, brief->limits.max_seconds};
    brief->sampling.equilibration_sweeps = step_sweeps(step, EQUILIBRATION);
    brief->sampling.sweeps_between_samples = step_sweeps(step, SPACING);
    brief->sampling.chains = CHAINS;
}

static void take_share(struct step *step)
{
    struct step_place place = step->place;
    struct brief *brief = &step->brief;
    step->folder = step_folder(place.number);
    step->earlier_seconds /= place.count;
    brief->limits.max_seconds /= place.count;
    brief->sampling.origins = place.many_origins ? ORIGINS_MANY : ORIGINS_FIXED;
    if (place.many_origins)
        brief->maps = &no_map;
    brief->most_samples = sample_limit(brief->sampling.origins, brief->map_count, place.count);
    for (int d = 0; d < DIRECTIONS; d++) {
        brief->limits.samples[d] = (long)fmin(brief->limits.samples[d], brief->most_samples);
        if (place.uses_dynamics)
            use_dynamics(&step->change.state[d]);
    }
    uint64_t stream = 1 + place.number + place.is_pilot * MAX_STAGES;
    brief->seed = seed_of_part(brief->seed, stream) & MAX_SEED;
    if (place.is_pilot)
        make_pilot_run(step);
}

void step_open(struct step *step, struct assignment *assignment, const struct alchemy *alchemy,
               struct step_place place)
{
    const struct job *job = assignment->job;
    *step = (struct step){
        .assignment = assignment,
        .alchemy = alchemy,
        .place = place,
        .change = alchemy_change(alchemy, place.from, place.to),
        .brief = {.maps = job->maps,
                  .map_count = job->map_count,
                  .sampling = job->sampling,
                  .limits = job->limits,
                  .most_samples = job_sample_limit(job),
                  .seed = job->seed},
        .earlier_seconds = assignment_job_seconds(assignment),
        .opened = cpu_clock(),
    };
    if (place.count)
        take_share(step);
    step->plan.pass.measure = measure_of(step->brief.sampling.origins, step->change.state);
}

void step_close(struct step *step)
{
    for (int d = 0; d < DIRECTIONS; d++)
        ensemble_free(&step->states[d]);
    plan_free(&step->plan);
    map_spec_free(&step->pilot_map);
}

static bool read_place(struct step_place *place, const struct assignment *assignment)
{
    json_t *given = json_object_get(json_object_get(assignment->task, "args"), "step");
    *place = whole_change;
    if (!given)
        return assignment->job->stages == 1;
    int is_pilot = false, uses_dynamics = false, many = false;
    bool complete =
        !json_unpack(given, "{si si sf sf sb s?b s?b}", "number", &place->number, "count",
                     &place->count, "from", &place->from, "to", &place->to, "scouting", &is_pilot,
                     "flows", &uses_dynamics, "many_origins", &many);
    place->is_pilot = is_pilot;
    place->uses_dynamics = uses_dynamics;
    place->many_origins = many;
    const struct job *job = assignment->job;
    return complete && (job->stages != 1 || job->sampling.stages_if_needed) &&
           (!many || !place->from) && 0 <= place->number && place->number < place->count &&
           place->count <= MAX_STAGES && 0 <= place->from && place->from < place->to &&
           place->to <= 1;
}

void step_serve(struct assignment *assignment, void (*handler)(struct step *))
{
    struct step_place place;
    if (!read_place(&place, assignment)) {
        assignment_fail(assignment, "A task names no step of its job.");
        return;
    }
    struct alchemy alchemy;
    struct step step;
    alchemy_init(&alchemy, &assignment->job->system);
    step_open(&step, assignment, &alchemy, place);
    if (step_load_plan(&step))
        handler(&step);
    step_close(&step);
    alchemy_free(&alchemy);
}

static void exchange_plan(const struct record *record, struct step *step)
{
    const struct state *state = step->change.state;
    double walls[] = {state[0].field->cavity_radius, state[1].field->cavity_radius};
    plan_fields(record, &step->plan, (struct map_frame){step->alchemy->spec, walls});
}

bool step_load_plan(struct step *step)
{
    struct name name = name_in(step->folder, BLOB_PLAN);
    struct record record =
        record_open(blob_set_find(step->assignment->inputs, name.text), RECORD_PLAN);
    exchange_plan(&record, step);
    return assignment_accept(step->assignment, &record, name.text);
}

void step_save_plan(struct step *step)
{
    struct record record = record_begin(RECORD_PLAN);
    exchange_plan(&record, step);
    assignment_put_record(step->assignment, name_in(step->folder, BLOB_PLAN).text, &record);
}

void step_add_task(const struct step *step, const char *kind, long waves_later, json_t *inputs,
                   json_t *args)
{
    const struct step_place *place = &step->place;
    if (place->count)
        json_object_set_new(args, "step",
                            json_pack("{si si sf sf sb sb sb}", "number", place->number, "count",
                                      place->count, "from", place->from, "to", place->to,
                                      "scouting", place->is_pilot, "flows", place->uses_dynamics,
                                      "many_origins", place->many_origins));
    assignment_add_task(step->assignment, kind, waves_later, inputs, args);
}

void step_fail(const struct step *step, const char *format, ...)
{
    char cause[480];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (step->place.count)
        assignment_fail(step->assignment, "Step %d: %s", step->place.number + 1, cause);
    else
        assignment_fail(step->assignment, "%s", cause);
}

double step_seconds(const struct step *step)
{
    return step->earlier_seconds + (cpu_clock() - step->opened) / fmax(1, step->place.count);
}

double step_seconds_left(const struct step *step)
{
    double limit = step->brief.limits.max_seconds;
    return limit ? limit - step_seconds(step) : INFINITY;
}

long step_chain_goal(const struct step *step, enum direction direction, long chain)
{
    long chains = step->brief.sampling.chains, goal = step->plan.goal[direction];
    return goal / chains + (chain < goal % chains);
}

bool step_needs(const struct step *step, enum map_need need)
{
    for (size_t m = 0; m < step->brief.map_count; m++)
        if (map_spec_need(&step->brief.maps[m]) == need)
            return true;
    return false;
}
