#include "worker/cli/help.h"

#include "common/memory.h"
#include "common/spelling.h"
#include "worker/cli/commands.h"
#include "worker/cli/text.h"

#include <string.h>

#define OPTIONS(...) ((const struct option_spec[]){__VA_ARGS__, {0}})

static const struct option_spec result_options[] = {
    {"json", NULL, "print JSON instead of a summary"},
    {"plots", NULL, "with --json, put its plots into each result"},
    {"csv", NULL, "print CSV, a line a job"},
    {"report", "FILE", "also write one HTML page with the figures"},
    {0},
};

static const struct option_spec table_options[] = {
    {"figures", "LIST", "more columns in a table: all, or paths like states.0.pressure"},
    {"results", NULL, "with --json, put its result into each row of a scan"},
    {0},
};

static const struct option_spec limit_options[] = {
    {"target-error", "E", "stop at this standard error, in kT"},
    {"samples", "N", "stop at this many samples in each direction"},
    {"max-seconds", "S", "stop after this much CPU time in all"},
    {0},
};

static const struct option_spec seed_option[] = {{"seed", "N", "use this seed, not the job's"},
                                                 {0}};

static const struct option_spec workers_option[] = {
    {"workers", "N", "processes to use (default: one a core); the numbers stay the same"},
    {0},
};

static const struct option_spec daemon_options[] = {
    {"url", "URL", "the daemon (default: DELTAF_URL, or " DEFAULT_URL ")"},
    {0},
};

static const struct option_spec access_options[] = {
    {"token-file", "FILE", "holds your token (default: DELTAF_TOKEN holds it)"},
    {"ca-file", "FILE",
     "the only certificates to trust (default: DELTAF_CA_FILE, or the system's)"},
    {0},
};

const struct option_spec work_options[] = {
    {"unit", "U", "kT (default), kJ/mol, kcal/mol, eV, zJ, hartree, reduced, ..."},
    {"temperature", "T", "in kelvin; for reduced, kT in the unit of the work"},
    {"reverse-sign", "S", "own (default), or forward if reverse work has the 0 to 1 sign"},
    {"discard", "D", "drop this share (0 to 0.9) of each run's start, or auto"},
    {"column", "C", "the column with the work, by name or by number from 1"},
    {"forward-column", "C", "the same for the forward direction"},
    {"reverse-column", "C", "the same for the reverse direction"},
    {"decimal-mark", "M", "point or comma"},
    {"combine", "HOW", "several runs of one state: pool as repeats, or add as legs"},
    {"skip-other-files", "[=BOOL]", "pass over files that hold no work, as in a folder"},
    {0},
};

static const struct option_spec difference_options[] = {
    {"minus", "FILE...", "subtract the leg in these files or folders"},
    {"boresch", "LIST", "add the standard-state term: r,θA,θB and six force constants; or a .top"},
    {"boresch-units", "U",
     "\"kJ/mol nm\" (default) or \"kcal/mol angstrom\"; angles are in degrees"},
    {"boresch-direction", "D", "the difference is binding, or unbinding (default: by its sign)"},
    {0},
};

const struct option_spec network_options[] = {
    {"min-error", "E", "take each edge's error to be at least this, in the result's unit"},
    {"output-unit", "U", "give the result in this unit (default: that of the edges)"},
    {0},
};

const struct option_spec profile_options[] = {
    {"unit", "U", "of energy in the force constants: kJ/mol, kcal/mol, kT, ..."},
    {"temperature", "T", "in kelvin; for reduced, kT in that unit"},
    {"range", "A:B", "of the profile (default: what the windows cover)"},
    {"bins", "N", "so many (default: two a window, and at least 20)"},
    {"period", "P", "of a periodic coordinate, such as 360 (default: that in PLUMED's header)"},
    {"zero", "X", "the profile is 0 in this bin (default: in the lowest)"},
    {"discard", "D", "drop this share (0 to 0.9) of each run's start, or auto"},
    {"column", "C", "the column with the coordinate, by name or by number from 1"},
    {"decimal-mark", "M", "point or comma"},
    {0},
};

static const struct option_spec submit_options[] = {
    {"submit", NULL, "run it on the daemon, which keeps it, and wait for the result"},
    {"name", "TEXT", "name the job"},
    {"tag", "TEXT", "tag the job; may be repeated"},
    {0},
};

static const struct command commands[] = {
    {"run",
     "JOB.json",
     command_run,
     "run a job, batch or scan without a daemon",
     "Runs a job, a batch or a scan on this machine; - reads it from standard input.\n"
     "Ctrl-C or SIGTERM prints the result so far. Limits given here replace the job's.\n",
     {OPTIONS({"save", "STATE", "keep this file up to date, for deltaf resume"}), limit_options,
      seed_option, workers_option, result_options, table_options}},
    {"resume",
     "STATE",
     command_resume,
     "go on with a saved run, or extend it",
     "Goes on from the file of run --save, to the same numbers as without the break, and keeps\n"
     "it up to date. Limits given here extend the run, and can only move outward.\n",
     {limit_options, workers_option, result_options, table_options}},
    {"validate",
     "JOB.json",
     command_validate,
     "check a job, and print it filled in, with its cost",
     "Checks a job, batch or scan, and prints it as JSON with its defaults and rough cost.\n",
     {OPTIONS({"json", NULL, "print nothing but the JSON, even in a terminal"}), limit_options,
      seed_option}},
    {"substances",
     "",
     command_substances,
     "list the substances that a job can name",
     "Lists the substances that a job's fluid or solute can name, with the source of each model.\n",
     {OPTIONS({"json", NULL, "print them as JSON, with their sites"})}},
    {"energy",
     "TOPOLOGY COORDINATES",
     command_energy,
     "print a structure's energy, to check how its files are read",
     "Prints the energy of one structure by kind, in kJ/mol. The topology is GROMACS's .top or\n"
     ".itp, or AMBER's .prmtop; the coordinates are .gro, .pdb, .inpcrd or .rst7. In their box,\n"
     "charges are summed by Ewald's method, and Lennard-Jones terms have no shift and no tail.\n",
     {OPTIONS({"vacuum", NULL, "take no box and no cut-off"},
              {"cutoff", "R", "of Lennard-Jones terms, in Å or as \"1.2 nm\" (default: 10)"},
              {"define", "NAME", "define this macro, or NAME=VALUE; may be repeated"},
              {"include", "DIR", "also look for included files here; may be repeated"},
              {"json", NULL, "print JSON instead of a summary"}, {"csv", NULL, "print CSV"})}},
    {"analyze",
     "FILE...",
     command_analyze,
     "estimate from your own samples, in files or folders",
     "Estimates from the output of GROMACS (windows, expanded ensembles, switches), AMBER,\n"
     "NAMD, LAMMPS, GOMC, SOMD, Tinker, Desmond, pmx or PLUMED, from pymbar's u_kn and N_k, from\n"
     "alchemlyb's tables, or from work in columns, CSV, JSON, .npy or .npz; also under gzip,\n"
     "bzip2, xz or zstd. A folder, tar or zip stands for every work file in it. Names such as\n"
     "forward and backward give the direction; two plain files without them are forward, then\n"
     "reverse. Windows may come in any order, and run1/, run2/ are repeats. The options are for\n"
     "what the files do not say themselves.\n"
     "A --minus B subtracts one leg from another, each with its repeats and sub-legs.\n"
     "Other units are J/mol, cal/mol, meV, Ry, J and \"pN nm\".\n",
     {work_options, difference_options, result_options}},
    {"network",
     "FILE...",
     command_network,
     "fit a value to each ligand of a network of edges",
     "Fits the ligands' free energies to their edges, checks the cycles, and proposes edges to "
     "run.\n"
     "It reads tables with the columns from, to, value and error, also as cinnabar, OpenFE and "
     "pmx\n"
     "write them; saved results named like A~B.json; and folders with one like A~B/ for each "
     "edge,\n"
     "which may hold complex/ and solvent/.\n",
     {OPTIONS({"experiment", "FILE", "compare with this table of name, value and error"},
              {"reference", "NAME[=V]", "fix this ligand at V, or at 0 (default: the mean is 0)"},
              {"jobs", NULL, "the operands are the ids of a daemon's jobs, named like A~B"}),
      network_options, work_options, result_options, submit_options, daemon_options,
      access_options}},
    {"profile",
     "WINDOWS",
     command_profile,
     "find a free-energy profile from umbrella sampling",
     "Finds the free energy along a coordinate by MBAR. WINDOWS has a line for each window, as "
     "for\n"
     "WHAM: its file, its centre, and the k of k (x - centre)^2 / 2. The files are plain columns,\n"
     "GROMACS's pullx.xvg, PLUMED's COLVAR or Colvars' trajectories. The centre and k are in the\n"
     "coordinate's own unit.\n",
     {profile_options, result_options, submit_options, daemon_options, access_options}},
    {"fit",
     "FILE...",
     command_fit,
     "find an enthalpy and entropy, or a critical point, from a scan",
     "Fits results of one system at several temperatures. Free energies give the enthalpy, "
     "entropy\n"
     "and heat capacity. The coexistence of liquid and vapour gives the critical point.\n"
     "The files are what deltaf run --save or --json has written.\n",
     {OPTIONS({"at", "T", "give the enthalpy at this temperature (default: 25 C, or the middle)"},
              {"scan", NULL, "the operand is the id of a daemon's scan"},
              {"jobs", NULL, "the operands are the ids of a daemon's jobs"}),
      result_options, submit_options, daemon_options, access_options}},
    {"show",
     "FILE",
     command_show,
     "print or draw a saved result, table or run",
     "Prints what --json or --save has written, or a result or scan fetched from the daemon.\n",
     {result_options, table_options}},
    {"submit",
     "FILE...",
     command_submit,
     "send a job, batch, scan or work files to a daemon",
     "Sends jobs, a scan, or work files and folders to the daemon, and prints the ids. With\n"
     "--json it prints the record, and with --wait the result. Ctrl-C ends only the waiting.\n",
     {OPTIONS({"wait", NULL, "wait for the end, and print the result"},
              {"name", "TEXT", "name the job"}, {"tag", "TEXT", "tag the job; may be repeated"}),
      limit_options, seed_option, work_options, difference_options, result_options, table_options,
      daemon_options, access_options}},
    {"list",
     "",
     command_list,
     "list a daemon's jobs",
     "Lists the daemon's jobs, newest first.\n",
     {OPTIONS(
          {"state", "S", "queued, running, succeeded, failed or cancelled"},
          {"verdict", "V", "converged, unconverged, inconsistent, unchecked or none"},
          {"tag", "TEXT", "only those with this tag"}, {"owner", "USER", "only this user's"},
          {"scan", "ID", "only this scan's"},
          {"search", "WORDS", "only those with these words in name, tags, owner, system or map"},
          {"sort", "KEY", "created, name, delta_f, error, overlap or cpu_seconds"},
          {"order", "O", "asc or desc"}, {"limit", "N", "so many (default: 50, and for CSV all)"},
          {"after", "NEXT", "the page that follows the one with this next"},
          {"json", NULL, "print the page as JSON"}, {"csv", NULL, "print CSV, a line a job"}),
      daemon_options, access_options}},
    {"result",
     "ID",
     command_result,
     "print the result of a daemon's job or scan",
     "Prints the latest result of one of the daemon's jobs, or the table of a scan.\n",
     {OPTIONS({"scan", NULL, "the id is a scan's"}, {"wait", NULL, "wait for the end first"}),
      result_options, table_options, daemon_options, access_options}},
    {"cancel",
     "ID...",
     command_cancel,
     "stop a daemon's jobs or scans",
     "Stops jobs of the daemon. They keep their results so far.\n",
     {OPTIONS({"scan", NULL, "the ids are those of scans"},
              {"json", NULL, "print each record as JSON"}),
      daemon_options, access_options}},
    {"worker",
     "--connect URL",
     command_worker,
     "lend this machine to a daemon",
     "Takes tasks from a daemon until SIGTERM or Ctrl-C. Its token needs the role worker.\n",
     {OPTIONS({"connect", "URL", "the daemon's address"},
              {"node", "NAME", "this machine's name in the daemon's log (default: its host name)"},
              {"idle-seconds", "S", "leave after so long without a task (default: 0, never)"},
              {"retry-seconds", "S", "give up after so long without the daemon (default: 600)"}),
      workers_option, access_options}},
};

const struct command *command_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (!strcmp(strcmp(name, "analyse") ? name : "analyze", commands[i].name))
            return &commands[i];
    return NULL;
}

const char *command_suggest(const char *name)
{
    const char *names[COUNT_OF(commands) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        names[i] = commands[i].name;
    int index = spelling_find(name, names);
    return index >= 0 ? names[index] : spelling_suggest(name, names);
}

void print_overview(FILE *out)
{
    fputs("Usage: deltaf COMMAND [ARGUMENT...] [OPTION...]\n"
          "       deltaf --help | --version\n\n"
          "Estimates a free-energy difference with the two-sided targeted method.\n\n",
          out);
    for (const struct command *command = commands; command < commands + COUNT_OF(commands);
         command++)
        fprintf(out, "  %-22s%s\n", phrase_of("%s %s", command->name, command->operands).text,
                command->summary);
    fputs(
        "  help [COMMAND | all]  a command's options, as does COMMAND --help\n\n"
        "DELTAF_KERNEL=reference selects the plain double-precision energy code.\n"
        "Exit status: 0 with a result, whatever its verdict; 2 for bad input; 128 plus the signal\n"
        "for a run that was stopped; 1 otherwise.\n",
        out);
}

void print_help(FILE *out, const struct command *command)
{
    fprintf(out, "Usage: deltaf %s %s%s[OPTION...]\n\n%s\n", command->name, command->operands,
            *command->operands ? " " : "", command->description);
    for (const struct option_spec *const *group = command->groups; *group; group++)
        for (const struct option_spec *spec = *group; spec->name; spec++) {
            const char *value = spec->value ? spec->value : "";
            fputs("  ", out);
            print_cell(out, phrase_of("--%s%s%s", spec->name, *value == '[' ? "" : " ", value).text,
                       22);
            fprintf(out, "%s\n", spec->help);
        }
}

void print_all_help(FILE *out)
{
    print_overview(out);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fputc('\n', out);
        print_help(out, &commands[i]);
    }
}
