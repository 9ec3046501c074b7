#include "worker/protocols/solute/learning.h"

#include "common/json.h"
#include "worker/maps/learned/layout.h"
#include "worker/maps/learned/learned.h"
#include "worker/protocols/solute/evidence.h"
#include "worker/protocols/solute/schedule.h"

/* Unless the job says how long to train: nominal seconds, and the share of production. */
static const double longest_training = 15, shortest_training = 0.3;
static const double training_share = 0.3;

/* Configurations of each state. All are sent with every task, which bounds their points. */
enum { FEWEST_KEPT = 8, MOST_KEPT = 4000, MOST_POINTS_KEPT = 800000, KEPT_SPACING = 10 };

/* What a sample with the map would cost, and bring at this overlap. */
static struct forecast forecast_of(const struct step *step, double overlap)
{
    const struct state *state = step->change.state;
    struct learned_spec layout = learned_layout(&step->change);
    double mapping = learned_operations(&layout, state->cell.length, state->mobile.total);
    struct forecast forecast;
    for (int d = 0; d < DIRECTIONS; d++) {
        forecast.variance[d] = fmax(0, 1 / fmax(overlap, 1e-9) - 2);
        forecast.operations[d] = mapping + (KEPT_SPACING + 1) * step->states[d].sweep_operations;
    }
    return forecast;
}

/* The most that any of the job's maps asks for; 0 if none does. */
static double seconds_asked(const struct brief *brief)
{
    double seconds = 0;
    for (size_t m = 0; m < brief->map_count; m++)
        seconds = fmax(seconds, brief->maps[m].training_seconds);
    return seconds;
}

static double budget_within(double operations)
{
    return fmax(shortest_training * OPERATIONS_A_SECOND,
                fmin(longest_training * OPERATIONS_A_SECOND, operations));
}

static double budget_of(const struct step *step)
{
    const struct brief *brief = &step->brief;
    struct forecast forecast = forecast_of(step, 1);
    double budget =
        seconds_asked(brief)
            ? seconds_asked(brief) * OPERATIONS_A_SECOND
            : budget_within(training_share * schedule_most_operations(brief, &forecast));
    double limit = brief->limits.max_seconds;
    return limit ? fmin(budget, 0.5 * limit * OPERATIONS_A_SECOND) : budget;
}

void learning_begin(struct step *step)
{
    struct plan *plan = &step->plan;
    double budget = budget_of(step);
    /* Training checks at a configuration about a dozen times. */
    double affordable = budget / (12 * forecast_of(step, 1).operations[FORWARD]);
    double room = MOST_POINTS_KEPT * fmin(1, 4 * (step->place.to - step->place.from));
    double kept = fmin(affordable, fmin(MOST_KEPT, room / step->change.state->mobile.total));
    plan->learning.begun = true;
    plan->learning.training.budget = budget;

    plan_begin_pass(plan, TO_LEARN, 0, KEPT_SPACING, (long)fmax(FEWEST_KEPT, kept));
}

/* A job with a target_error may turn out to need so few samples that more training cannot pay. */
static bool training_has_ended(const struct step *step)
{
    const struct training *training = &step->plan.learning.training;
    if (!training->rounds || training_is_over(training) || seconds_asked(&step->brief))
        return training_is_over(training);
    struct forecast forecast = forecast_of(step, training->overlap);
    return training->operations >=
           budget_within(training_share * schedule_expected_operations(&step->brief, &forecast));
}

bool learning_needs_training(const struct step *step)
{
    return step->plan.purpose == TO_LEARN && evidence_is_complete(step) &&
           !training_has_ended(step);
}

void add_train_task(const struct step *step, long waves_later, double seconds)
{
    step_add_task(step, "train", waves_later,
                  json_pack("[sss]", name_in(step->folder, BLOB_PLAN).text,
                            name_in(step->folder, BLOBS_TALLY).text,
                            name_in(step->folder, BLOBS_PILOT).text),
                  json_pack("{so}", "seconds", json_figure(seconds)));
}

static void train(struct step *step, const struct configurations kept[DIRECTIONS])
{
    struct assignment *assignment = step->assignment;
    struct learning *learning = &step->plan.learning;
    struct learned_spec spec =
        learning->map.learned ? *learning->map.learned : (struct learned_spec){0};

    struct examples examples;
    examples_init(&examples, &step->change, assignment->kernel, kept);
    do
        training_round(&learning->training, &spec, &examples);
    while (!training_has_ended(step) && assignment_goes_on(assignment, examples.operations));

    map_spec_free(&learning->map);
    learning->map = map_spec_copy(&(struct map_spec){.type = MAP_LEARNED, .learned = &spec});
    learning->seconds += assignment_seconds(assignment);
    step->plan.earlier_operations += assignment->outcome.operations = examples.operations;
    examples_free(&examples);
    step_save_plan(step);
    if (!training_has_ended(step) && !assignment->is_out_of_time)
        add_train_task(step, 0, assignment_allowance_left(assignment));
}

static void train_step(struct step *step)
{
    struct configurations kept[DIRECTIONS] = {0};
    if (!evidence_load(step, false))
        return;
    if (step->plan.purpose != TO_LEARN || !evidence_is_complete(step))
        step_fail(step, "The configurations to train on are incomplete.");
    else if (evidence_configurations(step, 0, &kept[0]) &&
             evidence_configurations(step, 1, &kept[1]))
        train(step, kept);
    for (int d = 0; d < DIRECTIONS; d++)
        configurations_free(&kept[d]);
}

void perform_train(struct assignment *assignment)
{
    step_serve(assignment, train_step);
}
