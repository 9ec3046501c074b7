#include "server/store/job_text.h"

#include "common/job/cost.h"
#include "common/json.h"

#include <string.h>

/* Removes every array of numbers, edges or windows from the value. True if there was one. */
static bool remove_tables(json_t *value)
{
    bool removed = false;
    size_t index;
    const char *key;
    json_t *member;
    void *next;
    json_array_foreach (value, index, member)
        removed |= remove_tables(member);
    json_object_foreach_safe(value, next, key, member)
    {
        bool is_work = !strcmp(key, "forward") || !strcmp(key, "reverse"); /* may open with "inf" */
        bool is_list =
            !strcmp(key, "edges") || !strcmp(key, "experiment") || !strcmp(key, "windows");
        if (json_is_number(json_array_get(member, 0)) ||
            ((is_work || is_list) && json_is_array(member)))
            removed |= json_object_del(value, key) == 0;
        else
            removed |= remove_tables(member);
    }
    return removed;
}

struct job_text job_text_of(const struct job *job, const json_t *given)
{
    struct job_text text = {.rough_seconds = job_rough_seconds(job)};
    if (given && job_is_simulated(job))
        json_write(&text.submission, given, 0);
    json_t *value = job_to_json(job);
    json_write(&text.outline, value, 0);
    if (remove_tables(value)) {
        text.document = text.outline;
        text.outline = (struct buffer){0};
        json_write(&text.outline, value, 0);
    }
    json_decref(value);
    return text;
}

void job_text_free(struct job_text *text)
{
    buffer_free(&text->document);
    buffer_free(&text->outline);
    buffer_free(&text->submission);
}
