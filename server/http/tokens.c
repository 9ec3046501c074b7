/* The routes of tokens. */
#include "server/http/handlers.h"

#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/log.h"

#include <ctype.h>

static const char *read_user(const struct fields *fields)
{
    fields_require(fields, "user", "the name under which this token's jobs are filed");
    const char *user = fields_string(fields, "user", MAX_USER_BYTES);
    bool printable = user && *user;
    for (const char *c = user; printable && *c; c++)
        printable = !iscntrl((unsigned char)*c);
    if (!printable)
        fields_refuse(fields, "user", "user must be a name, without control characters.");
    return user;
}

bool create_token(struct request *request)
{
    json_t *document = request_document(request);
    if (!document)
        return false;
    struct problem problem = {0};
    struct fields fields = fields_open(document, "", &problem);
    fields_allow(&fields, (const char *[]){"user", "role", NULL});
    const char *user = read_user(&fields);
    enum role role = fields_choice(&fields, "role", role_names, ROLE_MEMBER);
    bool valid = !problem_found(&problem) || refuse_field(request, &problem);
    if (valid) {
        char token[TOKEN_SIZE];
        request->subject.first = tokens_add(user, role, token);
        json_t *description = tokens_describe(request->subject.first);
        json_object_set_new(description, "token", json_string(token));
        reply_json(request, 201, description);
    }
    json_decref(document);
    return valid;
}

void answer_new_token(struct request *request)
{
    long id = request->subject.first;
    if (request->repeated) {
        refuse(request, 409,
               "This Idempotency-Key has made token %ld, which is shown only once. If it was lost, "
               "delete it and make another.",
               id);
        return;
    }
    json_t *description = tokens_describe(id);
    const char *user = "", *role = "";
    json_unpack(description, "{ss ss}", "user", &user, "role", &role);
    log_event("token", "id=%d state=created user=%s role=%s", id, user, role);
    json_decref(description);
}

bool revoke_token(struct request *request)
{
    return tokens_delete(request->subject.first) || refuse(request, 404, "There is no such token.");
}

void answer_revocation(struct request *request)
{
    log_event("token", "id=%d state=revoked", request->subject.first);
    holds_end_for_token(request->subject.first);
    reply_no_content(request);
}

void answer_token_list(struct request *request)
{
    reply_json(request, 200, json_pack("{so}", "tokens", tokens_list()));
}
