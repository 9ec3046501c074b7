#include "server/store/words.h"

#include "common/buffer.h"
#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unicase.h>
#include <unictype.h>
#include <unistr.h>

/* Unicode takes these for letters of their own, where people see an accent. */
static ucs4_t without_stroke(ucs4_t letter)
{
    static const uint32_t stroked[] = U"øłđħı";
    const uint32_t *found = u32_strchr(stroked, letter);
    return found ? (ucs4_t) "oldhi"[found - stroked] : letter;
}

static void append_folded(struct buffer *plain, const char *text, size_t size)
{
    uint8_t *folded = u8_casefold((const uint8_t *)text, size, NULL, UNINORM_NFKD, NULL, &size);
    for (size_t at = 0; folded && at < size;) {
        ucs4_t character;
        uint8_t bytes[4];
        at += u8_mbtouc(&character, folded + at, size - at);
        if (!uc_combining_class(character))
            buffer_append(plain, bytes, u8_uctomb(bytes, without_stroke(character), sizeof bytes));
    }
    free(folded);
}

/* Bytes that are no UTF-8 become U+FFFD. ASCII, which is most of any text, needs no tables. */
static char *fold(const char *text)
{
    struct buffer plain = {0};
    buffer_append(&plain, "", 0);
    for (size_t size; *text; text += size) {
        for (size = 0; !isascii(text[size]);)
            size++;
        if (size)
            append_folded(&plain, text, size);
        else
            buffer_append(&plain, &(char){(char)tolower(*text)}, size = 1);
    }
    return plain.data;
}

static size_t digits_at(const char *text)
{
    return strspn(text, "0123456789");
}

/* These two give its size in bytes, which is 0 if the text does not begin with one. */
static size_t number_at(const char *text)
{
    size_t size = digits_at(text);
    while (size && text[size] == '.' && digits_at(text + size + 1))
        size += 1 + digits_at(text + size + 1);
    return size;
}

static size_t letters_at(const char *text)
{
    const uint8_t *end = (const uint8_t *)text, *next;
    /* Beyond U+FFFF lie the emoji, which people put in names to find them by. */
    for (ucs4_t character; (next = u8_next(&character, end)); end = next)
        if (!uc_is_property_alphabetic(character) && character <= 0xFFFF)
            break;
    return (const char *)end - text;
}

char *words_of(const char *text)
{
    char *plain = fold(text);
    /* At worst each byte is a word. */
    char *words = allocate(2 * strlen(plain) + 1, 1), *end = words;
    for (const char *next = plain; *next;) {
        size_t size = number_at(next) + letters_at(next);
        if (size)
            end = mempcpy(stpcpy(end, " "), next, size);
        next += size ? size : (size_t)u8_strmblen((const uint8_t *)next);
    }
    free(plain);
    return words;
}

/* The count of its whole digits comes first, so that a longer number sorts later. The space ends
 * the decimals, and sorts before any further one. */
static void append_number(struct buffer *key, const char *number, size_t size)
{
    for (; *number == '0' && digits_at(number) > 1; size--)
        number++;
    buffer_printf(key, "%03zu%.*s ", digits_at(number), (int)size, number);
}

char *sort_key_of(const char *name)
{
    char *plain = fold(name);
    struct buffer key = {0};
    buffer_append(&key, "", 0);
    for (const char *next = plain; *next;) {
        size_t size = number_at(next);
        if (size)
            append_number(&key, next, size);
        else
            buffer_append(&key, next, size = 1);
        next += size;
    }
    free(plain);
    return key.data;
}
