#include "common/report_page.h"

#include "common/embedded.h"
#include "common/json.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

static const char head[] =
    "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
    "script-src 'unsafe-inline' data:; style-src data:; img-src data:; base-uri 'none'; "
    "form-action 'none'; require-trusted-types-for 'script'\">\n"
    "<title>deltaf</title>\n";

static const char body[] =
    "</head>\n<body>\n<header class=\"masthead report\"><span class=\"brand\">deltaf</span>"
    "<button id=\"theme\" class=\"quiet\" type=\"button\"></button></header>\n<main></main>\n"
    "<noscript>This report needs JavaScript. Its source ends with the result as JSON.</noscript>\n";

static const char first_module[] = "web/report.js", import_start[] = " from \"";

/* What is left needs no escape in a URL, an attribute, a script or a JSON string. */
static void append_encoded(struct buffer *out, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < ' ' || byte > '~' || strchr("\"#%&<>?\\", byte))
            buffer_printf(out, "%%%02X", byte);
        else
            buffer_append(out, &byte, 1);
    }
}

static void append_file(struct buffer *out, const char *before, const char *type, const char *path,
                        const char *after)
{
    const struct embedded_file *file = embedded_find(path);
    buffer_printf(out, "%s\"data:%s;charset=utf-8,", before, type);
    append_encoded(out, file->bytes, file->size);
    buffer_printf(out, "\"%s\n", after);
}

/* The path of the module that `importer` calls "./name" or "../folder/name". */
static char *resolve(const char *importer, const char *name, size_t size)
{
    const char *end = name + size, *slash = strrchr(importer, '/');
    for (; *name == '.'; name = strchr(name, '/') + 1)
        if (name[1] == '.')
            slash = memrchr(importer, '/', (size_t)(slash - importer));
    return format_text("%.*s/%.*s", (int)(slash - importer), importer, (int)(end - name), name);
}

/* Adds a module and all that it imports to an import map. A data: URL has no folder, so each import
 * is rewritten to name its module's key in the map. */
static void add_module(json_t *imports, const char *path)
{
    if (json_object_get(imports, path))
        return;
    json_object_set_new(imports, path, json_null());
    struct buffer url = {0};
    buffer_printf(&url, "data:text/javascript;charset=utf-8,");
    const char *copied = embedded_find(path)->bytes;
    for (const char *name = copied; (name = strstr(name, import_start));) {
        name += strlen(import_start);
        if (strncmp(name, "./", 2) != 0 && strncmp(name, "../", 3) != 0)
            continue;
        append_encoded(&url, copied, (size_t)(name - copied));
        copied = strchr(name, '"');
        char *imported = resolve(path, name, (size_t)(copied - name));
        buffer_printf(&url, "%s", imported);
        add_module(imports, imported);
        free(imported);
    }
    append_encoded(&url, copied, strlen(copied));
    json_object_set_new(imports, path, json_string(url.data));
    buffer_free(&url);
}

/* Takes the value. With every "<" escaped, no text in it can end the script. */
static void append_json_script(struct buffer *out, const char *attributes, json_t *value)
{
    struct buffer text = {0};
    json_write(&text, value, 0);
    buffer_printf(out, "<script %s>", attributes);
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '<')
            buffer_printf(out, "\\u003c");
        else
            buffer_append(out, &text.data[i], 1);
    }
    buffer_printf(out, "</script>\n");
    buffer_free(&text);
    json_decref(value);
}

void report_page_append(struct buffer *out, const json_t *result, const json_t *plots)
{
    json_t *imports = json_object();
    add_module(imports, first_module);
    buffer_printf(out, "%s", head);
    append_file(out, "<link rel=\"icon\" href=", "image/svg+xml", "web/icon.svg", ">");
    append_file(out, "<link rel=\"stylesheet\" href=", "text/css", "web/page.css", ">");
    append_file(out, "<link rel=\"stylesheet\" href=", "text/css", "web/parts.css", ">");
    append_file(out, "<script src=", "text/javascript", "web/chart.min.js", "></script>");
    append_json_script(out, "type=\"importmap\"", json_pack("{so}", "imports", imports));
    buffer_printf(out, "<script type=\"module\">import \"%s\";</script>\n%s", first_module, body);
    append_json_script(out, "type=\"application/json\" id=\"data\"",
                       json_pack("{sO? sO?}", "result", result, "plots", plots));
    buffer_printf(out, "</body>\n</html>\n");
}
