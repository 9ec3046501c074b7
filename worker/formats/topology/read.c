#include "worker/formats/topology/read.h"

#include "worker/formats/topology/prmtop.h"
#include "worker/formats/topology/top.h"

#include <math.h>

/* A prmtop file's nine digits leave less than the first. Charges of three decimals can leave the
 * second. */
constexpr double NEGLIGIBLE_CHARGE = 1e-6;
constexpr double ROUNDING_OF_CHARGES = 0.02;

static void check_charge(const struct molecule_type *type, const struct line *whole)
{
    double charge = molecule_charge(type), nearest = round(charge) + 0.0;
    if (fabs(charge - nearest) > ROUNDING_OF_CHARGES)
        warn_of_line(whole, "fractional_charge",
                     "The charges of %s add up to %.6g, which is too far from a whole number for "
                     "rounding. They are used as they stand.",
                     type->name.text, charge);
    else if (fabs(charge - nearest) > NEGLIGIBLE_CHARGE)
        warn_of_line(whole, "rounded_charge",
                     "The charges of %s add up to %.6f and not to %g, presumably by rounding. They "
                     "are used as they stand.",
                     type->name.text, charge, nearest);
}

bool topology_read(struct text_file file, const struct preprocessing *options,
                   struct topology *topology, struct remarks *remarks)
{
    struct line whole = {.file = file.name, .remarks = remarks};
    *topology = (struct topology){};
    if (text_size(file.text) > MAX_TOPOLOGY_BYTES)
        return refuse_line(&whole, "This passes the limit of %zu MiB.", MAX_TOPOLOGY_BYTES >> 20);
    if (!(is_prmtop(file.text) ? prmtop_read(file, topology, remarks)
                               : top_read(file, options, topology, remarks))) {
        topology_free(topology);
        return false;
    }
    for (uint32_t t = 0; t < topology->type_count; t++)
        check_charge(&topology->types[t], &whole);
    return true;
}
