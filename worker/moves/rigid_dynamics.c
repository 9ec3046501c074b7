#include "worker/moves/dynamics.h"

static double wall_of(const struct molecules *molecules)
{
    return dynamics_wall(molecules->state->field->cavity_radius,
                         molecules->configuration.box_length);
}

static double longest_move(const struct matter *matter)
{
    return matter_box_length(matter) / 2 - wall_of(&matter->molecules);
}

static void find_forces(struct matter *matter)
{
    molecules_find_forces(&matter->molecules);
}

static double force_operations(const struct matter *matter)
{
    return molecules_force_operations(&matter->molecules);
}

static void kick(struct matter *matter, double time)
{
    struct molecules *molecules = &matter->molecules;
    uint32_t mobile = molecules->state->mobile.total;
    for (uint32_t m = 0; m < molecules->count; m++) {
        struct motion *motion = &molecules->motion[m];
        motion->straight =
            plus(motion->straight, m < mobile ? time : 0, molecules->force[m].straight);
        motion->turning = plus(motion->turning, time, molecules->force[m].turning);
    }
}

static bool drift(struct matter *matter, double time)
{
    struct molecules *molecules = &matter->molecules;
    struct configuration *configuration = &molecules->configuration;
    double box = configuration->box_length, wall = wall_of(molecules);
    double most_speed2 = pow(longest_move(matter) / time, 2);
    molecules->fresh = false;
    for (uint32_t m = 0; m < molecules->count; m++) {
        struct motion *motion = &molecules->motion[m];
        struct point *at = &configuration->points[m];
        if (!(length_squared(motion->straight) + length_squared(motion->turning) <
              most_speed2 + 1e4) ||
            !(length_squared(motion->straight) < most_speed2))
            return false;
        struct point by = box_point(wall ? dynamics_flight(box_offset(*at, (struct point){0}, box),
                                                           &motion->straight, time, wall)
                                         : scaled(time, motion->straight),
                                    box);
        *at = point_plus(*at, by);
        if (molecules->each[m].inverse_gyration)
            configuration->orientations[m] =
                turned(configuration->orientations[m],
                       scaled(time * molecules->each[m].inverse_gyration, motion->turning));
    }
    return true;
}

static double energy(struct matter *matter)
{
    return matter_total(matter).energy;
}

static struct heat heat(const struct matter *matter)
{
    const struct molecules *molecules = &matter->molecules;
    double twice = 0, movers = molecules->state->mobile.total;
    for (uint32_t m = 0; m < molecules->count; m++) {
        twice += length_squared(molecules->motion[m].straight) +
                 length_squared(molecules->motion[m].turning);
        movers += molecules->each[m].inverse_gyration > 0;
    }
    return (struct heat){twice / 2, 3 * movers};
}

static void scale_motions(struct matter *matter, double factor)
{
    struct molecules *molecules = &matter->molecules;
    for (struct motion *own = molecules->motion; own < molecules->motion + molecules->count; own++)
        *own = (struct motion){scaled(factor, own->straight), scaled(factor, own->turning)};
}

static void stir(struct matter *matter, double kept, struct stream stream, uint64_t sweep)
{
    struct molecules *molecules = &matter->molecules;
    double noise = sqrt(1 - kept * kept);
    for (uint32_t m = 0; m < molecules->count; m++) {
        struct motion *motion = &molecules->motion[m];
        if (m < molecules->state->mobile.total)
            motion->straight = plus(scaled(kept, motion->straight), noise,
                                    draw_normals(random_draw(stream, RANDOM_MOTION, sweep, 2 * m)));
        if (molecules->each[m].inverse_gyration)
            motion->turning =
                plus(scaled(kept, motion->turning), noise,
                     draw_normals(random_draw(stream, RANDOM_MOTION, sweep, 2 * m + 1)));
    }
}

static void save(const struct matter *matter, struct buffer *to)
{
    const struct molecules *molecules = &matter->molecules;
    const struct configuration *own = &molecules->configuration;
    buffer_append(to, own->points, molecules->count * sizeof *own->points);
    buffer_append(to, own->orientations, molecules->count * sizeof *own->orientations);
    buffer_append(to, molecules->motion, molecules->count * sizeof *molecules->motion);
}

static void restore(struct matter *matter, struct cursor from)
{
    struct molecules *molecules = &matter->molecules;
    const struct configuration *own = &molecules->configuration;
    cursor_read(&from, own->points, molecules->count * sizeof *own->points);
    cursor_read(&from, own->orientations, molecules->count * sizeof *own->orientations);
    cursor_read(&from, molecules->motion, molecules->count * sizeof *molecules->motion);
    molecules->fresh = false;
}

static void descend(struct matter *matter, double longest, int steps)
{
    struct molecules *molecules = &matter->molecules;
    /* A force that does this much work along the longest step gets half of that step. */
    static const double gentle_work = 10;
    for (int step = 0; step < steps; step++) {
        molecules_find_forces(molecules);
        for (uint32_t m = 0; m < molecules->count; m++) {
            struct motion force = molecules->force[m];
            double size = sqrt(length_squared(force.straight) + length_squared(force.turning));
            double by = 1 / (size + gentle_work / longest);
            bool mobile = m < molecules->state->mobile.total;
            molecules->motion[m] = isfinite(size)
                                       ? (struct motion){scaled(mobile * by, force.straight),
                                                         scaled(by, force.turning)}
                                       : (struct motion){0};
        }
        drift(matter, fmin(longest, longest_move(matter)));
    }
}

const struct dynamics rigid_dynamics = {
    .matter = &molecular_matter,
    .usual_pace = {.steps = 8, .motion_kept = 0.97},
    .find_forces = find_forces,
    .force_operations = force_operations,
    .kick = kick,
    .drift = drift,
    .longest_move = longest_move,
    .potential_energy = energy,
    .heat = heat,
    .scale_motions = scale_motions,
    .stir = stir,
    .save = save,
    .restore = restore,
    .descend = descend,
};
