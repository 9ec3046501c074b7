#include "worker/cli/service.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/cli/commands.h"
#include "worker/cli/progress_bar.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60 };

bool service_open(struct service *service, const struct arguments *arguments)
{
    const char *url = argument_or_variable(arguments, "url", "DELTAF_URL");
    return link_open(&service->link, url ? url : DEFAULT_URL,
                     argument(arguments, "url") ? "--url" : "DELTAF_URL", arguments);
}

int with_service(int argc, char **argv, void (*use)(struct service *, const struct arguments *))
{
    struct arguments arguments;
    struct service service = {0};
    if (arguments_read(&arguments, argc, argv) && service_open(&service, &arguments))
        use(&service, &arguments);
    else
        service.status = EXIT_BAD_INPUT;
    arguments_free(&arguments);
    link_close(&service.link);
    return service.status;
}

static int complain_of_call(const struct service *service, const struct call *call)
{
    clear_progress();
    if (!call->status)
        return complain(
            EXIT_FAILURE, "no reply from %s: %s.%s", service->link.url, call->trouble,
            call->hopeless ? "" : " Is deltafd running there? --url or DELTAF_URL names another.");
    json_t *problem = json_loadb(call->reply.data, call->reply.size, 0, NULL);
    const char *pointer = json_string_value(json_object_get(problem, "pointer"));
    long status = call->status;
    bool bad_input = status == 400 || status == 404 || status == 413 || status == 422;
    complain(0, "%s%s%s%s", pointer ? pointer : "", pointer && *pointer ? ": " : "", call->trouble,
             status == 401 ? " DELTAF_TOKEN or --token-file gives the token." : "");
    json_decref(problem);
    return bad_input ? EXIT_BAD_INPUT : EXIT_FAILURE;
}

bool service_call(struct service *service, struct call *call, const char *path)
{
    call->patience_seconds = PATIENCE_SECONDS;
    call->whole_reply = true;
    const struct call fresh = *call;
    bool repeatable = service->patient && !strcmp(call->method, "GET");
    for (time_t deadline = 0;; sleep(1)) {
        long status = link_call(&service->link, call, "%s", path);
        if (status >= 200 && status < 300)
            return true;
        deadline = deadline ? deadline : time(NULL) + PATIENCE_SECONDS;
        bool passing = !call->hopeless && (!status || (status >= 502 && status <= 504));
        if (!repeatable || !passing || time(NULL) > deadline)
            break;
        buffer_free(&call->reply);
        *call = fresh;
    }
    service->status = complain_of_call(service, call);
    return false;
}

json_t *service_call_json(struct service *service, struct call *call, const char *path)
{
    json_t *reply = NULL;
    if (service_call(service, call, path)) {
        reply = json_loadb(call->reply.data, call->reply.size, 0, NULL);
        if (!reply)
            service->status = complain(EXIT_FAILURE, "the reply from %s is not a deltaf service's",
                                       service->link.url);
    }
    buffer_free(&call->reply);
    return reply;
}

json_t *service_get(struct service *service, const char *path)
{
    return service_call_json(service, &(struct call){.method = "GET"}, path);
}

json_t *service_post(struct service *service, const char *path, const json_t *body)
{
    struct buffer text = {0};
    json_write(&text, body, 0);
    json_t *reply = service_call_json(
        service, &(struct call){.method = "POST", .body = body ? &text : NULL}, path);
    buffer_free(&text);
    return reply;
}

void add_parameter(struct buffer *path, const char *name, const char *value)
{
    if (!value)
        return;
    char *escaped = curl.easy_escape(NULL, value, 0);
    buffer_printf(path, "%c%s=%s", strchr(path->data, '?') ? '&' : '?', name, escaped);
    curl.free(escaped);
}

/* Each file goes under its path, since the names of folders can state a direction or a leg. */
json_t *service_post_form(struct service *service, const json_t *job, char *const *paths,
                          size_t count)
{
    CURL *owner = curl.easy_init();
    struct call call = {.method = "POST", .form = curl.mime_init(owner)};
    struct buffer text = {0};
    json_write(&text, job, 0);
    curl_mimepart *part = curl.mime_addpart(call.form);
    curl.mime_name(part, "job");
    curl.mime_data(part, text.data, text.size);
    for (size_t i = 0; i < count && !service->status; i++) {
        part = curl.mime_addpart(call.form);
        curl.mime_name(part, "file");
        if (curl.mime_filedata(part, paths[i]) != CURLE_OK)
            service->status = complain(EXIT_BAD_INPUT, "cannot read %s", paths[i]);
        curl.mime_filename(part, paths[i]);
    }
    json_t *record = service->status ? NULL : service_call_json(service, &call, "/v1/jobs");
    curl.mime_free(call.form);
    curl.easy_cleanup(owner);
    buffer_free(&text);
    return record;
}
