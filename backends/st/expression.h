// Writes the values and lvalues of a body as expressions.
#ifndef BACKENDS_ST_EXPRESSION_H
#define BACKENDS_ST_EXPRESSION_H

#include "backends/st/layout.h"
#include "backends/st/working_copy.h"

typedef struct Printer {
    WrittenFile *file; // only for statements
    Line line;         // on that file's text
    WorkingCopy *working;
    const Body *body; // the working copy's
    const Dialect *dialect;
    UsedVariables *used; // or NULL
    bool is_in_pragma;   // the condition of an {IF ...} is being written
    Value idle_store;    // that stands for an empty statement, once one was needed
} Printer;

// Whether a number that has no type prefix would be read back with the type that it has.
typedef enum LiteralContext {
    CONTEXT_UNTYPED, // nothing around it gives a type
    CONTEXT_TYPED,   // a target, a pin or another operand gives the type
    CONTEXT_ANY_TYPE // a count or an index, of which only the value matters
} LiteralContext;

static inline void print_text(Printer *printer, const char *text) {
    buffer_put(printer->line.out, text);
}

static inline const Quad *printed_quad(const Printer *printer, Value value) {
    return body_quad(printer->body, value);
}

// expression.c
void st_print_value(Printer *printer, Value value, LiteralContext context);
// Whether the quadruple and its first operand are one chain, such as a + b - c or MAX(a, b, c).
bool st_continues_chain(const Body *body, const Dialect *dialect, const Quad *quad);
// Whether the two are written the same. A load counts as its lvalue.
bool expressions_read_alike(WorkingCopy *working, Value a, Value b);

// paths.c
void st_print_lvalue(Printer *printer, Value lvalue);
void st_print_address(Printer *printer, const Quad *address);
// Whether a variable of the method being written hides this name of its owner.
bool st_name_is_hidden(const Printer *printer, const Name *name);

// calls.c
void st_print_call(Printer *printer, const Quad *call);
void st_print_store(Printer *printer, const Quad *store);

// inner_comments.c
// Call after writing a constant, or the lvalue that has this root.
void st_note_operand(Printer *printer, const Quad *operand);
// Writes the comments whose operands turned out not to be written.
void st_print_stray_comments(Printer *printer, unsigned indent);

// constant.c
void st_print_constant(Printer *printer, const Quad *constant, LiteralContext context);
// Whether, without any prefix, the expression would take its type from its surroundings.
bool value_is_untyped(const Body *body, Value value);
// The context of a value that is given to a target or a pin of this type.
LiteralContext literal_context_for(const Type *type);
// A constant of a declaration, in the source's spelling wherever that is standard.
void st_constant_write(Buffer *out, const Type *type, Constant constant);

#endif
