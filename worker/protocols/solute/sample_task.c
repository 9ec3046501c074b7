#include "worker/protocols/solute/sample_task.h"

#include "common/json.h"
#include "worker/measure/chain.h"
#include "worker/tasks/small_box.h"

/* Keeps a task's output to a few megabytes, however cheap its samples. */
enum { MOST_VALUES_A_TASK = 1 << 19 };

struct sample_task {
    struct step *step;
    enum direction state;
    long number;
    struct chain chain;
    struct name chain_blob, tally_blob;
    long first_sample, first_value[MAX_PASS_MAPS];
};

void add_sample_task(const struct step *step, long waves_later, enum direction direction,
                     long chain, double seconds)
{
    step_add_task(step, "sample", waves_later,
                  json_pack("[sss]", name_in(step->folder, BLOB_PLAN).text,
                            chain_name(step->folder, BLOBS_CHAIN, direction, chain).text,
                            chain_name(step->folder, BLOBS_TALLY, direction, chain).text),
                  json_pack("{si si so}", "state", direction, "chain", (int)chain, "seconds",
                            json_figure(seconds)));
}

static bool resume(struct sample_task *task)
{
    struct assignment *assignment = task->step->assignment;
    struct chain *chain = &task->chain;
    const struct blob *saved = blob_set_find(assignment->inputs, task->chain_blob.text);
    const struct blob *tallied = blob_set_find(assignment->inputs, task->tally_blob.text);
    if (!saved && !tallied && chain->pass->number == 1) {
        sampler_start(&chain->sampler, task->step->alchemy->kind->start);
        return true;
    }
    struct record configuration = record_open(saved, RECORD_CHAIN);
    struct record tally = record_open(tallied, RECORD_TALLY);
    sampler_fields(&configuration, &chain->sampler);
    tally_fields(&tally, &chain->tally);
    task->first_sample = chain->tally.samples;
    for (size_t m = 0; m < chain->pass->map_count; m++)
        task->first_value[m] = tally_map_samples(&chain->tally, m);
    bool sound = assignment_accept(assignment, &configuration, task->chain_blob.text);
    return assignment_accept(assignment, &tally, task->tally_blob.text) && sound;
}

static struct name keepsake_name(const struct sample_task *task, const char *family)
{
    return piece_name(chain_name(task->step->folder, family, task->state, task->number),
                      task->first_sample);
}

static void store(struct sample_task *task)
{
    const struct step *step = task->step;
    struct assignment *assignment = step->assignment;
    struct chain *chain = &task->chain;
    struct record record = record_begin(RECORD_CHAIN);
    sampler_fields(&record, &chain->sampler);
    assignment_put_record(assignment, task->chain_blob.text, &record);
    record = record_begin(RECORD_TALLY);
    tally_fields(&record, &chain->tally);
    assignment_put_record(assignment, task->tally_blob.text, &record);

    for (size_t m = 0; m < chain->pass->map_count; m++) {
        struct name work =
            work_name(step->folder, !step_is_producing(step), m, task->state, task->number);
        if (chain->observer.work[m].size)
            assignment_put(assignment, piece_name(work, task->first_value[m]).text,
                           &chain->observer.work[m]);
    }
    if (chain->radii.size)
        assignment_put(assignment, keepsake_name(task, BLOBS_RADII).text, &chain->radii);
    if (chain->configurations.count) {
        record = record_begin(RECORD_CONFIGURATIONS);
        configurations_fields(&record, &chain->configurations, &chain->sampler.state);
        assignment_put_record(assignment, keepsake_name(task, BLOBS_POINTS).text, &record);
    }
}

/* Fails the job, unless shorter defaults can help. */
static void stop_for_small_box(const struct sample_task *task)
{
    const struct step *step = task->step;
    const struct system_spec *spec = step->alchemy->spec;
    double least = task->chain.sampler.state.least_box;
    double own = step->change.state[task->state].least_box;
    /* Enough particles for a box a tenth longer, were the fluid as dense as was guessed. */
    double guessed = fmin(spec->box.bare_room, least);
    double particles = ceil((double)spec->fluid.particles * pow(1.1 * least / guessed, 3));
    bool for_cutoff = least <= own && least > 2 * system_spec_hole(spec);
    if (least > own ? small_box_shorten_maps(step->assignment, least / 2)
                    : for_cutoff && small_box_shorten_cutoff(step->assignment))
        return;
    if (least > own)
        step_fail(step,
                  "At this pressure the box shrinks below %.4g, twice the reach of a map. Use at "
                  "least %.0f particles, a map that ends nearer the origin, or a lower pressure.",
                  least, particles);
    else if (for_cutoff)
        step_fail(
            step,
            "At this pressure the box shrinks below %.4g, twice the cut-off. Lower the cutoff "
            "to %.3g or less, or use at least %.0f particles.",
            least, fmax(fluid_spec_size(&spec->fluid, NO_SPECIES), guessed / 2.2), particles);
    else
        step_fail(step,
                  "At this pressure the box shrinks below %.4g, the width of the cavity or solute. "
                  "Use at least %.0f particles.",
                  least, particles);
}

static void advance(struct sample_task *task)
{
    struct assignment *assignment = task->step->assignment;
    struct chain *chain = &task->chain;
    const struct tally *tally = &chain->tally;
    long goal = pass_sweeps(chain->pass, task->state,
                            step_chain_goal(task->step, task->state, task->number));
    double first_operation = tally->operations;
    while (tally->sweeps < goal && !chain->sampler.box_too_small &&
           chain->observer.work[0].size / sizeof(double) * chain->pass->map_count <
               MOST_VALUES_A_TASK &&
           assignment_goes_on(assignment, tally->operations - first_operation))
        chain_advance(chain);
    if (chain->sampler.box_too_small) {
        stop_for_small_box(task);
        return;
    }
    store(task);
    assignment->outcome.operations = tally->operations - first_operation;
    if (tally->sweeps < goal && !assignment->is_out_of_time)
        add_sample_task(task->step, 0, task->state, task->number,
                        assignment_allowance_left(assignment));
}

static void sample_step(struct step *step)
{
    int state, number;
    if (json_unpack(json_object_get(step->assignment->task, "args"), "{si si}", "state", &state,
                    "chain", &number) ||
        state < 0 || state >= DIRECTIONS || number < 0 || number >= step->brief.sampling.chains) {
        step_fail(step, "A sample task names no chain of its job.");
        return;
    }
    struct sample_task task = {
        .step = step,
        .state = state,
        .number = number,
        .chain_blob = chain_name(step->folder, BLOBS_CHAIN, state, number),
        .tally_blob = chain_name(step->folder, BLOBS_TALLY, state, number),
    };
    chain_init(&task.chain, &step->change, &step->plan.pass, step->assignment->kernel, state,
               (struct stream){step->brief.seed, number * DIRECTIONS + state});
    if (resume(&task)) {
        /* A new pass may bring a map that reaches further. */
        struct sampler *sampler = &task.chain.sampler;
        sampler->box_too_small =
            sampler->state.pressure &&
            sampler->system.configuration.cell.length < sampler->state.least_box;
        advance(&task);
    }
    chain_free(&task.chain);
}

void perform_sample(struct assignment *assignment)
{
    step_serve(assignment, sample_step);
}
