#include "worker/phases/end.h"

/* To the sides; and the longest move. */
static const double cooling_step = 0.04;
static const double widest_density_step = 0.1, squeeze_of_a_side = 0.12, longest_compression = 0.05;

/* A vapour's sides lie this share of the way to where its modulus would vanish, or at most so far.
 */
static const double share_of_spinodal = 0.15, widest_vapour_step = 0.25;

/* In particles a sigma^3. */
static const double densest_gas = 0.25;

static double clamp(double value, double low, double high)
{
    return fmax(low, fmin(high, value));
}

bool end_is_gas(const struct phase *phase, const struct station *station)
{
    return phase->spec->is_vapour || phase_crowding(phase, station) < densest_gas;
}

static double density_step(const struct phase *phase, const struct station *end, double modulus,
                           double compression)
{
    double usual_modulus = end_is_gas(phase, end) ? 1 : 25;
    double step = fmin(widest_density_step,
                       squeeze_of_a_side / sqrt(isnan(modulus) ? usual_modulus : modulus));
    if (phase->is_hard)
        return fmin(step, 0.1 * phase_slack(phase, end));
    if (!phase->spec->is_vapour || isnan(compression))
        return step;
    /* By the second virial coefficient alone. */
    double to_spinodal = (compression - 0.5) / fabs(1 - compression);
    return clamp(share_of_spinodal * to_spinodal, step, widest_vapour_step);
}

void end_place(struct route *route, const struct phase *phase, struct station end, double modulus,
               double compression)
{
    const struct system_spec *system = &phase->job->system;
    double step = density_step(phase, &end, modulus, compression);
    if (system->box_is_open)
        end.box_length = fmax(end.box_length, phase_least_box(phase) * cbrt(1 + step));
    route_place_end(route, end, system->box_is_open ? step : 0,
                    searches_temperature(system) ? cooling_step : 0);
    route->wants_path = false;
}

/* A gas may thin freely, but must not come near where its modulus would vanish. */
static double bounded_move(const struct phase *phase, const struct route *route, double modulus,
                           double u)
{
    const struct station *end = &route->stations[END];
    double step = route_density_step(route), most = fmax(longest_compression, 3 * step);
    if (end_is_gas(phase, end))
        return clamp(u, -0.9, clamp(modulus / (2 * fabs(1 - modulus)), step, 2));
    return clamp(u, -fmin(most, widest_density_step),
                 phase->is_hard ? fmin(most, 0.4 * phase_slack(phase, end)) : most);
}

bool end_shift(struct route *route, const struct survey *survey, double modulus, double u, double y)
{
    const struct phase *phase = survey->phase;
    struct station end = route->stations[END];
    u = bounded_move(phase, route, modulus, u);
    bool cramped = u > route_density_step(route) &&
                   route->stations[DENSER].box_length < 1.005 * phase_least_box(phase);
    end.kt *= exp(-y);
    end.box_length /= cbrt(1 + u);
    end_place(route, phase, end, modulus,
              1 + (survey->findings[END].mean[COMPRESSION] - 1) * (1 + u));
    return !cramped;
}
