/* The files of a folder, an archive or an upload, and which of them hold the work. */
#pragma once

#include "common/buffer.h"
#include "worker/formats/format.h"

/* An archive's member, and how much of it has been read. */
struct held_bytes {
    struct buffer bytes;
    size_t taken;
};

struct listed {
    char *name;
    enum content content;
    bool passed_over;

    /* For those who go on to read it. */
    struct source source;
    struct input *input;     /* if it is open already */
    struct held_bytes *held; /* NULL unless it is an archive's member */
};

/* A zeroed listing is empty. */
struct listing {
    struct listed *file;
    size_t count;
};

/* Takes the name over. The entry is valid until the next is added. */
struct listed *listing_add(struct listing *listing, char *name, enum content content);

/* Leaves an empty entry behind. */
void listed_move(struct listed *file, struct listing *to);

/* The length of the folder that all of them lie below. There must be one. */
size_t listing_shared_folder(const struct listing *files);

/* Closes the file's input and frees its bytes. */
void listed_release(struct listed *file);
void listing_free(struct listing *listing);

/* Into the order in which people count. Of files with the same name, the last one stays. */
void listing_sort(struct listing *listing);

/* Passes over all but the engines' output; or if there is none, all but the tables and arrays; or
 * else all but the archives. Returns which of these it kept, or CONTENT_OTHER. Refuses to pass over
 * a file that is named like one that it keeps, and so is a damaged window. */
enum content listing_choose(struct listing *listing, struct problem *problem);

/* Sets, for each file, whether it has been kept and is named as equilibration beside others that
 * are not. Returns how many are. */
size_t listing_find_equilibration(const struct listing *listing, bool *marked);
