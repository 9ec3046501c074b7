/* The decimal mark of a table, which must be the same in all its numbers. */
#pragma once

#include "common/job/work_spec.h"
#include "worker/formats/text.h"

struct marks {
    char mark;    /* 0 until a number has shown it */
    bool certain; /* it cannot be a separator of thousands */
    size_t doubtful_line;
};

struct marks marks_begin(enum decimal_mark given, char delimiter);

/* Notes the mark of a cell that is a number, and refuses another than before. */
bool marks_note(struct marks *marks, struct text cell, const char *file, size_t line,
                struct problem *problem);

/* After the last cell: refuses commas that may all set off thousands. */
bool marks_conclude(const struct marks *marks, const char *file, struct problem *problem);
