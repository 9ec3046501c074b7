#include "worker/formats/topology/prmtop_flags.h"

#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>

constexpr size_t MOST_FLAGS = 1000;

const struct flag *prmtop_flag(const struct prmtop *prmtop, const char *name)
{
    for (size_t f = 0; f < prmtop->flag_count; f++)
        if (!strcmp(prmtop->flags[f].name.text, name))
            return &prmtop->flags[f];
    return nullptr;
}

bool prmtop_open(struct prmtop *prmtop, struct text_file file, struct remarks *remarks)
{
    *prmtop = (struct prmtop){.whole = {.file = file.name, .remarks = remarks}};
    for (struct line line = prmtop->whole; line_advance(&line, &file.text);) {
        if (!text_starts(line.rest, "%FLAG"))
            continue;
        struct label name = label_of(text_trimmed(text_after(line.rest, "%FLAG")));
        if (prmtop_flag(prmtop, name.text))
            return refuse_line(&line, "This is a second %%FLAG %s.", name.text);
        if (prmtop->flag_count == MOST_FLAGS)
            return refuse_line(&line, "There are more than the limit of %zu flags.", MOST_FLAGS);
        if (prmtop->flag_count)
            prmtop->flags[prmtop->flag_count - 1].body.end = line.rest.begin;
        APPEND(prmtop->flags, prmtop->flag_count, (struct flag){name, line, file.text});
    }
    return true;
}

void prmtop_close(struct prmtop *prmtop)
{
    for (size_t a = 0; a < prmtop->array_count; a++)
        free(prmtop->arrays[a]);
    free(prmtop->arrays);
    free(prmtop->flags);
}

struct values {
    struct line line;
    struct text unread;
    size_t width;
};

/* Of a format such as (5E16.8) or (20a4): the number after the letter. */
static size_t width_in(struct text format)
{
    const char *c = format.begin;
    while (c < format.end && !isalpha((unsigned char)*c))
        c++;
    size_t width = 0;
    for (c += c < format.end; c < format.end && isdigit((unsigned char)*c) && width < 1000; c++)
        width = 10 * width + (*c - '0');
    return width;
}

static bool open_values(const struct prmtop *prmtop, const char *name, struct values *values)
{
    const struct flag *flag = prmtop_flag(prmtop, name);
    *values = (struct values){.line = prmtop->whole};
    if (!flag)
        return refuse_line(&prmtop->whole, "There is no %%FLAG %s. Is the file cut off?", name);
    *values = (struct values){flag->heading, flag->body, 0};
    while (line_advance(&values->line, &values->unread) &&
           text_starts(values->line.rest, "%COMMENT"))
        continue;
    if (text_starts(values->line.rest, "%FORMAT"))
        values->width = width_in(text_after(values->line.rest, "%FORMAT"));
    values->line.rest.begin = values->line.rest.end;
    return values->width || refuse_line(&values->line, "%%FLAG %s lacks its %%FORMAT.", name);
}

static bool next_value(struct values *values, struct text *value)
{
    while (!line_has_more(&values->line) || text_starts(values->line.rest, "%COMMENT"))
        if (!line_advance(&values->line, &values->unread))
            return false;
    *value = take_columns(&values->line, values->width);
    return true;
}

size_t prmtop_count(struct prmtop *prmtop, const char *name)
{
    struct values values;
    size_t count = 0;
    if (open_values(prmtop, name, &values))
        for (struct text value; next_value(&values, &value);)
            count++;
    return count;
}

struct line prmtop_line(const struct prmtop *prmtop, const char *name, size_t index)
{
    struct values values;
    if (open_values(prmtop, name, &values))
        for (struct text value; next_value(&values, &value) && index--;)
            continue;
    return values.line;
}

/* Room for the section's values, if it has so many. */
static void *open_array(struct prmtop *prmtop, const char *name, size_t count, size_t size,
                        struct values *values)
{
    if (problem_found(&prmtop->whole.remarks->problem) || !open_values(prmtop, name, values))
        return nullptr;
    size_t found = prmtop_count(prmtop, name);
    if (found != count) {
        refuse_line(&prmtop_flag(prmtop, name)->heading,
                    "%%FLAG %s has %zu values, where %zu are due.", name, found, count);
        return nullptr;
    }
    void *array = allocate(count, size);
    APPEND(prmtop->arrays, prmtop->array_count, array);
    return array;
}

const double *prmtop_numbers(struct prmtop *prmtop, const char *name, size_t count)
{
    struct values values;
    double *numbers = open_array(prmtop, name, count, sizeof *numbers, &values);
    struct text value;
    for (size_t i = 0; numbers && next_value(&values, &value); i++)
        if (!expect_number(&values.line, value, name, &numbers[i]))
            return nullptr;
    return numbers;
}

const int *prmtop_integers(struct prmtop *prmtop, const char *name, size_t count, int least,
                           int most)
{
    struct values values;
    int *integers = open_array(prmtop, name, count, sizeof *integers, &values);
    struct text value;
    for (size_t i = 0; integers && next_value(&values, &value); i++)
        if (!expect_integer(&values.line, value, name, least, most, &integers[i]))
            return nullptr;
    return integers;
}

const struct label *prmtop_labels(struct prmtop *prmtop, const char *name, size_t count)
{
    struct values values;
    struct label *labels = open_array(prmtop, name, count, sizeof *labels, &values);
    struct text value;
    for (size_t i = 0; labels && next_value(&values, &value); i++)
        labels[i] = label_of(value);
    return labels;
}
