/* pmx integ*.dat, in kJ/mol: on each line the name of a transition's .xvg file and its work. The
 * reverse file carries the 0 -> 1 sign. */
#include "worker/formats/format.h"

/* Splits off the last word. A path may hold spaces. */
static bool split_row(struct text line, struct text *path, double *work)
{
    const char *c = line.end;
    while (c > line.begin && c[-1] != ' ' && c[-1] != '\t')
        c--;
    *path = text_trimmed((struct text){line.begin, c});
    return text_size(*path) && text_number((struct text){c, line.end}, '.', work);
}

static bool recognises(struct text head)
{
    for (struct text line, path; text_take_line(&head, &line);) {
        double work;
        line = text_trimmed(line);
        if (text_size(line) && *line.begin != '#')
            return split_row(line, &path, &work) && text_ends(path, ".xvg");
    }
    return false;
}

static void read_pmx(struct reading *reading)
{
    reading->unit = UNIT_KJ;
    reading->reverse_sign = SIGN_FORWARD;
    struct series *series = run_add_series(reading_add_run(reading), ROLE_UNDIRECTED);
    bool going = true, from_a = false, from_b = false;
    for (struct text line, path; going && reading_engine_line(reading, &line);) {
        double work;
        if (*line.begin == '#')
            continue;
        if (!split_row(line, &path, &work)) {
            reading_damaged(reading, "A row must be a file name and a work value.");
            continue;
        }
        reading->rows++;
        going = reading_add_work(reading, series, work);
        from_a |= text_has(path, "stateA/");
        from_b |= text_has(path, "stateB/");
    }
    /* pmx's own folders tell the direction. */
    if (from_a != from_b)
        series->role = from_a ? ROLE_FORWARD : ROLE_REVERSE;
}

const struct format format_pmx = {
    .name = "pmx",
    .content = CONTENT_PLAIN,
    .recognises = recognises,
    .read = read_pmx,
};
