/* A crystal is tied to its sites by ever stiffer springs, until it is nearly an Einstein crystal
 * (Frenkel and Ladd, J. Chem. Phys. 81, 3188, 1984). Each step scales the displacements as the
 * springs narrow them, so that little is left for its work.
 *
 * The springs of u are measured from the centre of mass. A chain may as well use springs to fixed
 * sites: they differ by a term in the centre of mass alone, on which nothing else depends. */
#include "worker/phases/crystal.h"

#include "common/memory.h"

#include <stdlib.h>

enum { WANDER, STRAYS };

/* In squares of the distance between neighbours. Crystals melt at a mean square of about 0.025. */
static const double molten_wander = 0.15, stray_square = 0.5, least_slip = 0.01;
static const double slip_share = 0.45, most_share_with_strays = 0.02;

static void place_sites(struct phase *phase)
{
    const struct lattice *lattice = phase->spec->lattice;
    struct lattice_box box;
    lattice_fit(lattice, phase->composition.total, &box);
    phase->stretch = (struct vector){box.sides[0] - 1, box.sides[1] - 1, box.sides[2] - 1};
    phase->spacing = box.spacing;
    phase->sites = allocate(phase->composition.total, sizeof *phase->sites);
    for (int i = 0; i < (int)phase->composition.total; i++) {
        double at[3];
        for (int axis = 0, cell = i / lattice->site_count; axis < 3; cell /= box.cells[axis++])
            at[axis] = (cell % box.cells[axis] + lattice->sites[i % lattice->site_count][axis]) /
                       box.cells[axis];
        phase->sites[i] = box_point((struct vector){at[0], at[1], at[2]}, 1);
    }
}

double crystal_displacements(const struct phase *phase, struct configuration configuration,
                             struct vector *displacements)
{
    /* The whole may have drifted any distance, and the first particle has gone with it. */
    const struct point *at = configuration.points, *sites = phase->sites;
    struct point drift = {at->x - sites->x, at->y - sites->y, at->z - sites->z};
    uint32_t count = phase->composition.total;
    struct vector sum = {0};
    for (uint32_t i = 0; i < count; i++) {
        struct point site = {sites[i].x + drift.x, sites[i].y + drift.y, sites[i].z + drift.z};
        sum = plus(sum, 1, displacements[i] = box_offset(at[i], site, configuration.box_length));
    }
    double squares = 0;
    for (uint32_t i = 0; i < count; i++) {
        displacements[i] = plus(displacements[i], -1.0 / count, sum);
        squares += length_squared(stretched(displacements[i], phase->stretch));
    }
    return squares;
}

static void start(struct configuration first, const struct state *state, struct stream stream)
{
    const struct springs *springs = &state->springs;
    double width = springs->stiffness ? 1 / sqrt(springs->stiffness) : 0;
    struct vector side = stretched((struct vector){1, 1, 1}, state->stretch);
    for (uint32_t i = 0; i < state->mobile.total; i++) {
        struct vector d = scaled(width, draw_normals(random_draw(stream, RANDOM_START, 0, i)));
        struct point by =
            box_point((struct vector){d.x / side.x, d.y / side.y, d.z / side.z}, first.box_length);
        struct point site = springs->sites[i];
        first.points[i] = point_plus(site, by);
    }
}

/* The springs that alone would hold the particles as closely as they are held. */
static double holding(const struct station *station)
{
    return 3 / station->mean_square;
}

/* Hard spheres gain nothing from the map: any widening would make some of them overlap. */
static bool is_mapped(const struct phase *phase)
{
    return !phase->is_hard && map_spec_need(phase->job->maps) == NEEDS_CHOICE;
}

/* With k the springs and k0 what holds the crystal itself, steps are about even in k0 / (k0 + k)
 * with the map, and in ln(k0 + k) without. */
static struct station next(const struct phase *phase, const struct route *route,
                           struct scouting *scouting)
{
    const struct station *last = &route->stations[scouting->station];
    struct station station = *last;
    double own = holding(&route->stations[END]), share = own / (own + last->stiffness);
    if (!scouting->stride)
        scouting->stride = route->step_width / sqrt(2.0 * phase->composition.total);
    if (!is_mapped(phase)) {
        station.stiffness = own / share * exp(scouting->stride) - own;
        return station;
    }
    scouting->stride = fmin(scouting->stride, 0.7 * share);
    station.stiffness = own / (share - scouting->stride) - own;
    station.spread /= sqrt(1 + (station.stiffness - last->stiffness) / holding(last));
    return station;
}

static struct station reference(const struct phase *phase, const struct station *last)
{
    (void)phase;
    struct station einstein = *last;
    einstein.stiffness = holding(last);
    return einstein;
}

/* Z = (V/N) N^(3/2) (2 pi / k)^(3 (N - 1) / 2) */
static double reference_excess(const struct phase *phase, const struct station *einstein)
{
    double count = phase->composition.total;
    return -log(box_volume(einstein->box_length) * sqrt(count)) -
           1.5 * (count - 1) * log(2 * M_PI / einstein->stiffness) -
           phase_ideal_free_energy(phase, einstein->box_length);
}

static double spacing_squared(const struct phase *phase, double box_length)
{
    return pow(phase->spacing * box_length, 2);
}

static void mark(const struct phase *phase, const struct state *state,
                 const struct snapshot *snapshot, double *marks)
{
    double unit = spacing_squared(phase, state->box_length);
    bool strays = false;
    for (uint32_t i = 0; i < state->mobile.total; i++)
        strays |= length_squared(stretched(snapshot->displacements[i], phase->stretch)) >
                  stray_square * unit;
    marks[WANDER] += snapshot->squares / state->mobile.total / unit;
    marks[STRAYS] += strays;
}

static bool inspect(const struct phase *phase, struct sampler *sampler, const struct point *earlier,
                    long sweeps, struct signs *signs)
{
    (void)sweeps;
    struct configuration now = matter_configuration(&sampler->matter), then = now;
    then.points = (struct point *)earlier;
    uint32_t count = phase->composition.total;
    struct vector *own = allocate(2 * (size_t)count, sizeof *own), *old = own + count;
    crystal_displacements(phase, now, own);
    crystal_displacements(phase, then, old);
    double lasting = 0;
    for (uint32_t i = 0; i < count; i++)
        lasting += dot(own[i], old[i]) / count / spacing_squared(phase, now.box_length);
    signs->slip = isnan(signs->slip) ? lasting / 2 : (signs->slip + lasting) / 2;
    free(own);
    return true;
}

static const struct mishap *judge(const struct phase *phase, const struct station *station,
                                  const double *marks, struct signs signs)
{
    (void)phase, (void)station;
    static const struct mishap melted = {"melted",
                                         "the crystal has melted, so it has no free energy here. "
                                         "Lower the temperature, or raise the "
                                         "density or pressure.",
                                         .remedy = 1.05};
    static const struct mishap slipped = {
        "slipped",
        "the particles have left their sites for good: planes have slipped, defects have formed, "
        "or "
        "this lattice is not stable. Try another lattice, a lower temperature or a higher density.",
        .remedy = 1.05};
    if (marks[WANDER] > molten_wander)
        return &melted;
    return marks[STRAYS] > most_share_with_strays ||
                   signs.slip > fmax(least_slip, slip_share * marks[WANDER])
               ? &slipped
               : NULL;
}

const struct phase_kind crystal_phase = {
    .prepare = place_sites,
    .start = start,
    .next = next,
    .reference = reference,
    .reference_excess = reference_excess,
    .mark = mark,
    .inspect = inspect,
    .judge = judge,
};
