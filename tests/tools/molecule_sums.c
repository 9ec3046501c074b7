/* molecule_sums JOB [SECONDS] < poses: for state 0 of the job, prints each kernel's name, its
 * Lennard-Jones, tail and Coulomb energies in kT, and the CPU seconds of one evaluation of the
 * forces. The input has x y z and a quaternion w x y z for each molecule. With none, a chain
 * supplies them. */
#include "common/json.h"
#include "worker/alchemy/alchemy.h"
#include "worker/tasks/assignment.h"

#include <stdlib.h>
#include <string.h>

static bool read_poses(struct configuration configuration, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        double n[7];
        for (int k = 0; k < 7; k++)
            if (scanf("%lf", &n[k]) != 1)
                return false;
        configuration.points[i] =
            cell_point(&configuration.cell, (struct point){}, (struct vector){n[0], n[1], n[2]});
        configuration.orientations[i] = (struct rotation){n[3], {n[4], n[5], n[6]}};
    }
    return true;
}

static double seconds_a_force(struct system *system, double seconds)
{
    double started = cpu_clock(), count = 0;
    for (; cpu_clock() - started < seconds; count++) {
        system_moved(system);
        system_find_forces(system);
    }
    return count ? (cpu_clock() - started) / count : 0;
}

int main(int argc, char **argv)
{
    struct problem problem = {0};
    json_t *document = argc >= 2 ? json_parse_document(argv[1], strlen(argv[1]), &problem) : NULL;
    struct job job;
    if (!document || !job_read(&job, document, "", &problem)) {
        fprintf(stderr, "%s\n", problem.detail);
        return EXIT_FAILURE;
    }
    struct alchemy alchemy;
    alchemy_init(&alchemy, &job.system);
    struct state state = alchemy_change(&alchemy, 0, 1).state[0];
    state = state_for_many_origins(&state);
    struct sampler sampler;
    sampler_init(&sampler, &state, kernel_selected(), (struct stream){1, 0});
    sampler_start(&sampler, start_at_random);
    bool given = read_poses(sampler.system.configuration, state.mobile.total);
    while (!given && sampler.sweeps < 4)
        sampler_sweep(&sampler, true);
    double seconds = argc > 2 ? strtod(argv[2], NULL) : 0;
    for (const struct kernel *const *kernel = kernels_available(); *kernel && (given || kernel[1]);
         kernel++) {
        struct system system;
        system_init(&system, *kernel, &state, true);
        system_place(&system, sampler.system.configuration);
        double total = system_energy(&system),
               cores = system_term_energy(&system, TERM_LENNARD_JONES);
        printf("%s %.12g %.12g %.12g %g\n", (*kernel)->name, cores,
               state.tail.energy / cubed(state.cell.length), total - cores,
               seconds_a_force(&system, seconds));
        system_free(&system);
    }
    sampler_free(&sampler);
    alchemy_free(&alchemy);
    job_free(&job);
    json_decref(document);
    return EXIT_SUCCESS;
}
