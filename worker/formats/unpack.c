/* gzip, bzip2, xz and zstd. libarchive would not check gzip's sums, nor refuse a damaged start of a
 * later stream. A file may hold several packed streams in a row, as pigz and cat make them,
 * and tapes and some file systems pad it with zeros. */
#include "common/memory.h"
#include "worker/formats/input.h"

#include <bzlib.h>
#include <lzma.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>
#define ZLIB_CONST
#include <zlib.h>

/* Samples shrink by a factor of ten at most. A file that swells far more is stopped early. */
enum { MOST_SWELLING = 200, FREE_SWELLING_BYTES = 32 << 20 };

size_t most_unpacked(size_t packed)
{
    return FREE_SWELLING_BYTES + MOST_SWELLING * packed;
}

bool refuse_swelling(struct problem *problem, const char *name)
{
    return refuse_file(problem, name, 0,
                       "This unpacks to more than the limit of %d times its size. If it does hold "
                       "samples, give it unpacked.",
                       MOST_SWELLING);
}

enum progress { GOING, STREAM_ENDED, DAMAGED };

struct unpacker {
    struct input *packed;
    const struct packer *packer;
    bool in_stream;
    size_t produced;
    z_stream gzip;
    bz_stream bzip2;
    lzma_stream xz;
    ZSTD_DStream *zstd;
};

/* A step takes from `in`, and counts what it writes off `room`. */
struct packer {
    const char *name, *mark;
    enum progress (*step)(struct unpacker *unpacker, struct text *in, char *out, size_t *room);
};

static enum progress step_gzip(struct unpacker *unpacker, struct text *in, char *out, size_t *room)
{
    z_stream *stream = &unpacker->gzip;
    if (!unpacker->in_stream && inflateInit2(stream, 16 + MAX_WBITS) != Z_OK)
        return DAMAGED;
    stream->next_in = (const Bytef *)in->begin;
    stream->avail_in = text_size(*in);
    stream->next_out = (Bytef *)out;
    stream->avail_out = *room;
    int status = inflate(stream, Z_NO_FLUSH);
    in->begin = (const char *)stream->next_in;
    *room = stream->avail_out;
    return status == Z_STREAM_END ? STREAM_ENDED : status == Z_OK ? GOING : DAMAGED;
}

static enum progress step_bzip2(struct unpacker *unpacker, struct text *in, char *out, size_t *room)
{
    bz_stream *stream = &unpacker->bzip2;
    if (!unpacker->in_stream && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK)
        return DAMAGED;
    stream->next_in = (char *)in->begin;
    stream->avail_in = text_size(*in);
    stream->next_out = out;
    stream->avail_out = *room;
    int status = BZ2_bzDecompress(stream);
    in->begin = stream->next_in;
    *room = stream->avail_out;
    return status == BZ_STREAM_END ? STREAM_ENDED : status == BZ_OK ? GOING : DAMAGED;
}

static enum progress step_xz(struct unpacker *unpacker, struct text *in, char *out, size_t *room)
{
    enum { MOST_MEMORY = 128 << 20 }; /* twice what xz -9 needs */
    lzma_stream *stream = &unpacker->xz;
    if (!unpacker->in_stream && lzma_stream_decoder(stream, MOST_MEMORY, 0) != LZMA_OK)
        return DAMAGED;
    stream->next_in = (const uint8_t *)in->begin;
    stream->avail_in = text_size(*in);
    stream->next_out = (uint8_t *)out;
    stream->avail_out = *room;
    lzma_ret status = lzma_code(stream, LZMA_RUN);
    in->begin = (const char *)stream->next_in;
    *room = stream->avail_out;
    return status == LZMA_STREAM_END ? STREAM_ENDED : status == LZMA_OK ? GOING : DAMAGED;
}

static enum progress step_zstd(struct unpacker *unpacker, struct text *in, char *out, size_t *room)
{
    if (!unpacker->zstd && !(unpacker->zstd = ZSTD_createDStream()))
        return DAMAGED;
    ZSTD_inBuffer from = {in->begin, text_size(*in), 0};
    ZSTD_outBuffer to = {.size = *room};
    to.dst = out;
    size_t status = ZSTD_decompressStream(unpacker->zstd, &to, &from);
    in->begin += from.pos;
    *room -= to.pos;
    return ZSTD_isError(status) ? DAMAGED : status ? GOING : STREAM_ENDED;
}

static const struct packer packers[] = {
    {"gzip", "\x1F\x8B", step_gzip},
    {"bzip2", "BZh", step_bzip2},
    {"xz", "\3757zXZ", step_xz},
    {"zstd", "\x28\xB5\x2F\xFD", step_zstd},
};

/* Each of these does nothing to a stream that was not begun. */
static void end_stream(struct unpacker *unpacker)
{
    inflateEnd(&unpacker->gzip);
    BZ2_bzDecompressEnd(&unpacker->bzip2);
    lzma_end(&unpacker->xz);
    ZSTD_freeDStream(unpacker->zstd);
    unpacker->zstd = NULL;
    unpacker->in_stream = false;
}

static size_t unpack(void *state, char *bytes, size_t room, struct problem *problem)
{
    struct unpacker *unpacker = state;
    struct input *packed = unpacker->packed;
    size_t left = room;
    while (left == room) {
        while (!unpacker->in_stream && text_size(input_peek(packed, 1)) && !*packed->held.begin)
            packed->held.begin++;
        bool starved = !text_size(input_peek(packed, 1));
        if (starved && !unpacker->in_stream)
            return 0;
        enum progress progress = unpacker->packer->step(unpacker, &packed->held, bytes, &left);
        unpacker->in_stream = true;
        if (progress == STREAM_ENDED)
            end_stream(unpacker);
        else if (progress == DAMAGED || (starved && left == room))
            return refuse_file(problem, packed->source.name, 0,
                               "The %s data are %s. Copy the file again, or unpack what can be "
                               "saved and give that.",
                               unpacker->packer->name, starved ? "cut off" : "damaged");
    }
    unpacker->produced += room - left;
    size_t consumed = packed->total - text_size(packed->held);
    if (unpacker->produced > most_unpacked(consumed))
        return refuse_swelling(problem, packed->source.name);
    return room - left;
}

static void close_unpacker(void *state)
{
    end_stream(state);
    free(state);
}

struct input *input_unpacked(struct input *input)
{
    for (const struct packer *packer = packers; packer < packers + COUNT_OF(packers); packer++) {
        if (!input_starts_with(input, packer->mark, strlen(packer->mark)))
            continue;
        struct unpacker *unpacker = allocate(1, sizeof *unpacker);
        unpacker->packed = input;
        unpacker->packer = packer;
        return input_stack(input, (struct source){.read = unpack, .state = unpacker},
                           close_unpacker);
    }
    return input;
}
