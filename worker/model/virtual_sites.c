#include "worker/model/virtual_sites.h"

static struct vector with_length(double length, struct vector direction)
{
    return scaled(length / sqrt(length_squared(direction)), direction);
}

/* From the first constructing atom, with j, k and l the vectors from that to the others. */
static struct vector site_offset(enum interaction_kind kind, const double *parameter,
                                 struct vector j, struct vector k, struct vector l)
{
    double a = parameter[0], b = parameter[1], c = parameter[2];
    switch (kind) {
    case VSITE_2FD:
        return with_length(a, j);
    case VSITE_3FD:
        return with_length(b, plus(scaled(1 - a, j), a, k));
    case VSITE_3FAD:
        struct vector across = plus(k, -dot(j, k) / length_squared(j), j);
        return plus(with_length(b * cos(a), j), 1, with_length(b * sin(a), across));
    case VSITE_3OUT:
        return plus(plus(scaled(a, j), b, k), c, cross(j, k));
    default:
        return with_length(c, cross(plus(scaled(a, k), -1, j), plus(scaled(b, l), -1, j)));
    }
}

static bool place(struct point *site, const struct cell *cell, struct point first,
                  struct vector offset)
{
    bool is_near = length_squared(offset) <= LONGEST_SITE_OFFSET * LONGEST_SITE_OFFSET;
    if (is_near)
        *site = cell_point(cell, first, offset);
    return is_near;
}

/* A site's weights add up to 1, so it can start from its first atom. */
static bool place_weighted_means(struct interaction_list shares, const struct cell *cell,
                                 struct point *points)
{
    for (uint32_t s = 0; s < shares.count;) {
        uint32_t site = shares.item[s].atom[0];
        struct point first = points[shares.item[s].atom[1]];
        struct vector offset = {};
        for (; s < shares.count && shares.item[s].atom[0] == site; s++)
            offset = plus(offset, shares.item[s].weight,
                          cell_offset(cell, points[shares.item[s].atom[1]], first));
        if (!place(&points[site], cell, first, offset))
            return false;
    }
    return true;
}

static bool place_constructed(const struct molecule_type *type, enum interaction_kind kind,
                              const struct cell *cell, struct point *points)
{
    for (uint32_t s = 0; s < type->list[kind].count; s++) {
        const struct interaction *site = &type->list[kind].item[s];
        struct point first = points[site->atom[1]];
        struct vector arm[3] = {};
        for (int a = 2; a < interaction_atoms(kind); a++)
            arm[a - 2] = cell_offset(cell, points[site->atom[a]], first);
        if (!place(&points[site->atom[0]], cell, first,
                   site_offset(kind, site->parameter, arm[0], arm[1], arm[2])))
            return false;
    }
    return true;
}

bool virtual_sites_place(const struct topology *topology, const struct cell *cell,
                         struct point *points)
{
    bool placed = true;
    for (struct molecule molecule = {}; topology_next_molecule(topology, &molecule);) {
        struct point *own = points + molecule.first_atom;
        placed &= place_weighted_means(molecule.type->list[VSITE_WEIGHTS], cell, own);
        for (enum interaction_kind kind = VSITE_2FD; kind <= VSITE_4FDN; kind++)
            placed &= place_constructed(molecule.type, kind, cell, own);
    }
    return placed;
}
