#include "worker/protocols/solute/staging.h"

#include "common/job/difficulty.h"
#include "common/job/stage_choice.h"
#include "worker/estimate/width.h"

enum { FEWEST_PILOTS = 3, USUAL_PILOTS = 12, RIVALS = 3 };

/* The distance between a step's states, as the width of its work in kT. The variance for a given
 * effort is flat below about 2 and rises steeply above, and each step has its own pilots to pay. */
static const double best_step_length = 1.8, pilot_length = 2, longest_length_seen = 10;

/* Along trajectories the variance falls by a further tenth down to this length, which a job can
 * afford if it takes this many times as long as its pilots. */
static const double fine_step_length = 1.3, long_job = 15;

/* A Widom step whose pilot run has less support than this is shortened, until it is not worth
 * having.
 */
static const double least_head_support = 5, head_shortening = 0.88, shortest_head = 0.05;

/* A brief run misses the long memory of Metropolis moves, so they must win by this factor. */
static const double rivals_handicap = 1.5;

static int pieces_of(const struct staging *staging)
{
    return staging->count - staging->rivals;
}

/* Even steps after a Widom step, which may be 0. */
static struct staging even_steps(double head, int count)
{
    struct staging staging = {.in_stages = true, .widom_step = head > 0};
    staging.count = staging.widom_step + count;
    for (int i = 0; i < count; i++)
        staging.ends[staging.widom_step + i] = head + (1 - head) * i / count;
    staging.ends[staging.count] = 1;
    return staging;
}

static struct staging pilots_after(double head, const struct job *job,
                                   const struct alchemy *alchemy)
{
    double wanted = ceil(change_length(alchemy->spec, head, 1) / pilot_length);
    /* The theory's length is that of atoms, with the maps of `auto`. */
    int count = alchemy->interactions.has_orientations || map_spec_need(job->maps) != NEEDS_CHOICE
                    ? USUAL_PILOTS
                    : (int)fmax(FEWEST_PILOTS, fmin(MAX_STAGES - RIVALS - 1, wanted));
    struct staging pilots = even_steps(head, count);
    struct change whole = alchemy_change(alchemy, 0, 1);
    pilots.is_pilot = true;
    pilots.uses_dynamics = sampling_counts_no_sweeps(&job->sampling) &&
                           state_suits_dynamics(&whole.state[0]) &&
                           state_suits_dynamics(&whole.state[1]);
    pilots.rivals = pilots.uses_dynamics ? RIVALS : 0;
    pilots.count += pilots.rivals;
    return pilots;
}

struct staging staging_pilots(const struct job *job, const struct alchemy *alchemy)
{
    bool may_count_holes = job->sampling.origins_by_step || job->sampling.stages_if_needed;
    return pilots_after(may_count_holes ? change_widom_step(alchemy->spec) : 0, job, alchemy);
}

static void staging_fields(const struct record *record, struct staging *staging)
{
    size_t ends = record->writing ? (size_t)pieces_of(staging) + 1 : record_entries(record, "ends");
    long rivals = staging->rivals;
    record_integer(record, "rivals", &rivals);
    record_flag(record, "scouting", &staging->is_pilot);
    record_flag(record, "head_start", &staging->widom_step);
    record_flag(record, "flows", &staging->uses_dynamics);
    if (!record_check(record, ends >= 2 && rivals >= 0 &&
                                  rivals < (long)ends - staging->widom_step &&
                                  ends + rivals <= MAX_STAGES + 1))
        return;
    staging->rivals = (int)rivals;
    staging->count = (int)(ends - 1 + rivals);
    record_reals(record, "ends", staging->ends, ends);
    for (int i = 0; i < pieces_of(staging); i++)
        record_check(record, 0 <= staging->ends[i] && staging->ends[i] < staging->ends[i + 1] &&
                                 staging->ends[i + 1] <= 1);
}

/* A job that has gone on in stages has their record in the place of its one step's plan. */
static bool has_gone_on_in_stages(const struct assignment *assignment)
{
    if (!assignment->job->sampling.stages_if_needed)
        return false;
    struct record record =
        record_open(blob_set_find(assignment->inputs, BLOB_PLAN), RECORD_STAGING);
    return record_close(&record) != RECORD_MALFORMED;
}

bool staging_load(struct staging *staging, struct assignment *assignment,
                  const struct alchemy *alchemy, bool fresh)
{
    const struct job *job = assignment->job;
    if (job->stages == 1 && (fresh || !has_gone_on_in_stages(assignment))) {
        *staging = (struct staging){.count = 1};
        return true;
    }
    if (fresh) {
        *staging = job->stages == AUTOMATIC ? staging_pilots(job, alchemy)
                                            : even_steps(0, (int)job->stages);
        return true;
    }
    *staging = (struct staging){.in_stages = true};
    struct record record =
        record_open(blob_set_find(assignment->inputs, BLOB_PLAN), RECORD_STAGING);
    staging_fields(&record, staging);
    return assignment_accept(assignment, &record, BLOB_PLAN);
}

void staging_save(struct staging *staging, struct assignment *assignment)
{
    if (!staging->in_stages)
        return;
    struct record record = record_begin(RECORD_STAGING);
    staging_fields(&record, staging);
    assignment_put_record(assignment, BLOB_PLAN, &record);
}

/* The step itself, or the one that a rival repeats. Rivals are spread over the path. */
static int piece_of(const struct staging *staging, int step)
{
    int rival = step - pieces_of(staging), grown = pieces_of(staging) - staging->widom_step;
    return rival < 0 ? step : staging->widom_step + (2 * rival + 1) * grown / (2 * staging->rivals);
}

struct step_place staging_place(const struct staging *staging, int step)
{
    if (!staging->in_stages)
        return whole_change;
    int piece = piece_of(staging, step);
    /* Holes come and go faster by displacements. */
    bool counts_holes = staging->widom_step && !step;
    return (struct step_place){
        .number = step,
        .count = staging->count,
        .from = staging->ends[piece],
        .to = staging->ends[piece + 1],
        .is_pilot = staging->is_pilot,
        .uses_dynamics = staging->uses_dynamics && piece == step && !counts_holes,
        .many_origins = counts_holes,
    };
}

static double length_of(const struct estimate *estimate)
{
    return fmin(longest_length_seen, width_from_overlap(estimate->overlap));
}

/* The root of variance times work, which adds up along a path. */
static double root_expense(const struct findings *step)
{
    const struct ensemble *states = step->states;
    return step->estimates[0].error * sqrt(states[FORWARD].operations + states[REVERSE].operations);
}

static bool rivals_win(const struct staging *pilots, const struct findings *steps)
{
    double theirs = 0, ours = 0;
    for (int rival = pieces_of(pilots); rival < pilots->count; rival++) {
        theirs += root_expense(&steps[rival]);
        ours += root_expense(&steps[piece_of(pilots, rival)]);
    }
    return rivals_handicap * theirs * theirs < ours * ours;
}

static double step_length(const struct job *job, bool uses_dynamics)
{
    struct price price = price_in_stages(job, AUTOMATIC);
    double error = job->limits.target_error;
    bool is_long = error && price.for_unit_variance > long_job * price.least * error * error;
    return uses_dynamics && is_long ? fine_step_length : best_step_length;
}

static struct staging placed_after(const struct staging *pilots, const struct findings *steps,
                                   const struct job *job)
{
    int first = pilots->widom_step, pieces = pieces_of(pilots);
    double lengths[MAX_STAGES] = {0}, total = 0;
    for (int s = first; s < pieces; s++)
        total += lengths[s] = 1e-3 + length_of(&steps[s].estimates[0]);
    bool uses_dynamics = pilots->uses_dynamics && !rivals_win(pilots, steps);
    int count = (int)fmin(MAX_STAGES - first, ceil(total / step_length(job, uses_dynamics)));
    struct staging placed = even_steps(pilots->ends[first], count);
    placed.uses_dynamics = uses_dynamics;
    double passed = 0;
    for (int i = 1, s = first; i < count; i++) {
        double wanted = total * i / count;
        while (s + 1 < pieces && passed + lengths[s] < wanted)
            passed += lengths[s++];
        placed.ends[first + i] = pilots->ends[s] + (wanted - passed) / lengths[s] *
                                                       (pilots->ends[s + 1] - pilots->ends[s]);
    }
    return placed;
}

struct staging staging_after(const struct staging *pilots, const struct findings *steps,
                             const struct job *job, const struct alchemy *alchemy)
{
    if (!pilots->widom_step || estimate_support(&steps->estimates[0]) >= least_head_support)
        return placed_after(pilots, steps, job);
    double head = head_shortening * pilots->ends[1];
    return pilots_after(head < shortest_head ? 0 : head, job, alchemy);
}
