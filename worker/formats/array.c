#include "worker/formats/array.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/formats/format.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool is_array(struct text head)
{
    return text_starts(head, "\x93NUMPY");
}

/* What follows "'key':" in the dictionary, or an empty string. */
static const char *entry(const char *dictionary, const char *key)
{
    const char *found = strstr(dictionary, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

/* NULL, or what is wrong. */
static const char *read_dictionary(const char *dictionary, struct array *array)
{
    const char *type = entry(dictionary, "descr"), *shape = entry(dictionary, "shape");
    if (strlen(type) < 4 || !strchr("<>", type[0]) || !strchr("fiu", type[1]) ||
        !strchr("48", type[2]) || !strchr("'\"", type[3]))
        return "The array must hold plain floats or integers of 32 or 64 bits. Save it with "
               "astype(float).";
    size_t size[4] = {1, 1, 1, 1}, axes = 0;
    for (char *end; axes < COUNT_OF(size); shape = end) {
        shape += strspn(shape, "(L, ");
        size_t length = strtoul(shape, &end, 10);
        if (end == shape)
            break;
        size[axes++] = length;
    }
    if (axes > 3 || (axes == 3 && size[0] != size[1]))
        return "The array must have one or two axes, or be pymbar's u_kln: states, states, "
               "samples.";
    if (fmax((double)size[0], 1) * fmax((double)size[1], 1) * fmax((double)size[2], 1) >
        MAX_VALUES_READ)
        return "The array holds more than the limit of 100000000 values.";
    bool wide = size[1] > size[0] || !size[0], fortran = *entry(dictionary, "fortran_order") == 'T';
    *array =
        (struct array){type[0] == '>', type[1] == 'f', type[2] - '0',
                       size[wide],     size[!wide],    .stretch = wide == fortran ? 1 : size[wide]};
    if (axes == 3) {
        array->rows *= size[2];
        array->stretch = fortran ? size[0] : size[2];
        array->depth = size[2];
        array->interleaved = fortran;
    }
    if (!array->columns)
        *array = (struct array){.item_size = array->item_size, .columns = 1};
    return array->columns > MAX_COLUMNS ? "There are more than the limit of 1000 columns." : NULL;
}

/* Returns the dictionary, which the caller frees, and the size of the whole header; or NULL. */
static char *dictionary_of(struct text head, size_t *size)
{
    enum { VERSION = 6, LENGTH = 8, LONGEST_PREFIX = 12 };
    if (!is_array(head) || text_size(head) < LONGEST_PREFIX)
        return NULL;
    uint32_t length = 0;
    size_t prefix = LONGEST_PREFIX - (head.begin[VERSION] == 1 ? 2 : 0);
    memcpy(&length, head.begin + LENGTH, prefix - LENGTH);
    *size = prefix + length;
    return *size <= text_size(head) ? format_text("%.*s", (int)length, head.begin + prefix) : NULL;
}

size_t array_describe(struct text head, struct array *array, const char **why)
{
    size_t size = 0;
    char *dictionary = dictionary_of(head, &size);
    *why = dictionary ? read_dictionary(dictionary, array)
                      : "The header of the array is cut off or damaged.";
    free(dictionary);
    return *why ? 0 : size;
}

bool array_read_header(struct reading *reading, struct array *array)
{
    const char *why;
    size_t size = array_describe(input_peek(reading->input, HEAD_BYTES), array, &why);
    reading->input->held.begin += size;
    return size || REFUSE_FILE(reading, "%s", why);
}

static double item_at(const struct array *array, const char *bytes)
{
    union {
        uint64_t wide;
        uint32_t narrow;
        double f8;
        float f4;
    } item;
    if (array->item_size == 8) {
        memcpy(&item.wide, bytes, 8);
        item.wide = array->big_endian ? __builtin_bswap64(item.wide) : item.wide;
        return array->real ? item.f8 : (double)(int64_t)item.wide;
    }
    memcpy(&item.narrow, bytes, 4);
    item.narrow = array->big_endian ? __builtin_bswap32(item.narrow) : item.narrow;
    return array->real ? item.f4 : (double)(int32_t)item.narrow;
}

bool array_read_items(struct reading *reading, const struct array *array, struct series **series)
{
    struct input *input = reading->input;
    for (size_t row = 0; row < array->rows; row += array->stretch)
        for (size_t c = 0; c < array->columns; c++)
            for (size_t i = 0; i < array->stretch; i++, input->held.begin += array->item_size) {
                if (text_size(input->held) < array->item_size &&
                    text_size(input_peek(input, array->item_size)) < array->item_size)
                    return REFUSE_FILE(reading, "The array is cut off. Save or copy it again.");
                if (series[c] &&
                    !reading_add_work(reading, series[c], item_at(array, input->held.begin)))
                    return false;
            }
    return !text_size(input_peek(input, 1)) ||
           REFUSE_FILE(reading, "More data follow the array. Save one array in each file.");
}

/* NumPy pads a string with zeros, and keeps Unicode in four bytes a character. */
static json_t *ascii_of(struct text items)
{
    struct buffer text = {0};
    for (const char *c = items.begin; c < items.end; c++)
        buffer_append(&text, c, *c != '\0');
    json_t *string = json_lossy_string(text.size ? text.data : "");
    buffer_free(&text);
    return string;
}

json_t *array_lone_value(struct text whole)
{
    size_t size = 0;
    char *dictionary = dictionary_of(whole, &size);
    if (!dictionary)
        return NULL;
    const char *type = entry(dictionary, "descr");
    struct text items = {whole.begin + size, whole.end};
    struct array array = {0};
    json_t *value = NULL;
    if (*type && (type[1] == 'U' || type[1] == 'S'))
        value = ascii_of(items);
    else if (!read_dictionary(dictionary, &array) && text_size(items) == array.item_size)
        value = json_real(item_at(&array, items.begin));
    free(dictionary);
    return value;
}
