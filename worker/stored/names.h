/* The blobs of a simulation, with S a state, CCC a chain, MM a map and N a first sample's number:
 *
 *     plan                    a record (record.h), like the next two
 *     chain/S/CCC             the configuration; replaced by each sample task
 *     tally/S/CCC             the sums of the current pass; likewise
 *     work/MM/S/CCC/N         production's work values: bare doubles, each in its own sign
 *     pilot/work/MM/S/CCC/N   the same for a pilot
 *     pilot/radii/S/CCC/N     bare floats, for psi_star
 *     pilot/points/S/CCC/N    a record of configurations, to train a learned map on
 *
 * In a staged job `plan` says where the steps lie, and each step has all of the above in its folder
 * step/KK/. Numbers are padded with zeros, so that name order is the order of sampling.
 *
 * A job about whole phases has only records, with P a phase and SSSS a window of its path:
 *
 *     plan                    where the search stands
 *     route/P                 the windows
 *     walker/P/end/SSSS/CCCC  the configuration of the end or a side
 *     walker/P/path/SSSS/CCCC the same further out
 *     sums/P/SSSS/CCCC        what that chain has measured
 *
 * Either kind may have found its box too small (tasks/small_box.h), and then has JSON:
 *
 *     plan/reach/system       takes the place of the job's `system`, for a shorter cut-off
 *     plan/reach/room         the box that maps are fitted into
 *     plan/next_reach/...     the same, until the job has started anew with them */
#pragma once

#include "common/task/blob.h"

#define BLOB_PLAN "plan"
#define BLOBS_REACH BLOB_PLAN "/reach/"
#define BLOBS_NEXT_REACH BLOB_PLAN "/next_reach/"
#define BLOBS_CHAIN "chain/"
#define BLOBS_TALLY "tally/"
#define BLOBS_WORK "work/"
#define BLOBS_PILOT "pilot/"
#define BLOBS_RADII BLOBS_PILOT "radii/"
#define BLOBS_POINTS BLOBS_PILOT "points/"
#define BLOBS_PATH "route/"
#define BLOBS_WINDOW_CHAIN "walker/"
#define BLOBS_SUMS "sums/"

struct name {
    char text[MAX_BLOB_NAME + 1];
};

/* Where a step's blobs lie. That of a job in one step is empty. */
struct name step_folder(int step);

struct name name_in(struct name folder, const char *name);
struct name chain_name(struct name folder, const char *family, int state, long chain);
struct name work_name(struct name folder, bool pilot, size_t map, int state, long chain);
struct name piece_name(struct name prefix, long first_sample);

struct name path_name(int phase);
struct name chains_folder(int phase, bool on_path);
struct name sums_folder(int phase);
struct name window_name(struct name folder, long window, long chain);
