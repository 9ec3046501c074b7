#include "worker/formats/names.h"

#include "common/buffer.h"
#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *const plain_words[DIRECTIONS][12] = {
    {"forward", "forwards", "fwd", "forw", "fw", "wf", NULL},
    {"reverse", "reversed", "rev", "backward", "backwards", "back", "bwd", "bkwd", "bck", "bw",
     "wr", NULL},
};

/* These are found without regard to what stands between their letters: state_A, 0-to-1. */
static const char *const phrases[DIRECTIONS][6] = {
    {"statea", "0to1", "atob", "a2b", NULL},
    {"stateb", "1to0", "btoa", "b2a", NULL},
};

/* A letter could mean anything, so it counts only if every file has one, and both sides occur. */
static const char *const letters[DIRECTIONS][3] = {{"f", NULL}, {"r", "b", NULL}};

static const char *const packed_suffixes[] = {".gz", ".bz2", ".xz", ".zst", NULL};

static const char *const part_words[] = {
    "part", "restart", "restarted", "cont", "continued", "continuation", "seg", "segment", NULL};

static bool is_letter(char c)
{
    return isalpha((unsigned char)c) || (unsigned char)c >= 0x80;
}

static bool is_digit(char c)
{
    return isdigit((unsigned char)c);
}

bool name_take_token(struct text *rest, struct text *token)
{
    const char *c = rest->begin;
    while (c < rest->end && !is_letter(*c) && !is_digit(*c))
        c++;
    token->begin = c;
    bool (*belongs)(char) = c < rest->end && is_digit(*c) ? is_digit : is_letter;
    while (c < rest->end && belongs(*c) &&
           !(c > token->begin && isupper((unsigned char)*c) && islower((unsigned char)c[-1])))
        c++;
    token->end = rest->begin = c;
    return text_size(*token) > 0;
}

char *name_in_plain_signs(struct text name)
{
    static const char *const signs[][2] = {
        {"（", "("}, {"）", ")"}, {"［", "["},     {"］", "]"},     {"【", "["},
        {"】", "]"}, {"／", "/"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u3000", " "}};
    char *plain = allocate(text_size(name) + 1, 1);
    for (char *out = plain; name.begin < name.end; out++) {
        size_t i = 0;
        while (i < COUNT_OF(signs) && !text_starts(name, signs[i][0]))
            i++;
        *out = *(i < COUNT_OF(signs) ? signs[i][1] : name.begin);
        name.begin += i < COUNT_OF(signs) ? strlen(signs[i][0]) : 1;
    }
    return plain;
}

bool token_is_among(struct text token, const char *const *words)
{
    while (*words && !text_is(token, *words))
        words++;
    return *words != NULL;
}

bool token_names_direction(struct text token)
{
    return token_is_among(token, plain_words[FORWARD]) ||
           token_is_among(token, plain_words[REVERSE]);
}

/* Takes the first tokens of the text, if they spell one of the direction's phrases. */
static bool take_phrase(struct text *text, enum direction direction)
{
    for (const char *const *phrase = phrases[direction]; *phrase; phrase++) {
        struct text rest = *text, token;
        const char *left = *phrase;
        while (*left && name_take_token(&rest, &token) && text_size(token) <= strlen(left) &&
               !strncasecmp(token.begin, left, text_size(token)))
            left += text_size(token);
        if (!*left) {
            *text = rest;
            return true;
        }
    }
    return false;
}

static bool states(struct text name, enum direction direction, bool by_letter)
{
    for (struct text token; name_take_token(&name, &token);) {
        if (token_is_among(token, by_letter ? letters[direction] : plain_words[direction]))
            return true;
        if (!by_letter && take_phrase(&(struct text){token.begin, name.end}, direction))
            return true;
    }
    return false;
}

static enum role direction_in(struct text name, bool by_letter)
{
    bool forward = states(name, FORWARD, by_letter), reverse = states(name, REVERSE, by_letter);
    return forward == reverse ? ROLE_UNDIRECTED : forward ? ROLE_FORWARD : ROLE_REVERSE;
}

/* Like "forward", "stateB" or "rev.tar.gz", and unlike "forward_flux_paper" or "back_up". */
static bool is_only_direction(struct text name)
{
    struct text first, next;
    char *own = format_text("%.*s", (int)text_size(name), name.begin);
    name.end = path_names_archive(own) ? name.begin + text_size(path_stem(own)) : name.end;
    free(own);
    return name_take_token(&name, &first) &&
           (!name_take_token(&name, &next) ||
            (text_is(first, "state") && !name_take_token(&name, &next)));
}

/* The name nearest to the file decides. Of the folders that all files share, only the innermost
 * counts, and only if it says nothing else: the others tell where the project is kept. */
static enum role direction_of(const char *path, size_t shared, bool by_letter)
{
    for (const char *end = path + strlen(path); end > path;) {
        const char *slash = memrchr(path, '/', end - path);
        struct text name = {slash ? slash + 1 : path, end};
        if (end < path + shared)
            return !by_letter && is_only_direction(name) ? direction_in(name, false)
                                                         : ROLE_UNDIRECTED;
        if (direction_in(name, by_letter) != ROLE_UNDIRECTED)
            return direction_in(name, by_letter);
        end = slash ? slash : path;
    }
    return ROLE_UNDIRECTED;
}

size_t paths_shared_folder(const char *const *paths, size_t count)
{
    size_t shared = text_size(path_folder(paths[0]));
    for (size_t f = 1; f < count; f++)
        while (shared && (strncmp(paths[0], paths[f], shared) != 0 || paths[0][shared - 1] != '/'))
            shared--;
    return shared;
}

void names_directions(const char *const *paths, size_t count, enum role *directions)
{
    size_t shared = paths_shared_folder(paths, count), found[ROLE_UNDIRECTED + 1] = {0};
    bool any_word = false;
    for (size_t f = 0; f < count; f++) {
        found[direction_of(paths[f], shared, true)]++;
        any_word |= direction_of(paths[f], shared, false) != ROLE_UNDIRECTED;
    }
    bool by_letter = !any_word && found[FORWARD] && found[REVERSE] && !found[ROLE_UNDIRECTED];
    for (size_t f = 0; f < count; f++)
        directions[f] = direction_of(paths[f], shared, by_letter);
}

struct text path_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return (struct text){path, slash ? slash + 1 : path};
}

static struct text without_suffix(struct text name, const char *suffix)
{
    name.end -= text_ends(name, suffix) ? strlen(suffix) : 0;
    return name;
}

static struct text unpacked_name(const char *path)
{
    struct text name = text_of(path_folder(path).end);
    for (const char *const *suffix = packed_suffixes; *suffix; suffix++)
        name = without_suffix(name, *suffix);
    return name;
}

struct text path_stem(const char *path)
{
    struct text name = unpacked_name(path);
    const char *dot = memrchr(name.begin, '.', text_size(name));
    if (dot && dot > name.begin && dot + 1 < name.end && is_letter(dot[1]))
        name.end = dot;
    return name;
}

struct text path_suffix(const char *path)
{
    return (struct text){path_stem(path).end, unpacked_name(path).end};
}

bool path_names_archive(const char *path)
{
    static const char *const suffixes[] = {".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".zip", NULL};
    return token_is_among(path_suffix(path), suffixes);
}

bool paths_share_folder(const char *a, const char *b)
{
    size_t size = text_size(path_folder(a));
    return size == text_size(path_folder(b)) && !memcmp(a, b, size);
}

bool path_has_suffix(const char *path, const char *suffix)
{
    return text_ends(unpacked_name(path), suffix);
}

bool path_is_hidden(const char *path)
{
    const char *name = path_folder(path).end;
    return *name == '.' || *name == '#' || path_has_suffix(name, "~") ||
           path_has_suffix(name, ".bak") || path_has_suffix(name, ".old");
}

bool path_lies_hidden(const char *path)
{
    for (const char *name = path; name; name = text_after(text_of(name), "/").begin)
        if ((*name == '.' && strncmp(name, "../", 3) != 0) || !strncmp(name, "__MACOSX/", 9))
            return true;
    return false;
}

long path_number(const char *path)
{
    enum { MOST_DIGITS = 9 };
    long number = -1;
    for (struct text rest = {path, path_stem(path).end}, token; name_take_token(&rest, &token);)
        if (is_digit(*token.begin))
            number = text_size(token) <= MOST_DIGITS ? strtol(token.begin, NULL, 10) : -1;
    return number;
}

int paths_compare(const char *a, const char *b)
{
    char *first = format_text("%.*s", (int)(path_stem(a).end - a), a);
    char *second = format_text("%.*s", (int)(path_stem(b).end - b), b);
    int order = strverscmp(first, second);
    free(first);
    free(second);
    return order ? order : strcmp(a, b);
}

static char *words_of(const char *path, bool as_pattern)
{
    struct buffer words = {0};
    bool after_part = false, after_mark = false;
    buffer_append(&words, "", 0);
    for (struct text rest = {path, unpacked_name(path).end}, token;
         name_take_token(&rest, &token);) {
        bool counts_parts = after_part && is_digit(*token.begin);
        after_part = token_is_among(token, part_words);
        if (after_part || counts_parts)
            continue;
        struct text onward = {token.begin, rest.end};
        bool is_phrase =
            as_pattern && (take_phrase(&onward, FORWARD) || take_phrase(&onward, REVERSE));
        rest = is_phrase ? onward : rest;
        bool mark =
            is_phrase || (as_pattern && (is_digit(*token.begin) || token_names_direction(token)));
        if (!mark || !after_mark)
            buffer_printf(&words, "%.*s ", mark ? 1 : (int)text_size(token),
                          mark ? "#" : token.begin);
        after_mark = mark;
    }
    return words.data;
}

char *path_without_part(const char *path)
{
    return words_of(path, false);
}

char *path_pattern(const char *path)
{
    return words_of(path, true);
}

/* The place of the one number in which two lists of words differ; 0 if they are the same, and
 * negative if they differ in anything else. */
static long differing_number(struct text a, struct text b)
{
    long found = 0, place = 1;
    for (struct text own, other; text_take_word(&a, &own) + text_take_word(&b, &other); place++) {
        if (text_size(own) == text_size(other) && !memcmp(own.begin, other.begin, text_size(own)))
            continue;
        if (found || !is_digit(*own.begin) || !is_digit(*other.begin))
            return -1;
        found = place;
    }
    return found;
}

bool paths_are_one_series(const char *const *paths, size_t count)
{
    char *first = path_without_part(paths[0]);
    long place = 0;
    size_t folders = 1;
    for (size_t f = 1; f < count && place >= 0; f++) {
        char *own = path_without_part(paths[f]);
        long found = differing_number(text_of(first), text_of(own));
        place = !found ? place : !place || found == place ? found : -1;
        folders += found && !paths_share_folder(paths[f - 1], paths[f]);
        free(own);
    }
    free(first);
    return place >= 0 && folders != DIRECTIONS;
}

bool path_ends_in(const char *path, const char *end)
{
    size_t length = strlen(path), tail = strlen(end);
    return length >= tail && !strcmp(path + length - tail, end) &&
           (length == tail || path[length - tail - 1] == '/');
}
