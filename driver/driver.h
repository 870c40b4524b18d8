// Takes a project from its files to a proved result. The command line and plcc.h are both written
// on this folder. Each stage has settings of its own, and reports through Diagnostics.
//
//   formats.c          the table of input formats: which reader a file goes to
//   refusals.c         names the files of PLC tools that plcc knows but does not read
//   sniffing.c         tells programs from the other files of a folder, by their first bytes
//   load.c             reads files into a project
//   imports.c          adds what --library names
//   native_library.c   compares what came from plcc's library with what a runtime has itself
//   wiring.c           adds the program that --wiring asks for
//   plant.c            reports what surrounds the logic: retention, system bits, safety
//   pipeline.c         expands charts, and runs the table of passes
//   rules.c            applies rule files, for the pipeline
//   rule_check.c       has the prover compare a rule's pattern with its action
//   rule_links.c       tells the prover which variables a rule may have made
//   exploration.c      turns a POU into a state machine
//   targets.c          the table of targets, and those that write a program
//   target_same.c      the one that edits the input
//   target_twincat.c   the one that is a TwinCAT project
//   target_views.c     those that show a STEP 5 listing or an adapter
//   target_usage.c     those that list what is in the plant
//   target_machine.c   those that show a state machine
//   target_tour.c      the one that is a test
//   read_back.c        loads a written program again
//   read_back_state.c  finds its temporaries, and puts its variables in order
//   verify.c           proves that against its source
//   chart_settings.c   chooses the form of charts for a target
//   twin_proofs.c      proves that one edge detector can stand for two
//   chart_proofs.c     proves each chart's CASE against its equations
//   translation.c      loading, writing and verifying in a row
//   sides.c            loads the two projects that are to be compared
//   matching.c         gives them the same names for the same things
//   equivalence.c      compares them
//   counterexample.c   writes the inputs that tell them apart as a trace
//   questions.c        judges the properties of one project
//   private_names.c    finds what --private names, for both
//   chart_check.c      follows the values in charts, for plcc check
//   plcc.c             the functions of plcc.h, the only header that is installed
//
// path.c takes the names of files apart.
#ifndef DRIVER_DRIVER_H
#define DRIVER_DRIVER_H

#include "support/diagnostics.h"

// How a job ended. The numbers are the program's exit statuses.
typedef enum Status {
    STATUS_DONE,     // also proved, conforms
    STATUS_ERRORS,   // in the input; also refuted, does not conform
    STATUS_USAGE,    // also a file that cannot be read or written
    STATUS_UNDECIDED // also over a budget
} Status;

// The status that the errors reported so far amount to.
static inline Status status_of(const Diagnostics *diagnostics) {
    if (diagnostics_have_error(diagnostics, CODE_USAGE) ||
        diagnostics_have_error(diagnostics, CODE_IO))
        return STATUS_USAGE;
    return diagnostics->error_count ? STATUS_ERRORS : STATUS_DONE;
}

// Reports a mistake in the settings, as opposed to one in the input.
#define report_usage(diagnostics, ...)                                                             \
    report_error(diagnostics, CODE_USAGE, (SourceLocation){0}, __VA_ARGS__)

typedef VECTOR(const char *) Words;

#endif
