/* What the names of files, folders and columns say. */
#pragma once

#include "worker/formats/run.h"

/* Takes the next run of letters or of digits. A capital after a small letter starts a new one. */
bool name_take_token(struct text *rest, struct text *token);

/* A copy, which the caller frees, with the brackets, slashes and spaces of other keyboards in
 * ASCII. */
char *name_in_plain_signs(struct text name);

/* Whether the token is in the NULL-terminated list, in any case. */
bool token_is_among(struct text token, const char *const *words);

/* Whether the token is a word such as "forward" or "bwd". */
bool token_names_direction(struct text token);

/* The direction that each of the paths states, or ROLE_UNDIRECTED. */
void names_directions(const char *const *paths, size_t count, enum role *directions);

/* The folder with its last slash, and the name without it and without its extensions. */
struct text path_folder(const char *path);
struct text path_stem(const char *path);

/* Like ".xvg", also of "dhdl.xvg.gz"; empty if there is none. */
struct text path_suffix(const char *path);

bool path_names_archive(const char *path);

bool paths_share_folder(const char *a, const char *b);

/* The length of the folder that all of the paths lie below. */
size_t paths_shared_folder(const char *const *paths, size_t count);

/* Whether the path ends so, in any case and apart from a ".gz" or the like. */
bool path_has_suffix(const char *path, const char *suffix);

/* Whether the path is this one, or that below some folder. */
bool path_ends_in(const char *path, const char *end);

/* Like ".git", or GROMACS's backup "#dhdl.xvg.1#". Only the last name of the path counts. */
bool path_is_hidden(const char *path);

/* Whether the file or any folder of the path is hidden. */
bool path_lies_hidden(const char *path);

/* The last whole number in the stem, or else in the folder; negative if there is none. */
long path_number(const char *path);

/* The order in which people count: run2 before run10, and fwd.out before fwd-2.out. */
int paths_compare(const char *a, const char *b);

/* The words and numbers of the path, without those that count the parts of a run: md.xvg and
 * md.part0002.xvg give the same. The caller frees it. */
char *path_without_part(const char *path);

/* The same with one mark for any numbers and directions: what the files of a set have in common. */
char *path_pattern(const char *path);

/* Whether the paths differ, apart from their parts, in one number at most, which counts runs. Two
 * folders, such as lambda0 and lambda1, may as well be two directions. */
bool paths_are_one_series(const char *const *paths, size_t count);
