#include "worker/formats/lambda.h"

#include "common/buffer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int lambda_compare(const struct lambda *a, const struct lambda *b)
{
    for (size_t i = 0; i < a->components && i < b->components; i++)
        if (a->value[i] != b->value[i])
            return a->value[i] < b->value[i] ? -1 : 1;
    return (a->components > b->components) - (a->components < b->components);
}

bool lambda_equal(const struct lambda *a, const struct lambda *b)
{
    return lambda_compare(a, b) == 0;
}

double lambda_sum(const struct lambda *lambda)
{
    double sum = 0;
    for (size_t c = 0; c < lambda->components; c++)
        sum += lambda->value[c];
    return sum;
}

bool lambda_is_between(const struct lambda *lambda, const struct lambda *a, const struct lambda *b)
{
    for (size_t i = 0; i < lambda->components; i++)
        if ((lambda->value[i] - a->value[i]) * (lambda->value[i] - b->value[i]) > 0)
            return false;
    return lambda->components == a->components;
}

bool lambda_round(double value, double *rounded)
{
    *rounded = round(value * 1e4) / 1e4 + 0.0;
    return fabs(value) < 1e100;
}

static bool take_item(struct text *rest, const char *separators, struct text *item)
{
    while (rest->begin < rest->end && strchr(separators, *rest->begin))
        rest->begin++;
    item->begin = rest->begin;
    while (rest->begin < rest->end && !strchr(separators, *rest->begin))
        rest->begin++;
    item->end = rest->begin;
    return text_size(*item) > 0;
}

bool lambda_append(struct lambda *lambda, struct text text)
{
    size_t before = lambda->components;
    for (struct text word; take_item(&text, " \t(),\"[]", &word);) {
        double value;
        if (text_is(word, "to"))
            continue;
        if (lambda->components == MAX_LAMBDA_COMPONENTS || !text_number(word, '.', &value) ||
            !lambda_round(value, &lambda->value[lambda->components]))
            return false;
        lambda->components++;
    }
    return lambda->components > before;
}

void component_names_read(struct component_names *names, size_t first, struct text text)
{
    for (struct text name; first < MAX_LAMBDA_COMPONENTS && take_item(&text, "(),=\"", &name);) {
        name = text_trimmed(name);
        if (text_size(name))
            snprintf(names->name[first++], sizeof *names->name, "%.*s", QUOTED(name));
    }
}

struct label lambda_label(const struct lambda *lambda)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s", lambda->components > 1 ? "(" : "");
    for (size_t i = 0; i < lambda->components; i++)
        buffer_printf(&text, "%s%g", i ? ", " : "", lambda->value[i]);
    struct label label;
    snprintf(label.text, sizeof label.text, "%s%s", text.data, lambda->components > 1 ? ")" : "");
    buffer_free(&text);
    return label;
}
