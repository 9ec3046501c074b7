#include "worker/cli/arguments.h"

#include "common/json.h"
#include "common/memory.h"
#include "common/spelling.h"
#include "worker/cli/commands.h"
#include "worker/cli/help.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 48, OPERAND_CODE = 1, FIRST_OPTION_CODE = 256 };

const char *argument(const struct arguments *arguments, const char *name)
{
    const char *value = NULL;
    for (const struct given_option *option = arguments->options; option->name; option++)
        if (!strcmp(option->name, name))
            value = option->value;
    return value;
}

bool argument_integer(const struct arguments *arguments, const char *name, long least, long most,
                      long *value)
{
    const char *text = argument(arguments, name);
    if (!text)
        return true;
    char *end;
    *value = strtol(text, &end, 10);
    return (end != text && !*end && *value >= least && *value <= most) ||
           complain(false, "--%s takes a number from %ld to %ld", name, least, most);
}

const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

const char *argument_or_variable(const struct arguments *arguments, const char *name,
                                 const char *variable_name)
{
    return argument(arguments, name) ? argument(arguments, name) : variable(variable_name);
}

json_t *argument_to_json(const char *value)
{
    json_t *text = json_lossy_string(value);
    double number = json_typed_number(text);
    if (isnan(number))
        return text;
    json_decref(text);
    return json_real(number);
}

static bool refuse_option(const char *command, const char *typed, const struct option *options)
{
    const char *names[MOST_OPTIONS] = {0};
    for (int i = 0; options[i].name; i++)
        names[i] = options[i].name;
    char *name = format_text("%.*s", (int)strcspn(typed, "="), typed);
    int index = spelling_find(name, names);
    const char *meant = index >= 0 ? names[index] : spelling_suggest(name, names);
    if (meant)
        complain(0, "%s has no option %s. Did you mean --%s?", command, name, meant);
    else
        complain(0, "%s has no option %s; see deltaf %s --help", command, name, command);
    free(name);
    return false;
}

static bool read_options(struct arguments *arguments, const struct command *command, int argc,
                         char **argv)
{
    struct option options[MOST_OPTIONS] = {0};
    int count = 0;
    for (const struct option_spec *const *group = command->groups; *group; group++)
        for (const struct option_spec *spec = *group; spec->name; spec++, count++) {
            int kind = !spec->value          ? no_argument
                       : *spec->value == '[' ? optional_argument
                                             : required_argument;
            options[count] = (struct option){spec->name, kind, NULL, FIRST_OPTION_CODE + count};
        }
    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, "-:", options, NULL)) != -1;) {
        if (code == OPERAND_CODE) {
            if (arguments->minus_count)
                arguments->minus[arguments->minus_count++] = optarg;
            else
                arguments->operands[arguments->count++] = optarg;
            continue;
        }
        if (code == ':')
            return complain(false, "%s needs a value", argv[optind - 1]);
        if (code == '?' && optopt >= FIRST_OPTION_CODE)
            return complain(false, "--%s takes no value", options[optopt - FIRST_OPTION_CODE].name);
        if (code == '?')
            return refuse_option(command->name,
                                 optopt ? (char[]){'-', (char)optopt, '\0'} : argv[optind - 1],
                                 options);
        const char *name = options[code - FIRST_OPTION_CODE].name;
        arguments->options[arguments->option_count++] =
            (struct given_option){name, optarg ? optarg : ""};
        if (name && !strcmp(name, "minus"))
            arguments->minus[arguments->minus_count++] = optarg;
    }
    while (optind < argc)
        arguments->operands[arguments->count++] = argv[optind++];
    return true;
}

/* Judged by the synopsis: an operand for each word in capitals at its start, or with "..." at
 * least one. */
static bool has_operands(const struct command *command, int count)
{
    int named = 0;
    for (const char *word = command->operands; isupper((unsigned char)*word); named++) {
        word += strcspn(word, " ");
        word += *word == ' ';
    }
    bool right = strstr(command->operands, "...") ? count > 0 : count == named;
    return right ||
           complain(false, "the form is: deltaf %s %s%s[OPTION...]; see deltaf %s --help",
                    command->name, command->operands, *command->operands ? " " : "", command->name);
}

bool arguments_read(struct arguments *arguments, int argc, char **argv)
{
    const struct command *command = command_named(argv[0]);
    *arguments = (struct arguments){.options = allocate(argc, sizeof *arguments->options),
                                    .operands = allocate(argc, sizeof(char *)),
                                    .minus = allocate(argc, sizeof(char *))};
    if (!read_options(arguments, command, argc, argv) || !has_operands(command, arguments->count))
        return false;
    arguments->output = (struct output){
        .json = argument(arguments, "json"),
        .csv = argument(arguments, "csv"),
        .plots = argument(arguments, "plots"),
        .results = argument(arguments, "results"),
        .figures = argument(arguments, "figures"),
        .report = argument(arguments, "report"),
    };
    return output_is_possible(&arguments->output);
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->options);
    free(arguments->operands);
    free(arguments->minus);
}

int with_arguments(int argc, char **argv, int (*run)(const struct arguments *))
{
    struct arguments arguments;
    int status = arguments_read(&arguments, argc, argv) ? run(&arguments) : EXIT_BAD_INPUT;
    arguments_free(&arguments);
    return status;
}
