#include "worker/formats/marks.h"

#include <ctype.h>

struct marks marks_begin(enum decimal_mark given, char delimiter)
{
    static const char marks[] = {[MARK_POINT] = '.', [MARK_COMMA] = ','};
    return (struct marks){marks[given], given || delimiter == ';', 0};
}

/* Like "1,234" or "-12,345". */
static bool may_be_thousands(struct text cell, const char *comma)
{
    const char *digits = cell.begin;
    while (digits < comma && !isdigit((unsigned char)*digits))
        digits++;
    return cell.end - comma == 4 && comma > digits && comma - digits <= 3 && *digits != '0';
}

bool marks_note(struct marks *marks, struct text cell, const char *file, size_t line,
                struct problem *problem)
{
    const char *comma = memchr(cell.begin, ',', text_size(cell));
    char mark = comma ? ',' : memchr(cell.begin, '.', text_size(cell)) ? '.' : 0;
    if (mark && marks->mark && mark != marks->mark)
        return refuse_file(problem, file, line,
                           "\"%.*s\" has a %s, but the decimal mark is a %s. Write all numbers "
                           "alike, and without separators of thousands.",
                           QUOTED(cell), comma ? "comma" : "point", comma ? "point" : "comma");
    marks->mark = mark ? mark : marks->mark;
    if (comma && !may_be_thousands(cell, comma))
        marks->certain = true;
    else if (comma && !marks->doubtful_line)
        marks->doubtful_line = line;
    return true;
}

bool marks_conclude(const struct marks *marks, const char *file, struct problem *problem)
{
    return !marks->doubtful_line || marks->certain ||
           refuse_file(problem, file, marks->doubtful_line,
                       "The commas may mark decimals or thousands. Set decimal_mark "
                       "(--decimal-mark) to comma, or remove them.");
}
