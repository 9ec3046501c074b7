/* Text as searching and sorting see it: without case or accents, and with forms such as "₂" and
 * "ﬁ" spelt out. The database holds what these functions gave, so a change to them needs a
 * migration that empties job_words. */
#pragma once

/* Its words, each after a space: "Éthane_rho0.8" has " ethane rho 0.8". A word is a run of letters,
 * or a number with its decimal point. The caller frees it. */
char *words_of(const char *text);

/* Text whose bytes sort as people sort names: "run 2" before "run 10", and "0.25" before "0.5".
 * The caller frees it. */
char *sort_key_of(const char *name);
