// The interpreter: a simulated PLC that runs one POU, or a project's configuration, scan by scan.
//
//     Runtime *runtime = runtime_new(project, pou);
//     Cell start = runtime_find(runtime, "Start", NULL);
//     runtime_set(runtime, start, (Scalar){.bits = 1});
//     runtime_set_clock(runtime, 10 * MILLISECOND);
//     if (!runtime_scan(runtime))
//         ... runtime_stop(runtime) ...
//
// Charts must have been expanded, and the project must not change while a runtime uses it. Only
// runtime_report_stop reports a diagnostic.
//
// The files, in the order in which the work flows:
//
//   runtime.c      gives everything that is static an address, after the sizes of ir/layout.h
//   tasks.c        decides which programs run in a scan, and in what order
//   initial.c      writes the initial values
//   startup.c      runs FB_init, and computes the initial values that are no constants
//   frame.c        lays out the variables of each function and method
//   compile.c      turns a body into register code (instructions.def) when it is first called
//   compile_call.c does that for a call and its arguments
//   fuse.c         makes one instruction of several that work on BOOLs
//   execute.c      runs that code
//   intrinsic.c    runs __NEW and the like
//   cell.c         reads and writes values
//   restart.c      starts again, cold or after a power cut, and drives the system bits
//   path.c         finds the cell that a name means
//   hook.c         lets C code take the place of a body
//   inspector.c    lets C code look into a scan
//
// `plcc run` is built on that:
//
//   trace.c        runs a scan for each row of a CSV
//   probe.c        binds its columns to cells
//   step_probe.c   and to the steps of a chart that has only a state variable
//   trace_value.c  spells and reads the values
//   waveform.c     writes them as VCD
#ifndef ANALYSIS_RUN_RUNTIME_H
#define ANALYSIS_RUN_RUNTIME_H

#include "ir/layout.h"

typedef struct Runtime Runtime;

enum {
    RUNTIME_MEMORY_LIMIT = LAYOUT_LARGEST,
    RUNTIME_HEAP_BYTES = 4 * 1024 * 1024, // for __NEW
    RUNTIME_DEFAULT_WATCHDOG = 200 * 1000 * 1000
};

// One instance of `pou`, whose in-outs are plain cells; a function's inputs stay between scans.
// Without a POU it holds the programs of the first configuration, or else every program that
// nothing calls. NULL if the variables need more than RUNTIME_MEMORY_LIMIT bytes.
Runtime *runtime_new(Project *project, const Pou *pou);
void runtime_free(Runtime *runtime);

// Scans

typedef enum StopKind {
    STOP_NONE,
    STOP_FAULT,    // a PLC would stop too: division by zero, a bad index, selector or pointer
    STOP_WATCHDOG, // the scan took too many steps
    STOP_OPAQUE,   // it reached something whose definition is missing
    STOP_LIMIT     // calls nest too deep or need too much memory
} StopKind;

typedef struct Stop {
    StopKind kind;
    const char *text; // such as "division by zero"; good until the next scan
    const Pou *pou;   // where it happened
    const Quad *quad; // NULL if it was before the POU's first quadruple
} Stop;

void runtime_set_clock(Runtime *runtime, int64_t nanoseconds);
// How many steps, each about one quadruple, a scan may take.
void runtime_set_watchdog(Runtime *runtime, uint64_t steps);
// Lets each call of an opaque block do nothing, rather than stop the scan, so that its outputs keep
// what they were given. Call it before the first scan. False if that was settled already.
bool runtime_skip_block(Runtime *runtime, const Pou *block);
// Runs the POU once, or each task that is due. False if it stopped, part of the way through.
bool runtime_scan(Runtime *runtime);
// Of the last scan, as the watchdog counts them.
uint64_t runtime_steps_taken(const Runtime *runtime);
const Stop *runtime_stop(const Runtime *runtime);
// The code with which it is reported.
Code stop_code(const Stop *stop);
// Reports it to the project's diagnostics, with `when` in brackets.
void runtime_report_stop(const Runtime *runtime, const char *when);

// Everything that one scan leaves to the next, except the clock. Copy the bytes out for a snapshot
// and back in to restore it. The pointer is good until the next scan.
uint8_t *runtime_state(Runtime *runtime, size_t *size);

// Cells

// A variable or a part of one. A function that finds none returns a cell without a type, and
// passes such a cell on.
typedef struct Cell {
    const Type *type; // without aliases
    uint32_t address;
    uint8_t bit; // from 1 for one bit of the byte there; otherwise 0
} Cell;

// A global, a static or located variable, a program instance, or a variable of the POU being run.
Cell runtime_variable(Runtime *runtime, const Variable *variable);
// An in-out leads to whatever it is bound to at present.
Cell runtime_member(Runtime *runtime, Cell whole, const Variable *member);
// One dimension at a time.
Cell runtime_element(Runtime *runtime, Cell array, int64_t index);
// The hidden BOOL behind an R_EDGE or F_EDGE input, which is the M of an R_TRIG or F_TRIG.
Cell runtime_edge_memory(Cell input);
// A path such as `tank.level[2].3` or an address such as %QX4.0, in any letter case. If there is
// none and `problem` is not NULL, it gets the reason with the nearest name.
Cell runtime_find(Runtime *runtime, const char *path, const char **problem);

// For cells of scalar type. A string that is got lives until the next scan.
Scalar runtime_get(Runtime *runtime, Cell cell);
void runtime_set(Runtime *runtime, Cell cell, Scalar value);

// What runs: the POU, or the program instances in their order.
typedef struct Root {
    const Name *name;
    const Pou *pou;
} Root;

uint32_t runtime_root_count(const Runtime *runtime);
Root runtime_root(const Runtime *runtime, uint32_t index);
// A cell without a type if the root is a function.
Cell runtime_root_instance(const Runtime *runtime, uint32_t index);

#endif
