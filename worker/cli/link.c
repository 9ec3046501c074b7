#include "worker/cli/link.h"

#include "common/memory.h"
#include "worker/cli/commands.h"

#include <errno.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_REPLY_BYTES = 64 << 10 };

struct transfer {
    CURL *handle;
    struct call *call;
};

static long status_of(const struct transfer *transfer)
{
    long status = 0;
    curl.easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

static size_t take_bytes(char *bytes, size_t one, size_t size, void *context)
{
    (void)one;
    struct transfer *transfer = context;
    struct call *call = transfer->call;
    if (status_of(transfer) == 200 && call->receive)
        return call->receive(call->context, bytes, size) ? size : 0;
    if (call->whole_reply || call->reply.size < MOST_REPLY_BYTES)
        buffer_append(&call->reply, bytes, size);
    return size;
}

static int note_progress(void *context, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                         curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    struct transfer *transfer = context;
    struct call *call = transfer->call;
    /* A short reply is worth having whole: it may be a lease, which must then be given back. */
    if (status_of(transfer) >= 200 && !call->receive)
        return 0;
    return call->proceed && !call->proceed(call->context);
}

static void configure(const struct link *link, struct transfer *transfer)
{
    CURL *handle = transfer->handle;
    struct call *call = transfer->call;
    curl.easy_reset(handle);
    curl.easy_setopt(handle, CURLOPT_CUSTOMREQUEST, call->method);
    /* A site's web proxy has no business with the token. */
    curl.easy_setopt(handle, CURLOPT_PROXY, "");
    curl.easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl.easy_setopt(handle, CURLOPT_ERRORBUFFER, call->trouble);
    curl.easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, call->patience_seconds);
    curl.easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl.easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, call->patience_seconds);
    curl.easy_setopt(handle, CURLOPT_WRITEFUNCTION, take_bytes);
    curl.easy_setopt(handle, CURLOPT_WRITEDATA, transfer);
    curl.easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, note_progress);
    curl.easy_setopt(handle, CURLOPT_XFERINFODATA, transfer);
    curl.easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);
    if (link->ca_file) {
        curl.easy_setopt(handle, CURLOPT_CAINFO, link->ca_file);
        /* Or libcurl would also trust all in the system's folder. */
        curl.easy_setopt(handle, CURLOPT_CAPATH, NULL);
    }
    if (link->token) {
        curl.easy_setopt(handle, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl.easy_setopt(handle, CURLOPT_XOAUTH2_BEARER, link->token);
    }
    if (call->form)
        curl.easy_setopt(handle, CURLOPT_MIMEPOST, call->form);
    if (call->body) {
        curl.easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call->body->size);
        curl.easy_setopt(handle, CURLOPT_POSTFIELDS, call->body->data);
    }
}

static void read_refusal(struct call *call)
{
    json_t *problem = json_loadb(call->reply.data, call->reply.size, 0, NULL);
    const char *detail = json_string_value(json_object_get(problem, "detail"));
    snprintf(call->trouble, sizeof call->trouble, "%s (HTTP %ld)",
             detail ? detail : "The reply is not a deltaf service's.", call->status);
    call->hopeless = call->status < 500 && call->status != 408 && call->status != 429;
    json_decref(problem);
}

long link_call(struct link *link, struct call *call, const char *path_format, ...)
{
    char *path;
    va_list arguments;
    va_start(arguments, path_format);
    if (vasprintf(&path, path_format, arguments) < 0)
        exit(EXIT_OUT_OF_MEMORY);
    va_end(arguments);

    CURL **handle = &link->handles[link->depth++];
    if (!*handle)
        *handle = curl.easy_init();
    struct transfer transfer = {*handle, call};
    configure(link, &transfer);
    char *url = format_text("%s%s", link->url, path);
    struct curl_slist *headers =
        call->form ? NULL : curl.slist_append(NULL, "Content-Type: application/octet-stream");
    curl.easy_setopt(*handle, CURLOPT_URL, url);
    curl.easy_setopt(*handle, CURLOPT_HTTPHEADER, headers);
    CURLcode code = curl.easy_perform(*handle);
    link->depth--;

    call->status = code == CURLE_OK ? status_of(&transfer) : 0;
    if (!call->status && !*call->trouble)
        snprintf(call->trouble, sizeof call->trouble, "%s", curl.easy_strerror(code));
    call->hopeless = code == CURLE_URL_MALFORMAT || code == CURLE_PEER_FAILED_VERIFICATION ||
                     code == CURLE_SSL_CACERT_BADFILE;
    if (call->status >= 300)
        read_refusal(call);
    curl.easy_reset(*handle); /* so that it keeps no pointer into the call */
    curl.slist_free_all(headers);
    free(url);
    free(path);
    return call->status;
}

static bool read_token(struct link *link, const char *path)
{
    if (!path) {
        if (variable("DELTAF_TOKEN"))
            sscanf(variable("DELTAF_TOKEN"), "%ms", &link->token);
        return true;
    }
    FILE *file = fopen(path, "re");
    if (!file)
        return complain(false, "cannot read %s: %s", path, strerror(errno));
    bool found = fscanf(file, "%255ms", &link->token) == 1;
    fclose(file);
    return found || complain(false, "%s holds no token", path);
}

bool link_open(struct link *link, const char *url, const char *source,
               const struct arguments *arguments)
{
    *link = (struct link){.url = format_text("%s", url),
                          .ca_file = argument_or_variable(arguments, "ca-file", "DELTAF_CA_FILE")};
    for (size_t length = strlen(link->url); length && link->url[length - 1] == '/';)
        link->url[--length] = '\0';
    if (strncmp(link->url, "http://", strlen("http://")) != 0 &&
        strncmp(link->url, "https://", strlen("https://")) != 0)
        return complain(false, "%s takes the daemon's address, like http://HOST:8750, not \"%s\"",
                        source, url);
    return read_token(link, argument(arguments, "token-file")) && libcurl_load();
}

void link_close(struct link *link)
{
    for (size_t i = 0; i < COUNT_OF(link->handles); i++)
        if (link->handles[i])
            curl.easy_cleanup(link->handles[i]);
    free(link->url);
    free(link->token);
}
