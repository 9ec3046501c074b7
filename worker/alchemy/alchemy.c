#include "worker/alchemy/alchemy.h"

#include "worker/alchemy/ideal_gas.h"

void alchemy_init(struct alchemy *alchemy, const struct system_spec *spec)
{
#define KIND(TYPE, name) &name##_alchemy,
    static const struct alchemy_kind *const kinds[] = {SYSTEM_TYPES(KIND)};
    alchemy->kind = kinds[spec->type];
    alchemy->spec = spec;
    interactions_init(&alchemy->interactions, &spec->fluid, &spec->scales);
}

void alchemy_free(struct alchemy *alchemy)
{
    interactions_free(&alchemy->interactions);
}

/* A potential that the job cannot cut is no reason to end it: a solute's soft edge may pass the
 * side of the box. */
static double least_box(const struct alchemy *alchemy, const struct composition *mobile)
{
    const struct system_spec *spec = alchemy->spec;
    double reach = fmax(system_spec_hole(spec),
                        interactions_widest(&alchemy->interactions, mobile, NO_SPECIES)->cutoff);
    for (int end = 0; end < 2; end++)
        for (int s = 0; s < mobile->species && spec->solute[end] != NO_SPECIES; s++) {
            const struct potential_spec *pair = fluid_spec_pair(&spec->fluid, spec->solute[end], s);
            reach = fmax(reach, pair->is_cut && mobile->count[s] ? pair->cutoff : 0);
        }
    return 2 * fmax(reach, fluid_spec_diameter(&spec->fluid));
}

static struct state state_at(const struct alchemy *alchemy, double share)
{
    const struct system_spec *spec = alchemy->spec;
    struct composition mobile = {.species = spec->fluid.listed, .total = spec->fluid.particles};
    for (int s = 0; s < mobile.species; s++)
        mobile.count[s] = spec->fluid.count[s];
    struct state state = state_of_fluid(&alchemy->interactions, mobile, cube(spec->box.length));
    state.pressure = spec->pressure ? spec->pressure / system_spec_pressure_unit(spec) : 0;
    state.least_box = least_box(alchemy, &state.mobile);
    state.is_thin_vapour = state_is_thin_at(&state, state.mobile.total / cubed(state.cell.length));
    alchemy->kind->place(&state, alchemy, share);
    return state;
}

struct change alchemy_change(const struct alchemy *alchemy, double from, double to)
{
    const int *solute = alchemy->spec->solute;
    return (struct change){
        .state = {state_at(alchemy, from), state_at(alchemy, to)},
        .inserted = solute[0] == NO_SPECIES && from == 0 ? solute[1] : NO_SPECIES,
        .half_box = alchemy->spec->box.room / 2,
        .kt = system_spec_kt(alchemy->spec),
    };
}

struct alchemy_figures alchemy_figures(const struct alchemy *alchemy, double volume)
{
    struct change whole = alchemy_change(alchemy, 0, 1);
    double tail = whole.state[1].tail.energy - whole.state[0].tail.energy;
    struct alchemy_figures figures = {
        .exact = ideal_gas_delta_f(&whole),
        .tail = tail ? tail / volume : 0,
        .effective_density = NAN,
    };
    if (alchemy->kind->figures)
        alchemy->kind->figures(&figures, &whole, volume);
    return figures;
}
