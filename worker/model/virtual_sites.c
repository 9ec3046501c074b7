#include "worker/model/virtual_sites.h"

#include "worker/model/rotation.h"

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

static void place_weighted_means(struct interaction_list shares, struct vector *positions)
{
    for (uint32_t s = 0; s < shares.count; s++)
        positions[shares.item[s].atom[0]] = (struct vector){};
    for (uint32_t s = 0; s < shares.count; s++) {
        struct vector *site = &positions[shares.item[s].atom[0]];
        *site = plus(*site, shares.item[s].weight, positions[shares.item[s].atom[1]]);
    }
}

void virtual_sites_place(const struct molecule_type *type, struct vector *positions)
{
    place_weighted_means(type->list[VSITE_WEIGHTS], positions);
    for (enum interaction_kind kind = VSITE_2FD; kind <= VSITE_4FDN; kind++)
        for (uint32_t s = 0; s < type->list[kind].count; s++) {
            const struct interaction *site = &type->list[kind].item[s];
            struct vector first = positions[site->atom[1]], arm[3] = {};
            for (int a = 2; a < interaction_atoms(kind); a++)
                arm[a - 2] = plus(positions[site->atom[a]], -1, first);
            positions[site->atom[0]] =
                plus(first, 1, site_offset(kind, site->parameter, arm[0], arm[1], arm[2]));
        }
}
