#include "worker/forces/system.h"

#include "common/memory.h"
#include "worker/forces/pair.h"

#include <stdlib.h>

#define TERM(TYPE, name) &name##_term,
const struct force_term *const force_terms[TERMS] = {FORCE_TERMS(TERM)};

void system_init(struct system *system, const struct kernel *kernel, const struct state *state,
                 bool keeps_forces)
{
    uint32_t oriented = state_oriented(state), count = state->mobile.total + oriented;
    *system = (struct system){
        .state = state,
        .configuration = {state->cell,
                          allocate(state->mobile.total + WIDEST_VECTOR, sizeof(struct point)),
                          oriented ? allocate(oriented, sizeof(struct rotation)) : nullptr},
        .keeps_forces = keeps_forces,
        .force_count = count,
        .force = allocate(count + WIDEST_VECTOR, sizeof(struct triple)),
    };
    sites_init(&system->sites, state, &system->configuration);
    system->site_force =
        oriented ? allocate(system->sites.count, sizeof(struct triple)) : system->force;
    for (int t = 0; t < TERMS; t++)
        system->terms[t].own =
            force_terms[t]->open((struct term_setup){state, &system->sites, kernel});
}

void system_free(struct system *system)
{
    for (int t = 0; t < TERMS; t++)
        if (system->terms[t].own)
            force_terms[t]->close(system->terms[t].own);
    if (system->site_force != system->force)
        free(system->site_force);
    sites_free(&system->sites);
    free(system->force);
    free(system->configuration.points);
    free(system->configuration.orientations);
}

static void forget_terms(struct system *system)
{
    for (struct term *term = system->terms; term < system->terms + TERMS; term++)
        term->is_placed = term->has_totals = false;
}

void system_moved(struct system *system)
{
    system->sites_are_placed = false;
    forget_terms(system);
}

static size_t bytes_of_points(const struct system *system)
{
    return system->state->mobile.total * sizeof(struct point);
}

static size_t bytes_of_orientations(const struct system *system)
{
    return system->sites.rigid_count * sizeof(struct rotation);
}

void system_place(struct system *system, struct configuration configuration)
{
    struct configuration *own = &system->configuration;
    own->cell = configuration.cell;
    memmove(own->points, configuration.points, bytes_of_points(system));
    if (own->orientations)
        memmove(own->orientations, configuration.orientations, bytes_of_orientations(system));
    system_moved(system);
}

void system_set_pose(struct system *system, uint32_t particle, struct pose pose)
{
    struct configuration *own = &system->configuration;
    own->points[particle] = pose.at;
    if (own->orientations)
        own->orientations[particle] = pose.turn;
    sites_place(&system->sites, own, particle, particle + 1);
    forget_terms(system);
}

void system_resize(struct system *system, double length)
{
    system->configuration.cell.length = length;
    system_moved(system);
}

void system_save(const struct system *system, struct buffer *to)
{
    const struct configuration *own = &system->configuration;
    buffer_append(to, own->points, bytes_of_points(system));
    if (own->orientations)
        buffer_append(to, own->orientations, bytes_of_orientations(system));
}

void system_restore(struct system *system, struct cursor *from)
{
    const struct configuration *own = &system->configuration;
    cursor_read(from, own->points, bytes_of_points(system));
    if (own->orientations)
        cursor_read(from, own->orientations, bytes_of_orientations(system));
    system_moved(system);
}

/* The term's own data, laid out for the configuration; NULL if it is absent. */
static void *placed(struct system *system, int type)
{
    struct term *term = &system->terms[type];
    if (!term->own || term->is_placed)
        return term->own;
    if (!system->sites_are_placed)
        sites_place(&system->sites, &system->configuration, 0, system->sites.rigid_count);
    system->sites_are_placed = term->is_placed = true;
    if (force_terms[type]->place)
        force_terms[type]->place(term->own);
    return term->own;
}

void system_fields(const struct record *record, struct system *system)
{
    struct configuration *own = &system->configuration;
    double length = own->cell.length;
    record_real(record, "box_length", &length);
    if (record_check(record, length > 0 && isfinite(length)))
        own->cell.length = length;
    /* With molecules, a solute's point at the origin is stored too. */
    uint32_t oriented = system->sites.rigid_count;
    record_array(record, "points", ELEMENT_UINT32, own->points,
                 3 * (size_t)(oriented ? oriented : system->state->mobile.total));
    if (oriented)
        record_array(record, "orientations", ELEMENT_FLOAT64, own->orientations,
                     4 * (size_t)oriented);
    if (!record->writing)
        system_moved(system);
    for (int t = 0; t < TERMS; t++)
        if (system->terms[t].own && force_terms[t]->fields)
            force_terms[t]->fields(placed(system, t), record);
}

/* Turns the forces on the sites of rigid molecules into forces and torques. */
static void gather_forces(struct system *system, bool with_stretch)
{
    const struct sites *sites = &system->sites;
    uint32_t mobile = system->state->mobile.total;
    system->stretch = (struct matrix){};
    for (uint32_t m = 0; m < sites->rigid_count; m++) {
        struct vector total = vector_of(system->site_force[sites->first[m]]), torque = {};
        for (uint32_t site = sites->first[m] + 1; site < sites->first[m + 1]; site++) {
            struct vector force = vector_of(system->site_force[site]);
            total = plus(total, 1, force);
            torque = plus(torque, 1, cross(sites->arms[site], force));
            if (with_stretch)
                matrix_add(&system->stretch, 1, outer(force, sites->arms[site]));
        }
        if (m < mobile)
            system->force[m] = triple_of(total);
        system->force[mobile + m] = triple_of(scaled(sites->inverse_gyration[m], torque));
    }
}

static void compute_forces(struct system *system, bool with_totals, struct matrix *tensor)
{
    struct wanted wanted = {with_totals, system->site_force, tensor};
    memset(wanted.force, 0, system->sites.count * sizeof *wanted.force);
    for (int t = 0; t < TERMS; t++) {
        struct term *term = &system->terms[t];
        if (term->own)
            term->totals = force_terms[t]->compute(placed(system, t), wanted);
        term->has_totals = with_totals && !tensor;
    }
    gather_forces(system, with_totals);
}

void system_find_forces(struct system *system)
{
    compute_forces(system, false, nullptr);
}

struct matrix system_virial_tensor(struct system *system)
{
    struct matrix tensor = {};
    compute_forces(system, true, &tensor);
    matrix_add(&tensor, -1, system->stretch);
    return tensor;
}

static struct totals term_totals(struct system *system, int type)
{
    struct term *term = &system->terms[type];
    if (term->own && !term->has_totals && system->keeps_forces)
        compute_forces(system, true, nullptr);
    else if (term->own && !term->has_totals)
        term->totals =
            force_terms[type]->compute(placed(system, type), (struct wanted){.totals = true});
    term->has_totals = true;
    return term->totals;
}

double system_term_energy(struct system *system, enum term_type type)
{
    return term_totals(system, type).energy;
}

void system_assume_energy(struct system *system, enum term_type type, double energy)
{
    system->terms[type].totals = (struct totals){energy, NAN};
    system->terms[type].has_totals = true;
}

struct totals system_totals(struct system *system)
{
    struct totals all = {};
    for (int t = 0; t < TERMS; t++) {
        struct totals own = term_totals(system, t);
        all = (struct totals){all.energy + own.energy, all.virial + own.virial};
    }
    all.virial -= trace(&system->stretch);
    return all;
}

double system_energy(struct system *system)
{
    return system_totals(system).energy;
}

bool system_has_overlaps(struct system *system)
{
    return state_potential(system->state)->hard && system_term_energy(system, TERM_PAIR) > 0;
}

static bool is_in(const struct system *system, int type, enum term_range range)
{
    return system->terms[type].own && range & force_terms[type]->range;
}

double system_energy_of_one(struct system *system, enum term_range range, int species,
                            struct pose pose, uint32_t particle, double hopeless)
{
    struct trial trial;
    trial.species = species;
    trial.particle = particle;
    trial.shape = &system->state->interactions->shape[species];
    shape_place(trial.shape, &system->configuration.cell, pose, trial.points);
    double energy = 0;
    for (int t = 0; t < TERMS; t++) {
        if (!is_in(system, t, range))
            continue;
        energy += force_terms[t]->energy_of_one(placed(system, t), &trial);
        /* The parts of the reciprocal sum are large, and nearly cancel. */
        if (force_terms[t]->range != LONG_RANGE && !(energy <= hopeless))
            return INFINITY;
    }
    return energy;
}

void system_charge_proposals(struct system *system, struct proposals *proposals)
{
    const struct state *state = system->state;
    const struct point *points = system->configuration.points;
    struct trial trial = {.shape = state->interactions->shape};
    for (int t = 0; t < TERMS; t++) {
        void *own = is_in(system, t, EXTERNAL) ? placed(system, t) : nullptr;
        for (uint32_t k = 0; own && k < proposals->count; k++) {
            trial.particle = proposals->first + k;
            trial.species = composition_species_of(&state->mobile, trial.particle);
            *trial.points = points[trial.particle];
            double before = force_terms[t]->energy_of_one(own, &trial);
            *trial.points = moved_point(points[trial.particle], proposals, k);
            proposals->allowance[k] -= (float)(force_terms[t]->energy_of_one(own, &trial) - before);
        }
    }
}

double system_long_range_energy(struct system *system)
{
    double energy = 0;
    for (int t = 0; t < TERMS; t++)
        if (is_in(system, t, LONG_RANGE))
            energy +=
                force_terms[t]->compute(placed(system, t), (struct wanted){.totals = true}).energy;
    return energy;
}

bool system_has_terms(const struct system *system, enum term_range range)
{
    bool any = false;
    for (int t = 0; t < TERMS; t++)
        any |= is_in(system, t, range);
    return any;
}

struct slots *system_slots(struct system *system)
{
    struct pair_term *pairs = placed(system, TERM_PAIR);
    return pairs ? &pairs->slots : nullptr;
}

double system_operations(const struct system *system, enum term_range range, bool for_forces)
{
    enum { A_MOLECULE = 150 };
    double operations = A_MOLECULE * system->sites.rigid_count;
    for (int t = 0; t < TERMS; t++)
        if (is_in(system, t, range) && force_terms[t]->operations)
            operations += force_terms[t]->operations(system->terms[t].own, for_forces);
    return operations;
}

double system_energy_operations(const struct system *system)
{
    static const double with_totals = 1.3;
    return (system->keeps_forces ? with_totals : 1) *
           system_operations(system, ALL_TERMS, system->keeps_forces);
}

double system_operations_of_one(const struct system *system, enum term_range range, int species)
{
    const struct shape *shape = &system->state->interactions->shape[species];
    double operations = 0;
    for (int t = 0; t < TERMS; t++)
        if (is_in(system, t, range) && force_terms[t]->operations_of_one)
            operations += force_terms[t]->operations_of_one(system->terms[t].own, shape);
    return operations;
}
