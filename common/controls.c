#include "common/controls.h"

#include <stdbool.h>
#include <string.h>

size_t control_size(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (*c < ' ' || *c == 0x7F)
        return 1;
    if (*c == 0xC2 && c[1] >= 0x80 && c[1] < 0xA0)
        return 2;
    /* U+2028 to U+202E and U+2066 to U+2069 break a line, or turn what follows around. */
    bool reorders = *c == 0xE2 && ((c[1] == 0x80 && c[2] >= 0xA8 && c[2] <= 0xAE) ||
                                   (c[1] == 0x81 && c[2] >= 0xA6 && c[2] <= 0xA9));
    return reorders ? 3 : 0;
}

static unsigned code_point(const char *text, size_t size)
{
    unsigned code = *text & (size == 1 ? 0x7F : 0x1F);
    for (size_t i = 1; i < size; i++)
        code = code << 6 | (text[i] & 0x3F);
    return code;
}

void append_with_escapes(struct buffer *out, const char *text, const char *kept)
{
    while (*text) {
        size_t plain = 0;
        while (text[plain] && (!control_size(text + plain) || strchr(kept, text[plain])))
            plain++;
        buffer_append(out, text, plain);
        text += plain;
        if (!*text)
            return;
        buffer_printf(out, "\\u%04x", code_point(text, control_size(text)));
        text += control_size(text);
    }
}
