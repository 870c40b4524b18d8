// The parts of the ST writer that write declarations.
#ifndef BACKENDS_ST_DECLARATIONS_H
#define BACKENDS_ST_DECLARATIONS_H

#include "backends/st/layout.h"
#include "backends/st/writer.h"

typedef struct Declarer {
    WrittenFile *file;
    Line line;      // on that file's text
    const Pou *pou; // that is being written, if any
    const Project *project;
    const Dialect *dialect;
    bool declares_only;        // see st_write_declarations
    Buffer *variable_lists;    // by the id of each POU; NULL if none are wanted
    const Configuration *host; // see host_of_globals
    const IdMap *used;         // see find_used_variables
    Map instances;             // a block to its global instances, as Variables, for data_blocks.c
    Map placeable; // the texts of the present declaration's comments that are yet to be written
    unsigned indent;
    const char *open_namespace; // starts with the namespace that is open,
    size_t namespace_length;    // which has this length with its last dot; 0 if none is open
    bool is_in_comment; // inside (*@library ... *), where other comments cannot have brackets
} Declarer;

static inline void declarer_put(Declarer *declarer, const char *text) {
    buffer_put(declarer->line.out, text);
}

// The library comment is standard ST in any dialect.
static inline bool declarer_marks_names(const Declarer *declarer) {
    return declarer->dialect->marks_names && !declarer->is_in_comment;
}

// writer.c
Declarer declarer_on(WrittenFile *file, Arena *arena, const Project *project,
                     const Dialect *dialect);
// The comment with the globals that are elsewhere, and with those of the POUs that are opaque.
void declare_library(Declarer *declarer, Pous pous);
// The configurations and the closing comments.
void declare_ending(Declarer *declarer);

// data.c
// The name without its namespace.
const char *name_without_namespace(const Name *name);
// Opens the namespace that the name lies in, after closing another; NULL only closes.
void declarer_enter_namespace(Declarer *declarer, const Name *name);
// The first writes a line such as VAR and indents what follows. The second ends that with END_VAR.
void declarer_open(Declarer *declarer, const char *text);
void declarer_close(Declarer *declarer, const char *text);
void declare_comments_above(Declarer *declarer, Comments comments);
// Ends the line that is being written with the text, and then the trailing comments.
void declarer_finish_line(Declarer *declarer, const char *text, Comments comments);
// ` : type := initial`.
void declare_type_and_initial(Declarer *declarer, const Type *type, const Initial *initial);
void declare_one_variable(Declarer *declarer, const Variable *variable);
// Keeps their order, and opens a new section wherever the kind of variable changes.
void declare_variables(Declarer *declarer, Variables variables);
void declare_types(Declarer *declarer);
// See Pou.is_structure.
void declare_opaque_structure(Declarer *declarer, const Pou *pou);

// unit.c
void declare_pou(Declarer *declarer, const Pou *pou);

// data_blocks.c, for a dialect that has them
// The lines between the first of a block or a type and its declarations.
void declare_block_header(Declarer *declarer, Comments comments);
// The types, and the data blocks that need no function block of the file.
void declare_shared_data(Declarer *declarer);
void declare_instances_of(Declarer *declarer, const Pou *pou);

// externals.c: sorts the list, and replaces its variables by copies with comments.
void arrange_externals(Arena *arena, Variables externals);

// leftovers.c
// The ids of the variables that statements use. NULL if that is not known, or all is written in ST.
const IdMap *find_used_variables(Arena *arena, const Project *project);
// A comment that lists the section's unused instances, if it has any.
void declare_leftovers(Declarer *declarer, Variables section);

// order.c: the top-level POUs, each after those that it needs and otherwise as in the source.
Pous pous_in_declaration_order(Arena *arena, const Project *project, const Dialect *dialect);

// configuration.c
// The configuration in which the free-standing globals are declared, or NULL if they stay free.
const Configuration *host_of_globals(const Declarer *declarer);
// The globals whose own list is not written inside a configuration. With `are_elsewhere` they are
// those that go into the library comment, and otherwise the rest.
Variables free_standing_globals(const Declarer *declarer, bool are_elsewhere);
void declare_free_globals(Declarer *declarer);
void declare_all_configurations(Declarer *declarer);

#endif
