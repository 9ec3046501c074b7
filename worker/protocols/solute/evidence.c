#include "worker/protocols/solute/evidence.h"

#include "common/memory.h"
#include "worker/measure/measure.h"

#include <stdlib.h>

static struct blob_set pieces_of(const struct step *step, struct name prefix)
{
    return blob_set_under(step->assignment->inputs, prefix.text);
}

static struct blob_set work_pieces(const struct step *step, size_t map, int state, long chain)
{
    return pieces_of(step, work_name(step->folder, !step_is_producing(step), map, state, chain));
}

static size_t payload_size(struct blob_set pieces)
{
    size_t size = 0;
    for (size_t i = 0; i < pieces.count; i++)
        size += blob_payload(&pieces.blobs[i]).left;
    return size;
}

/* Copies the first `size` bytes of the pieces' payloads. */
static void join(void *to, size_t size, struct blob_set pieces)
{
    for (size_t i = 0, done = 0; i < pieces.count; i++) {
        struct cursor payload = blob_payload(&pieces.blobs[i]);
        size_t length = payload.left < size - done ? payload.left : size - done;
        cursor_read(&payload, (char *)to + done, length);
        done += length;
    }
}

static void load_chain(struct step *step, int state, long chain)
{
    const struct pass *pass = &step->plan.pass;
    struct tally *tally = &step->states[state].tallies[chain];
    struct name name = chain_name(step->folder, BLOBS_TALLY, state, chain);
    const struct blob *blob = blob_set_find(step->assignment->inputs, name.text);
    if (blob) {
        struct record record = record_open(blob, RECORD_TALLY);
        tally_fields(&record, tally);
        assignment_accept(step->assignment, &record, name.text);
    }
    for (size_t m = 0; m < pass->map_count && !pass->measure->bins_work; m++)
        if (payload_size(work_pieces(step, m, state, chain)) !=
            tally_map_samples(tally, m) * sizeof(double))
            step_fail(step, "The samples of chain %ld of state %d are incomplete.", chain, state);
}

bool evidence_load(struct step *step, bool fresh)
{
    for (int state = 0; state < DIRECTIONS; state++) {
        struct ensemble *ensemble = &step->states[state];
        ensemble_init(ensemble, &step->plan.pass, &step->change, state,
                      step->brief.sampling.chains);
        for (long chain = 0; chain < ensemble->chains && !fresh; chain++)
            load_chain(step, state, chain);
        ensemble_pool(ensemble);
    }
    return !step->assignment->outcome.error;
}

double evidence_operations(const struct step *step)
{
    return step->states[FORWARD].operations + step->states[REVERSE].operations;
}

long evidence_sweeps_lacking(const struct step *step, enum direction direction, long chain)
{
    const struct pass *pass = &step->plan.pass;
    const struct tally *tally = &step->states[direction].tallies[chain];
    long goal = pass_sweeps(pass, direction, step_chain_goal(step, direction, chain));
    /* The plan may have moved on to a pass that no chain has begun. */
    long done = tally->pass == pass->number ? tally->sweeps : 0;
    return goal > done ? goal - done : 0;
}

bool evidence_is_complete(const struct step *step)
{
    for (int d = 0; d < DIRECTIONS; d++)
        for (long chain = 0; chain < step->states[d].chains; chain++)
            if (evidence_sweeps_lacking(step, d, chain))
                return false;
    return true;
}

struct radii evidence_radii(const struct step *step, int state)
{
    struct radii radii = {0};
    for (long chain = 0; chain < step->states[state].chains; chain++) {
        struct blob_set pieces =
            pieces_of(step, chain_name(step->folder, BLOBS_RADII, state, chain));
        size_t count = payload_size(pieces) / sizeof *radii.r;
        radii.r = reallocate(radii.r, radii.count + count, sizeof *radii.r);
        join(radii.r + radii.count, count * sizeof *radii.r, pieces);
        radii.count += count;
    }
    return radii;
}

bool evidence_configurations(const struct step *step, int state, struct configurations *set)
{
    for (long chain = 0; chain < step->states[state].chains; chain++) {
        struct blob_set pieces =
            pieces_of(step, chain_name(step->folder, BLOBS_POINTS, state, chain));
        for (size_t i = 0; i < pieces.count; i++) {
            struct record record = record_open(&pieces.blobs[i], RECORD_CONFIGURATIONS);
            configurations_fields(&record, set, &step->change.state[state]);
            assignment_accept(step->assignment, &record, pieces.blobs[i].name);
        }
    }
    if ((long)set->count != step->states[state].samples)
        step_fail(step, "The configurations to train on are incomplete.");
    return !step->assignment->outcome.error;
}

static struct work join_work(const struct step *step, size_t map, enum direction direction)
{
    const struct ensemble *ensemble = &step->states[direction];
    double *value = reallocate(NULL, ensemble->samples, sizeof *value);
    size_t *chain_end = allocate(ensemble->chains, sizeof *chain_end), rows = 0;
    for (long chain = 0; chain < ensemble->chains; chain++) {
        size_t samples = ensemble->tallies[chain].samples;
        join(value + rows, samples * sizeof *value, work_pieces(step, map, direction, chain));
        chain_end[chain] = rows += samples;
    }
    return (struct work){
        .layout = {rows, ensemble->chains, chain_end, NULL},
        .value = value,
        .invalid = work_is_invalid(&step->change, &step->plan.pass.maps[map], direction),
    };
}

struct map_work evidence_work(const struct step *step, size_t map)
{
    const struct pass *pass = &step->plan.pass;
    struct map_work work = {.is_binned = pass->measure->bins_work};
    for (int d = 0; d < DIRECTIONS; d++) {
        /* To many origins a cavity is a hard solute. */
        work.only_two_sided[d] =
            one_side_is_invalid(&step->change, &pass->maps[map], d) ||
            (work.is_binned && work_is_invalid(&step->change, &pass->maps[map], d));
        if (!work.is_binned)
            work.work[d] = join_work(step, map, d);
        for (long chain = 0; chain < step->states[d].chains && work.is_binned; chain++)
            binned_add_chain(&work.binned[d], &step->states[d].tallies[chain].histograms[map]);
    }
    return work;
}
