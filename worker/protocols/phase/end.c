#include "worker/protocols/phase/end.h"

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

bool end_is_gas(const struct phase *phase, const struct phase_window *window)
{
    return phase->spec->is_vapour || phase_crowding(phase, window) < densest_gas;
}

static double density_step(const struct phase *phase, const struct phase_window *end,
                           double modulus, double compression)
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

void end_place(struct phase_path *path, const struct phase *phase, struct phase_window end,
               double modulus, double compression)
{
    const struct system_spec *system = &phase->job->system;
    double step = density_step(phase, &end, modulus, compression);
    if (system->box_is_open)
        end.box_length = fmax(end.box_length, phase_least_box(phase) * cbrt(1 + step));
    path_place_end(path, end, system->box_is_open ? step : 0,
                   searches_temperature(system) ? cooling_step : 0);
    path->wants_reference = false;
}

/* A gas may thin freely, but must not come near where its modulus would vanish. */
static double bounded_move(const struct phase *phase, const struct phase_path *path, double modulus,
                           double u)
{
    const struct phase_window *end = &path->windows[END];
    double step = path_density_step(path), most = fmax(longest_compression, 3 * step);
    if (end_is_gas(phase, end))
        return clamp(u, -0.9, clamp(modulus / (2 * fabs(1 - modulus)), step, 2));
    return clamp(u, -fmin(most, widest_density_step),
                 phase->is_hard ? fmin(most, 0.4 * phase_slack(phase, end)) : most);
}

bool end_shift(struct phase_path *path, const struct path_estimate *estimate, double modulus,
               double u, double y)
{
    const struct phase *phase = estimate->phase;
    struct phase_window end = path->windows[END];
    u = bounded_move(phase, path, modulus, u);
    bool cramped = u > path_density_step(path) &&
                   path->windows[DENSER].box_length < 1.005 * phase_least_box(phase);
    end.kt *= exp(-y);
    end.box_length /= cbrt(1 + u);
    end_place(path, phase, end, modulus,
              1 + (estimate->findings[END].mean[COMPRESSION] - 1) * (1 + u));
    return !cramped;
}
