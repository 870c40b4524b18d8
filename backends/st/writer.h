// Writes a project as Structured Text, and changes nothing in it. Callers first expand its charts
// and run passes/legalise/ for the same dialect. The work flows through these files:
//
//   writer.c         the parts of a file, in their order
//   parts.c          the same parts for files of their own, and for other formats
//   order.c          puts each POU after those that it needs
//   data.c           types and variables
//   data_blocks.c    what SCL has in their place: PLC data types, data blocks and tags
//   marks.c          SCL's #local and "global" names
//   externals.c      groups and sorts VAR_EXTERNAL
//   leftovers.c      lists unused instances
//   configuration.c  configurations, and where the globals go
//   unit.c           a POU, whose body is written first, since it tells which variables are used
//
// A body goes through these:
//
//   working_copy.c   holds it while the writer edits it, and invents temporaries
//   short_circuits.c restores AND_THEN, OR_ELSE and a lazy SEL
//   lifetime.c       finds between which times each value could be computed
//   placement.c      turns the DAG into trees
//   outputs.c        binds outputs in their calls
//   inner_comments.c gives operands their comments
//   flow.h           lists the steps that turn jumps into IF, CASE and loops, with condition.c
//   statements.c     prints the statements, with calls.c, expression.c, constant.c, and for names
//                    paths.c and aliases.c
//
// layout.c wraps the long lines of both, and comment.c writes their comments.
#ifndef BACKENDS_ST_WRITER_H
#define BACKENDS_ST_WRITER_H

#include "backends/output.h"
#include "ir/dialect.h"
#include "support/id_map.h"

// A whole file: the header, types, POUs and configurations. `variable_list`, unless it is NULL,
// gets the name and type of each variable that each body uses, temporaries included.
void st_write_project(WrittenFile *file, const Project *project, const Dialect *dialect,
                      Buffer *variable_list);

// For a dialect that has data blocks: the globals with an address, as the .sdf file that TIA Portal
// imports into a tag table. Nothing if there are none.
void st_write_tag_table(Buffer *out, const Project *project);

// The first line of such a file, by which plcc knows the semantics when it reads the file back.
void st_write_header(Buffer *out, const Dialect *dialect, const Semantics *semantics);
// The lines that follow it: a comment for each of the project's cautions.
void st_write_cautions(Buffer *out, const Project *project);

// Only the declarations, in standard ST, for the IR's text form. Nothing is added to them, moved or
// left out, except the comments above a list of globals: those would read back as its first
// variable's. Charts may still be there.
void st_write_declarations(Buffer *out, const Project *project);

// One top-level POU with its methods and actions, in standard ST.
void st_write_pou(Buffer *out, const Project *project, const Pou *pou);
// The same into a file, which may keep spans.
void st_write_pou_in(WrittenFile *file, const Project *project, const Pou *pou);

typedef VECTOR(const Variable *) Variables;

// The variables that written statements use. Set the first two fields, and use one for a POU and
// all its actions.
typedef struct UsedVariables {
    Arena *arena;
    // Holds the names of the temporaries that the writer invents. They avoid those already in it.
    Names *names;
    // In the order of first use. An invented temporary has the POU for its owner but is in no
    // scope. It is always written before it is read.
    Variables variables;
    IdMap is_used; // each of those
    uint32_t invented_count;
    Map name_indices; // the next index to try for each stem
    bool has_aliases; // the file declares those of ir/attribute.h, so the statements may use them
} UsedVariables;

// The statements of a POU's body alone.
void st_write_statements(WrittenFile *file, const Project *project, const Dialect *dialect,
                         const Pou *pou, unsigned indent, UsedVariables *used);

#endif
