#include "server/http/request.h"

#include <stdlib.h>
#include <string.h>

static const char *lookup(const struct request *request, enum MHD_ValueKind kind, const char *name)
{
    const char *value = MHD_lookup_connection_value(request->connection, kind, name);
    return value && *value ? value : NULL;
}

const char *request_header(const struct request *request, const char *name)
{
    return lookup(request, MHD_HEADER_KIND, name);
}

const char *request_parameter(const struct request *request, const char *name)
{
    return lookup(request, MHD_GET_ARGUMENT_KIND, name);
}

size_t request_declared_length(const struct request *request)
{
    const char *text = request_header(request, "Content-Length");
    return text ? strtoul(text, NULL, 10) : 0;
}

bool request_is_head(const struct request *request)
{
    return !strcmp(request->method, "HEAD");
}

bool request_is_multipart(const struct request *request)
{
    const char *type = request_header(request, "Content-Type");
    return type && !strncasecmp(type, "multipart/", strlen("multipart/"));
}
