#include "worker/protocols/solute/gain.h"

#include "worker/maps/map.h"
#include "worker/report/figures.h"

/* With less support than this, an overlap is uncertain by more than a third. */
static const double least_support = 10;

static double variance_a_sample(const struct estimate *estimate)
{
    return estimate_support(estimate) >= least_support && estimate->overlap < 0.5
               ? 1 / estimate->overlap - 2
               : NAN;
}

static const char *why_no_gain(const struct estimate *own, const struct estimate *identity)
{
    if (identity->side[FORWARD].invalid || identity->side[REVERSE].invalid)
        return "Without a map there is no two-sided estimate for a cavity, and so no variance to "
               "gain on. To see the gain over another map, name that in compare.";
    return own->overlap >= 0.5 || identity->overlap >= 0.5
               ? "A variance is too small to measure."
               : "Too few samples overlap, with this map or with the identity, to give a variance.";
}

void add_variance_gain(json_t *entry, const struct findings *findings, size_t map)
{
    if (!map_kind(&findings->maps[map])->is_trained)
        return;
    struct estimate identity = estimate_none();
    for (size_t m = 0; m < findings->map_count; m++)
        if (map_is_identity(&findings->maps[m]))
            identity = findings->estimates[m];
    const struct estimate *own = &findings->estimates[map];
    struct figures gain = figures_begin();
    figures_add(&gain, "over_identity", variance_a_sample(&identity) / variance_a_sample(own),
                why_no_gain(own, &identity));
    json_object_set_new(entry, "variance_gain", figures_end(&gain));
}
