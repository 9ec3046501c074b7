#include "server/http/parameters.h"

#include "common/json.h"
#include "common/json_text.h"
#include "common/texts.h"
#include "server/http/reply.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct parameter_check {
    struct request *request;
    const char *const *known;
    unsigned seen; /* a bit for each known one */
};

static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind, (void)value;
    struct parameter_check *check = context;
    if (!*name)
        return MHD_YES;
    int index = check->known ? index_of(name, check->known) : -1;
    if (index >= 0) {
        if (check->seen & 1U << index)
            return refuse(check->request, 400, "The parameter %s may be given only once.", name);
        check->seen |= 1U << index;
        return MHD_YES;
    }
    struct buffer list = {0};
    for (const char *const *known = check->known; known && *known; known++)
        buffer_printf(&list, "%s%s", list.size ? ", " : "", *known);
    refuse(check->request, 400, "Unknown parameter \"%.60s\". This route takes %s.", name,
           list.size ? list.data : "none");
    buffer_free(&list);
    return MHD_NO;
}

bool request_allow_parameters(struct request *request, const char *const *known)
{
    struct parameter_check check = {request, known, 0};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter, &check);
    return !request->status;
}

bool request_number(struct request *request, const char *name, double *value)
{
    const char *text = request_parameter(request, name);
    char *end;
    if (!text)
        return true;
    *value = strtod(text, &end);
    return (!*end && isfinite(*value) && *value >= 0) ||
           refuse(request, 400, "%s must be a number, 0 or more, not \"%.60s\".", name, text);
}

bool request_id(struct request *request, const char *name, long *value)
{
    const char *text = request_parameter(request, name);
    if (!text)
        return true;
    *value = id_from_text(text, strlen(text));
    return *value || refuse(request, 400, "%s must be copied from an earlier reply, not \"%.60s\".",
                            name, text);
}

bool request_choice(struct request *request, const char *name, const char *const *choices,
                    int *index)
{
    const char *text = request_parameter(request, name);
    if (!text)
        return true;
    *index = index_of(text, choices);
    if (*index >= 0)
        return true;
    struct buffer list = {0};
    for (int i = 0; choices[i]; i++)
        buffer_printf(&list, "%s%s", !i ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    refuse(request, 400, "%s must be %s, not \"%.60s\".", name, list.data, text);
    buffer_free(&list);
    return false;
}

bool request_wants_csv(struct request *request, bool *csv)
{
    const char *accepted = request_header(request, "Accept");
    int format = accepted && strcasestr(accepted, "text/csv");
    bool known = request_choice(request, "format", (const char *[]){"json", "csv", NULL}, &format);
    *csv = format;
    return known;
}

bool request_limit(struct request *request, long *limit)
{
    double size = DEFAULT_PAGE_SIZE;
    if (!request_number(request, "limit", &size))
        return false;
    if (size < 1 || size > MAX_PAGE_SIZE || size != floor(size))
        return refuse(request, 400, "limit must be a whole number from 1 to %d.", MAX_PAGE_SIZE);
    *limit = (long)size;
    return true;
}

static bool has_few_enough_parts(struct request *request, const char *text, size_t size)
{
    long values = 1, containers = 0;
    bool quoted = false;
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '"')
            quoted = !quoted;
        else if (quoted)
            i += text[i] == '\\';
        else if (text[i] == ',' || text[i] == ':')
            values++;
        else
            containers += text[i] == '[' || text[i] == '{';
    }
    /* Without commas or keys they can only be nested, and the parser stops early at that limit. */
    if (values > MAX_BODY_VALUES || (containers > MAX_BODY_CONTAINERS && values > 1))
        return refuse(request, 413,
                      "The body passes the limit of %d JSON keys and values, or of %d objects and "
                      "arrays. Send less at a time.",
                      MAX_BODY_VALUES, MAX_BODY_CONTAINERS);
    return true;
}

json_t *request_document(struct request *request)
{
    if (request_is_multipart(request) && !request->upload) {
        refuse(request, 415, "Send the JSON itself as the body, not a multipart form.");
        return NULL;
    }
    struct buffer copy = {0};
    struct cursor text = json_plain_text(request->body.bytes, request->body.size, &copy);
    struct problem problem = {0};
    json_t *document = has_few_enough_parts(request, text.next, text.left)
                           ? json_parse_document(text.next, text.left, &problem)
                           : NULL;
    if (problem_found(&problem))
        refuse(request, 400, "%s", problem.detail);
    buffer_free(&copy);
    return document;
}
