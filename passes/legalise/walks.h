// The ways in which the steps go through a project: over its declarations, and over its bodies.
#ifndef PASSES_LEGALISE_WALKS_H
#define PASSES_LEGALISE_WALKS_H

#include "ir/clone.h"
#include "ir/dialect.h"
#include "ir/project.h"

typedef VECTOR(Variable *) DeclaredVariables;

// The POUs that a translation defines, each followed by its methods and actions.
Pous written_pous(Arena *arena, const Project *project);
// The globals, the variables of those POUs, and the members of all structures.
DeclaredVariables declared_variables(Arena *arena, const Project *project);

typedef struct PouUse {
    Pou *pou;
    SourceLocation location;
    const Pou *user; // NULL for a global or a type
} PouUse;

typedef VECTOR(PouUse) PouUses;

// The standard and supplied POUs that those declarations and bodies use, each with its first use.
PouUses library_pous_used(Arena *arena, const Project *project);

// Gets a bound, length, enumerator's value, start value or CASE label, with the type that it has.
typedef void ConstantVisitor(const Type *type, Constant *constant, SourceLocation location,
                             void *context);
void visit_constants(const Project *project, ConstantVisitor *visit, void *context);

// A body that is being copied, with changes.
typedef struct Rewriter {
    Project *project;
    const Dialect *dialect;
    Pou *pou;
    Builder *builder; // of the copy
    Arena *scratch;
    Value value; // in hand, as the old body numbers it
    void *context;
} Rewriter;

// Gets each quadruple with its operands already copied. It may build others before it, and change
// it. Returns a value to stand for it, or NO_VALUE to have it copied.
typedef Value QuadRewrite(Rewriter *rewriter, Quad *quad);
// Set the first three fields of the rewriter, and the context. This is body_rebuild for a
// function that may also add blocks and change exits.
void rewrite_body(Rewriter rewriter, QuadRewrite *rewrite);

static inline const Quad *rewritten(const Rewriter *rewriter, Value value) {
    return builder_quad(rewriter->builder, value);
}

static inline const Type *rewritten_type(const Rewriter *rewriter, Value value) {
    return rewritten(rewriter, value)->type;
}

// Whether the quadruple in hand is the first of the body.
static inline bool rewriter_is_at_start(const Rewriter *rewriter) {
    return rewriter->value == body_block(&rewriter->pou->body, ENTRY_BLOCK)->first;
}

// The constant that a scalar starts with, by its own declaration or by its type's.
Value build_start_value(Builder *builder, const Variable *variable);
// The lvalue of a new temporary.
Value rewriter_temporary(Rewriter *rewriter, const char *what, const Type *type);
// The value as another whole type, without a conversion where none is needed: a constant is
// retyped, and a conversion from that type is undone.
Value rewriter_retype(Rewriter *rewriter, Value value, const Type *type);

// Adds a comment at the end of a declaration.
void add_remark(Project *project, Comments *comments, const char *text);

#endif
