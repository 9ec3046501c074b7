/* From the files that a job was given to those that are read: archives are opened, and what holds
 * no work in a folder is passed over. */
#pragma once

#include "worker/formats/listing.h"

/* The listing gets the sources and the archives' members. Free it even if this fails. */
bool gather_files(struct listing *files, const struct work_spec *spec, const struct source *sources,
                  size_t count, struct judgement *remarks, struct problem *problem);

/* Takes over the file's input, which is opened if it is not yet. More than `most` bytes are
 * refused.
 */
struct input *take_input(struct listed *file, size_t most, struct problem *problem);
