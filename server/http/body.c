#include "server/http/body.h"

#include "common/descriptor.h"
#include "server/store/folder.h"

#include <errno.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_IN_MEMORY = 16 << 10, PIECE_BYTES = 1 << 20 };

int spill_to_file(const char *bytes, size_t size)
{
    int file = folder_scratch_file();
    if (file < 0 || write_whole(file, bytes, size))
        return file;
    int cause = errno;
    close(file);
    errno = cause;
    return -1;
}

bool body_append(struct body *body, const char *bytes, size_t size)
{
    body->size += size;
    if (body->size <= MOST_IN_MEMORY) {
        buffer_append(&body->memory, bytes, size);
        return true;
    }
    if (!body->in_file) {
        body->file = spill_to_file(body->memory.data, body->memory.size);
        body->in_file = body->file >= 0;
    }
    return body->in_file && write_whole(body->file, bytes, size);
}

bool body_finish(struct body *body)
{
    if (!body->in_file) {
        body->bytes = body->size ? body->memory.data : "";
        return true;
    }
    if (body->bytes)
        return true;
    void *mapped = mmap(NULL, body->size, PROT_READ, MAP_PRIVATE, body->file, 0);
    body->bytes = mapped == MAP_FAILED ? NULL : mapped;
    return body->bytes;
}

struct cursor body_next_piece(void *context)
{
    struct body *body = context;
    if (body->in_file)
        madvise((void *)body->bytes, body->given, MADV_DONTNEED);
    size_t left = body->size - body->given;
    struct cursor piece = {body->bytes + body->given, left < PIECE_BYTES ? left : PIECE_BYTES,
                           false};
    body->given += piece.left;
    return piece;
}

void body_free(struct body *body)
{
    if (body->in_file) {
        if (body->bytes)
            munmap((void *)body->bytes, body->size);
        close(body->file);
        malloc_trim(0); /* gives back what parsing it took */
    }
    buffer_free(&body->memory);
    *body = (struct body){0};
}
