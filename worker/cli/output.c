#include "worker/cli/output.h"

#include "common/controls.h"
#include "common/csv.h"
#include "common/json.h"
#include "common/memory.h"
#include "common/report_page.h"
#include "common/scan/table.h"
#include "worker/cli/commands.h"
#include "worker/cli/display.h"
#include "worker/cli/display_combination.h"
#include "worker/cli/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A report may replace a page, but not the data that a slip of the hand has named. */
static const char *obstacle_to_report(const char *path)
{
    char first = '<', *copy = format_text("%s", path);
    bool writable = *path && access(access(path, F_OK) ? dirname(copy) : path, W_OK) == 0;
    const char *obstacle = writable ? NULL : strerror(*path ? errno : ENOENT);
    free(copy);
    int file = obstacle ? -1 : open(path, O_RDONLY | O_NONBLOCK);
    if (file < 0)
        return obstacle;
    if (pread(file, &first, 1, 0) < 0 && errno == EISDIR)
        obstacle = strerror(errno);
    else if (first != '<' && !strcasestr(path, ".htm"))
        obstacle = "that file exists, and is no HTML page";
    close(file);
    return obstacle;
}

bool output_is_possible(const struct output *output)
{
    if (output->json && output->csv)
        return complain(false, "give --json or --csv, not both");
    if ((output->plots || output->results) && !output->json)
        return complain(false,
                        "--%s adds to what --json prints; --report FILE.html draws the figures",
                        output->plots ? "plots" : "results");
    const char *obstacle = output->report ? obstacle_to_report(output->report) : NULL;
    return !obstacle || complain(false, "cannot write the report %s: %s", output->report, obstacle);
}

int output_flush(void)
{
    return fflush(stdout) || ferror(stdout)
               ? complain(EXIT_FAILURE, "cannot write the result: %s", strerror(errno))
               : EXIT_SUCCESS;
}

/* A pipe or a file may end on a terminal too, so it is the same wherever it goes. */
static int output_with_escapes(const char *text, const char *kept)
{
    struct buffer escaped = {0};
    append_with_escapes(&escaped, text, kept);
    if (escaped.size)
        fwrite(escaped.data, 1, escaped.size, stdout);
    buffer_free(&escaped);
    return output_flush();
}

int output_json(const json_t *value)
{
    struct buffer text = {0};
    json_write(&text, value, 2);
    buffer_printf(&text, "\n");
    int status = output_with_escapes(text.data, "\n");
    buffer_free(&text);
    return status;
}

/* A daemon of an older version leaves the escapes to us. */
int output_csv(const struct buffer *text)
{
    return output_with_escapes(text->size ? text->data : "", CSV_CONTROLS);
}

static int write_report(const char *path, const json_t *result, const json_t *plots)
{
    struct buffer page = {0};
    report_page_append(&page, result, plots);
    FILE *file = fopen(path, "we");
    bool written = file && fwrite(page.data, 1, page.size, file) == page.size;
    if (file && fclose(file))
        written = false;
    int cause = errno;
    buffer_free(&page);
    return written ? EXIT_SUCCESS
                   : complain(EXIT_FAILURE, "The report cannot be written to %s: %s.", path,
                              strerror(cause));
}

/* NAME.html becomes NAME-ID.html. The id may come from a file, so only its number is used. */
static int write_report_of_row(const char *path, const json_t *row)
{
    json_t *result = json_copy(json_object_get(row, "result"));
    json_t *plots = json_incref(json_object_get(result, "plots"));
    json_object_del(result, "plots");
    const char *ending = strrchr(path, '.');
    if (!ending || strchr(ending, '/'))
        ending = path + strlen(path);
    char *own = format_text("%.*s-%lu%s", (int)(ending - path), path,
                            strtoul(string_at(row, "id"), NULL, 10), ending);
    int status = json_is_object(result) ? write_report(own, result, plots) : EXIT_SUCCESS;
    free(own);
    json_decref(plots);
    json_decref(result);
    return status;
}

void row_set_result(json_t *row, json_t *result)
{
    for (const char *const *key = headline_keys; *key; key++)
        json_object_set(row, *key, json_object_get(result, *key));
    json_object_set(row, "result", result ? result : json_null());
}

/* Those that were asked for. A saved table keeps the ones that it has. */
static const char *figures_to_add(const struct output *output, const json_t *rows)
{
    for (size_t i = 0; i < json_array_size(rows) && !output->figures; i++) {
        const json_t *row = json_array_get(rows, i);
        if (is_about_whole_phases(json_object_get(json_object_get(row, "result"), "job")))
            return json_object_get(row, "figures") ? NULL : figures_of_whole_phases;
    }
    return output->figures;
}

int output_table(const struct output *output, json_t *table)
{
    int status = EXIT_SUCCESS;
    size_t index;
    json_t *row;
    const char *wanted = figures_to_add(output, json_object_get(table, "rows"));
    json_array_foreach (json_object_get(table, "rows"), index, row) {
        json_t *result = json_object_get(row, "result");
        if (output->report && !status)
            status = write_report_of_row(output->report, row);
        if (wanted && result)
            json_object_set_new(row, "figures", scan_figures(result, wanted));
        if (!output->plots)
            json_object_del(result, "plots");
        bool is_scan = json_object_size(json_object_get(table, "vary"));
        if (output->json && is_scan && !output->results && !output->plots)
            json_object_del(row, "result");
    }
    json_t *figures = scan_figure_names(json_object_get(table, "rows"));
    if (output->figures && !json_object_size(figures))
        complain(0, "no job has a figure under %s; --figures all gives those that there are",
                 output->figures);
    json_decref(figures);
    if (output->json)
        return output_json(table) | status;
    if (output->csv) {
        struct buffer text = {0};
        scan_table_write_csv(&text, table);
        status |= output_csv(&text);
        buffer_free(&text);
        return status;
    }
    print_table(stdout, table);
    return output_flush() | status;
}

static int output_as_csv(const struct output *output, json_t *result)
{
    struct buffer text = {};
    if (write_combination_csv(&text, result)) {
        int status = output_csv(&text);
        buffer_free(&text);
        return status;
    }
    bool final = !json_is_false(json_object_get(result, "final"));
    json_t *row = scan_row(1, final ? "succeeded" : "cancelled", json_object());
    json_object_set(row, "name", json_object_get(json_object_get(result, "job"), "name"));
    row_set_result(row, result);
    json_t *table = json_pack("{s[o]}", "rows", row);
    int status = output_table(&(struct output){.csv = true, .figures = output->figures}, table);
    json_decref(table);
    return status;
}

int output_findings(const struct output *output, const json_t *result, const json_t *plots)
{
    json_t *copy = json_copy((json_t *)result);
    int status = output->report ? write_report(output->report, result, plots) : EXIT_SUCCESS;
    if (output->plots)
        json_object_set(copy, "plots", (json_t *)plots);
    if (output->json) {
        status |= output_json(copy);
    } else if (output->csv) {
        status |= output_as_csv(output, copy);
    } else {
        print_result(stdout, result);
        status |= output_flush();
    }
    json_decref(copy);
    return status;
}
