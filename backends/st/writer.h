// Writes a project as Structured Text. Nothing here changes a body or a declaration, except
// backends/st/renaming.h, which callers run first so that every name can be spelled.
#ifndef BACKENDS_ST_WRITER_H
#define BACKENDS_ST_WRITER_H

#include "ir/project.h"

// A whole file: the header, types, POUs and configurations. Charts must have been expanded.
void st_write_project(Buffer *out, Project *project);

// Writes whole lines for the body of a POU, method, action or property, between its declarations
// and its END keyword. It is called for all but opaque POUs, so the body may be absent.
typedef struct BodyWriter {
    void (*write)(Buffer *out, Pou *pou, void *context);
    void *context;
} BodyWriter;

// The same file without the header and with the bodies in another notation. Every variable is
// declared, wires that nothing uses included, and no VAR_EXTERNAL or configuration is invented.
void st_write_declarations(Buffer *out, Project *project, BodyWriter bodies);

// The functions below need project_summarise_effects to have run.

// One top-level POU with its methods and actions.
void st_write_pou(Buffer *out, Project *project, Pou *pou);

typedef VECTOR(const Variable *) Variables;

// What the statements of a body need declared, in the order of first use.
typedef struct Needs {
    Variables variables; // all that they name; the temporaries that the writer invented too
} Needs;

// The statements of a body alone, from the left margin. `needs` grows in `arena`, and may be NULL.
// An invented temporary is a wire of the POU that is in no scope.
void st_write_statements(Buffer *out, Project *project, Pou *pou, const Body *body, Arena *arena,
                         Needs *needs);

// A value or location of the body as one line, with all its operands written in place. It is for
// messages and labels: nothing checks that the expression could be evaluated where it is shown.
void st_write_expression(Buffer *out, Project *project, const Pou *pou, const Body *body,
                         Value value);

#endif
