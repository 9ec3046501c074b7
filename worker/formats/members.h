/* An archive as the folder that it holds. */
#pragma once

#include "worker/formats/listing.h"

/* Lists the members, each under the archive's name as if that were its folder, and holds the bytes
 * of those that may be work. Returns the number of bytes that were unpacked. */
size_t members_list(struct listing *members, struct input *input);
