/* With energies k (x - x0)^2 / 2, the ligand has the volume Z = ∫ r² sin θA sin θB exp(-U/kT) in
 * the restraints, and 8π² V° at the standard concentration. Z is a product of six integrals. */
#include "worker/combine/boresch.h"

#include "common/constants.h"
#include "common/json.h"
#include "worker/formats/units.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum { SPRINGS = 6, NODES = 64 };

struct spring {
    double centre, stiffness; /* in kT */
    double least, most;
    double (*jacobian)(double x);
};

static double square(double x)
{
    return x * x;
}

static double one(double)
{
    return 1;
}

static double weight(double x, void *context)
{
    const struct spring *spring = context;
    return spring->jacobian(x) * exp(-spring->stiffness * square(x - spring->centre) / 2);
}

static double integral(struct spring *spring)
{
    double reach = 9 / sqrt(spring->stiffness);
    gsl_integration_glfixed_table *nodes = gsl_integration_glfixed_table_alloc(NODES);
    double sum = gsl_integration_glfixed(&(gsl_function){weight, spring},
                                         fmax(spring->least, spring->centre - reach),
                                         fmin(spring->most, spring->centre + reach), nodes);
    gsl_integration_glfixed_table_free(nodes);
    return sum;
}

static double number_at(const json_t *restraints, const char *key, size_t index)
{
    return json_number_value(json_array_get(json_object_get(restraints, key), index));
}

struct boresch_term boresch_term(const json_t *restraints, double kelvin)
{
    bool in_nm = text_ends(text_of(json_string_value(json_object_get(restraints, "units"))), "nm");
    double kt = unit_kt(in_nm ? UNIT_KJ : UNIT_KCAL, kelvin);
    double litre = in_nm ? 1e24 : 1e27, unbound = log(8 * M_PI * M_PI * litre / AVOGADRO);
    struct boresch_term term = {unbound, unbound};
    for (size_t i = 0; i < SPRINGS; i++) {
        struct spring spring = {0, number_at(restraints, "force_constants", i) / kt, -M_PI, M_PI,
                                one};
        if (i == 0)
            spring = (struct spring){json_figure_at(restraints, "distance"), spring.stiffness, 0,
                                     INFINITY, square};
        else if (i <= 2)
            spring = (struct spring){number_at(restraints, "angles", i - 1) * M_PI / 180,
                                     spring.stiffness, 0, M_PI, sin};
        term.analytic -= log(spring.jacobian(spring.centre) * sqrt(2 * M_PI / spring.stiffness));
        term.numerical -= log(integral(&spring));
    }
    return term;
}
