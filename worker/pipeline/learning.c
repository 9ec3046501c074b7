#include "worker/pipeline/learning.h"

#include "common/json.h"
#include "worker/maps/learned/layout.h"
#include "worker/maps/learned/learned.h"
#include "worker/pipeline/evidence.h"
#include "worker/pipeline/schedule.h"

/* Unless the job says how long to train: nominal seconds, and shares of production. */
static const double longest_training = 15, shortest_training = 0.3;
static const double named_share = 0.3, automatic_share = 0.05;

/* `auto` trains for at least this many evaluations of the map, or not at all. It does not try where
 * its best map has this overlap, since a learned one costs several times as much a sample. */
static const double fewest_useful_evaluations = 2000, overlap_good_enough = 0.03;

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

static double named_budget(const struct step *step)
{
    const struct brief *brief = &step->brief;
    struct forecast forecast = forecast_of(step, 1);
    double budget = seconds_asked(brief)
                        ? seconds_asked(brief) * OPERATIONS_A_SECOND
                        : budget_within(named_share * schedule_most_operations(brief, &forecast));
    double limit = brief->limits.max_seconds;
    return limit ? fmin(budget, 0.5 * limit * OPERATIONS_A_SECOND) : budget;
}

static double automatic_budget(const struct step *step)
{
    return budget_within(automatic_share *
                         schedule_expected_operations(&step->brief, &step->plan.method.forecast));
}

bool learning_is_promising(const struct step *step, double overlap)
{
    const struct brief *brief = &step->brief;
    /* A given number of samples takes longer with a learned map, however good it is. */
    if (!step_chooses_map(step) || step->plan.learning.begun || brief->limits.has_samples ||
        !origins_rules(brief->sampling.origins)->affords_training ||
        fluid_spec_is_hard(&step->alchemy->spec->fluid) || state_oriented(step->change.state) ||
        overlap >= overlap_good_enough)
        return false;
    double budget = automatic_budget(step);
    return budget > shortest_training * OPERATIONS_A_SECOND &&
           budget >= fewest_useful_evaluations * forecast_of(step, 1).operations[FORWARD];
}

void learning_begin(struct step *step)
{
    struct plan *plan = &step->plan;
    double budget = plan->has_method ? automatic_budget(step) : named_budget(step);
    /* Training looks at a configuration about a dozen times. */
    double affordable = budget / (12 * forecast_of(step, 1).operations[FORWARD]);
    double room = MOST_POINTS_KEPT * fmin(1, 4 * (step->place.to - step->place.from));
    double kept = fmin(affordable, fmin(MOST_KEPT, room / step->change.state->mobile.total));
    plan->learning.begun = true;
    plan->learning.training.budget = budget;
    plan->learning.earlier_operations = plan->earlier_operations;
    plan_begin_pass(plan, TO_LEARN, 0, KEPT_SPACING, (long)fmax(FEWEST_KEPT, kept));
}

bool learning_has_paid(const struct step *step, double expense)
{
    const struct plan *plan = &step->plan;
    double spent =
        plan->earlier_operations + evidence_operations(step) - plan->learning.earlier_operations;
    double without = schedule_expected_operations(&step->brief, &plan->method.forecast);
    /* A method without support is infinitely expensive, and anything with some beats it. */
    return expense / plan->method.expense * without + spent < without;
}

/* A job with a target_error may turn out to need so few samples that more training cannot pay. */
static bool training_has_ended(const struct step *step)
{
    const struct training *training = &step->plan.learning.training;
    if (!training->rounds || training_is_over(training) || seconds_asked(&step->brief))
        return training_is_over(training);
    struct forecast forecast = forecast_of(step, training->overlap);
    return training->operations >=
           budget_within(named_share * schedule_expected_operations(&step->brief, &forecast));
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
    double seconds = assignment_allowance(assignment);
    struct examples examples;
    examples_init(&examples, &step->change, assignment->kernel, kept);
    bool goes_on;
    do {
        training_round(&learning->training, &spec, &examples);
        goes_on = !training_has_ended(step) && assignment_seconds(assignment) < seconds;
    } while (goes_on && examples.operations < OPERATIONS_A_TASK);

    map_spec_free(&learning->map);
    learning->map = map_spec_copy(&(struct map_spec){.type = MAP_LEARNED, .learned = &spec});
    learning->seconds += assignment_seconds(assignment);
    step->plan.earlier_operations += assignment->outcome.operations = examples.operations;
    examples_free(&examples);
    step_save_plan(step);
    if (goes_on)
        add_train_task(step, 0, seconds - assignment_seconds(assignment));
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
