/* One battery over every force term. */
#include "tests/unit/support.h"

#include "common/memory.h"
#include "worker/formats/topology/read.h"

#include <gsl/gsl_statistics.h>
#include <limits.h>

#define INSERTION "'type': 'chemical_potential', "

enum oddity { AS_IT_IS, SHEARED, WITH_SPRINGS };

static const struct {
    const char *system;
    double share;
    enum oddity oddity;
} cases[] = {
    {INSERTION "'particles': 61, 'density': 0.7, 'solute': {'sigma': 1.3}", 0.6, AS_IT_IS},
    {INSERTION "'particles': 40, 'density': 0.5, 'potential': {'type': 'mie', 'n': 14, 'm': 6, "
               "'cutoff': 1.9}",
     0, SHEARED},
    {INSERTION "'particles': 1010, 'density': 0.7, 'potential': {'cutoff': 1.6}", 0, SHEARED},
    {INSERTION "'particles': 50, 'density': 0.8", 0, WITH_SPRINGS},
    {"'type': 'cavity', 'particles': 45, 'density': 0.6, 'radius_from': 0, 'radius_to': 1.2", 1,
     AS_IT_IS},
    {INSERTION "'fluid': 'tip4p', 'solute': 'CO2', 'particles': 29, 'box_length': 10.5", 0.5,
     AS_IT_IS},
    {INSERTION "'fluid': 'water', 'solute': 'CO2', 'particles': 29, 'box_length': 10.5", 0.8,
     AS_IT_IS},
    {INSERTION "'fluid': 'CO2', 'particles': 30, 'box_length': 14, 'interactions': {'cutoff': 6}",
     0, SHEARED},
    {INSERTION "'fluid': 'CO2', 'particles': 480, 'box_length': 34, 'interactions': {'cutoff': 7}",
     0, AS_IT_IS},
};

/* One term of a system whose sites can be moved one by one. */
struct subject {
    enum term_type type;
    struct system *system;
};

static struct totals evaluate(struct subject subject, struct wanted wanted)
{
    const struct force_term *term = force_terms[subject.type];
    void *own = subject.system->terms[subject.type].own;
    if (term->place)
        term->place(own);
    return term->compute(own, wanted);
}

static double energy_of(struct subject subject)
{
    return evaluate(subject, (struct wanted){.totals = true}).energy;
}

struct results {
    struct totals totals;
    struct matrix tensor;
    struct triple *force;
    double typical_force;
};

static struct results results_of(struct subject subject, bool with_tensor)
{
    uint32_t count = subject.system->sites.count;
    struct results results = {.force = allocate(count + WIDEST_VECTOR, sizeof(struct triple))};
    results.totals = evaluate(
        subject, (struct wanted){true, results.force, with_tensor ? &results.tensor : nullptr});
    for (uint32_t i = 0; i < count; i++)
        results.typical_force += length_squared(vector_of(results.force[i])) / count;
    results.typical_force = sqrt(results.typical_force);
    return results;
}

static void start_system(struct system *system, const struct kernel *kernel,
                         const struct state *state, struct configuration configuration)
{
    system_init(system, kernel, state, false);
    system_place(system, configuration);
    sites_place(&system->sites, &system->configuration, 0, system->sites.rigid_count);
}

static void relax_case(struct sampler *sampler, size_t i)
{
    static struct point lattice[100];
    bool is_reduced = !strstr(cases[i].system, "fluid");
    struct example *made =
        example("{'system': {'temperature': %g, %s}}", is_reduced ? 1.4 : 330, cases[i].system);
    struct state state = alchemy_change(&made->alchemy, 0, cases[i].share).state[1];
    state = cases[i].share ? state : state_for_many_origins(&state);
    state.cell = cases[i].oddity == SHEARED ? sheared(state.cell.length) : state.cell;
    relax(sampler, &state, kernel_selected(), 3, is_reduced ? 0 : 12 - RELAXATION_SWEEPS);
    if (cases[i].oddity != WITH_SPRINGS)
        return;
    for (uint32_t k = 0; k < state.mobile.total; k++)
        lattice[k] = cell_point(&state.cell, sampler->system.configuration.points[k],
                                scaled(0.2, random_pose().turn.v));
    sampler->state.lattice = lattice;
    sampler->state.stiffness = 30;
}

typedef void term_check(struct subject tested, struct subject reference);

/* Calls `check` with each term of a state, under the first `kernels` and under the reference. */
static void check_state(const struct state *state, struct configuration configuration,
                        term_check *check, int kernels, bool *seen)
{
    struct system fast, plain;
    start_system(&plain, &reference_kernel, state, configuration);
    for (int k = 0; k < kernels && kernels_available()[k + 1]; k++) {
        start_system(&fast, kernels_available()[k], state, configuration);
        for (int t = 0; t < TERMS; t++)
            if (plain.terms[t].own) {
                check((struct subject){t, &fast}, (struct subject){t, &plain});
                seen[t] = true;
            }
        system_free(&fast);
    }
    system_free(&plain);
}

/* Ions with every kind of interaction, so that each site feels every term. */
static const char chains[] = "[ defaults ]\n 1 2 yes 0.5 0.8\n"
                             "[ atomtypes ]\n a 12 0 A 0.2 0.4\n b 16 0 A 0.24 0.7\n"
                             "[ cmaptypes ]\n a b a b a 1 4 4 1 5 2 0 3 9 4 1 0 2 8 3 6 1 0 4\n"
                             "[ moleculetype ]\n chain 2\n"
                             "[ atoms ]\n 1 a 1 M A 1 0.3\n 2 b 1 M B 1 -0.4\n 3 a 1 M A 1 0.2\n"
                             "  4 b 1 M B 1 -0.3\n 5 a 1 M A 1 0.25\n"
                             "[ bonds ]\n 1 2 1 0.15 2e4\n 2 3 2 0.14 7e5\n 3 4 1 0.16 3e4\n"
                             "  4 5 2 0.15 5e5\n"
                             "[ pairs ]\n 1 4\n 2 5\n"
                             "[ angles ]\n 1 2 3 1 110 400\n 2 3 4 2 120 500\n"
                             "  3 4 5 5 105 300 0.24 9000\n"
                             "[ dihedrals ]\n 1 2 3 4 9 30 4 3\n 2 3 4 5 3 1 -2 3 -4 5 -6\n"
                             "  2 1 3 5 2 35 4\n"
                             "[ cmap ]\n 1 2 3 4 5 1\n"
                             "[ molecules ]\n chain 8\n";

/* Crumpled zigzags about the corners of a cube, which the cell's faces split. */
static void check_topology(struct cell cell, term_check *check, int kernels, bool *seen)
{
    enum { ATOMS = 5, MOLECULES = 8 };
    struct topology topology;
    struct remarks remarks = {};
    cr_assert(topology_read((struct text_file){"chains", text_of(chains)},
                            &(struct preprocessing){}, &topology, &remarks),
              "%s", remarks.problem.detail);
    struct point points[MOLECULES * ATOMS];
    for (uint32_t m = 0; m < MOLECULES; m++) {
        struct point corner = {m << 31, m / 2 << 31, m / 4 << 31};
        struct rotation turn = random_pose().turn;
        for (int a = 0; a < ATOMS; a++) {
            struct vector at =
                plus((struct vector){1.2 * (a - 2), a % 2, 0}, 0.4, random_pose().turn.v);
            points[m * ATOMS + a] = cell_point(&cell, corner, rotated(turn, at));
        }
    }
    struct interactions interactions;
    interactions_of_topology(&interactions, &topology, 330, 7);
    interactions.ewald = ewald_choose(MOLECULES * ATOMS, EWALD_ACCURACY);
    struct state state = state_of_topology(&interactions, cell);
    check_state(&state, (struct configuration){.cell = cell, .points = points}, check, kernels,
                seen);
    interactions_free(&interactions);
    topology_free(&topology);
}

static void for_each_term(term_check *check, int kernels)
{
    bool seen[TERMS] = {};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct sampler sampler;
        relax_case(&sampler, i);
        check_state(&sampler.state, sampler.system.configuration, check, kernels, seen);
        sampler_free(&sampler);
    }
    check_topology(cube(16), check, kernels, seen);
    check_topology(sheared(16), check, kernels, seen);
    for (int t = 0; t < TERMS; t++)
        cr_expect(seen[t], "no case has term %d", t);
}

static double size_of(struct matrix m)
{
    return sqrt(length_squared(m.x) + length_squared(m.y) + length_squared(m.z));
}

/* A sum of single-precision terms is good to a few parts in 10^7 of each. Screened Coulomb terms
 * are small differences of terms of 100 kT. */
static void check_kernel(struct subject tested, struct subject reference)
{
    struct results expected = results_of(reference, true);
    double sites = tested.system->sites.count, noise = 2e-4 * sqrt(sites);
    expect_near(energy_of(tested), expected.totals.energy,
                noise + 1e-6 * fabs(expected.totals.energy));
    for (int with_tensor = 0; with_tensor < 2; with_tensor++) {
        struct results results = results_of(tested, with_tensor);
        expect_near(results.totals.energy, expected.totals.energy,
                    noise + 1e-6 * fabs(expected.totals.energy));
        expect_near(results.totals.virial, expected.totals.virial,
                    10 * noise + 1e-6 * fabs(expected.totals.virial));
        for (uint32_t i = 0; i < sites; i++)
            expect_near(apart(results.force[i], expected.force[i]), 0,
                        1e-4 * (10 + expected.typical_force));
        matrix_add(&results.tensor, -1, expected.tensor);
        if (with_tensor)
            expect_near(size_of(results.tensor), 0, 50 * noise + 1e-5 * size_of(expected.tensor));
        free(results.force);
    }
    free(expected.force);
}

Test(terms, every_kernel_matches_the_reference)
{
    for_each_term(check_kernel, INT_MAX);
}

/* The median of three slopes side by side, since a pair may cross a cut-off within one. */
static double slope_of(double (*energy_at)(void *, double), void *context, double h)
{
    double energies[4], slopes[3];
    for (int i = 0; i < 4; i++)
        energies[i] = energy_at(context, (i - 1.5) * h);
    for (int i = 0; i < 3; i++)
        slopes[i] = (energies[i + 1] - energies[i]) / h;
    return gsl_stats_median(slopes, 1, 3);
}

/* A mesh is in single precision under any kernel, and has no cut-off. */
static double step_for(struct subject subject, double usual)
{
    return subject.type == TERM_EWALD_MESH ? 1e3 * usual : usual;
}

struct push {
    struct subject subject;
    uint32_t site;
    struct vector way;
};

static double energy_pushed(void *context, double by)
{
    const struct push *push = context;
    const struct sites *sites = &push->subject.system->sites;
    struct point *at = &sites->points[push->site], start = *at;
    *at = cell_point(sites->cell, start, scaled(by, push->way));
    double energy = energy_of(push->subject);
    *at = start;
    return energy;
}

static void check_forces(struct subject tested, struct subject reference)
{
    (void)tested;
    struct results results = results_of(reference, false);
    for (int n = 0; n < 3; n++) {
        struct push push = {reference,
                            gsl_rng_uniform_int(generator(), reference.system->sites.count),
                            random_pose().turn.v};
        expect_near(-slope_of(energy_pushed, &push, step_for(reference, 5e-5)),
                    dot(vector_of(results.force[push.site]), push.way),
                    3e-3 * results.typical_force);
    }
    free(results.force);
}

Test(terms, forces_match_finite_differences)
{
    for_each_term(check_forces, 1);
}

struct strain {
    struct subject subject;
    struct matrix way; /* upper triangular, like a cell */
};

static double energy_strained(void *context, double by)
{
    const struct strain *strain = context;
    struct cell *cell = &strain->subject.system->configuration.cell, start = *cell;
    struct matrix change = diagonal(1, 1, 1), edges = transposed(&start.shape);
    matrix_add(&change, by, strain->way);
    edges =
        (struct matrix){times(&change, edges.x), times(&change, edges.y), times(&change, edges.z)};
    *cell = cell_of_edges(transposed(&edges));
    cell->length *= start.length;
    double energy = energy_of(strain->subject);
    *cell = start;
    return energy;
}

static void check_tensor(struct subject tested, struct subject reference)
{
    (void)tested;
    struct results results = results_of(reference, true);
    double size = size_of(results.tensor);
    expect_near(trace(&results.tensor), results.totals.virial, 1e-9 * size);
    struct matrix way = {random_pose().turn.v, random_pose().turn.v, random_pose().turn.v};
    way.y.x = way.z.x = way.z.y = 0;
    double expected =
        dot(way.x, results.tensor.x) + dot(way.y, results.tensor.y) + dot(way.z, results.tensor.z);
    expect_near(
        -slope_of(energy_strained, &(struct strain){reference, way}, step_for(reference, 1e-7)),
        expected, 3e-3 * size);
    free(results.force);
}

Test(terms, the_virial_tensor_matches_finite_differences)
{
    for_each_term(check_tensor, 1);
}

static double energy_of_particle(struct subject subject, uint32_t particle)
{
    const struct system *system = subject.system;
    struct trial trial = {composition_species_of(&system->state->mobile, particle),
                          .particle = particle};
    trial.shape = &system->state->interactions->shape[trial.species];
    shape_place(trial.shape, system->sites.cell,
                configuration_pose(system->configuration, particle), trial.points);
    return force_terms[subject.type]->energy_of_one(system->terms[subject.type].own, &trial);
}

/* Springs are left out: their whole follows the centre of mass. On a mesh, a molecule's energy with
 * itself changes by some hundredths of a kT from place to place. */
static void check_one_against_all(struct subject tested, struct subject reference)
{
    struct system *system = reference.system;
    if (system->sites.topology) /* its atoms only move all at once */
        return;
    uint32_t particle = system->state->mobile.total / 2;
    struct pose pose = configuration_pose(system->configuration, particle);
    energy_of(tested);
    double all = energy_of(reference), own = energy_of_particle(reference, particle);
    expect_near(energy_of_particle(tested, particle), own, 4e-4 + 3e-6 * fabs(own));
    struct pose moved = {cell_point(system->sites.cell, pose.at, scaled(0.1, random_pose().turn.v)),
                         turned(pose.turn, scaled(0.3, random_pose().turn.v))};
    system_set_pose(system, particle, moved);
    double change = energy_of(reference) - all;
    if (reference.type != TERM_SPRINGS)
        expect_near(energy_of_particle(reference, particle) - own, change,
                    reference.type == TERM_EWALD_MESH ? 0.02 : 1e-5 * (1 + fabs(change)));
    system_set_pose(system, particle, pose);
}

Test(terms, the_energy_of_one_is_the_change_in_that_of_all)
{
    for_each_term(check_one_against_all, 1);
}
