/* time_sweeps PARTICLES DENSITY TEMPERATURE CUTOFF SECONDS: equilibrates a Lennard-Jones fluid, and
 * prints the kernel's name and the CPU seconds of one Metropolis sweep. A cut-off of 0 is half the
 * box. */
#include "worker/moves/sampler.h"
#include "worker/tasks/assignment.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 6 || !kernel_selected())
        return EXIT_FAILURE;
    double count = strtod(argv[1], NULL), box = cbrt(count / strtod(argv[2], NULL));
    double cutoff = strtod(argv[4], NULL), seconds = strtod(argv[5], NULL);
    struct fluid_spec fluid = {.species_count = 1};
    fluid.pair[0][0] =
        (struct potential_spec){.sigma = 1, .epsilon = 1, .cutoff = cutoff ? cutoff : box / 2};
    struct interactions interactions;
    interactions_init(&interactions, &fluid,
                      &(struct scales){.temperature = strtod(argv[3], NULL)});
    struct state state =
        state_of_fluid(&interactions, (struct composition){1, {count}, count}, cube(box));
    struct sampler sampler;
    sampler_init(&sampler, &state, kernel_selected(), (struct stream){1, 0});
    sampler_start(&sampler, start_at_random);
    while (sampler.sweeps < 2 * RELAXATION_SWEEPS + 1e5 / count)
        sampler_sweep(&sampler, true);

    double started = cpu_clock();
    long first = sampler.sweeps;
    while (cpu_clock() - started < seconds)
        for (int i = 0; i < 1e4 / count; i++)
            sampler_sweep(&sampler, false);
    printf("%s %g\n", kernel_selected()->name, (cpu_clock() - started) / (sampler.sweeps - first));
    sampler_free(&sampler);
    return EXIT_SUCCESS;
}
