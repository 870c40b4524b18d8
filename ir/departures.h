// How an operation on some runtime departs from its plain meaning, which is that under `iec`.
//
// This is the one place that says which choices of the semantics bear on which operations. The
// evaluator and the symbolic terms follow the answer, and the legaliser compares two of them.
#ifndef IR_DEPARTURES_H
#define IR_DEPARTURES_H

#include "ir/project.h"

typedef enum Departure {
    DEPARTS_ZERO_QUOTIENT = 1 << 0,     // a division by zero yields zero
    DEPARTS_SELECTS_ZERO = 1 << 1,      // MUX yields zero if K picks no input
    DEPARTS_SELECTS_LAST = 1 << 2,      // or its last input
    DEPARTS_TIES_AWAY = 1 << 3,         // REAL_TO_INT(2.5) is 3
    DEPARTS_NEGATIVE_TO_ZERO = 1 << 4,  // REAL_TO_UINT(-1.0) is 0
    DEPARTS_SECONDS = 1 << 5,           // TIME_TO_INT(T#1s) is 1
    DEPARTS_LOWEST_BIT = 1 << 6,        // INT_TO_BOOL(2) is FALSE
    DEPARTS_BIT_COPY = 1 << 7,          // REAL_TO_DWORD(1.0) is 16#3F800000
    DEPARTS_HIGH_WORD = 1 << 8,         // WORD_TO_TIME(1) is T#65536ms
    DEPARTS_TIME_WRAPS = 1 << 9,        // T#1s - T#2s is T#49d17h2m46s296ms
    DEPARTS_LOWER_LIMIT_WINS = 1 << 10, // LIMIT(5, 0, 3) is 5
    DEPARTS_COUNT_WRAPS = 1 << 11       // SHL(DWORD#1, 32) is 1
} Departure;

// A set of those.
typedef unsigned Departures;

// An unsigned TIME counts whole milliseconds, and starts again from zero here.
#define UNSIGNED_TIME_END ((INT64_C(1) << 32) * MILLISECOND)

static inline int64_t wrap_unsigned_time(int64_t nanoseconds) {
    int64_t rest = nanoseconds / MILLISECOND * MILLISECOND % UNSIGNED_TIME_END;
    return rest < 0 ? rest + UNSIGNED_TIME_END : rest;
}

// Whether the plain result of the operation is whole milliseconds, and less than one turn outside
// the range of an unsigned TIME.
static inline bool unsigned_time_stays_near(Op op, TypeKind first) {
    return first == TYPE_TIME && (op == OP_ADD || op == OP_SUBTRACT || op == OP_NEGATE);
}

// The bits of a count that matter where it wraps, for a shift of so many bits.
static inline unsigned shift_count_mask(unsigned bits) {
    return bits > 32 ? 63 : 31;
}

// For a pure operation whose result has `type`, and whose first operand has the type `first`.
Departures departures_of(const Semantics *semantics, Op op, const Type *type, const Type *first);

// All that it has on any runtime.
Departures departures_anywhere(Op op, const Type *type, const Type *first);

static inline Departures quad_departures(const Semantics *semantics, const Body *body,
                                         const Quad *quad) {
    Departures all = departures_of(semantics, quad->op, quad->type, body_quad(body, quad->a)->type);
    // Most shifts have a small constant count, on which all runtimes agree.
    const Quad *count = all & DEPARTS_COUNT_WRAPS ? body_quad(body, quad->b) : NULL;
    bool is_plain = count && count->op == OP_CONSTANT && count->constant.bits < quad->type->bits;
    return is_plain ? all & ~(Departures)DEPARTS_COUNT_WRAPS : all;
}

// The semantics by which a POU's body computes. The standard blocks are the runtime's own, and its
// timers are right however long it has run, so their TIME does not wrap.
Semantics pou_semantics(const Project *project, const Pou *pou);

#endif
