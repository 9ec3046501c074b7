#include "worker/analysis/inputs.h"

#include "common/json.h"
#include "worker/formats/format.h"

#include <ctype.h>

json_t *group_name(const struct group *group)
{
    struct buffer name = {0};
    buffer_printf(&name, "%s%s", isdigit((unsigned char)*group->name) ? "run " : "",
                  *group->name ? group->name : "other");
    json_t *text = json_lossy_string(name.data);
    buffer_free(&name);
    return text;
}

static json_t *input_to_json(const struct reading *reading)
{
    static const char *const told_by[] = {"content", "name", "option", "order"};
    return json_pack("{so? ss ss ss s[] ss sn si si}", "name",
                     reading->format ? json_lossy_string(reading->name) : NULL, "format",
                     reading->format ? reading->format->name : "inline", "unit",
                     energy_unit_names[reading->unit], "reverse_sign",
                     reverse_sign_names[reading->reverse_sign], "holds", "direction_from",
                     told_by[reading->told_by], "run", "samples", 0, "discarded", 0);
}

static json_t *held_by(const struct dataset *dataset, const struct run *run)
{
    if (!dataset->has_windows)
        return json_string(direction_names[run->state.value[0] != FORWARD]);
    bool numbered = text_is(text_of(run->reading->components.name[0]), "state");
    return json_sprintf(numbered ? "state %s" : "λ = %s", lambda_label(&run->state).text);
}

static void add_once(json_t *list, json_t *text)
{
    size_t index;
    const json_t *known;
    json_array_foreach (list, index, known)
        if (json_equal(known, text))
            return;
    json_array_append(list, text);
}

static json_t *input_of(json_t *inputs, const struct dataset *dataset, const struct part *part)
{
    return json_array_get(inputs, part->reading - dataset->readings);
}

json_t *inputs_describe(const struct dataset *dataset)
{
    json_t *inputs = json_array();
    for (size_t f = 0; f < dataset->count; f++)
        json_array_append_new(inputs, input_to_json(&dataset->readings[f]));
    for (const struct member *member = dataset->members;
         member < dataset->members + dataset->member_count; member++) {
        struct group group;
        const char *leg = dataset->legs[member->leg].name,
                   *repeat = dataset->repeats[member->repeat].name;
        snprintf(group.name, sizeof group.name, "%.39s%s%.39s", leg, *leg && *repeat ? " " : "",
                 repeat);
        json_t *held = held_by(dataset, member->run);
        for (size_t i = 0; i < member->run->part_count; i++) {
            json_t *input = input_of(inputs, dataset, &member->run->parts[i]);
            add_once(json_object_get(input, "holds"), held);
            if (*group.name)
                json_object_set_new(input, "run", group_name(&group));
        }
        json_decref(held);
    }
    return inputs;
}

static void add_to_count(json_t *input, const char *key, size_t count)
{
    json_t *number = json_object_get(input, key);
    json_integer_set(number, json_integer_value(number) + (json_int_t)count);
}

void inputs_count(json_t *inputs, const struct dataset *dataset, const struct run *run,
                  const struct series *series, size_t discarded)
{
    const struct values *times = series_times(run, series);
    for (const struct part *part = run->parts; part < run->parts + run->part_count; part++) {
        size_t begin = values_below(times, part->from);
        size_t end = times->count            ? values_below(times, fmax(part->from, part->to))
                     : part->from < part->to ? series->work.count
                                             : 0;
        size_t first = discarded < begin ? begin : discarded < end ? discarded : end;
        add_to_count(input_of(inputs, dataset, part), "samples", end - first);
        add_to_count(input_of(inputs, dataset, part), "discarded", first - begin);
    }
}

json_t *inputs_passed_over(const struct dataset *dataset)
{
    json_t *names = json_array();
    json_array_extend(names, dataset->spec->passed_over);
    for (size_t f = 0; f < dataset->files.count; f++)
        if (dataset->files.file[f].passed_over)
            json_array_append_new(names, json_lossy_string(dataset->files.file[f].name));
    if (json_array_size(names))
        return names;
    json_decref(names);
    return NULL;
}
