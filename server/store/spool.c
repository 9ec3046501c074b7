#include "server/store/spool.h"

#include "common/memory.h"
#include "server/store/blobs.h"
#include "server/store/connection.h"
#include "server/store/folder.h"

#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>

enum { MOST_HELD_BYTES = 1 << 20 };

/* The file has each struct blob, followed by its bytes. */
static bool write_to_file(struct spool *spool, struct blob *blob)
{
    if (!spool->has_file) {
        spool->file = folder_scratch_file();
        spool->has_file = spool->file >= 0;
    }
    struct iovec parts[] = {{blob, sizeof *blob}, {blob->sealed, blob->size}};
    ssize_t size = (ssize_t)(sizeof *blob + blob->size);
    /* The store will need as much room again, and twice with its log. */
    bool written = spool->has_file && folder_has_room(2 * (spool->file_bytes + size) + size) &&
                   pwritev(spool->file, parts, COUNT_OF(parts), spool->file_bytes) == size;
    spool->file_bytes += written ? size : 0;
    return written;
}

void spool_add(struct spool *spool, struct blob blob)
{
    if (spool->held_bytes + blob.size > MOST_HELD_BYTES && write_to_file(spool, &blob)) {
        free(blob.sealed);
        return;
    }
    spool->held_bytes += blob.size;
    blob_set_put(&spool->held, blob);
}

/* Moves `offset` past it. */
static bool store_from_file(const struct spool *spool, off_t *offset, long job)
{
    struct blob blob;
    if (pread(spool->file, &blob, sizeof blob, *offset) != sizeof blob)
        return false;
    *offset += sizeof blob;
    blob.sealed = reallocate(NULL, blob.size, 1);
    bool read = pread(spool->file, blob.sealed, blob.size, *offset) == (ssize_t)blob.size;
    *offset += (off_t)blob.size;
    if (read)
        blobs_put(job, &blob);
    free(blob.sealed);
    return read;
}

void spool_store(const struct spool *spool, long job)
{
    for (size_t i = 0; i < spool->held.count; i++)
        blobs_put(job, &spool->held.blobs[i]);
    for (off_t offset = 0; offset < spool->file_bytes;)
        if (!store_from_file(spool, &offset, job)) {
            connection_fail("a scratch file cannot be read");
            return;
        }
}

void spool_free(struct spool *spool)
{
    blob_set_free(&spool->held);
    if (spool->has_file)
        close(spool->file);
    *spool = (struct spool){0};
}
