// Terms: values as functions of the state and inputs at the start of a scan.
//
// Terms are hash-consed and normalised, so two that have the same number are equal. An operand has
// a lower number than its user, so a loop over terms_cone replaces recursion. The cone
// of a term is the term and all that it is made of.
//
//     cell.c       names the storage that symbols stand for
//     term.c       the table of terms; constants, symbols and uninterpreted functions
//     logic.c      normal forms of logic, choices and arrays
//     operation.c  normal forms of the IR's operations
//     departures.c the operations as some runtime computes them
//     walk.c       cones and substitution
//     window.c     quick tests for equality, by truth tables
//     sketch.c     how alike two terms are
//
// scan.h turns a POU into terms, and has the map of the other files.
#ifndef ANALYSIS_TERMS_TERM_H
#define ANALYSIS_TERMS_TERM_H

#include "analysis/terms/cell.h"
#include "ir/evaluate.h"

typedef uint32_t Term;
typedef Numbers TermList;

enum {
    NO_TERM,
    TERM_FALSE,
    TERM_TRUE,
    TERM_ARITY = 3
};

// A term's `op` is OP_CONSTANT, one of these, or a pure operation as `evaluate` defines it under
// the semantics `iec`.
//
// Of the pure operations, BOOL logic is only NOT, AND and XOR. Comparison is only EQUAL and LESS,
// and LESS_EQUAL on reals. Selections and WITHIN become TERM_IF, as does ABSOLUTE on integers,
// where NEGATE becomes SUBTRACT. REPLACE holds its last two operands in a pair.
typedef enum TermOp {
    // What `cell` holds at the start; or, with a constant operand, at some other moment.
    TERM_SYMBOL = OP_COUNT,
    TERM_IF,         // condition, then, else; of any sort
    TERM_IDENTICAL,  // of two reals: NaN is NaN, and 0.0 is not -0.0
    TERM_ROUND_AWAY, // the nearest whole real, with ties going away from zero
    TERM_COPY_BITS,  // a real as the bit string of its width, or the reverse
    TERM_CUT,        // a string, and the constant number of its characters to keep
    TERM_FILL,       // the array that holds its operand everywhere
    TERM_READ,       // array, index; an index is a LINT, as the source wrote it
    TERM_WRITE,      // array, index, value
    TERM_PAIR,       // an item and the rest of a tuple, or NO_TERM
    TERM_APPLY       // the uninterpreted function `name` of up to two operands
} TermOp;

typedef struct TermNode {
    uint16_t op;
    Sort sort;
    Term operands[TERM_ARITY]; // the unused ones are NO_TERM
    union {
        Scalar constant;
        const TermCell *cell;
        const Name *name;
    };
} TermNode;

// A slot of the hash table. It repeats the node's hash, so that probing need not read the nodes.
typedef struct TermSlot {
    uint32_t hash;
    Term term;
} TermSlot;

// One table serves all the programs that are to be compared.
typedef struct Terms {
    Arena arena;
    Cells cells;
    VECTOR(TermNode) nodes;
    // Each term's values for 64 fixed patterns of its unknowns, where any part that does not work
    // bit by bit counts as an unknown. Terms whose signatures differ have different truth tables.
    VECTOR(uint64_t) signatures;
    TermSlot *slots;
    uint32_t slot_count;
    Map texts;      // a hash to the one copy of a string constant
    Map longest;    // a string term to the most characters that it can have
    Numbers visits; // for each term, the last walk that met it
    uint32_t walk;
} Terms;

Terms *terms_new(void);
void terms_free(Terms *terms);

// A copy, as making a term may move the table.
static inline TermNode term_node(const Terms *terms, Term term) {
    return terms->nodes.items[term];
}

static inline Sort term_sort(const Terms *terms, Term term) {
    return terms->nodes.items[term].sort;
}

static inline bool term_is(const Terms *terms, Term term, unsigned op) {
    return terms->nodes.items[term].op == op;
}

// Whether it is a pair, or an item that has the name of a pin. The prover's own functions have
// names in brackets.
static inline bool term_is_tuple(const Terms *terms, Term term) {
    const TermNode *node = &terms->nodes.items[term];
    return node->op == TERM_PAIR ||
           (node->op == TERM_APPLY && node->sort.kind == TYPE_ANY && node->name->text[0] != '(');
}

// Whether it is one of the IR's operations rather than a TermOp.
static inline bool term_op_is_operation(unsigned op) {
    return op < OP_COUNT;
}

// Whether it is a choice, or an operation that works bit by bit.
static inline bool term_op_is_bitwise(unsigned op) {
    return op == OP_AND || op == OP_OR || op == OP_XOR || op == OP_NOT || op == TERM_IF;
}

// Computes a bitwise operation for 64 patterns at once.
static inline uint64_t term_op_on_bits(unsigned op, uint64_t a, uint64_t b, uint64_t c) {
    if (op == TERM_IF)
        return (a & b) | (~a & c);
    if (op == OP_NOT)
        return ~a;
    if (op == OP_AND)
        return a & b;
    return op == OP_OR ? a | b : a ^ b;
}

// The term for a node exactly as it is. Only the normalising functions below need it.
Term term_intern(Terms *terms, TermNode node);
Term term_make(Terms *terms, unsigned op, Sort sort, Term a, Term b, Term c);

Term term_constant(Terms *terms, TypeKind kind, Scalar value);
Term term_integer(Terms *terms, TypeKind kind, int64_t value);
Term term_symbol(Terms *terms, const TermCell *cell);
// What the cell holds at some other moment, such as a pass of a loop or a later scan. The caller
// numbers the moments from 1, and moment 0 is the plain symbol.
Term term_symbol_at(Terms *terms, const TermCell *cell, uint32_t moment);
Term term_apply(Terms *terms, const char *name, Sort sort, Term a, Term b);
Term term_pair(Terms *terms, Term item, Term rest);
// The value as another sort, where one of the two is ANY.
Term term_cast(Terms *terms, Term value, Sort sort);

Term term_not(Terms *terms, Term a);
Term term_and(Terms *terms, Term a, Term b);
Term term_or(Terms *terms, Term a, Term b);
Term term_xor(Terms *terms, Term a, Term b);
Term term_if(Terms *terms, Term condition, Term then, Term otherwise);
// Whether two terms of one sort are the same value. On reals that is not `=`.
Term term_same(Terms *terms, Term a, Term b);

// Any pure operation. One that faults still has a value; see term_fault.
Term term_operation(Terms *terms, Op op, TypeKind kind, const Term *operands, uint32_t count);
Term term_binary(Terms *terms, Op op, Term a, Term b);
Term term_convert(Terms *terms, Term value, TypeKind kind);
// As term_operation, on a runtime where the operation has these departures.
Term term_operation_on(Terms *terms, Departures departures, Op op, TypeKind kind,
                       const Term *operands, uint32_t count);
// If the choice is `n >= 0 AND n < 32 ? SHL(x, n AND 31) : 0`, which spells a plain shift where
// counts wrap, that shift. Otherwise NO_TERM.
Term term_guarded_shift(Terms *terms, Term condition, Term then, Term otherwise);
// The condition under which the operation stops the program there.
Term term_fault(Terms *terms, Departures departures, Op op, const Term *operands, uint32_t count);
Term term_round_away(Terms *terms, Term value);
Term term_copy_bits(Terms *terms, Term value);
Term term_cut(Terms *terms, Term text, uint32_t length);

Term term_fill(Terms *terms, Term element);
// An index of which nothing is known, for the outermost dimension of an array of this sort.
Term term_any_index(Terms *terms, Sort sort);
Term term_read(Terms *terms, Term array, Term index);
Term term_write(Terms *terms, Term array, Term index, Term value);

// The roots and all that they are made of, in ascending order.
TermList terms_cone(Terms *terms, Arena *arena, const Term *roots, uint32_t count);
// terms_walk gives the same terms in no order. Its visitor sees each symbol once. The visitor may
// add roots, but must not start another walk.
typedef void SymbolVisitor(Term symbol, void *context);
TermList terms_walk(Terms *terms, Arena *arena, TermList *roots, SymbolVisitor *visitor,
                    void *context);
// The term with other operands, normalised again.
Term term_rebuild(Terms *terms, Term term, const Term operands[TERM_ARITY]);
// Rebuilds a cone. `images` maps terms to what replaces them, and gains the rest of the cone.
void terms_substitute(Terms *terms, Arena *arena, TermList cone, Map *images);

static inline Term term_image(const Map *images, Term term) {
    const MapValue *image = map_find(images, term);
    return image ? (Term)image->number : term;
}

#endif
