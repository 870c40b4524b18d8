// A body: basic blocks of typed quadruples, whose operands are handles of earlier results.
// ir/README.md has the map of the folder.
//
// All blocks share one array, in which each owns a stretch. A result may be used anywhere that its
// block dominates. Where two paths bring different values they meet in a variable: there is no phi.
#ifndef IR_BODY_H
#define IR_BODY_H

#include "ir/operation.h"

// The index of a quadruple, standing for its result.
typedef uint32_t Value;
typedef uint32_t BlockId;

enum {
    NO_VALUE = 0, // quadruple 0 is always OP_NOTHING
    ENTRY_BLOCK = 0
};
#define NO_BLOCK UINT32_MAX

// How the source wrote a quadruple. None of these changes the meaning, except QUAD_SUPER.
typedef enum QuadFlag {
    QUAD_NAMED = 1 << 0, // CALL or standard function: the arguments were given by name
    QUAD_SUPER = 1 << 1, // CALL: exactly `callee`, not the override of it in the instance's type
    // JUMP or RETURN: written as EXIT, CONTINUE or RETURN, rather than reached by falling through.
    // CONVERT: written as TO_REAL or the like, of an operand whose type is not declared.
    QUAD_EXPLICIT = 1 << 2,
    QUAD_ELSIF = 1 << 3, // BRANCH: continues the IF before it
    QUAD_TYPED = 1 << 4, // CONSTANT: had a type prefix, as INT#5 has
    // CONVERT: not written, since the runtime computes in a wide register; see ir/widths.h.
    QUAD_IMPLIED = 1 << 5,
    // BRANCH: its author wrote this test, though most of the body is plcc's, as in a chart.
    QUAD_WRITTEN = 1 << 6
} QuadFlag;

typedef struct Quad {
    uint16_t op;     // an Op
    uint16_t flags;  // QuadFlags, or the CommentFlags of a COMMENT
    uint32_t origin; // an index into the project's origins; 0 is none
    Value a, b;
    const Type *type; // of the result, without aliases; VOID if there is none
    union {
        Scalar constant;
        Variable *variable;
        Pou *callee;
        const char *comment;
    };
    SourceLocation location;
} Quad;

// JUMP has one edge. BRANCH has the edge for TRUE, then the one for FALSE. SWITCH has one for each
// arm, the first that matches being taken, and last the one without labels for all other values.
typedef struct Edge {
    BlockId target;
    uint32_t label_count;
    const Range *labels;
} Edge;

// What a block was in the source. Hints only choose among ways to write the same behaviour.
typedef enum BlockHint {
    HINT_NONE,
    HINT_JOIN,   // follows an END_IF, END_CASE or the end of a loop
    HINT_ELSE,   // starts an ELSE that was written out
    HINT_WHILE,  // holds the condition of a WHILE
    HINT_REPEAT, // starts the body of a REPEAT
    HINT_UNTIL,  // holds the condition of a REPEAT, and is where its CONTINUE goes
    // Branches on WITHIN(LOAD counter, end, step). The block before ends by storing the start.
    HINT_FOR,
    HINT_STEP, // stores counter + step and jumps back to the FOR; where its CONTINUE goes
    HINT_COUNT
} BlockHint;

static inline bool hint_is_of_loop(BlockHint hint) {
    return hint != HINT_NONE && hint != HINT_JOIN && hint != HINT_ELSE;
}

typedef struct Block {
    Value first, end; // its quadruples; end - 1 is the exit
    Edge *edges;
    uint32_t edge_count;
    BlockHint hint;
    const Name *label; // the source's name for it, if any
} Block;

// A zeroed body has no blocks, which means that it is absent. After body_normalise the blocks lie
// in the order of their numbers, all are reachable, and only a loop's edges point backwards.
typedef struct Body {
    VECTOR(Quad) quads;
    VECTOR(Block) blocks;
} Body;

static inline Quad *body_quad(const Body *body, Value value) {
    return &body->quads.items[value];
}

static inline Block *body_block(const Body *body, BlockId block) {
    return &body->blocks.items[block];
}

static inline Quad *block_exit(const Body *body, const Block *block) {
    return body_quad(body, block->end - 1);
}

static inline Form quad_form(const Quad *quad) {
    return operations[quad->op].form;
}

static inline void quad_remove(Quad *quad) {
    *quad = (Quad){.op = OP_NOTHING, .type = type_basic(TYPE_VOID)};
}

// Copies a quadruple, and gives its operands the numbers that they have in `moved`.
static inline void quad_move(Quad *to, const Quad *from, const Value *moved) {
    Value a = moved[from->a], b = moved[from->b];
    *to = *from;
    to->a = a;
    to->b = b;
}

// Walks the operands of a pure operation, chained or not:
//     for (Operands each = operands_of(body, quad); each.value; operands_next(&each))
typedef struct Operands {
    const Body *body;
    Value value, rest;
} Operands;

static inline Operands operands_of(const Body *body, const Quad *quad) {
    return (Operands){body, quad->a, quad->b};
}

static inline void operands_next(Operands *operands) {
    const Quad *link = body_quad(operands->body, operands->rest);
    bool is_chained = link->op == OP_ARGUMENT;
    operands->value = is_chained ? link->a : operands->rest;
    operands->rest = is_chained ? link->b : NO_VALUE;
}

// Operand number `index` of a pure operation, or NO_VALUE.
Value quad_operand(const Body *body, const Quad *quad, uint32_t index);

// The comparison that holds just when this one does not. OP_NOTHING for any other operation, and
// for an order of reals: with a NaN, neither x < y nor x >= y holds.
Op quad_opposite_comparison(const Body *body, const Quad *quad);
// As quad_opposite_comparison, but also OR for AND and AND for OR. By De Morgan's laws, their
// operands must then be negated.
Op quad_opposite(const Body *body, const Quad *quad);
// Whether an INDEX has a constant that lies within its array.
bool quad_is_safe_index(const Body *body, const Quad *index);

// How often each value is an operand.
uint32_t *body_count_uses(Arena *arena, const Body *body);
// Closes the gaps that removed quadruples left. Values are renumbered.
void body_compact(Body *body);
// Removes what has no effect and no use, then compacts. Returns whether there was any.
bool body_sweep(Body *body);
// Makes `to`, which lives in `arena`, a deep copy. It reuses the memory that `to` has, so that a
// pass can build in a scratch arena and copy back without leaving waste.
void body_copy(Arena *arena, Body *to, const Body *from);

// Whether the `variable` member of the union is the one in use. It may still be NULL.
static inline bool quad_has_variable(const Quad *quad) {
    return quad->op == OP_VARIABLE || quad->op == OP_MEMBER || quad->op == OP_ARGUMENT;
}

// The ARGUMENT by which a call gives the pin, or NO_VALUE if it leaves the pin out.
static inline Value call_argument(const Body *body, const Quad *call, const Variable *pin) {
    Value link = call->b;
    while (link && body_quad(body, link)->variable != pin)
        link = body_quad(body, link)->b;
    return link;
}

// The VARIABLE, THIS or DEREFERENCE that an lvalue is, or is a part of.
static inline const Quad *lvalue_root(const Body *body, Value lvalue) {
    const Quad *quad = body_quad(body, lvalue);
    while (quad->op == OP_MEMBER || quad->op == OP_INDEX || quad->op == OP_PART)
        quad = body_quad(body, quad->a);
    return quad;
}

#endif
