/* A crystal is tied to its sites by ever stiffer springs, until it is nearly an Einstein crystal
 * (Frenkel and Ladd, J. Chem. Phys. 81, 3188, 1984). Each step scales the displacements as the
 * springs narrow them, so that little is left for its work. */
#include "worker/protocols/phase/phase.h"

#include "common/memory.h"
#include "worker/model/view.h"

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
    phase->shape = cell_of_edges(diagonal(box.sides[0], box.sides[1], box.sides[2]));
    phase->spacing = box.spacing;
    phase->sites = allocate(phase->composition.total, sizeof *phase->sites);
    for (int i = 0; i < (int)phase->composition.total; i++) {
        double at[3];
        for (int axis = 0, cell = i / lattice->site_count; axis < 3; cell /= box.cells[axis++])
            at[axis] = (cell % box.cells[axis] + lattice->sites[i % lattice->site_count][axis]) /
                       box.cells[axis];
        phase->sites[i] = nearest_point(scaled(TICKS_A_BOX, (struct vector){at[0], at[1], at[2]}));
    }
}

/* The caller frees them. */
static struct vector *displacements_of(const struct phase *phase,
                                       struct configuration configuration)
{
    uint32_t count = phase->composition.total;
    struct view view = {.count = count,
                        .positions = reallocate(nullptr, count, sizeof(struct vector))};
    view_take(&view, configuration, phase->sites);
    return view.positions;
}

double phase_squares(const struct phase *phase, struct configuration configuration)
{
    if (!phase->sites)
        return 0;
    struct vector *displacements = displacements_of(phase, configuration);
    double squares = 0;
    for (uint32_t i = 0; i < phase->composition.total; i++)
        squares += length_squared(displacements[i]);
    free(displacements);
    return squares;
}

static void start(struct configuration first, const struct state *state, struct stream stream)
{
    double width = state->stiffness ? 1 / sqrt(state->stiffness) : 0;
    for (uint32_t i = 0; i < state->mobile.total; i++)
        first.points[i] =
            cell_point(&first.cell, state->lattice[i],
                       scaled(width, draw_normals(random_draw(stream, RANDOM_START, 0, i))));
}

/* The springs that alone would hold the particles as closely as they are held. */
static double holding(const struct phase_window *window)
{
    return 3 / window->mean_square;
}

/* Hard spheres gain nothing from the map: any widening would make some of them overlap. */
static bool is_mapped(const struct phase *phase)
{
    return !phase->is_hard && map_spec_need(phase->job->maps) == NEEDS_CHOICE;
}

/* With k the springs and k0 what holds the crystal itself, steps are about even in k0 / (k0 + k)
 * with the map, and in ln(k0 + k) without. */
static struct phase_window next(const struct phase *phase, const struct phase_path *path,
                                struct pilot_run *pilot)
{
    const struct phase_window *last = &path->windows[pilot->window];
    struct phase_window window = *last;
    double own = holding(&path->windows[END]), share = own / (own + last->stiffness);
    if (!pilot->stride)
        pilot->stride = path->step_width / sqrt(2.0 * phase->composition.total);
    if (!is_mapped(phase)) {
        window.stiffness = own / share * exp(pilot->stride) - own;
        return window;
    }
    pilot->stride = fmin(pilot->stride, 0.7 * share);
    window.stiffness = own / (share - pilot->stride) - own;
    window.spread /= sqrt(1 + (window.stiffness - last->stiffness) / holding(last));
    return window;
}

static struct phase_window reference(const struct phase *phase, const struct phase_window *last)
{
    (void)phase;
    struct phase_window einstein = *last;
    einstein.stiffness = holding(last);
    return einstein;
}

/* Z = (V/N) N^(3/2) (2 pi / k)^(3 (N - 1) / 2) */
static double reference_excess(const struct phase *phase, const struct phase_window *einstein)
{
    double count = phase->composition.total;
    return -log(cubed(einstein->box_length) * sqrt(count)) -
           1.5 * (count - 1) * log(2 * M_PI / einstein->stiffness) -
           phase_ideal_free_energy(phase, einstein->box_length);
}

static double spacing_squared(const struct phase *phase, double box_length)
{
    return pow(phase->spacing * box_length, 2);
}

static void mark(const struct phase *phase, const struct system *system, double *marks)
{
    struct vector *displacements = displacements_of(phase, system->configuration);
    double unit = spacing_squared(phase, system->configuration.cell.length), squares = 0;
    bool strays = false;
    for (uint32_t i = 0; i < phase->composition.total; i++) {
        squares += length_squared(displacements[i]);
        strays |= length_squared(displacements[i]) > stray_square * unit;
    }
    marks[WANDER] += squares / phase->composition.total / unit;
    marks[STRAYS] += strays;
    free(displacements);
}

static bool inspect(const struct phase *phase, const struct sampler *sampler, struct signs *signs)
{
    struct configuration now = sampler->system.configuration, then = now;
    then.points = sampler->earlier;
    uint32_t count = phase->composition.total;
    struct vector *own = displacements_of(phase, now), *old = displacements_of(phase, then);
    double lasting = 0;
    for (uint32_t i = 0; i < count; i++)
        lasting += dot(own[i], old[i]) / count / spacing_squared(phase, now.cell.length);
    signs->slip = isnan(signs->slip) ? lasting / 2 : (signs->slip + lasting) / 2;
    free(own);
    free(old);
    return true;
}

static const struct mishap *judge(const struct phase *phase, const struct phase_window *window,
                                  const double *marks, struct signs signs)
{
    (void)phase, (void)window;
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
