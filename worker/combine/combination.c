#include "worker/combine/combination.h"

#include "common/texts.h"

#include <math.h>
#include <stdio.h>

/* Room is left for the combination's own warnings, which come last. */
enum { MOST_INHERITED = MAX_WARNINGS - 12 };

static void inherit_warning(struct combining *combining, const char *name, const json_t *given)
{
    struct judgement *judgement = &combining->judgement;
    json_t *code = json_object_get(given, "code");
    const char *text = json_string_value(json_object_get(given, "message"));
    if (!json_is_string(code) || !text)
        return;
    for (size_t i = 0; i < judgement->warning_count; i++) {
        char *message = judgement->warnings[i].message;
        size_t used = strlen(message), room = sizeof judgement->warnings->message - used;
        if (strcmp(judgement->warnings[i].code, json_string_value(code)) != 0)
            continue;
        if (room > strlen(name) + 32)
            snprintf(message + used, room, " Also in %s.", name);
        else if (!ends_with(message, " And in more.") && room > strlen(" And in more."))
            snprintf(message + used, room, " And in more.");
        return;
    }
    json_array_append(combining->codes, code);
    if (judgement->warning_count < MOST_INHERITED)
        judgement_warn(judgement, VERDICT_CONVERGED, json_string_value(code), "%.60s: %s", name,
                       text);
}

enum verdict combining_inherit(struct combining *combining, const char *name, const json_t *result)
{
    const char *named = json_string_value(json_object_get(result, "verdict"));
    enum verdict verdict = named ? VERDICT_UNCHECKED : VERDICT_CONVERGED;
    for (enum verdict known = 0; named && known < VERDICT_UNCHECKED; known++)
        verdict = strcmp(named, verdict_names[known]) ? verdict : known;
    combining->judgement.verdict = verdict_worse(combining->judgement.verdict, verdict);
    size_t index;
    const json_t *warning;
    json_array_foreach (json_object_get(result, "warnings"), index, warning)
        inherit_warning(combining, name, warning);
    return verdict;
}

bool combining_take_temperature(struct combining *combining, const char *name, double kelvin)
{
    if (kelvin && combining->kelvin && fabs(kelvin / combining->kelvin - 1) > 1e-4)
        return refuse_file(combining->problem, name, 0,
                           "This is at %g K, and the rest at %g K. A thermodynamic cycle closes "
                           "only at one temperature.",
                           kelvin, combining->kelvin);
    combining->kelvin = combining->kelvin ? combining->kelvin : kelvin;
    return true;
}

void combining_pass_over(struct combining *combining, const char *name)
{
    json_t *result = combining->result.object;
    if (!json_object_get(result, "passed_over"))
        json_object_set_new(result, "passed_over", json_array());
    json_array_append_new(json_object_get(result, "passed_over"), json_lossy_string(name));
}
