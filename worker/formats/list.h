/* A short table whose rows start with names: of edges, ligands or windows. */
#pragma once

#include "worker/formats/cells.h"
#include "worker/formats/marks.h"

struct list {
    const char *name;
    struct problem *problem;
    struct text rest;
    char delimiter;
    struct marks marks;

    /* The row last taken. A comment's cells are those after its "#". */
    size_t line;
    struct text row;
    bool is_comment;
    size_t count, numbers;
    struct text cells[MAX_COLUMNS + 1];
};

/* All of a source's text, which the caller frees. */
struct buffer list_load(struct source source, struct problem *problem);

/* The delimiter is the one that brings out so many `numbers` in the most rows. */
void list_open(struct list *list, const char *name, struct text text, size_t numbers,
               enum decimal_mark mark, struct problem *problem);

/* Takes the next row that has cells. False at the end, or with the problem set. */
bool list_next(struct list *list);

/* Empty beyond the last. */
struct text list_cell(const struct list *list, size_t column);

bool cell_is_number(struct text cell);

/* Refuses what is not a finite number. `meaning` is like "the centre". */
bool list_number(struct list *list, size_t column, const char *meaning, double *value);

/* A cell as a JSON string. */
json_t *list_text(const struct list *list, size_t column);

#define REFUSE_ROW(list, ...) refuse_file((list)->problem, (list)->name, (list)->line, __VA_ARGS__)
