// Changes a project into one that a dialect can say, so that the writer only has to print it.
// legalise.c runs the steps, in this order:
//
//   system_bits.c   replaces %S13 and its like by globals, and a program that sets them
//   supplied.c      leaves opaque those of the vendors' POUs that the dialect cannot express
//   blocks.c        defines the standard blocks that the target lacks or runs otherwise
//   variants.c      copies a POU with ARRAY[*] pins for each size that it is given
//   programs.c      turns called programs into blocks, and variables that others reach into globals
//   functions.c     turns functions that use globals into blocks
//   global_calls.c  takes outputs and in-outs out of the call of a global instance
//   requests.c      turns the call of another block's action into a call of that block
//   actions.c       copies actions to where they are called
//   start_values.c  assigns the start values of global instances in the first scan
//   times.c         makes a TIME a DINT of milliseconds, for a runtime that has no other
//   types.c         names nameless types, and turns enumerations into numbers
//   aliases.c       puts its definition in place of each named type that is no structure
//   addresses.c     counts addresses as the target does, and replaces those that it lacks;
//                   placing.c finds the new ones
//   organisation.c  turns programs into blocks, which an organisation block for each task calls
//   pins.c          gives each call all the pins that the dialect wants
//   inputs.c        gives a block a copy of an input that it writes
//   variables.c     moves variables into the sections that their uses need
//   holders.c       puts a global array of instances into a block
//   tasks.c         gives each program a task with a period
//   strings.c       takes the lengths off strings
//   operations.c    converts operands to the types that an operation takes; parts.c does x.3
//   made_up_names.c names the variables that plcc made up for what they hold
//   names.c         renames what the dialect cannot spell or reach, and what a tool named;
//                   respelling.c finds the new names
//   shadowing.c     renames a project's own TON or EXPT where the standard's is needed
//   shared_names.c  keeps apart the names of programs that will share one scope
//   clashes.c       keeps the names of POUs and types apart from those of variables
//   data_blocks.c   sorts the globals into data blocks, and says inside a block what is retained
//   literals.c      respells literals
//
// computing.h lists the steps among them that spell out what the target would compute otherwise.
//
// They share:
//
//   needs.h         which features of ir/features.def a piece of IR needs
//   walks.h         goes through declarations and bodies
//   renamings.h     changes a declaration and records that, so that it can be repeated
//
// refusals.c and refusals_in_code.c report what a dialect's compiler would refuse, before or after
// all that.
#ifndef PASSES_LEGALISE_LEGALISE_H
#define PASSES_LEGALISE_LEGALISE_H

#include "ir/dialect.h"
#include "passes/legalise/renamings.h"

// How a POU of a project compares with its namesake in plcc's library under a dialect's semantics.
typedef enum Likeness {
    LIKENESS_NATIVE,  // it is the user's, or from the library of just that runtime
    LIKENESS_LACKING, // plcc supplies it, and that runtime has nothing like it
    LIKENESS_SAME,    // it is one of the standard's, and runs alike
    LIKENESS_DIFFERENT
} Likeness;

// The way to plcc's library, which lies among the frontends.
typedef struct LibraryAccess {
    Likeness (*compare)(const Project *project, const Dialect *dialect, const Pou *pou);
    // Adds a standard block to the project, unless it is there.
    Pou *(*load)(Project *project, const Name *name);
} LibraryAccess;

typedef struct LegaliseSettings {
    const Dialect *dialect;
    const LibraryAccess *library; // needed unless the dialect is the standard
    // Instances that a tool named, such as FBI_113 or TON0, become LV_<POU>_<type><index>.
    bool renames_instances;
    // For a format that cannot declare a variable by its address alone, as `AT %IX0.0 : BOOL` does.
    bool names_every_variable;
    bool is_plain_text; // the result is ST alone
} LegaliseSettings;

// Each object keeps its identity and its id. A name that had to change gets a [renamed] warning.
// What cannot be rewritten stays, for refuse_what_is_left. Leaves the effects of the POUs
// summarised. During the steps the project has the source's semantics, and afterwards the
// dialect's.
Renamings legalise_project(Project *project, LegaliseSettings settings);

// One step of that, which replaces each name that the dialect cannot spell, and that of each global
// which a POU uses although one of its own variables hides it.
void legalise_spellings(Renamer *renamer, const Dialect *dialect);
// The step before it, in shadowing.c.
void legalise_shadowing(Renamer *renamer, const Dialect *dialect);

// The step that follows ir/wording.h. With a `counterpart`, to which the project is to be compared,
// it only renames what outlasts a call and has a name that the counterpart does not know.
void legalise_made_up_names(Renamer *renamer, const Dialect *dialect, const Project *counterpart);

// Each reports an [unsupported] error, with a way out, for all that the dialect's compiler would
// refuse. The first is for a legalised project, and passes over what the writer will put right.
void refuse_what_is_left(const Project *project, const Dialect *dialect);
// The second is for a project as it was read. The readers report what only the text shows.
void refuse_as_written(const Project *project, const Dialect *dialect,
                       const LibraryAccess *library);

#endif
