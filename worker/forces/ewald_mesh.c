/* The reciprocal part of the Ewald sum on a mesh: smooth particle-mesh Ewald (Essmann and others,
 * J. Chem. Phys. 103, 8577, 1995). Each wave is divided by the splines' own transform, so that the
 * mesh's error has the mean 0 over all shifts of the charges. */
#include "worker/forces/term.h"

#include "common/memory.h"
#include "worker/kernel/mesh.h"

#include <fftw3.h>
#include <stdlib.h>

struct mesh_term {
    struct ewald ewald;
    struct site_slots slots;
    struct mesh mesh; /* of the charges, and then of their potential if it `is_solved` */
    bool is_solved;

    /* For each wave with no negative number along z: its amplitude, and a copy for FFTW to spoil;
     * and its weight in a cell of this shape. */
    size_t wave_count;
    fftwf_complex *amplitude, *spare;
    float *weight;
    struct cell shape;

    fftwf_plan forward, backward;
};

/* Planned without timing, so that runs repeat. */
static void plan_transforms(struct mesh_term *term)
{
    const int *size = term->mesh.size,
              room[] = {size[0], size[1], (int)mesh_row_length(&term->mesh)};
    term->forward = fftwf_plan_many_dft_r2c(3, size, 1, term->mesh.values, room, 1, 0,
                                            term->amplitude, nullptr, 1, 0, FFTW_ESTIMATE);
    term->backward = fftwf_plan_many_dft_c2r(3, size, 1, term->spare, nullptr, 1, 0,
                                             term->mesh.values, room, 1, 0, FFTW_ESTIMATE);
}

/* On whole cache lines, since FFTW's plans depend on the alignment. */
static void *allocate_floats(size_t count)
{
    return allocate_aligned((count / WIDEST_VECTOR + 1) * WIDEST_VECTOR, sizeof(float));
}

static void *open_mesh(struct term_setup setup)
{
    if (!term_has_charges(setup))
        return nullptr;
    struct mesh_term term = {.ewald = ewald_for(setup.sites->ewald, setup.sites->cell)};
    if (!*term.ewald.mesh)
        return nullptr;
    site_slots_init(&term.slots, setup.sites, site_charge);
    memcpy(term.mesh.size, term.ewald.mesh, sizeof term.mesh.size);
    term.mesh.values = allocate_floats(mesh_rows(&term.mesh) * mesh_row_length(&term.mesh));
    term.wave_count = mesh_rows(&term.mesh) * (term.mesh.size[2] / 2 + 1);
    term.amplitude = allocate_floats(2 * term.wave_count);
    term.spare = allocate_floats(2 * term.wave_count);
    term.weight = allocate_floats(term.wave_count);
    plan_transforms(&term);
    return duplicate(&term, sizeof term);
}

static void close_mesh(void *own)
{
    struct mesh_term *term = own;
    fftwf_destroy_plan(term->forward);
    fftwf_destroy_plan(term->backward);
    site_slots_free(&term->slots);
    void *arrays[] = {term->mesh.values, term->amplitude, term->spare, term->weight, term};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

/* The periods of a wave along each edge. */
static struct vector periods_of(const struct mesh_term *term, size_t wave)
{
    const int *size = term->mesh.size;
    int depth = size[2] / 2 + 1, x = (int)(wave / depth / size[1]),
        y = (int)(wave / depth % size[1]);
    return (struct vector){2 * x > size[0] ? x - size[0] : x, 2 * y > size[1] ? y - size[1] : y,
                           (double)(wave % depth)};
}

static double sinc(double periods, int size)
{
    double phase = M_PI * periods / size;
    return phase ? sin(phase) / phase : 1;
}

static void find_weights(struct mesh_term *term)
{
    const int *size = term->mesh.size;
    term->shape = *term->slots.sites->cell;
    for (size_t wave = 0; wave < term->wave_count; wave++) {
        struct vector n = periods_of(term, wave);
        double smoothing = sinc(n.x, size[0]) * sinc(n.y, size[1]) * sinc(n.z, size[2]);
        double squared = length_squared(cell_wave_number(&term->shape, n));
        term->weight[wave] =
            (float)(ewald_weight(&term->ewald, squared) / pow(smoothing, 2 * SPLINE_ORDER));
    }
}

static void place(void *own)
{
    struct mesh_term *term = own;
    if (!cells_are_similar(&term->shape, term->slots.sites->cell))
        find_weights(term);
    /* Sorted, they stay within the cache. */
    site_slots_place(&term->slots, 0);
    mesh_spread(&term->mesh, &term->slots);
    fftwf_execute(term->forward);
    term->is_solved = false;
}

static void solve(struct mesh_term *term)
{
    if (term->is_solved)
        return;
    for (size_t wave = 0; wave < term->wave_count; wave++)
        for (int part = 0; part < 2; part++)
            term->spare[wave][part] = 2 * term->weight[wave] * term->amplitude[wave][part];
    fftwf_execute(term->backward);
    mesh_wrap(&term->mesh);
    term->is_solved = true;
}

/* `tensor` may be NULL. */
static double energy_of_waves(const struct mesh_term *term, struct matrix *tensor)
{
    size_t depth = term->mesh.size[2] / 2 + 1;
    double sum = 0, length = term->slots.sites->cell->length;
    for (size_t first = 0; first < term->wave_count; first += depth)
        for (size_t wave = first; wave < first + depth; wave++) {
            /* All but the ends of a row stand for their opposites too. */
            double copies = wave == first || wave == first + depth - 1 ? 1 : 2;
            const float *amplitude = term->amplitude[wave];
            double energy = copies / length * term->weight[wave] *
                            (amplitude[0] * amplitude[0] + amplitude[1] * amplitude[1]);
            sum += energy;
            if (tensor && wave)
                ewald_add_wave_tensor(&term->ewald, tensor,
                                      cell_wave_number(&term->shape, periods_of(term, wave)),
                                      energy);
        }
    return sum;
}

static void add_forces(struct mesh_term *term, struct triple *force)
{
    const struct site_slots *slots = &term->slots;
    double unit = -1 / pow(slots->sites->cell->length, 2);
    solve(term);
    mesh_gradients(&term->mesh, slots);
    if (term->shape.is_cube)
        site_slots_add_forces(slots, unit, force);
    /* A gradient by fractional coordinates turns into one in space as a wave number does. */
    for (uint32_t slot = 0; slot < slots->count && !term->shape.is_cube; slot++)
        triple_add(&force[slots->site[slot]], unit,
                   cell_wave_number(&term->shape, slot_vector(slots->force, slot)));
}

static struct totals compute(void *own, struct wanted wanted)
{
    struct matrix tensor = {};
    if (wanted.force)
        add_forces(own, wanted.force);
    double energy = wanted.totals ? energy_of_waves(own, wanted.tensor ? &tensor : nullptr) : 0;
    return coulomb_totals(energy, tensor, wanted);
}

/* A molecule's energy with itself is not taken from the mesh. It is that within the molecule, and
 * that of its dipole with all its images, which is -2 pi p^2 / 3V. */
static double energy_of_one(void *own, const struct trial *trial)
{
    struct mesh_term *term = own;
    const struct shape *shape = trial->shape;
    const struct cell *cell = term->slots.sites->cell;
    if (!shape->moment)
        return 0;
    solve(term);
    double felt = 0;
    struct vector dipole = {};
    for (int i = 0; i < shape->site_count; i++) {
        felt += shape->charge[i] * mesh_value_at(&term->mesh, trial->points[i]) / cell->length;
        dipole = plus(dipole, shape->charge[i], shape->offset[i]);
    }
    double itself =
        ewald_inner_sum(&term->ewald, shape->offset, shape->charge, shape->site_count, cell->length)
            .energy -
        2 * M_PI / 3 * length_squared(dipole) / cell_volume(cell);
    return trial->particle == NO_PARTICLE ? felt + itself : felt - itself;
}

enum { A_CHARGE = 150, A_WAVE = 25 };

static double operations(const void *own, bool for_forces)
{
    const struct mesh_term *term = own;
    return (for_forces ? 2 : 1) *
           (A_CHARGE * term->slots.count + A_WAVE * (double)term->wave_count);
}

static double operations_of_one(const void *own, const struct shape *shape)
{
    (void)own;
    return shape->moment ? 4 * A_CHARGE * shape->site_count : 0;
}

const struct force_term ewald_mesh_term = {
    .range = LONG_RANGE,
    .open = open_mesh,
    .close = close_mesh,
    .place = place,
    .compute = compute,
    .energy_of_one = energy_of_one,
    .operations = operations,
    .operations_of_one = operations_of_one,
    .differs = charges_differ,
};
