// A project: types, globals, POUs and tasks, with the arena and the names that they live in.
#ifndef IR_PROJECT_H
#define IR_PROJECT_H

#include "ir/address.h"
#include "ir/pou.h"
#include "ir/semantics.h"
#include "support/diagnostics.h"

// Where in a diagram a quadruple came from, or how the source spelled a constant.
typedef struct Origin {
    const Name *block;      // the instance, or the diagram's name for a function such as ".3"
    const Name *block_type; // as drawn: "AND_BOOL"
    const Name *pin;
    const char *spelling; // such as "16#FF" or "t#15s"; a number's has no type prefix
    // Shared by a comment inside a statement and the operands that it follows. A comment among the
    // labels of a CASE has the number of its label. Otherwise 0.
    uint32_t place;
} Origin;

// One VAR_GLOBAL group: of a configuration, of a resource, or free-standing.
struct GlobalList {
    const Name *name; // that may qualify its variables; NULL if there is none
    Scope scope;      // under the names that the source gave them
    Comments comments;
    bool is_elsewhere; // it is only quoted from a library, or from the rest of a project
    bool is_stub;      // such a list that is to be declared; see passes/stubs/stubs.h
};

typedef struct Task {
    const Name *name;
    int64_t interval; // nanoseconds; 0 if it runs all the time or on `single`
    Variable *interval_variable;
    Variable *single;  // runs on a rising edge of this
    uint32_t priority; // 0 is the highest
    SourceLocation location;
} Task;

// `pin := source` or `pin => sink` on a program instance.
typedef struct Connection {
    Variable *pin;
    Variable *variable; // a global or a direct address; NULL for a constant
    Constant constant;
} Connection;

typedef struct ProgramInstance {
    Variable *variable; // gives the instance its name, type and memory
    const Task *task;   // NULL if it runs in every cycle
    VECTOR(Connection) connections;
} ProgramInstance;

typedef struct Resource {
    const Name *name; // NULL if the configuration holds its tasks directly
    const Name *processor;
    GlobalList globals;
    VECTOR(Task *) tasks;
    VECTOR(ProgramInstance) programs; // in the order in which they run
    Comments comments;
} Resource;

// A line of VAR_CONFIG or VAR_ACCESS.
typedef struct PathEntry {
    const Name *access_name;    // NULL in VAR_CONFIG
    const char *path;           // "resource.program.variable", in ST
    Variable *root;             // the program instance or global at which the path starts
    VECTOR(Variable *) members; // and the members that lead on from it
    const Address *address;
    const Type *type;
    const Initial *initial;
    bool is_writable;
} PathEntry;

typedef struct Configuration {
    const Name *name;
    GlobalList globals;
    VECTOR(Resource *) resources;
    VECTOR(PathEntry) paths;
    Comments comments;
    SourceLocation location;
} Configuration;

// Why variables are RETAIN that the source does not declare so; see ir/retention.h.
typedef struct Retention {
    bool is_narrowed; // the user wants only what the source marks
    const char
        *basis; // what the source's runtime keeps, as a sentence; NULL if only what is declared
    const char *doubt; // a warning about what the input does not tell, or NULL
} Retention;

// What anyone who opens the translation must know. It stands in the header.
typedef struct Caution {
    const Pou *pou; // that it is about; NULL if it was read from such a header
    const char *text;
} Caution;

#define CAUTION_PREFIX "WARNING from plcc: "

typedef struct Aliases Aliases;
typedef struct Listing Listing;

typedef struct Project Project;
struct Project {
    Arena arena;
    Names names;
    Diagnostics *diagnostics;
    Semantics semantics;   // a copy of a row, with what its settings override
    bool is_excerpt;       // project_select has cut it down
    bool keeps_step_times; // every step of a chart counts its T, even if the program never reads it
    bool names_overflow_flag; // so arithmetic has an effect; see ir/system_bits.h
    bool keeps_local_names;   // what plcc makes up is written as LV_<POU>_<what>; see ir/wording.h
    uint32_t threads;         // that may work on it at once; 0 for one on each processor
    Retention retention;
    VECTOR(Caution) cautions;

    VECTOR(Type *) types;              // the named ones, each after those that it contains
    Pous pous;                         // the top-level ones, in the order of the source
    Scope globals;                     // all of them under unique names, direct addresses included
    VECTOR(GlobalList *) global_lists; // the free-standing ones
    VECTOR(Configuration *) configurations;
    Comments closing_comments; // after the last declaration
    Pous startups;             // the routines of ir/startup.h

    Map types_by_name, pous_by_name;
    VECTOR(Origin) origins;
    uint32_t variable_count, pou_count; // ids given out so far

    const Listing *listing; // if the input is a statement list and it was asked for; see ir/view.h
    // The same of a STEP 7 program, with only its blocks' names, its symbols and its uses.
    const Listing *outline;
    const Aliases *aliases; // further names that a trace may use, or NULL
};

Project *project_new(Diagnostics *diagnostics);
void project_free(Project *project);

const Name *project_name(Project *project, const char *text);
Pou *project_find_pou(const Project *project, const Name *name);
Type *project_find_type(const Project *project, const Name *name);

// A POU that is in no list, and is no member of its `owner`.
Pou *project_new_pou(Project *project, Pou *owner, PouKind kind, const Name *name);
// Adds a top-level POU, or a member of `owner`.
Pou *project_add_pou(Project *project, Pou *owner, PouKind kind, const Name *name,
                     SourceLocation location);
void project_add_type(Project *project, Type *type);
// A variable that is in no scope yet.
Variable *project_new_variable(Project *project, const Name *name, const Type *type,
                               Section section);
Variable *project_add_variable(Project *project, Pou *pou, const Name *name, const Type *type,
                               Section section);
// Warns about a POU, both now and in the header of its translation.
void project_add_caution(Project *project, const Pou *pou, Code code, const char *format, ...)
    PRINTF_LIKE(4);
uint32_t project_add_origin(Project *project, Origin origin);

static inline const Origin *project_origin(const Project *project, const Quad *quad) {
    return &project->origins.items[quad->origin];
}

// Every POU, each followed by its methods and actions.
Pous project_all_pous(Arena *arena, const Project *project);

// Whether the name means something in the POU, or in a member of it, or anywhere in the project.
bool project_name_is_taken(const Project *project, const Pou *pou, const Name *name);
// The same for a text that need not be among the project's names.
bool project_text_is_taken(const Project *project, const Pou *pou, const char *text);
// `stem`, or else `stem_1`, `stem_2` and so on: the first that is not taken.
const Name *project_fresh_name(Project *project, const Pou *pou, const char *stem);
// A fresh name made of another, which may be an address: %I0.1 and "_old" give I0_1_old.
const Name *project_derived_name(Project *project, const Pou *pou, const Name *name,
                                 const char *suffix);
// A fresh `LV_<POU>_<what><index>` of at most 30 characters. The start of the POU's name is cut off
// to fit.
const Name *project_local_name(Project *project, Pou *pou, const char *what);
// The name of that form with this index, whether it is taken or not. Index 0 is not written.
const Name *local_name_of(Names *names, const Name *section, const char *what, uint64_t index);
// Whether it is a generated variable that still has such a name, and the `<what><index>` of that.
bool variable_has_local_name(const Variable *variable);
const char *variable_purpose(const Variable *variable);
// Adds a generated variable under such a name. In SECTION_TEMP it is a temporary.
Variable *project_generate_variable(Project *project, Pou *pou, const char *what, const Type *type,
                                    Section section);

// Keeps the POU and the POUs, types and globals that it needs, and drops the rest together with
// the diagnostics about them. A task stays only if it runs that POU.
void project_select(Project *project, const Pou *pou);
// If all errors are in POUs and types that no task reaches, drops those and their users, each with
// a warning and a closing comment, and turns the errors into warnings. Otherwise does nothing.
void project_drop_unreached_faults(Project *project);
// Drops in the same way each POU, type and global that `is_spare` accepts by its place, unless the
// rest needs it.
void project_drop_spares(Project *project, bool (*is_spare)(SourceLocation location, void *context),
                         void *context);

#endif
