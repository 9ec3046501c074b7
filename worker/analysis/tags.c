#include "worker/analysis/tags.h"

#include "worker/formats/names.h"

#include <ctype.h>
#include <string.h>

static const char *const repeat_words[] = {"rep",   "repl", "repeat", "replica", "replicate", "run",
                                           "trial", "seed", "copy",   "r",       NULL};
static const char *const counting_words[] = {"prod", "production", "md",      "sim", "part",
                                             "try",  "restart",    "batch",   "set", "work",
                                             "traj", "chunk",      "segment", "seg", NULL};
static const char *const sub_leg_words[] = {
    "coul",     "coulomb",   "elec", "ele", "electrostatics", "charge", "charges",   "decharge",
    "recharge", "discharge", "vdw",  "lj",  "sterics",        "vanish", "restraint", "restraints",
    "restrain", NULL};

enum environment environment_named(struct text word)
{
    const char *const *const words[] = {
        [IN_VACUUM] = (const char *[]){"vacuum", "gas", NULL},
        [AS_LIGAND] = (const char *[]){"ligand", "free", NULL},
        [IN_SOLVENT] = (const char *[]){"solvent", "solvated", "water", "unbound", NULL},
        [IN_COMPLEX] = (const char *[]){"complex", "protein", "bound", NULL},
    };
    enum environment environment = IN_COMPLEX;
    while (environment && !token_is_among(word, words[environment]))
        environment--;
    return environment;
}

static bool is_number(struct text token)
{
    return isdigit((unsigned char)*token.begin);
}

static void add_tag(struct tags *tags, struct text word, struct text number, const char *end)
{
    struct tag tag = {
        {text_size(word) ? word.begin : number.begin, text_size(number) ? number.end : word.end},
        word,
        number,
        0};
    for (const char *c = tag.text.end; c < end; c++)
        tag.depth += *c == '/';
    if (tags->count == MOST_TAGS)
        memmove(tags->tag, tags->tag + 1, --tags->count * sizeof tag);
    tags->tag[tags->count++] = tag;
}

void tags_read(struct tags *tags, const char *path)
{
    const struct text none = {path, path};
    struct text rest = {path, path_stem(path).end}, word = none;
    tags->count = 0;
    for (struct text token; name_take_token(&rest, &token);) {
        if (text_size(word) && memchr(word.end, '/', token.begin - word.end))
            word = none;
        if (is_number(token) || (text_size(token) == 1 && token_is_among(word, repeat_words))) {
            add_tag(tags, word, token, rest.end);
            word = none;
        } else {
            word = token_names_direction(token) ? none : token;
            if (text_size(word))
                add_tag(tags, word, none, rest.end);
        }
    }
}

bool tags_equal(const struct tag *a, const struct tag *b)
{
    return a->depth == b->depth && text_size(a->text) == text_size(b->text) &&
           !memcmp(a->text.begin, b->text.begin, text_size(a->text));
}

bool tags_have(const struct tags *tags, const struct tag *tag)
{
    for (size_t i = 0; i < tags->count; i++)
        if (tags_equal(&tags->tag[i], tag))
            return true;
    return false;
}

bool tag_names_repeat(const struct tag *tag)
{
    return token_is_among(tag->word, repeat_words);
}

bool tag_counts_runs(const struct tag *tag)
{
    return !text_size(tag->word) || tag_names_repeat(tag) ||
           token_is_among(tag->word, counting_words);
}

bool tag_names_leg(const struct tag *tag)
{
    return !text_size(tag->number) && (tag_names_sub_leg(tag) || environment_named(tag->word));
}

bool tag_names_sub_leg(const struct tag *tag)
{
    return !text_size(tag->number) && token_is_among(tag->word, sub_leg_words);
}
