#include "worker/protocols/phase/answer.h"

#include "common/memory.h"

#include <stdlib.h>

enum { FIGURES = sizeof(struct answer) / sizeof(double) };
union figures_of_answer {
    struct answer answer;
    double each[FIGURES];
};

/* In y. */
static const double farthest_cooling = 0.3;

struct question {
    const struct system_spec *system;
    const struct path_estimate *estimates;
    bool rough;
    struct readings readings[MOST_PHASES];
    struct surface surfaces[MOST_PHASES];
};

bool searches_temperature(const struct system_spec *system)
{
    return system->whole.finds_temperature && !fluid_spec_is_hard(&system->fluid);
}

static double pressure_unit_at(const struct system_spec *system, double kt)
{
    return system_spec_pressure_unit(system) * kt / system_spec_kt(system);
}

double given_pressure(const struct system_spec *system, double kt)
{
    return system->pressure / pressure_unit_at(system, kt);
}

/* A box of N fluid particles has βF_ex = N βf_ex - ln(modulus)/2. That would shift a saturation
 * pressure and the liquid's density by some tenths of a percent, so a coexistence takes it out. */
static void take_to_bulk(struct surface *surface, const struct phase *phase)
{
    if (phase->job->system.whole.count < MOST_PHASES || phase->sites)
        return;
    double modulus = fmax(0.05, surface_modulus(surface)), count = phase->composition.total;
    surface->excess += log(modulus) / (2 * count);
    surface->pressure.c[0] += surface->pressure.c[2] / modulus / count;
}

/* G = F + pV is stationary in V, so with the given pressure it hardly feels an error in u. */
static struct phase_figures figures_at_density(const struct phase *phase,
                                               const struct surface *surface, double pressure,
                                               double u, double y)
{
    const struct composition *all = &phase->composition;
    struct phase_figures own = {.u = u, .density = surface->density * (1 + u)};
    double compression = pressure / own.density;
    own.volume = all->total / own.density;
    own.pressure = pressure * pressure_unit_at(&phase->job->system, surface->kt * exp(-y));
    own.excess = surface_excess(surface, u, y);
    own.free_energy = own.excess + phase_ideal_free_energy(phase, cbrt(own.volume)) / all->total;
    own.excess_chemical_potential = own.excess + compression - 1;
    own.energy = parabola_at(&surface->energy, u, y);
    own.entropy = own.energy - own.excess;
    own.enthalpy = own.energy + compression;
    double ideal = 0;
    for (int s = 0; s < all->species; s++)
        ideal += all->count[s] ? all->count[s] * log(all->count[s] / own.volume) / all->total : 0;
    own.chemical_potential =
        phase->sites ? own.free_energy + compression : own.excess_chemical_potential + ideal;
    return own;
}

struct phase_figures figures_at(const struct phase *phase, const struct surface *surface,
                                double pressure, double y)
{
    return figures_at_density(phase, surface, pressure, surface_density_at(surface, pressure, y),
                              y);
}

static void make_surfaces(const struct question *question, struct surface *surfaces, bool flat)
{
    for (int p = 0; p < question->system->whole.count; p++) {
        const struct path_estimate *estimate = &question->estimates[p];
        surfaces[p] = surface_make(estimate->path, estimate->phase->composition.total,
                                   &question->readings[p], flat);
        take_to_bulk(&surfaces[p], estimate->phase);
    }
}

/* What is unknown is either y or the pressure over kT. Sets both, and the two phases there. */
static void try_unknown(const struct question *question, const struct surface *surfaces,
                        double unknown, struct answer *answer)
{
    bool cools = searches_temperature(question->system);
    answer->y = cools ? unknown : 0;
    answer->pressure_over_kt =
        cools ? given_pressure(question->system, surfaces->kt * exp(-unknown)) : unknown;
    for (int p = 0; p < MOST_PHASES; p++)
        answer->phases[p] = figures_at(question->estimates[p].phase, &surfaces[p],
                                       answer->pressure_over_kt, answer->y);
    answer->gap = answer->phases[0].chemical_potential - answer->phases[1].chemical_potential;
}

/* Where the two densities have crossed, the denser phase counts as the stable one. */
static bool favours_dense(const struct answer *answer, int dense)
{
    const struct phase_figures *own = &answer->phases[dense], *other = &answer->phases[!dense];
    return own->density > 0 && other->density > 0 &&
           (own->density <= other->density || own->chemical_potential < other->chemical_potential);
}

/* The nearest root on the flat surfaces, which far off may have others. `unknown` is where the ends
 * are now, and it moves by at most `down` and `up`. */
static double nearest_root(const struct question *question, const struct surface *flat,
                           double unknown, double down, double up, struct answer *answer)
{
    enum { DOUBLINGS = 12, HALVINGS = 50 };
    int dense = whole_spec_dense(&question->system->whole);
    try_unknown(question, flat, unknown, answer);
    bool favoured = favours_dense(answer, dense);
    double near = unknown, far = unknown;
    for (int left = DOUBLINGS; left >= 0 && favours_dense(answer, dense) == favoured; left--) {
        near = far;
        far = unknown + ldexp(favoured ? -down : up, -left);
        try_unknown(question, flat, far, answer);
    }
    for (int halving = 0; halving < HALVINGS; halving++) {
        double middle = (near + far) / 2;
        try_unknown(question, flat, middle, answer);
        *(favours_dense(answer, dense) == favoured ? &near : &far) = middle;
    }
    return far;
}

/* Newton's method takes the root of the flat surfaces to the curved ones. */
static void find_coexistence(const struct question *question, struct answer *answer)
{
    enum { POLISHINGS = 8 };
    struct surface flat[MOST_PHASES];
    make_surfaces(question, flat, true);
    bool cools = searches_temperature(question->system);
    const double *thin = flat[!whole_spec_dense(&question->system->whole)].pressure.c;
    double down = cools ? farthest_cooling : thin[1], nudge = 1e-6 * down;
    double root =
        nearest_root(question, flat, cools ? 0 : thin[0], down, cools ? down : 20 * down, answer);
    for (int polishing = 0; polishing < POLISHINGS && !question->rough; polishing++) {
        try_unknown(question, question->surfaces, root + nudge, answer);
        double beside = answer->gap;
        try_unknown(question, question->surfaces, root, answer);
        root -= answer->gap * nudge / (beside - answer->gap);
    }
}

static void add_coexistence(const struct question *question, struct answer *answer,
                            const struct answer *nominal)
{
    const struct system_spec *system = question->system;
    int dense = whole_spec_dense(&system->whole);
    answer->delta_f = answer->phases[dense].chemical_potential;
    answer->latent_heat = answer->phases[!dense].enthalpy - answer->phases[dense].enthalpy;
    answer->gap = 0;
    for (int p = 0; p < MOST_PHASES; p++)
        answer->gap +=
            (p ? -1 : 1) * figures_at(question->estimates[p].phase, &question->surfaces[p],
                                      nominal->pressure_over_kt, nominal->y)
                               .chemical_potential;
    if (!system->whole.finds_temperature || searches_temperature(system))
        return;
    answer->kt *= given_pressure(system, question->surfaces->kt) / answer->pressure_over_kt;
    for (int p = 0; p < MOST_PHASES; p++)
        answer->phases[p].pressure = system->pressure;
}

static void add_times_kt(struct answer *answer)
{
    double kt = answer->kt;
    answer->times_kt.delta_f = kt * answer->delta_f;
    answer->times_kt.latent_heat = kt * answer->latent_heat;
    for (int p = 0; p < MOST_PHASES; p++) {
        const struct phase_figures *own = &answer->phases[p];
        answer->times_kt.phases[p] = (struct phase_energies){
            .excess = kt * own->excess,
            .free_energy = kt * own->free_energy,
            .chemical_potential = kt * own->chemical_potential,
            .excess_chemical_potential = kt * own->excess_chemical_potential,
            .energy = kt * own->energy};
    }
}

/* The gap is taken at the temperature and pressure of `nominal`, or else at the answer's own. */
static struct answer answer_of(struct question *question, const struct answer *nominal)
{
    const struct system_spec *system = question->system;
    const struct path_estimate *estimates = question->estimates;
    struct surface *surfaces = question->surfaces;
    make_surfaces(question, surfaces, question->rough);
    struct answer answer = {.pressure_over_kt = system->pressure
                                                    ? given_pressure(system, surfaces->kt)
                                                    : surfaces->pressure.c[0]};
    if (system->whole.count == MOST_PHASES)
        find_coexistence(question, &answer);
    answer.kt = surfaces->kt * exp(-answer.y);
    for (int p = 0; p < system->whole.count; p++)
        answer.phases[p] =
            system->box_is_open
                ? figures_at(estimates[p].phase, &surfaces[p], answer.pressure_over_kt, answer.y)
                : figures_at_density(estimates[p].phase, &surfaces[p], answer.pressure_over_kt, 0,
                                     0);
    answer.gap = answer.delta_f = answer.phases->excess;
    if (system->whole.count == MOST_PHASES)
        add_coexistence(question, &answer, nominal ? nominal : &answer);
    add_times_kt(&answer);
    return answer;
}

/* How every figure changes with one reading, over this step. */
static union figures_of_answer secants(struct question *question, double *reading, double from,
                                       double to, const struct answer *nominal)
{
    double kept = *reading;
    *reading = kept + to;
    union figures_of_answer slopes = {answer_of(question, nominal)};
    *reading = kept + from;
    union figures_of_answer start = {answer_of(question, nominal)};
    *reading = kept;
    for (int f = 0; f < FIGURES; f++)
        slopes.each[f] = (slopes.each[f] - start.each[f]) / (to - from);
    return slopes;
}

static union figures_of_answer slopes_in(struct question *question, double *reading,
                                         const struct answer *nominal)
{
    static const double step = 1e-5;
    return secants(question, reading, -step, step, nominal);
}

/* A density is found by dividing by the slope of the pressure, which is noisy in a short run. Where
 * it has come out too steep, tangents would make the error too small. So they give way to the
 * steeper secant across the reading's 95% interval, within a limit that keeps out the poles. */
static union figures_of_answer slopes_in_pressure(struct question *question, double *reading,
                                                  double error, const struct answer *nominal)
{
    static const double most_steepening = 1.4;
    union figures_of_answer slopes = slopes_in(question, reading, nominal);
    union figures_of_answer below = secants(question, reading, -2 * error, 0, nominal);
    union figures_of_answer above = secants(question, reading, 0, 2 * error, nominal);
    for (int f = 0; f < FIGURES; f++) {
        double steepening = fmax(below.each[f] / slopes.each[f], above.each[f] / slopes.each[f]);
        slopes.each[f] *= fmin(most_steepening, fmax(1, steepening));
    }
    return slopes;
}

/* Windows are independent, and the readings of one are not: each figure gets the variance of its
 * own sum of them. */
static void add_variances(struct question *question, struct solution *solution, int p,
                          union figures_of_answer *total)
{
    const struct path_estimate *estimate = &question->estimates[p];
    struct readings *readings = &question->readings[p];
    double particles = estimate->phase->composition.total;
    /* The density and energy of one phase rest on a few short series, whose plain errors are too
     * small. Those of a coexistence are not: see docs/validation.md. */
    bool widens = question->system->whole.count == 1;
    union figures_of_answer by_excess = slopes_in(question, &readings->excess, &solution->answer);
    solution->gap_variance[p] = allocate(estimate->path->count, sizeof(double));
    for (long s = estimate->path->first; s < estimate->path->count; s++) {
        const struct finding *finding = &estimate->findings[s];
        union figures_of_answer own, by_compression, by_energy;
        for (int f = 0; f < FIGURES; f++)
            own.each[f] = pow(by_excess.each[f] / particles, 2) * finding->influenced.variance;
        if (s <= END) {
            double *compression = &readings->compression[s];
            double error = sqrt(finding_column(finding, COMPRESSION).variance);
            by_compression =
                widens ? slopes_in_pressure(question, compression, error, &solution->answer)
                       : slopes_in(question, compression, &solution->answer);
            by_energy = slopes_in(question, &readings->energy[s], &solution->answer);
            for (int f = 0; f < FIGURES; f++) {
                double weights[FIRST_MARK + MOST_MARKS] = {[OUTWARD_WEIGHT] =
                                                               by_excess.each[f] / particles *
                                                               finding->influence[OUTWARD_WEIGHT],
                                                           [COMPRESSION] = by_compression.each[f],
                                                           [ENERGY_A_PARTICLE] = by_energy.each[f]};
                struct summary sum = finding_summary(finding, weights);
                own.each[f] =
                    (widens ? summary_by_student(sum, &finding->panel.layout) : sum).variance;
            }
        }
        solution->gap_variance[p][s] = own.answer.gap;
        for (int f = 0; f < FIGURES; f++)
            total->each[f] += own.each[f];
    }
}

struct solution solution_find(const struct path_estimate *estimates, bool rough)
{
    const struct system_spec *system = &estimates->phase->job->system;
    struct question question = {system, estimates, .rough = rough};
    for (int p = 0; p < system->whole.count; p++) {
        question.readings[p].excess = estimates[p].excess;
        for (int s = 0; s <= END; s++) {
            question.readings[p].compression[s] = estimates[p].findings[s].mean[COMPRESSION];
            question.readings[p].energy[s] = estimates[p].findings[s].mean[ENERGY_A_PARTICLE];
        }
    }
    struct solution solution = {.answer = answer_of(&question, NULL)};
    union figures_of_answer variance = {0};
    for (int p = 0; p < system->whole.count; p++)
        solution.surfaces[p] = question.surfaces[p];
    for (int p = 0; p < system->whole.count && !rough; p++)
        add_variances(&question, &solution, p, &variance);
    for (int f = 0; f < FIGURES; f++)
        variance.each[f] = sqrt(variance.each[f]);
    solution.error = variance.answer;
    return solution;
}

void solution_free(struct solution *solution)
{
    for (int p = 0; p < MOST_PHASES; p++)
        free(solution->gap_variance[p]);
}
