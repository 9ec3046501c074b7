/* pair_sums CUTOFF < configuration: prints each kernel's name, Lennard-Jones pair energy, virial
 * and tail energy. The input is the box length, the number of particles, and their x y z. */
#include "common/memory.h"
#include "worker/kernel/slots.h"

#include <stdio.h>
#include <stdlib.h>

static double next_number(void)
{
    double number;
    if (scanf("%lf", &number) != 1)
        exit(EXIT_FAILURE);
    return number;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return EXIT_FAILURE;
    struct fluid_spec fluid = {.species_count = 1};
    fluid.pair[0][0] = (struct potential_spec){
        .sigma = 1, .epsilon = 1, .cutoff = strtod(argv[1], NULL), .tail_correction = true};
    struct interactions interactions;
    interactions_init(&interactions, &fluid, &(struct scales){.temperature = 1});
    struct cell cell = cube(next_number());
    uint32_t count = (uint32_t)next_number();
    struct point *points = allocate(count, sizeof *points);
    for (uint32_t i = 0; i < count; i++) {
        double x = next_number(), y = next_number(), z = next_number();
        points[i] = cell_point(&cell, (struct point){}, (struct vector){x, y, z});
    }
    for (const struct kernel *const *kernel = kernels_available(); *kernel; kernel++) {
        struct composition all = {1, {count}, count};
        struct slots slots;
        slots_init(&slots, *kernel, &interactions, &all, NO_SPECIES);
        slots_place(&slots, &cell, points);
        struct totals sums = slots_total(&slots);
        printf("%s %.12g %.12g %.12g\n", (*kernel)->name, sums.energy, sums.virial,
               interactions_tail(&interactions, &all).energy / cell_volume(&cell));
        slots_free(&slots);
    }
    free(points);
    return EXIT_SUCCESS;
}
