// The subcommands. This folder is only the command line; the work is done by driver/.
//
//   main.c          runs the command line and prints the diagnostics
//   commands.c      picks the subcommand from its table, and writes the help
//   options.c       parses the arguments, by the table in options.def
//   reporting.c     -W, and the formats in which diagnostics are printed
//   overwriting.c   refuses an output that would replace an input
//   settings.c      turns the options into the settings of the driver's stages
//   translate.c, check.c, run.c, test.c, equiv.c, prove.c, enforce.c, migrate.c   a subcommand each
//   serve.c         the signals and the output of `run --serve`
//   migrate/        the parts of `plcc migrate`; migrate/job.h has their map
#ifndef SRC_COMMANDS_H
#define SRC_COMMANDS_H

#include "analysis/run/runtime.h"
#include "driver/questions.h"
#include "src/options.h"

// The arguments end in NULL, and do not include the program's name. `options` starts zeroed.
Status commands_run(char **arguments, Options *options, Diagnostics *diagnostics);

Status command_translate(const Options *options, Diagnostics *diagnostics);
Status command_check(const Options *options, Diagnostics *diagnostics);
Status command_equiv(const Options *options, Diagnostics *diagnostics);
Status command_prove(const Options *options, Diagnostics *diagnostics);
Status command_run(const Options *options, Diagnostics *diagnostics);
Status command_test(const Options *options, Diagnostics *diagnostics);
Status command_enforce(const Options *options, Diagnostics *diagnostics);
Status command_migrate(const Options *options, Diagnostics *diagnostics);

// The runtime that `run` and `test` start from. NULL after an error.
Runtime *run_start_runtime(Project *project, const Options *options);
// Returns when a signal or a fault ends the run.
void run_serve(Runtime *runtime, Project *project, const Options *options);
// The properties of `prove` and of `--to aiger`. False after an error.
bool prove_take_questions(Questions *questions, const Options *options, Diagnostics *diagnostics);

#endif
