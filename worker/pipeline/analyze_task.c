/* `analyze` is all of a work job: it reads the values or files, and writes the result, the plots
 * and, for a single step, the columns of work.csv. */
#include "worker/pipeline/analyze_task.h"
#include "common/memory.h"
#include "common/task/upload.h"
#include "worker/analysis/analysis.h"
#include "worker/combine/combine.h"
#include "worker/stored/names.h"

#include <stdlib.h>

struct stored_file {
    struct blob_set pieces;
    size_t begun;
    struct cursor piece;
};

static size_t read_stored(void *state, char *bytes, size_t room, struct problem *problem)
{
    (void)problem;
    struct stored_file *file = state;
    while (!file->piece.left && file->begun < file->pieces.count)
        file->piece = blob_payload(&file->pieces.blobs[file->begun++]);
    size_t size = file->piece.left < room ? file->piece.left : room;
    cursor_read(&file->piece, bytes, size);
    return size;
}

static void rewind_stored(void *state)
{
    struct stored_file *file = state;
    *file = (struct stored_file){.pieces = file->pieces};
}

static bool open_files(const struct assignment *assignment, struct stored_file *files,
                       struct source *sources, struct problem *problem)
{
    const struct work_spec *spec = &assignment->job->system.work;
    for (size_t f = 0; f < json_array_size(spec->files); f++) {
        struct job_file listed = work_spec_file(spec, f);
        files[f].pieces = file_pieces(assignment->inputs, f);
        sources[f] = (struct source){listed.name, read_stored, &files[f], rewind_stored};
        size_t stored = 0;
        for (size_t i = 0; i < files[f].pieces.count; i++)
            stored += blob_payload(&files[f].pieces.blobs[i]).left;
        if (stored != listed.bytes)
            refuse_file(problem, listed.name, 0,
                        "%zu of its %zu bytes are stored. Submit the job again with its files.",
                        stored, listed.bytes);
    }
    return !problem_found(problem);
}

static void put_work(struct assignment *assignment, const struct work *work,
                     enum direction direction)
{
    enum { PIECE = FILE_PIECE_BYTES / sizeof(double) };
    for (size_t first = 0; first < work->layout.rows; first += PIECE) {
        size_t count = work->layout.rows - first < PIECE ? work->layout.rows - first : PIECE;
        struct name name =
            piece_name(work_name((struct name){0}, false, 0, direction, 0), (long)first);
        blob_set_put(&assignment->outputs,
                     blob_seal(name.text, work->value + first, count * sizeof(double)));
    }
}

static void analyze_work(struct assignment *assignment, const struct source *sources,
                         struct problem *problem)
{
    struct study *study = study_load(&assignment->job->system.work, sources, problem);
    if (!study)
        return;
    struct analysis *analysis = analysis_of(study);
    for (int d = 0; d < DIRECTIONS && analysis->steps == 1; d++)
        put_work(assignment, &study_step(study, 0, d)->work, d);
    assignment_put_json(assignment, BLOB_PLOTS, analysis_plots(analysis));
    json_t *result = analysis_result(analysis, assignment->job, assignment_job_seconds(assignment));
    assignment_put_json(assignment, BLOB_RESULT, result);
    analysis_free(analysis);
    study_free(study);
}

static void analyze_combination(struct assignment *assignment, const struct source *sources,
                                struct problem *problem)
{
    json_t *plots, *result = combine(assignment->job, sources, &plots, problem);
    if (!result)
        return;
    combined_set_seconds(result, assignment_job_seconds(assignment));
    assignment_put_json(assignment, BLOB_PLOTS, plots);
    assignment_put_json(assignment, BLOB_RESULT, result);
}

void perform_analyze(struct assignment *assignment)
{
    const struct work_spec *spec = &assignment->job->system.work;
    struct problem problem = {};
    struct stored_file *files = allocate(json_array_size(spec->files), sizeof *files);
    struct source *sources = allocate(json_array_size(spec->files), sizeof *sources);
    if (open_files(assignment, files, sources, &problem))
        (spec->combination ? analyze_combination : analyze_work)(assignment, sources, &problem);
    free(sources);
    free(files);
    if (problem_found(&problem)) {
        assignment_fail(assignment, "%s", problem.detail);
        return;
    }
    assignment->outcome.operations = 1;
    assignment->outcome.operations_left = 0;
}

void prepare_analysis(struct assignment *assignment)
{
    if (assignment->job->system.work.files)
        assignment_add_task(assignment, "analyze", 1, json_pack("[s]", BLOBS_FILES), json_object());
    else
        perform_analyze(assignment);
}
