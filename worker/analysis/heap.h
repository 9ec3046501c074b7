/* Half the time for large files would go on page faults, as columns grow and sums come and go. */
#pragma once

#include <stddef.h>

/* Until heap_relax, keeps freed memory for reuse, and puts enough for the files on huge pages. */
void heap_prepare(size_t bytes, size_t files);

/* For when the columns have stopped growing. Scratch of any length then comes from the heap, since
 * a mapping of its own would be cleared anew for each use. */
void heap_reuse_scratch(void);

void heap_relax(void);
