#include "server/dispatch/slurm_tools.h"

#include "common/memory.h"
#include "common/texts.h"
#include "server/dispatch/command.h"
#include "server/log.h"
#include "server/options.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A user's defaults for these would hide jobs, or make more than one of each. */
static const char *const unwanted_variables[] = {"SQUEUE_", "SCANCEL_",
                                                 "SBATCH_ARRAY_INX=", "SBATCH_WAIT=", NULL};

/* Parts of the reasons for which waiting does not help. */
static const char *const hopeless_reasons[] = {
    "JobHeld",         "NeverSatisfied",     "BadConstraints",     "Invalid", "NotAllowed",
    "PartitionConfig", "PartitionTimeLimit", "PartitionNodeLimit", "PerJob",  NULL};

static struct command command;
static char **job_environment, **query_environment;
static char own_jobs[32];

static struct {
    char cluster[CLUSTER_NAME_SIZE];
    void (*submitted)(const char *failure, long id, const char *cluster);
    void (*sighted)(const struct slurm_sighting *);
    void (*listed)(const char *failure);
    void (*cancelled)(void);
} call;

/* The daemon's own, with the settings in place of any namesakes. One without `=` only removes. */
static char **environment_with(char *const *settings)
{
    struct buffer kept = {0};
    for (char **variable = environ; *variable; variable++) {
        bool dropped = false;
        for (const char *const *start = unwanted_variables; *start; start++)
            dropped |= starts_with(*variable, *start);
        for (char *const *setting = settings; *setting; setting++) {
            size_t length = strcspn(*setting, "=");
            dropped |= !strncmp(*variable, *setting, length) && (*variable)[length] == '=';
        }
        buffer_append(&kept, variable, dropped ? 0 : sizeof *variable);
    }
    for (; *settings; settings++)
        buffer_append(&kept, settings, strchr(*settings, '=') ? sizeof *settings : 0);
    buffer_append(&kept, settings, sizeof *settings);
    return (char **)kept.data;
}

void slurm_tools_open(char *const *settings)
{
    job_environment = environment_with(settings);
    query_environment = environment_with((char *[]){"SLURM_CLUSTERS", NULL});
    snprintf(own_jobs, sizeof own_jobs, "--user=%u", getuid());
}

void slurm_tools_close(void)
{
    command_stop(&command);
}

const char *slurm_clusters_named(void)
{
    const char *named = getenv(getenv("SBATCH_CLUSTERS") ? "SBATCH_CLUSTERS" : "SLURM_CLUSTERS");
    for (const char *const *option = options.slurm.sbatch_options; *option; option++) {
        const char *text = *option;
        size_t length = starts_with(text, "-M") ? strlen("-M") : strcspn(text, "=");
        if (starts_with(text, "-M") ||
            (starts_with(text, "--cluster") && length <= strlen("--clusters")))
            named = text[length] ? text + length + (text[length] == '=') : option[1];
    }
    return named;
}

/* "ID", "ID;CLUSTER", or the sentence of a wrapper that drops --parsable. 0 for another line. */
static long read_submission(const char *line, char cluster[CLUSTER_NAME_SIZE])
{
    static const char sentence[] = "Submitted batch job ", place[] = " on cluster ";
    line += starts_with(line, sentence) ? strlen(sentence) : 0;
    char *rest;
    long id = strtol(line, &rest, 10);
    size_t joint = *rest == ';' ? 1 : starts_with(rest, place) ? strlen(place) : 0;
    if (!isdigit((unsigned char)*line) || (*rest && !joint) || strchr(rest + joint, ' '))
        return 0;
    snprintf(cluster, CLUSTER_NAME_SIZE, "%s", rest + joint);
    return id;
}

static void take_submission(bool succeeded, char *output)
{
    char *failure = succeeded ? format_text("sbatch named no job: %.300s", output)
                              : format_text("sbatch refused to start a worker: %.300s", output);
    long id = 0;
    for (char *line; succeeded && (line = strsep(&output, "\n"));) {
        text_make_plain(line);
        long named = read_submission(line, call.cluster);
        id = named ? named : id;
    }
    call.submitted(id ? NULL : failure, id, call.cluster);
    free(failure);
}

void slurm_submit(const char *name, const char *script,
                  void (*submitted)(const char *failure, long id, const char *cluster))
{
    const struct slurm_options *site = &options.slurm;
    const char *fixed[] = {"sbatch",    "--parsable",   "--ntasks=1", "--output=/dev/null",
                           "--chdir=/", "--export=ALL", "--time",     site->time};
    const char *arguments[COUNT_OF(fixed) + MAX_SBATCH_OPTIONS + 9];
    const char **next = mempcpy(arguments, fixed, sizeof fixed);
    if (site->partition) {
        *next++ = "--partition";
        *next++ = site->partition;
    }
    if (site->account) {
        *next++ = "--account";
        *next++ = site->account;
    }
    for (const char *const *option = site->sbatch_options; *option; option++)
        *next++ = *option;
    memcpy(next, (const char *[]){"--job-name", name, "--wrap", script, NULL}, 5 * sizeof *next);
    call.submitted = submitted;
    command_start(&command, arguments, job_environment, take_submission);
}

static enum slurm_standing standing_of(const char *state, const char *reason)
{
    if (!strcmp(state, "RUNNING") || !strcmp(state, "CONFIGURING"))
        return SLURM_RUNNING;
    bool held = strstr(state, "HOLD") || !strcmp(state, "SPECIAL_EXIT");
    if (!held && strcmp(state, "PENDING") != 0)
        return SLURM_LEAVING;
    for (const char *const *part = hopeless_reasons; *part; part++)
        if (strstr(reason, *part))
            return SLURM_STUCK;
    return held || strcasestr(reason, "held") || strstr(reason, "JobHold") ? SLURM_SPOILT
                                                                           : SLURM_PENDING;
}

/* Lines are "ID|STATE|REASON|NAME". Anything else is a wrapper's talk. */
static void take_listed_line(char *line)
{
    text_make_plain(line);
    const char *id = strsep(&line, "|"), *state = strsep(&line, "|"), *reason = strsep(&line, "|");
    if (line && isdigit((unsigned char)*id))
        call.sighted(&(struct slurm_sighting){strtol(id, NULL, 10), standing_of(state, reason),
                                              call.cluster, line, reason});
}

static void take_listing(bool succeeded, char *output)
{
    char *failure = succeeded ? NULL : format_text("squeue failed: %.300s", output);
    for (char *line; succeeded && (line = strsep(&output, "\n"));)
        take_listed_line(line);
    call.listed(failure);
    free(failure);
}

void slurm_list(const char *cluster, void (*sighted)(const struct slurm_sighting *),
                void (*listed)(const char *failure))
{
    snprintf(call.cluster, sizeof call.cluster, "%s", cluster);
    call.sighted = sighted;
    call.listed = listed;
    command_start(&command,
                  (const char *[]){"squeue", own_jobs, "--all", "--noheader",
                                   "--format=%i|%T|%r|%j", *cluster ? "--clusters" : NULL, cluster,
                                   NULL},
                  query_environment, take_listing);
}

static void take_cancellation(bool succeeded, char *output)
{
    if (!succeeded)
        log_event("slurm", "state=uncancelled reason=%s", output);
    call.cancelled();
}

void slurm_cancel(const char *cluster, const long *ids, long count, void (*cancelled)(void))
{
    char (*texts)[24] = allocate(count, sizeof *texts);
    const char **arguments = allocate(count + 6, sizeof *arguments), **next = arguments;
    *next++ = "scancel";
    *next++ = "--quiet";
    *next++ = own_jobs;
    if (*cluster) {
        *next++ = "--clusters";
        *next++ = cluster;
    }
    for (long i = 0; i < count; i++) {
        snprintf(texts[i], sizeof *texts, "%ld", ids[i]);
        *next++ = texts[i];
    }
    call.cancelled = cancelled;
    command_start(&command, arguments, query_environment, take_cancellation);
    free(arguments);
    free(texts);
}
