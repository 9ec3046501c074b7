/* Legs are laid end to end. While one leg's λ moves, those of the earlier legs rest at their ends
 * and those of the later ones at their starts. */
#include "worker/analysis/legs.h"

#include "common/memory.h"
#include "worker/analysis/route.h"

#include <stdlib.h>
#include <string.h>

/* `rest` has the other legs' components. */
static struct lambda embedded(struct lambda rest, size_t offset, const struct lambda *own)
{
    memcpy(rest.value + offset, own->value, own->components * sizeof *own->value);
    return rest;
}

static void relabel(struct run *run, const struct lambda *rest, size_t offset)
{
    size_t components = run->state.components;
    run->state = embedded(*rest, offset, &run->state);
    for (struct series *series = run->series; series < run->series + run->series_count; series++)
        if (series->role == ROLE_SLOPE)
            series->component += offset;
        else if (series->to.components == components)
            series->to = embedded(*rest, offset, &series->to);
        else
            series->to.components = 0;
}

static void append_leg(struct path *path, struct dataset *dataset, const struct path *own,
                       size_t leg, size_t offset)
{
    const struct lambda rest = path->lambda[path->states - 1];
    for (size_t s = 1; s < own->states; s++)
        path->lambda[path->states++] = embedded(rest, offset, &own->lambda[s]);
    for (size_t m = 0; m < dataset->member_count; m++)
        if (dataset->members[m].leg == leg)
            relabel(dataset->members[m].run, &rest, offset);
    const char *name = *dataset->legs[leg].name ? dataset->legs[leg].name : "other";
    for (size_t c = 0; c < own->components; c++)
        snprintf(path->names.name[offset + c], sizeof *path->names.name, "%.30s%s%.30s", name,
                 own->components > 1 ? ": " : "", own->components > 1 ? own->names.name[c] : "");
}

static bool join_legs(struct path *path, struct dataset *dataset, struct path *legs)
{
    size_t states = 1;
    *path = (struct path){.states = 1};
    for (size_t leg = 0; leg < dataset->leg_count; leg++) {
        if (!path_of_leg(&legs[leg], dataset, leg))
            return false;
        states += legs[leg].states - 1;
        if (states > MAX_STATES || path->components + legs[leg].components > MAX_LAMBDA_COMPONENTS)
            return problem_set(
                dataset->problem, "",
                "Together the legs pass the limit of %d states or %d components of λ.", MAX_STATES,
                MAX_LAMBDA_COMPONENTS);
        path->lambda[0] = embedded(path->lambda[0], path->components, &legs[leg].lambda[0]);
        path->lambda[0].components = path->components += legs[leg].components;
        path->slopes_only |= legs[leg].slopes_only;
    }
    for (size_t leg = 0, offset = 0; leg < dataset->leg_count; offset += legs[leg++].components)
        append_leg(path, dataset, &legs[leg], leg, offset);
    return true;
}

bool path_find(struct path *path, struct dataset *dataset)
{
    if (dataset->leg_count == 1)
        return path_of_leg(path, dataset, 0);
    /* Each leg has a component, so one more than that many are enough to be refused. */
    struct path *legs = allocate(MAX_LAMBDA_COMPONENTS + 1, sizeof *legs);
    bool sound = join_legs(path, dataset, legs);
    free(legs);
    return sound;
}
