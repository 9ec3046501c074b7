#include "worker/formats/edge_names.h"

#include "common/memory.h"

struct ends {
    struct text from, to; /* `to` is empty if the name has no such cut */
};

static struct text without_prefix(struct text name)
{
    return text_starts(name, "edge_") ? text_after(name, "edge_") : name;
}

static struct ends cut_at_mark(struct text name)
{
    static const char *const marks[] = {"~", "->", "→", ">>", "_to_", "-to-", " to ", "--"};
    name = without_prefix(name);
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        struct text to = text_after(name, marks[i]);
        if (to.begin && to.begin - strlen(marks[i]) > name.begin)
            return (struct ends){
                text_trimmed((struct text){name.begin, to.begin - strlen(marks[i])}),
                text_trimmed(to)};
    }
    return (struct ends){};
}

bool plainly_names_edge(struct text name)
{
    return text_starts(name, "edge_") || text_size(cut_at_mark(name).to);
}

static size_t count_of(struct text text, char sign)
{
    size_t count = 0;
    for (const char *c = text.begin; c < text.end; c++)
        count += *c == sign;
    return count;
}

/* In ejm_31-ejm_42 it is the hyphen, and in CAT-13a_CAT-17g the underscore. */
static char separator_of(struct text name)
{
    size_t hyphens = count_of(name, '-'), underscores = count_of(name, '_');
    return !underscores || (hyphens == 1 && underscores % 2 == 0) ? '-' : '_';
}

/* At the separator with this number, from 0. */
static struct ends cut_at(struct text name, size_t number)
{
    char separator = separator_of(name);
    for (const char *c = name.begin; c < name.end; c++)
        if (*c == separator && !number--)
            return (struct ends){{name.begin, c}, {c + 1, name.end}};
    return (struct ends){};
}

static size_t cuts_of(struct text name)
{
    return count_of(name, separator_of(name));
}

static json_int_t times_seen(const json_t *halves, struct text half)
{
    return json_integer_value(json_object_getn(halves, half.begin, text_size(half)));
}

static void count_halves(json_t *halves, struct text name)
{
    for (size_t cut = 0; cut < 2 * cuts_of(name); cut++) {
        struct ends ends = cut_at(name, cut / 2);
        struct text half = cut % 2 ? ends.to : ends.from;
        json_object_setn_new(halves, half.begin, text_size(half),
                             json_integer(times_seen(halves, half) + 1));
    }
}

/* The one cut both of whose halves other edges have too. */
static struct ends cut_by_company(const json_t *halves, struct text name)
{
    struct ends found = {};
    size_t fitting = 0;
    for (size_t cut = 0; cut < cuts_of(name); cut++) {
        struct ends ends = cut_at(name, cut);
        if (cuts_of(name) == 1 ||
            (times_seen(halves, ends.from) > 1 && times_seen(halves, ends.to) > 1)) {
            found = ends;
            fitting++;
        }
    }
    return fitting == 1 ? found : (struct ends){};
}

/* Empty if the edge has its ends already. */
static struct text name_to_split(const json_t *edge)
{
    const char *name = json_string_value(json_object_get(edge, "name"));
    return without_prefix(text_of(name && !json_object_get(edge, "from") ? name : ""));
}

bool edges_split_names(json_t *edges, struct problem *problem)
{
    json_t *halves = json_object(), *counted = json_object(), *edge;
    size_t index, cuts = 0;
    bool alike = true; /* then the cut is in the middle */
    json_array_foreach (edges, index, edge) {
        struct text name = name_to_split(edge);
        if (!text_size(name) || text_size(cut_at_mark(name).to) ||
            json_object_get(counted, name.begin))
            continue;
        json_object_set_new(counted, name.begin, json_true());
        count_halves(halves, name);
        alike &= cuts_of(name) % 2 && (!cuts || cuts == cuts_of(name));
        cuts = cuts_of(name);
    }
    json_array_foreach (edges, index, edge) {
        struct text name = name_to_split(edge);
        struct ends ends = cut_at_mark(name);
        if (json_object_get(edge, "from") || problem_found(problem))
            continue;
        if (!text_size(ends.to))
            ends = alike ? cut_at(name, cuts / 2) : cut_by_company(halves, name);
        if (!text_size(ends.from) || !text_size(ends.to)) {
            refuse_file(problem, json_string_value(json_object_get(edge, "source")), 0,
                        "\"%.*s\" does not show the two ligands of an edge. Name it like A~B.",
                        QUOTED(name));
            continue;
        }
        json_object_set_new(edge, "from", json_stringn(ends.from.begin, text_size(ends.from)));
        json_object_set_new(edge, "to", json_stringn(ends.to.begin, text_size(ends.to)));
    }
    json_decref(halves);
    json_decref(counted);
    return !problem_found(problem);
}
