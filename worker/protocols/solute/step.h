/* One step of a job's change: two states, with chains, pilots and a plan of their own. A job in one
 * step has just one. Steps share no samples, so their errors are independent. */
#pragma once

#include "worker/alchemy/alchemy.h"
#include "worker/protocols/solute/plan.h"
#include "worker/stored/names.h"
#include "worker/tasks/assignment.h"

struct step_place {
    int number;
    int count;          /* of the job's steps; 0 if it is not in stages */
    double from, to;    /* shares of the whole change */
    bool is_pilot;      /* a brief run, only to see how far apart the two states are */
    bool uses_dynamics; /* its atoms move by trajectories */
    bool many_origins;
};
extern const struct step_place whole_change;

/* What a step is to do: the job's settings, or its share of them. */
struct brief {
    const struct map_spec *maps; /* the job's own comes first */
    size_t map_count;
    struct sampling sampling;
    struct limits limits;
    long most_samples;
    uint64_t seed;
};

struct step {
    struct assignment *assignment;
    const struct alchemy *alchemy;
    struct step_place place;
    struct name folder;
    struct change change;
    struct brief brief;
    struct map_spec pilot_map;
    struct plan plan;
    struct ensemble states[DIRECTIONS]; /* see evidence.h */
    double earlier_seconds;             /* its share of the job's CPU time when it was opened */
    double opened;                      /* the CPU clock then */
};

/* With no plan yet. The step points into itself, so it must stay where it is. */
void step_open(struct step *step, struct assignment *assignment, const struct alchemy *alchemy,
               struct step_place place);
void step_close(struct step *step);

/* Opens the step that the assignment's task names, loads its plan, and runs the handler. */
void step_serve(struct assignment *assignment, void (*handler)(struct step *));

/* False if that fails the assignment. */
bool step_load_plan(struct step *step);
void step_save_plan(struct step *step);

/* Adds a task of this step. Steals `inputs` and `args`. */
void step_add_task(const struct step *step, const char *kind, long waves_later, json_t *inputs,
                   json_t *args);

/* Fails the job, and says in which step. */
void step_fail(const struct step *step, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The CPU time that the step has had, and that it has left; that may be infinite. */
double step_seconds(const struct step *step);
double step_seconds_left(const struct step *step);

/* The samples that this chain is to have when the plan's goal is met. */
long step_chain_goal(const struct step *step, enum direction direction, long chain);

/* Whether any of the step's maps has this need. */
bool step_needs(const struct step *step, enum map_need need);

/* As many of the step's own sweeps as do what this many of Metropolis moves would. */
static inline long step_sweeps(const struct step *step, long metropolis_sweeps)
{
    return state_sweeps(step->change.state, metropolis_sweeps);
}

static inline long step_spacing_or(const struct step *step, long otherwise)
{
    long given = step->brief.sampling.sweeps_between_samples;
    return given == AUTOMATIC ? otherwise : given;
}

static inline bool step_is_producing(const struct step *step)
{
    return step->plan.purpose == TO_PRODUCE;
}

static inline bool step_chooses_map(const struct step *step)
{
    return map_spec_need(step->brief.maps) == NEEDS_CHOICE;
}
