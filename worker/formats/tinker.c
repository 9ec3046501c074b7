/* Tinker's .bar, in kcal/mol: one step, as a block for each of its two states.
 *
 *     frames  temperature  title
 *     frame  energy in the first state  energy in the second  [volume]
 *
 * It names no states, so the files are chained in the order of their names. */
#include "common/memory.h"
#include "worker/formats/format.h"
#include "worker/formats/names.h"

enum { FRAME, ENERGY, MOST_FIELDS = 4 };

struct header {
    double frames, temperature;
};

/* The first own energies of each block, by which the file of the next step is known. */
struct fingerprints {
    double of[DIRECTIONS][2];
};

static bool read_header(struct text line, struct header *header)
{
    double values[2];
    size_t count = text_take_numbers(&line, values, COUNT_OF(values));
    if (count != 2 || !(values[0] >= 1 && values[1] > 0 && values[1] < 1e6))
        return false;
    *header = (struct header){values[0], values[1]};
    return values[0] == floor(values[0]);
}

static size_t width_of(struct text line, double frame)
{
    double row[MOST_FIELDS];
    size_t count = text_take_numbers(&line, row, MOST_FIELDS);
    return count >= 3 && row[FRAME] == frame && !text_size(text_trimmed(line)) ? count : 0;
}

static bool take_filled_line(struct text *head, struct text *line)
{
    while (text_take_line(head, line))
        if (text_size(*line = text_trimmed(*line)))
            return true;
    return false;
}

/* The number of columns in the rows; 0 if this is no such file. */
static size_t survey(struct text head)
{
    struct text line;
    struct header header;
    if (!take_filled_line(&head, &line) || !read_header(line, &header))
        return 0;
    /* Two of the first rows will do, as one may be damaged. */
    size_t width = 0, fitting = 0;
    for (int frame = 1; frame <= 3 && take_filled_line(&head, &line); frame++)
        if (width_of(line, frame)) {
            width = width_of(line, frame);
            fitting++;
        }
    return (double)fitting >= fmin(2, header.frames) ? width : 0;
}

static bool recognises(struct text head)
{
    return survey(head) > 0;
}

static bool open_block(struct reading *reading, struct header header)
{
    if (reading->run_count == DIRECTIONS)
        return REFUSE_LINE(reading,
                           "A third block starts here. Give each step as a file of its own.");
    if (reading->run_count && header.temperature != reading->temperature)
        return REFUSE_LINE(reading,
                           "The two states have different temperatures, %g and %g K. All "
                           "samples must be from one.",
                           reading->temperature, header.temperature);
    reading->temperature = header.temperature;
    double own = (double)reading->run_count;
    struct run *run = reading_add_run(reading);
    run->state = lambda_of(own);
    run_add_target(run, lambda_of(1 - own));
    return true;
}

static bool add_row(struct reading *reading, const double *row)
{
    size_t own = reading->run_count - 1;
    struct run *run = reading->runs[own];
    struct fingerprints *prints = reading->notes;
    if (run->series->work.count < COUNT_OF(*prints->of))
        prints->of[own][run->series->work.count] = row[ENERGY + own];
    reading->rows++;
    return reading_add_work(reading, run->series, row[ENERGY + !own] - row[ENERGY + own]);
}

static void read_tinker(struct reading *reading)
{
    size_t width = survey(input_peek(reading->input, HEAD_BYTES));
    reading->unit = UNIT_KCAL;
    reading->told_by = TOLD_BY_NAME;
    reading->notes = allocate(1, sizeof(struct fingerprints));
    component_names_read(&reading->components, 0, text_of("state"));
    struct header header = {0}, next;
    size_t last_size = 0; /* of a row; the next is mostly as long */
    double row[MOST_FIELDS] = {0}, frame = 0;
    bool going = width || REFUSE_FILE(reading, "This does not start as a Tinker .bar file does.");
    for (struct text line; going && reading_engine_line(reading, &line);) {
        /* A row that was cut after its first energy looks like a header. */
        if ((frame >= header.frames || text_size(line) != last_size) && read_header(line, &next) &&
            (frame >= header.frames || next.temperature == header.temperature)) {
            going = open_block(reading, header = next);
            frame = 0;
        } else if (reading->run_count && reading_row(reading, line, row, width, 0)) {
            going = add_row(reading, row);
            frame = row[FRAME];
            last_size = text_size(line);
        }
    }
    if (reading->run_count < DIRECTIONS || frame < header.frames)
        remark(reading->remarks, "cut_off_file", reading->name,
               "The file ends before the last frame of its second state. Check that it is whole.");
}

static bool share_frames(const struct reading *a, size_t block_of_a, const struct reading *b,
                         size_t block_of_b)
{
    const double *first = ((const struct fingerprints *)a->notes)->of[block_of_a],
                 *second = ((const struct fingerprints *)b->notes)->of[block_of_b];
    return block_of_a < a->run_count && block_of_b < b->run_count &&
           fabs(first[0] - second[0]) < 1e-3 && fabs(first[1] - second[1]) < 1e-3;
}

/* Whether the later file starts with the frames with which the earlier one ends. */
static bool goes_on(const struct reading *earlier, const struct reading *later)
{
    return share_frames(earlier, 1, later, 0);
}

static bool mirrors(const struct reading *earlier, const struct reading *later)
{
    return goes_on(earlier, later) && goes_on(later, earlier);
}

/* Refuses a file that does not go on from the one before it, if their frames show why. */
static bool check_heading(struct reading **files, size_t f)
{
    const struct reading *earlier = files[f - 1];
    bool starts = share_frames(earlier, 0, files[f], 0),
         ends = share_frames(earlier, 1, files[f], 1);
    if (starts && ends)
        return REFUSE_FILE(files[f], "This has the same step as %.120s. Give each step once.",
                           earlier->name);
    if (f > 1 && mirrors(files[f - 2], earlier))
        return REFUSE_FILE(
            earlier,
            "This mirrors %.120s: it has the same two states in reverse order, and so "
            "leads back. Give each step once.",
            files[f - 2]->name);
    return !(starts || ends) ||
           REFUSE_FILE(files[f],
                       "This %s in the same state as %.120s, so one of the two is mirrored: it has "
                       "its states in reverse order. Write it again with its trajectories swapped.",
                       starts ? "starts" : "ends", earlier->name);
}

static void number_states(struct reading *reading, double first)
{
    for (size_t r = 0; r < reading->run_count; r++) {
        reading->runs[r]->state.value[0] += first;
        reading->runs[r]->series->to.value[0] += first;
    }
}

/* A step that is missing would leave no other trace. */
static void chain(struct reading **files, size_t count)
{
    size_t shared = 0, consecutive = 0;
    for (size_t f = 1; f < count; f++) {
        if (!goes_on(files[f - 1], files[f]) && !check_heading(files, f))
            return;
        shared += goes_on(files[f - 1], files[f]);
        consecutive += path_number(files[f]->name) == path_number(files[f - 1]->name) + 1;
    }
    for (size_t f = 1; f < count; f++) {
        bool skips = path_number(files[f]->name) > path_number(files[f - 1]->name) + 1;
        bool goes = goes_on(files[f - 1], files[f]);
        if (!goes && (shared || (skips && consecutive)))
            REFUSE_FILE(files[f],
                        "This does not start in the state in which %.120s ends: a step between "
                        "them is missing, or the names are not in the order of the steps.",
                        files[f - 1]->name);
        else if (!goes)
            remark(files[f]->remarks, "order_of_files", files[f]->name,
                   "It shares no frames with the file before it, so only the order of the names "
                   "says that it is the next step. Check that none is missing.");
        else if (mirrors(files[f - 1], files[f]))
            remark(
                files[f]->remarks, "mirrored_step", files[f]->name,
                "It mirrors %.80s: it has the same two states in reverse order, so the two steps "
                "cancel in the sum. Unless that is meant, leave one out.",
                files[f - 1]->name);
        number_states(files[f], (double)f);
        if (goes && run_rows(files[f - 1]->runs[1]) == run_rows(files[f]->runs[0]))
            run_absorb(files[f - 1]->runs[1], files[f]->runs[0]);
    }
}

/* Each folder is a path of its own, unless each step has a folder. */
static void join(struct reading **readings, size_t count)
{
    bool folder_a_step = true, continued = false;
    for (size_t f = 0; f < count; f++) {
        if (readings[f]->format != &format_tinker)
            return;
        folder_a_step &= !f || !paths_share_folder(readings[f - 1]->name, readings[f]->name);
        continued |= f && goes_on(readings[f - 1], readings[f]);
    }
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && ((folder_a_step && continued) ||
                               paths_share_folder(readings[first]->name, readings[end]->name)))
            end++;
        chain(readings + first, end - first);
    }
}

const struct format format_tinker = {
    .name = "tinker",
    .content = CONTENT_ENGINE,
    .recognises = recognises,
    .read = read_tinker,
    .join = join,
};
