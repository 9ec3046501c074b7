#include "worker/model/field.h"

#include "worker/model/cell.h"

#include <gsl/gsl_integration.h>

static void add_term(struct field *field, const struct potential *potential, double weight)
{
    if (!potential || !weight || !potential->sigma)
        return;
    double inverse_size = potential->sigma / field->solute_size;
    field->terms[field->term_count++] =
        (struct field_term){potential, weight, inverse_size * inverse_size};
}

static bool differ_in_size_alone(const struct potential *a, const struct potential *b)
{
    return a->form == b->form && !a->cubics && a->loops == b->loops && a->n == b->n &&
           a->m == b->m && a->strength == b->strength &&
           fabs(a->cutoff * b->sigma - b->cutoff * a->sigma) < 1e-15 * a->cutoff * b->sigma;
}

struct field field_between(const struct potential *from, const struct potential *to, double share)
{
    struct field field = {.solute_size =
                              (from ? (1 - share) * from->sigma : 0) + share * to->sigma};
    double weight = from && share && differ_in_size_alone(from, to) ? 1 : share;
    add_term(&field, from, 1 - weight);
    add_term(&field, to, weight);
    return field;
}

/* Walks outward first: a table may be high at its sigma and yet low further in. */
double field_core_radius(const struct field *field, double energy)
{
    enum { PROBES = 32 };
    double reach = fmax(field->cavity_radius, field->solute_size), inside = 0, outside = 0;
    for (int probe = 0; probe <= PROBES && inside == outside; probe++) {
        outside = reach * fmax(probe, 1e-3) / PROBES;
        if (field_energy(field, outside * outside) > energy)
            inside = outside;
    }
    for (int halving = 0; halving < 35 && inside; halving++) {
        double r = (inside + outside) / 2;
        *(field_energy(field, r * r) > energy ? &inside : &outside) = r;
    }
    return inside;
}

double field_reach(const struct field *field)
{
    double reach = field_hard_radius(field);
    for (const struct field_term *term = field->terms; term < field->terms + field->term_count;
         term++)
        if (!term->potential->hard)
            reach = fmax(reach, term->potential->cutoff / sqrt(term->inverse_size2));
    return reach;
}

static double excluded_shell(double r, void *field)
{
    return -4 * M_PI * r * r * expm1(-field_energy(field, r * r));
}

double field_excluded_volume(const struct field *field, double half_box)
{
    enum { MOST_INTERVALS = 200 };
    double wall = field_hard_radius(field), reach = field_reach(field);
    if (reach > half_box)
        return NAN;
    double volume = sphere_volume(wall);
    gsl_integration_cquad_workspace *workspace =
        gsl_integration_cquad_workspace_alloc(MOST_INTERVALS);
    /* In doubling pieces, so that a small solute in a large box is not missed. */
    for (double from = wall; from < reach;) {
        double to = fmin(reach, fmax(2 * from, field->solute_size)), piece = NAN;
        gsl_integration_cquad(&(gsl_function){excluded_shell, (void *)field}, from, to, 0, 1e-11,
                              workspace, &piece, NULL, NULL);
        volume += piece;
        from = to;
    }
    gsl_integration_cquad_workspace_free(workspace);
    return volume;
}
