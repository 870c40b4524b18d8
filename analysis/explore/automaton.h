// The reachable behaviour of a POU: explicit states, and between them moves whose guards are BDDs.
//
//     Automaton automaton;
//     if (automaton_build(&automaton, project, pou, &options))
//         for (uint32_t state = 0; state < automaton_state_count(&automaton); state++) ...
//     automaton_free(&automaton);
//
// The project's charts must be expanded and its effects summarised. State 0 is the initial one.
// The guards of a state are disjoint, and cover every vector of the columns.
//
// The files, in the order in which the work flows:
//
//   model.c       scans the POU on symbols, and finds its state
//   roles.c       picks its inputs and outputs
//   panel.c       adds those of an operator panel
//   timers.c      replaces its timers by inputs
//   search.c      finds the reachable states; for each of them,
//   rows.c          keeps it as a row of numbers,
//   circuit.c       evaluates the scan for all inputs at once,
//   conditions.c    turns each comparison into a variable of the guards (guards.h), and
//   ranges.c        says which answers to those can come together
//   minimise.c    merges the states that behave alike
//   signals.c     names the Boolean inputs and outputs
//   cubes.c       writes each guard as products
//   automaton.c   runs those steps, and budget.c says why it gave up
//
// tour.c makes a test of the result, and tries it with harness.c and stimulus.c; tracker.c says
// which transitions real scans take. chart_reader.c gives the same conditions for a chart as it
// stands, with which chart_lint.c checks it for `plcc check`, and structure.c shows it without its
// data. products.c reduces a guard for people to read.
#ifndef ANALYSIS_EXPLORE_AUTOMATON_H
#define ANALYSIS_EXPLORE_AUTOMATON_H

#include "analysis/explore/model.h"
#include "analysis/explore/rows.h"
#include "ir/machine.h"

typedef struct Move {
    Guard guard;
    uint32_t response; // the outputs, as a row of `responses`
    uint32_t target;
} Move;

typedef VECTOR(Move) Moves;
typedef VECTOR(Cube) Cubes;

// One Boolean output of the machine: a BOOL, or whether a number has some value, or one of its
// bits.
typedef struct OutputSignal {
    const StateField *field;
    Term value;    // for which the signal is on, unless it is a bit
    uint64_t mask; // of the bit
} OutputSignal;

// Called now and then in a long search.
typedef void Progress(uint32_t expanded, uint32_t found, void *context);

typedef struct ExploreOptions {
    // With `shows_steps`, a move's response is that of the state which it leaves, states that
    // differ in their steps are never merged, and counters are not followed far.
    ModelOptions model;
    bool minimises;
    uint32_t most_states, most_transitions;
    bool stops_at_model; // for a caller that needs only the inputs and outputs
    Progress *progress;
    void *context;
} ExploreOptions;

typedef struct Automaton {
    Arena arena;
    Model model;
    ExploreOptions options;
    Rows situations;    // a situation is what the state fields hold, before states are merged
    Rows responses;     // a response is what the output fields hold, from Model.state_words on
    Numbers origins;    // for each state, a situation that it stands for
    Numbers first_move; // for each state, and one more
    Moves moves;
    bool *is_mixed; // for each state: it stands for situations with different steps
    bool may_fault;

    // What writers need. A column is a condition that labels name.
    Numbers columns;
    uint32_t *column_of; // by condition
    Signals inputs, outputs;
    VECTOR(OutputSignal) output_signals;
    VECTOR(const char *) names; // of the states; unique
    Signals abstractions;       // a sentence on each way in which it is not exact
    uint64_t cube_count;
    Map covers; // a guard to its Cubes, if it has several
    Cube only_cube;
} Automaton;

// automaton.c
// The automaton must not move afterwards. False after an error; free it in either case.
bool automaton_build(Automaton *automaton, Project *project, const Pou *pou,
                     const ExploreOptions *options);
void automaton_free(Automaton *automaton);
// The steps that are active in a situation.
void automaton_write_steps(Buffer *out, const Automaton *automaton, uint32_t situation,
                           const char *separator);
// Fills an empty machine, with a transition for each cube.
void automaton_to_machine(Automaton *automaton, Machine *machine);

static inline uint32_t automaton_state_count(const Automaton *automaton) {
    return automaton->first_move.count - 1;
}

static inline Moves automaton_moves(const Automaton *automaton, uint32_t state) {
    const uint32_t *first = &automaton->first_move.items[state];
    return (Moves){.items = automaton->moves.items + first[0], .count = first[1] - first[0]};
}

// search.c
bool automaton_search(Automaton *automaton);
// budget.c
// Reports that a budget is spent, and returns false.
bool automaton_give_up(const Automaton *automaton, const char *reason);
// Which budget the search has passed, and which variables are to blame.
const char *automaton_explain_size(Automaton *automaton);
// minimise.c
void automaton_minimise(Automaton *automaton);

// signals.c
// Finds the columns and the output signals, and says what was abstracted.
void automaton_name_signals(Automaton *automaton);
// Which conditions some guard tests.
bool *automaton_tested_conditions(Automaton *automaton, Arena *arena);
// A constant, or NO_TERM if the value is not tracked.
Term automaton_output(const Automaton *automaton, uint32_t response, const StateField *field);
// "any" if it is not tracked.
const char *automaton_output_text(Automaton *automaton, const StateField *field, Term value);
// Whether the output signal of this index is on.
bool automaton_output_is_on(const Automaton *automaton, uint32_t response, uint32_t index);

// cubes.c
// Counts the cubes of all moves. False after an error.
bool automaton_cover_all(Automaton *automaton);
// The guard of a move as few disjoint cubes over the columns. Good until the next call.
Cubes automaton_cover(Automaton *automaton, Guard guard);
Guard automaton_cube_guard(const Automaton *automaton, Cube cube);
// A copy without the literals that it can lose and still imply the guard, as x>=2 can lose x>=1.
Cube automaton_shorten(const Automaton *automaton, Arena *arena, Cube cube, Guard guard);

#endif
