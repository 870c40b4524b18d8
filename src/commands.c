// Picks the subcommand of a command line, and runs it.
#include "src/commands.h"
#include "config.h"
#include "driver/formats.h"
#include "driver/pipeline.h"
#include "driver/targets.h"
#include "src/overwriting.h"
#include "src/reporting.h"
#include "support/output.h"

#include <string.h>

typedef struct Command {
    const char *name;
    CommandSet set;
    Status (*run)(const Options *options, Diagnostics *diagnostics);
    const char *usage;
} Command;

// The first row is used when no subcommand is named.
static const Command commands[] = {
    {"", FOR_TRANSLATE, command_translate, "[--from FORMAT] --to TARGET [-o OUT] FILE..."},
    {"check", FOR_CHECK, command_check, "check FILE..."},
    {"run", FOR_RUN, command_run,
     "run FILE... [--pou NAME] --inputs IN.csv [--watch A,B,...] | --serve [HOST:]PORT"},
    {"test", FOR_TEST, command_test, "test FILE... [--library PATH] [--junit FILE]"},
    {"equiv", FOR_EQUIV, command_equiv,
     "equiv A B | A... --against B... [--pou NAME] [--counterexample OUT.csv]"},
    {"prove", FOR_PROVE, command_prove,
     "prove FILE... [--pou NAME] [--assume EXPR] --always|--never|--reach EXPR | --faults"},
    {"enforce", FOR_ENFORCE, command_enforce, "enforce SPEC OBSERVED.csv"},
    {"migrate", FOR_MIGRATE, command_migrate,
     "migrate DIR -o OUT [--verify] [-j N] [--check] [--junit FILE]"},
};

static const Command *find_command(const char *word) {
    for (size_t i = 1; word && i < COUNT_OF(commands); i++)
        if (strcmp(commands[i].name, word) == 0)
            return &commands[i];
    return commands;
}

static void write_help(Buffer *out, const Command *command) {
    bool is_general = command == commands;
    buffer_format(out, "Usage: plcc %s\n", command->usage);
    for (size_t i = 1; is_general && i < COUNT_OF(commands); i++)
        buffer_format(out, "       plcc %s\n", commands[i].usage);
    buffer_put(out, "\nSeveral FILEs are one project, and - is standard input.\n");
    options_write_help(out, is_general ? FOR_ALL : command->set);
    if (command->set != FOR_MIGRATE) {
        buffer_put(out, "\nFORMAT: ");
        formats_list_languages(out);
        buffer_put_char(out, '\n');
    }
    if (is_general) {
        buffer_put(out, "\nTARGET:\n");
        targets_list(out);
    }
    buffer_put(out, "\nExit status: 0 done; 1 errors in the input, refuted or does not conform;\n"
                    "2 wrong usage or I/O failure; 3 undecided or over a budget.\n");
}

static Status describe(const Options *options, const Command *command, Diagnostics *diagnostics) {
    Buffer text = {0};
    if (options->help)
        write_help(&text, command);
    else if (options->list_passes)
        pipeline_list_passes(&text);
    else
        buffer_put(&text, "plcc " PACKAGE_VERSION "\n");
    output_write(NULL, &text, diagnostics);
    buffer_free(&text);
    return status_of(diagnostics);
}

Status commands_run(char **arguments, Options *options, Diagnostics *diagnostics) {
    const Command *command = find_command(*arguments);
    if (!options_parse(options, command->set, arguments + (command != commands), diagnostics) ||
        !reporting_configure(options, diagnostics))
        return STATUS_USAGE;
    if (options->help || options->version || options->list_passes)
        return describe(options, command, diagnostics);
    if (!options->files.count) {
        report_usage(diagnostics, "no input file; see plcc --help");
        return STATUS_USAGE;
    }
    return overwriting_check(options, diagnostics) ? command->run(options, diagnostics)
                                                   : STATUS_USAGE;
}
