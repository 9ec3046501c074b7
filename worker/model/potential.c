#include "worker/model/potential.h"

#include "worker/model/cell.h"

#include <stdlib.h>

#define FORM(TYPE, name) &name##_form,
static const struct potential_form *const forms[] = {POTENTIAL_TYPES(FORM)};

struct potential potential_make(const struct potential_spec *spec, double temperature)
{
    struct potential potential = {
        .form = forms[spec->type],
        .loops = spec->type,
        .hard = spec->hard,
        .sigma = spec->sigma,
        .epsilon = temperature ? spec->epsilon / temperature : 0,
        .cutoff = spec->cutoff,
        .tail_correction = spec->tail_correction,
    };
    if (potential.form->prepare)
        potential.form->prepare(&potential, spec, temperature);
    if (spec->shift)
        potential.shift = potential.form->energy(&potential, spec->cutoff * spec->cutoff);
    return potential;
}

void potential_free(struct potential *potential)
{
    free(potential->cubics);
}

struct tail potential_tail(const struct potential *potential)
{
    double cutoff = potential->cutoff;
    double jump = potential->form->energy(potential, cutoff * cutoff) - potential->shift;
    return (struct tail){potential->tail_correction ? potential->form->energy_beyond(potential) : 0,
                         sphere_volume(cutoff) * jump};
}
