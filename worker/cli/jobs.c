/* deltaf list, result and cancel: the jobs that a daemon has. */
#include "worker/cli/commands.h"
#include "worker/cli/deliver.h"
#include "worker/cli/display.h"
#include "worker/cli/text.h"

#include <stdlib.h>
#include <string.h>

static void print_page(struct service *service, const char *path, bool as_json)
{
    json_t *page = service_get(service, path);
    if (page && as_json) {
        service->status = output_json(page);
    } else if (page) {
        print_records(stdout, json_object_get(page, "jobs"));
        service->status = output_flush();
        if (*string_at(page, "next"))
            complain(0, "there are more: raise --limit, or add --after %s",
                     string_at(page, "next"));
    }
    json_decref(page);
}

static void list_jobs(struct service *service, const struct arguments *arguments)
{
    static const char *const filters[] = {"state", "verdict", "tag",   "owner", "scan",
                                          "sort",  "order",   "limit", "after", NULL};
    struct buffer path = {0};
    buffer_printf(&path, "/v1/jobs");
    for (const char *const *name = filters; *name; name++)
        add_parameter(&path, *name, argument(arguments, *name));
    add_parameter(&path, "q", argument(arguments, "search"));
    if (arguments->output.csv) {
        struct call call = {.method = "GET"};
        add_parameter(&path, "format", "csv");
        if (service_call(service, &call, path.data))
            service->status = output_csv(&call.reply);
        buffer_free(&call.reply);
    } else {
        print_page(service, path.data, arguments->output.json);
    }
    buffer_free(&path);
}

static bool are_ids(struct service *service, const struct arguments *arguments)
{
    enum { LONGEST_ID = 19 };
    for (int i = 0; i < arguments->count && !service->status; i++) {
        const char *id = arguments->operands[i];
        if (!*id || id[strspn(id, "0123456789")] || strlen(id) > LONGEST_ID)
            service->status =
                complain(EXIT_BAD_INPUT,
                         "\"%s\" is no id: those are the numbers that deltaf list shows", id);
    }
    return !service->status;
}

static void give_result(struct service *service, const struct arguments *arguments)
{
    if (are_ids(service, arguments))
        (argument(arguments, "scan") ? deliver_scan : deliver_job)(service, arguments->operands[0],
                                                                   arguments);
}

static void cancel_each(struct service *service, const struct arguments *arguments)
{
    if (!are_ids(service, arguments))
        return;
    const char *kind = argument(arguments, "scan") ? "scan" : "job";
    for (int i = 0; i < arguments->count; i++) {
        const char *id = arguments->operands[i];
        json_t *reply = service_post(service, phrase_of("/v1/%ss/%s/cancel", kind, id).text, NULL);
        if (reply && arguments->output.json)
            output_json(reply);
        else if (reply)
            printf("%s %s is cancelled\n", kind, id);
        json_decref(reply);
    }
    service->status = service->status ? service->status : output_flush();
}

int command_list(int argc, char **argv)
{
    return with_service(argc, argv, list_jobs);
}

int command_result(int argc, char **argv)
{
    return with_service(argc, argv, give_result);
}

int command_cancel(int argc, char **argv)
{
    return with_service(argc, argv, cancel_each);
}
