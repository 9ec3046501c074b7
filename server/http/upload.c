#include "server/http/upload.h"

#include "common/memory.h"
#include "common/task/upload.h"
#include "server/http/connections.h"
#include "server/http/multipart.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/stored_inputs.h"
#include "server/options.h"
#include "server/store/blobs.h"
#include "server/store/folder.h"
#include "server/store/uploads.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* An upload of several pieces leaves this much of the disk, so that it stops no other job. */
    SPARE_DISK_BYTES = 64 << 20,
    QUIET_SECONDS = 1,
};

/* How much of a file is in the store. */
struct stored {
    size_t bytes, pieces;
};

struct upload {
    enum upload_use use;
    crypto_generichash_state *hash; /* of all files' bytes; NULL without an Idempotency-Key */
    struct multipart *form;
    size_t received;
    struct timer quiet;
    enum { IN_NO_PART, IN_JOB, IN_FILE } part;
    bool has_job;
    struct job_file *files;
    struct stored *stored;
    size_t file_count, file_bytes;
    struct body pending; /* what is not yet stored of the files, one after the other */
    long id;             /* 0 until something is stored */
};

static size_t most_file_bytes(void)
{
    return (size_t)options.max_upload << 20;
}

/* With room for the job and the parts' headers. */
static size_t most_body_bytes(void)
{
    return most_file_bytes() + MAX_BODY_BYTES;
}

static bool refuse_large_upload(struct request *request)
{
    return refuse(request, 413,
                  "The files pass the limit of %ld MiB a job (--max-upload). Pack them with gzip, "
                  "or use deltaf analyze.",
                  options.max_upload);
}

static bool refuse_form(struct request *request)
{
    return refuse(request, 400,
                  "The body is cut off, or is not multipart/form-data with the boundary that "
                  "Content-Type names.");
}

static bool has_room(struct request *request, size_t bytes)
{
    return folder_has_room(bytes + SPARE_DISK_BYTES) ||
           refuse_for_storage(request, STORE_FULL, "too little is free for these files");
}

/* Changes nothing in the upload, since the transaction may be undone and tried again. */
static void put_pending(const struct upload *upload, long id)
{
    const char *next = upload->pending.bytes;
    for (size_t f = 0; f < upload->file_count; f++) {
        size_t size = upload->files[f].bytes - upload->stored[f].bytes;
        if (!size)
            continue;
        struct blob piece = file_piece_seal(f, upload->stored[f].pieces, next, size);
        blobs_put(id, &piece);
        free(piece.sealed);
        next += size;
    }
}

static bool store_pending(struct request *request)
{
    struct upload *upload = request->upload;
    if (!has_room(request, 0))
        return false;
    if (!body_finish(&upload->pending))
        return refuse_for_scratch_file(request);
    store_begin();
    long id = upload->id ? upload->id : uploads_reserve_id(upload->use == UPLOAD_PREVIEWED);
    put_pending(upload, id);
    enum store_status status = store_commit();
    if (status != STORE_OK)
        return refuse_for_storage(request, status, store_failure());
    upload->id = id;
    for (size_t f = 0; f < upload->file_count; f++) {
        upload->stored[f].pieces += upload->stored[f].bytes < upload->files[f].bytes;
        upload->stored[f].bytes = upload->files[f].bytes;
    }
    body_free(&upload->pending);
    return true;
}

static bool take_file_bytes(struct request *request, const char *bytes, size_t size)
{
    struct upload *upload = request->upload;
    struct job_file *file = &upload->files[upload->file_count - 1];
    if ((upload->file_bytes += size) > most_file_bytes())
        return refuse_large_upload(request);
    if (file->bytes + size > MAX_FILE_BYTES)
        return refuse(request, 413, "%.200s is larger than the limit of %ld GiB a file.",
                      file->name, MAX_FILE_BYTES >> 30);
    if (upload->hash)
        crypto_generichash_update(upload->hash, (const unsigned char *)bytes, size);
    if (upload->pending.size + size > FILE_PIECE_BYTES && !store_pending(request))
        return false;
    file->bytes += size;
    return upload->use == UPLOAD_COUNTED || body_append(&upload->pending, bytes, size) ||
           refuse_for_scratch_file(request);
}

static bool take_job_bytes(struct request *request, const char *bytes, size_t size)
{
    if (request->body.size + size > MAX_BODY_BYTES)
        return refuse(request, 413, "The job part is larger than the limit of %d MiB.",
                      MAX_BODY_BYTES >> 20);
    return body_append(&request->body, bytes, size) || refuse_for_scratch_file(request);
}

static bool begin_job(struct request *request)
{
    struct upload *upload = request->upload;
    if (upload->has_job)
        return refuse(request, 400, "The form has two job parts. Send one job with its files.");
    upload->has_job = true;
    upload->part = IN_JOB;
    return true;
}

static bool begin_file(struct request *request, const char *name)
{
    struct upload *upload = request->upload;
    size_t count = upload->file_count;
    if (count == MAX_FILES)
        return refuse(request, 413, "The form passes the limit of %d files.", MAX_FILES);
    upload->files = reallocate(upload->files, count + 1, sizeof *upload->files);
    upload->stored = reallocate(upload->stored, count + 1, sizeof *upload->stored);
    upload->files[count] = (struct job_file){format_text("%s", name), 0};
    upload->stored[count] = (struct stored){0};
    upload->file_count++;
    upload->part = IN_FILE;
    return true;
}

static bool begin_part(void *context, const char *part, const char *name)
{
    struct request *request = context;
    if (!strcmp(part, "job"))
        return begin_job(request);
    if (strcmp(part, "file") != 0)
        return refuse(request, 400,
                      "The form has a part named \"%.60s\". It takes one named \"job\", which is "
                      "JSON, and one named \"file\" for each file.",
                      part);
    /* The end of a long path tells more than its start. */
    size_t length = strlen(name);
    return begin_file(request,
                      name + (length > MAX_FILE_NAME_BYTES ? length - MAX_FILE_NAME_BYTES : 0));
}

static bool take_bytes(void *context, const char *bytes, size_t size)
{
    struct request *request = context;
    return (request->upload->part == IN_JOB ? take_job_bytes : take_file_bytes)(request, bytes,
                                                                                size);
}

static void check_on_client(void *request)
{
    connection_close_if_left(((struct request *)request)->connection);
}

void upload_begin(struct request *request, enum upload_use use)
{
    size_t length = request_declared_length(request);
    if (length > most_body_bytes()) {
        refuse_large_upload(request);
        return;
    }
    if (use != UPLOAD_COUNTED && length > FILE_PIECE_BYTES && !has_room(request, length))
        return;
    struct upload *upload = request->upload = allocate(1, sizeof *upload);
    upload->use = use;
    upload->quiet = (struct timer){.call = check_on_client, .context = request};
    if (request_header(request, "Idempotency-Key")) {
        upload->hash = aligned_alloc(_Alignof(crypto_generichash_state), sizeof *upload->hash);
        if (!upload->hash) {
            refuse(request, 503, "The service is short of memory. Try again later.");
            return;
        }
        crypto_generichash_init(upload->hash, NULL, 0, DIGEST_SIZE);
    }
    upload->form = multipart_open(request_header(request, "Content-Type"),
                                  (struct multipart_handler){begin_part, take_bytes, request});
    if (!upload->form)
        refuse_form(request);
}

void upload_take(struct request *request, const char *bytes, size_t size)
{
    struct upload *upload = request->upload;
    if ((upload->received += size) > most_body_bytes())
        refuse_large_upload(request);
    else if (!multipart_feed(upload->form, bytes, size) && !request->status)
        refuse_form(request);
    timer_start(&upload->quiet, QUIET_SECONDS);
}

void upload_finish(struct request *request)
{
    struct upload *upload = request->upload;
    if (!multipart_is_whole(upload->form) || upload->part == IN_NO_PART)
        refuse_form(request);
    else if (!body_finish(&upload->pending))
        refuse_for_scratch_file(request);
}

bool upload_read_job(struct request *request, struct job *job)
{
    struct upload *upload = request->upload;
    struct problem problem = {0};
    json_t *value = upload->has_job ? request_document(request) : NULL;
    if (upload->has_job && !value)
        return false;
    bool valid = (!value || fill_in_stored_inputs(request, value)) &&
                 (job_read_with_files(job, value, upload->files, upload->file_count, &problem) ||
                  refuse_field(request, &problem));
    json_decref(value);
    return valid;
}

long upload_add_job(struct request *request, const struct job *job)
{
    struct upload *upload = request->upload;
    long reserved =
        upload->id || upload->use == UPLOAD_KEPT ? upload->id : uploads_reserve_id(true);
    struct job_text text = job_text_of(job, nullptr);
    long id = jobs_add(&text, request->caller.user, 0, reserved);
    job_text_free(&text);
    put_pending(upload, id);
    return id;
}

void upload_hand_over(struct request *request)
{
    request->upload->id = 0;
}

void upload_digest(const struct request *request, unsigned char digest[DIGEST_SIZE])
{
    const struct upload *upload = request->upload;
    crypto_generichash_state state = *upload->hash;
    for (size_t f = 0; f < upload->file_count; f++) {
        char *label = format_text("%zu %s", upload->files[f].bytes, upload->files[f].name);
        crypto_generichash_update(&state, (unsigned char *)label, strlen(label) + 1);
        free(label);
    }
    crypto_generichash_final(&state, digest, DIGEST_SIZE);
}

void upload_end(struct request *request)
{
    struct upload *upload = request->upload;
    if (!upload)
        return;
    timer_stop(&upload->quiet);
    multipart_close(upload->form);
    body_free(&upload->pending);
    if (upload->id)
        uploads_abandon(upload->id);
    for (size_t f = 0; f < upload->file_count; f++)
        free((char *)upload->files[f].name);
    free(upload->files);
    free(upload->stored);
    free(upload->hash);
    free(upload);
    request->upload = NULL;
}
