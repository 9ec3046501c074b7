/* GET /v1/jobs/{id}/difference: one job's answer minus another's. */
#include "server/http/handlers.h"

#include "common/headline.h"
#include "common/json.h"
#include "server/http/parameters.h"
#include "server/http/reply.h"
#include "server/http/results.h"

#include <math.h>

/* The errors are taken as independent. `key` is that of the value. */
static json_t *subtract(const json_t *one, const json_t *other, const char *key)
{
    double error = hypot(json_figure_at(one, "error"), json_figure_at(other, "error"));
    return json_pack("{so so}", key,
                     json_figure(json_figure_at(one, key) - json_figure_at(other, key)), "error",
                     json_figure(error));
}

/* Each result is in molar units at its own temperature. */
static json_t *subtract_physical(const json_t *one, const json_t *other)
{
    if (!json_is_object(one) || !json_is_object(other))
        return json_null();
    json_t *difference = json_object();
    for (const char *const *unit = molar_unit_keys; *unit; unit++)
        json_object_set_new(
            difference, *unit,
            subtract(json_object_get(one, *unit), json_object_get(other, *unit), "delta_f"));
    return difference;
}

static bool agree_in(const json_t *one, const json_t *other, const char *key)
{
    return json_equal(json_object_get(one, key), json_object_get(other, key));
}

static json_t *subtract_found(const json_t *result, const json_t *other_result)
{
    json_t *one = headline_found(result), *other = headline_found(other_result);
    bool alike = agree_in(one, other, "quantity") && agree_in(one, other, "unit");
    json_t *difference = alike ? json_copy(one) : json_null();
    if (alike)
        json_object_update_new(difference, subtract(one, other, "value"));
    json_decref(one);
    json_decref(other);
    return difference;
}

/* delta_f is another quantity for a phase, for a coexistence, and for all other jobs. */
static bool have_same_headline(const json_t *result, const json_t *other_result)
{
    const json_t *one = json_object_get(result, "job");
    const json_t *other = json_object_get(other_result, "job");
    return (!is_about_whole_phases(one) && !is_about_whole_phases(other)) ||
           agree_in(json_object_get(one, "system"), json_object_get(other, "system"), "type");
}

static json_t *difference_of(const json_t *result, const json_t *other)
{
    if (!have_same_headline(result, other))
        other = NULL;
    json_t *difference = subtract(result, other, "delta_f");
    json_object_set_new(
        difference, "physical",
        subtract_physical(json_object_get(result, "physical"), json_object_get(other, "physical")));
    json_object_set_new(difference, "found", subtract_found(result, other));
    return difference;
}

void answer_difference(struct request *request)
{
    struct job_status status;
    long from = 0;
    if (!find_job(request, &status) || !request_id(request, "from", &from))
        return;
    if (!from) {
        refuse(request, 400, "Give the job to subtract, as in ?from=12.");
        return;
    }
    if (!jobs_status(from, &status)) {
        refuse(request, 404, "There is no job %ld. It may have been deleted.", from);
        return;
    }
    json_t *result = load_result(request->subject.first), *other = load_result(from);
    if (result && other)
        reply_json(request, 200, difference_of(result, other));
    else
        refuse(request, 409, "Job %ld has no result.", result ? from : request->subject.first);
    json_decref(result);
    json_decref(other);
}
