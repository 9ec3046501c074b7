#pragma once

#include "worker/model/configuration.h"

/* Q6 of the bonds between neighbours (Steinhardt, Nelson and Ronchetti, Phys. Rev. B 28, 784,
 * 1983), in a cube. It is near 0 in a liquid, whatever way a crystal would lie. */
double bond_order(struct configuration configuration, uint32_t count);
