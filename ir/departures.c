// Which choices of the semantics bear on an operation.
#include "ir/departures.h"

static Departures only_if(bool holds, Departure departure) {
    return holds ? departure : 0;
}

static bool counts_milliseconds(const Type *type) {
    return type->kind == TYPE_TIME || type->kind == TYPE_TOD;
}

static Departures of_bit_copies(const Type *to, const Type *from) {
    const unsigned patterns = CLASS_BOOL | CLASS_BITS;
    bool is_copy = (from->class == CLASS_REAL && (to->class & patterns)) ||
                   (to->class == CLASS_REAL && (from->class & patterns));
    return only_if(is_copy, DEPARTS_BIT_COPY) |
           only_if(to->class == CLASS_BOOL && (from->class & (CLASS_NUMBER | CLASS_DURATION)),
                   DEPARTS_LOWEST_BIT) |
           only_if(to->kind == TYPE_TIME && from->class == CLASS_BITS && from->bits <= 16,
                   DEPARTS_HIGH_WORD);
}

static bool is_whole_copy(const Type *to, const Type *from) {
    return (to->kind == TYPE_BOOL && (from->class & CLASS_WHOLE)) ||
           (to->kind == TYPE_REAL && from->kind == TYPE_DWORD) ||
           (to->kind == TYPE_DWORD && from->kind == TYPE_REAL);
}

static Departures of_conversion(const Semantics *semantics, const Type *to, const Type *from) {
    bool may_copy = semantics->conversions_copy_bits ||
                    (semantics->real_and_dword_share_bits && is_whole_copy(to, from));
    Departures copies = may_copy ? of_bit_copies(to, from) : 0;
    if (copies)
        return copies;
    bool wraps = semantics->time_is_unsigned && to->kind == TYPE_TIME && from->kind != TYPE_TIME;
    // An unsigned TIME has no fractions of a millisecond, so a real is rounded to become one.
    bool rounds = from->class == CLASS_REAL && ((to->class & CLASS_WHOLE) || wraps);
    bool has_unit = (counts_milliseconds(from) && (to->class & CLASS_NUMBER)) ||
                    (counts_milliseconds(to) && (from->class & (CLASS_BOOL | CLASS_NUMBER)));
    return only_if(wraps, DEPARTS_TIME_WRAPS) |
           only_if(rounds && semantics->ties_round_away_from_zero, DEPARTS_TIES_AWAY) |
           only_if(rounds && !type_is_signed(to) && semantics->negative_real_to_unsigned_is_zero,
                   DEPARTS_NEGATIVE_TO_ZERO) |
           only_if(has_unit && semantics->time_converts_in_seconds, DEPARTS_SECONDS);
}

Departures departures_of(const Semantics *semantics, Op op, const Type *type, const Type *first) {
    bool wraps = semantics->time_is_unsigned && type->kind == TYPE_TIME;
    switch (op) {
    case OP_CONVERT:
        return of_conversion(semantics, type, first);
    case OP_MULTIPLEX:
        return only_if(semantics->bad_selector == BAD_SELECTOR_YIELDS_ZERO, DEPARTS_SELECTS_ZERO) |
               only_if(semantics->bad_selector == BAD_SELECTOR_TAKES_LAST, DEPARTS_SELECTS_LAST);
    case OP_LIMIT:
        return only_if(semantics->lower_limit_wins, DEPARTS_LOWER_LIMIT_WINS);
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return only_if(semantics->shift_count_wraps && type_is(type, CLASS_WHOLE),
                       DEPARTS_COUNT_WRAPS);
    case OP_DIVIDE:
    case OP_DIVIDE_TIME:
        return only_if(semantics->division_by_zero_yields_zero, DEPARTS_ZERO_QUOTIENT) |
               only_if(wraps, DEPARTS_TIME_WRAPS);
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
    case OP_MULTIPLY_TIME:
        return only_if(wraps, DEPARTS_TIME_WRAPS);
    default:
        return 0;
    }
}

Departures departures_anywhere(Op op, const Type *type, const Type *first) {
    Departures all = 0;
    for (size_t row = 0; operations[op].form == FORM_PURE && semantics_row(row); row++)
        all |= departures_of(semantics_row(row), op, type, first);
    return all;
}

Semantics pou_semantics(const Project *project, const Pou *pou) {
    Semantics semantics = project->semantics;
    const Pou *unit = pou_unit(pou);
    semantics.time_is_unsigned &=
        unit->provenance != PROVENANCE_STANDARD || unit->kind == POU_FUNCTION;
    return semantics;
}
