// Spells what an operation yields on some runtime in terms of the plain operations.
//
// A term has one meaning, whichever program it came from. So a source and its translation can be
// compared although each has its own semantics. Some rules undo the forms in which
// passes/legalise/ spells one runtime's operation for another, so that both give the same term.
#include "analysis/terms/term.h"

#include <math.h>

static TypeKind kind_of(const Terms *terms, Term term) {
    return term_sort(terms, term).kind;
}

static Term real(Terms *terms, TypeKind kind, double value) {
    return term_constant(terms, kind, (Scalar){.real = value});
}

static Term zero_like(Terms *terms, Term term) {
    Sort sort = term_sort(terms, term);
    Term zero = term_constant(terms, sort.kind, (Scalar){0});
    for (; sort.rank; sort.rank--)
        zero = term_fill(terms, zero);
    return zero;
}

static Term compared_with_zero(Terms *terms, Op op, Term value) {
    return term_binary(terms, op, value, zero_like(terms, value));
}

static Term scaled(Terms *terms, Op op, Term value, int64_t factor) {
    return term_binary(terms, op, value, term_integer(terms, TYPE_LINT, factor));
}

// Terms of their own

Term term_round_away(Terms *terms, Term value) {
    TermNode node = term_node(terms, value);
    if (node.op == OP_CONSTANT)
        return real(terms, node.sort.kind, round(node.constant.real));
    if (node.op == OP_CONVERT && sort_is(term_sort(terms, node.operands[0]), CLASS_WHOLE))
        return value;
    return term_make(terms, TERM_ROUND_AWAY, node.sort, value, NO_TERM, NO_TERM);
}

Term term_copy_bits(Terms *terms, Term value) {
    TermNode node = term_node(terms, value);
    const Type *from = type_basic(node.sort.kind);
    const Type *to = type_of_class(from->class == CLASS_REAL ? CLASS_BITS : CLASS_REAL, from->bits);
    if (node.op == OP_CONSTANT)
        return term_constant(terms, to->kind,
                             convert_number(DEPARTS_BIT_COPY, to, (Operand){from, node.constant}));
    if (node.op == TERM_COPY_BITS)
        return node.operands[0];
    return term_make(terms, TERM_COPY_BITS, SORT_OF(to->kind), value, NO_TERM, NO_TERM);
}

// Unsigned TIME

// For a TIME that lies less than one turn outside its range.
static Term wrap_once(Terms *terms, Term time) {
    Term end = term_integer(terms, TYPE_TIME, UNSIGNED_TIME_END);
    Term not_too_large = term_if(terms, term_binary(terms, OP_LESS, time, end), time,
                                 term_binary(terms, OP_SUBTRACT, time, end));
    return term_if(terms, compared_with_zero(terms, OP_LESS, time),
                   term_binary(terms, OP_ADD, time, end), not_too_large);
}

// Rounding

// Every whole type keeps the low bits of the same 64.
static Term rounded(Terms *terms, bool ties_go_away, Term value, TypeKind kind) {
    Term whole =
        term_convert(terms, ties_go_away ? term_round_away(terms, value) : value, TYPE_LINT);
    return term_convert(terms, whole, kind);
}

// The value, but for a tie that this runtime and the other kind round differently: that becomes the
// other's result.
static Term with_ties_moved(Terms *terms, bool ties_go_away, Term value) {
    TypeKind kind = kind_of(terms, value);
    TypeKind whole_kind = kind == TYPE_REAL ? TYPE_DINT : TYPE_LINT;
    Term whole = rounded(terms, ties_go_away, value, whole_kind);
    Term near = term_convert(terms, whole, kind);
    Term gap = term_binary(terms, OP_SUBTRACT, value, near);
    Term size = term_operation(terms, OP_ABSOLUTE, kind, &gap, 1);
    Term parity = term_binary(terms, OP_MODULO, whole, term_integer(terms, whole_kind, 2));
    Term is_wrong = ties_go_away ? compared_with_zero(terms, OP_NOT_EQUAL, parity)
                                 : term_binary(terms, OP_LESS,
                                               term_operation(terms, OP_ABSOLUTE, kind, &near, 1),
                                               term_operation(terms, OP_ABSOLUTE, kind, &value, 1));
    Term is_tie = term_binary(terms, OP_EQUAL, size, real(terms, kind, 0.5));
    return term_if(terms, term_and(terms, is_tie, is_wrong), term_binary(terms, OP_ADD, value, gap),
                   value);
}

// Rounding a value whose ties were moved is rounding the value in the other way.
static Term round_to_whole(Terms *terms, Departures departures, Term value, TypeKind kind) {
    bool ties_go_away = departures & DEPARTS_TIES_AWAY;
    TermNode node = term_node(terms, value);
    Term is_negative = compared_with_zero(terms, OP_LESS, value);
    if (node.op == TERM_IF && value == with_ties_moved(terms, ties_go_away, node.operands[2])) {
        value = node.operands[2];
        ties_go_away = !ties_go_away;
    }
    Term whole = rounded(terms, ties_go_away, value, kind);
    return departures & DEPARTS_NEGATIVE_TO_ZERO
               ? term_if(terms, is_negative, zero_like(terms, whole), whole)
               : whole;
}

// TIME and numbers

static Term nanoseconds_of(Terms *terms, Term time) {
    return term_convert(terms, term_convert(terms, time, TYPE_LTIME), TYPE_LINT);
}

static Term count_of(Terms *terms, Departures departures, Term time, TypeKind kind) {
    bool counts_seconds = departures & DEPARTS_SECONDS;
    if (kind_of(terms, time) == TYPE_TOD)
        time = term_convert(terms, time, TYPE_TIME);
    if (!sort_is(SORT_OF(kind), CLASS_REAL)) {
        time = counts_seconds ? scaled(terms, OP_DIVIDE_TIME, time, 1000) : time;
        return term_convert(
            terms, scaled(terms, OP_DIVIDE, nanoseconds_of(terms, time), MILLISECOND), kind);
    }
    Term count =
        term_binary(terms, OP_DIVIDE, term_convert(terms, nanoseconds_of(terms, time), TYPE_LREAL),
                    real(terms, TYPE_LREAL, MILLISECOND));
    if (counts_seconds)
        count = term_binary(terms, OP_DIVIDE, count, real(terms, TYPE_LREAL, 1000));
    return term_convert(terms, count, kind);
}

static Term duration_of(Terms *terms, Departures departures, Term count) {
    bool counts_seconds = departures & DEPARTS_SECONDS;
    if (sort_is(term_sort(terms, count), CLASS_REAL)) {
        count = term_convert(terms, count, TYPE_LREAL);
        if (counts_seconds)
            count = term_binary(terms, OP_MULTIPLY, count, real(terms, TYPE_LREAL, 1000));
        return term_convert(terms, count, TYPE_TIME);
    }
    Term time = term_convert(terms, term_convert(terms, count, TYPE_LINT), TYPE_TIME);
    return counts_seconds ? scaled(terms, OP_MULTIPLY_TIME, time, 1000) : time;
}

static Term wrap_fully(Terms *terms, Term time) {
    return duration_of(terms, 0, count_of(terms, 0, time, TYPE_UDINT));
}

// What the function NANOSECONDS_OF adds up, if that is the sum in hand: the TIME's nanoseconds.
static Term sum_of_nanoseconds(Terms *terms, Term whole, Term fraction) {
    static const unsigned way[] = {OP_MULTIPLY, OP_DIVIDE, OP_CONVERT, OP_CONVERT, OP_DIVIDE_TIME};
    Term time = whole;
    for (size_t i = 0; i < COUNT_OF(way) && time; i++)
        time = term_is(terms, time, way[i]) ? term_node(terms, time).operands[0] : NO_TERM;
    if (!time || kind_of(terms, time) != TYPE_TIME)
        return NO_TERM;
    Term seconds = count_of(terms, DEPARTS_SECONDS, time, TYPE_LINT);
    Term rest = term_binary(terms, OP_SUBTRACT, time, duration_of(terms, DEPARTS_SECONDS, seconds));
    Term expected =
        term_binary(terms, OP_MULTIPLY, count_of(terms, DEPARTS_SECONDS, rest, TYPE_LREAL),
                    real(terms, TYPE_LREAL, SECOND));
    bool matches = whole == scaled(terms, OP_MULTIPLY, seconds, SECOND) &&
                   fraction == rounded(terms, false, expected, TYPE_LINT);
    return matches ? nanoseconds_of(terms, time) : NO_TERM;
}

// The same for TIME_OF_MILLISECONDS.
static Term sum_of_milliseconds(Terms *terms, Term seconds, Term rest) {
    Term remainder = term_node(terms, rest).operands[1];
    if (!term_is(terms, rest, OP_MULTIPLY_TIME) || !term_is(terms, remainder, OP_MODULO) ||
        kind_of(terms, remainder) != TYPE_LINT)
        return NO_TERM;
    Term count = term_node(terms, remainder).operands[0];
    bool matches =
        seconds == duration_of(terms, DEPARTS_SECONDS, scaled(terms, OP_DIVIDE, count, 1000)) &&
        rest == term_binary(terms, OP_MULTIPLY_TIME, term_integer(terms, TYPE_TIME, MILLISECOND),
                            scaled(terms, OP_MODULO, count, 1000));
    return matches ? duration_of(terms, 0, count) : NO_TERM;
}

// Conversions

static Term copied(Terms *terms, Term value, TypeKind kind) {
    const Type *to = type_basic(kind);
    if (to->class == CLASS_REAL)
        return term_copy_bits(
            terms, term_convert(terms, value, type_of_class(CLASS_BITS, to->bits)->kind));
    return term_convert(terms, term_copy_bits(terms, value), kind);
}

static Term lowest_bit(Terms *terms, Term value) {
    if (sort_is(term_sort(terms, value), CLASS_REAL))
        value = term_copy_bits(terms, value);
    else if (kind_of(terms, value) == TYPE_TIME)
        value = count_of(terms, 0, value, TYPE_DWORD);
    else if (kind_of(terms, value) == TYPE_LTIME)
        value = term_convert(terms, value, TYPE_DWORD);
    Term one = term_integer(terms, kind_of(terms, value), 1);
    return compared_with_zero(terms, OP_NOT_EQUAL, term_binary(terms, OP_AND, value, one));
}

// A number becomes an unsigned TIME by way of the 32 bits that hold it.
static Term to_unsigned_time(Terms *terms, Departures departures, Term value) {
    if (!sort_is(term_sort(terms, value), CLASS_BOOL | CLASS_NUMBER))
        return wrap_fully(terms, term_convert(terms, value, TYPE_TIME));
    if (sort_is(term_sort(terms, value), CLASS_REAL))
        value = round_to_whole(terms, departures, value, TYPE_LINT);
    Term time = duration_of(terms, departures, term_convert(terms, value, TYPE_UDINT));
    return departures & DEPARTS_SECONDS ? wrap_fully(terms, time) : time;
}

static bool counts_milliseconds(TypeKind kind) {
    return kind == TYPE_TIME || kind == TYPE_TOD;
}

static Term converted(Terms *terms, Departures departures, Term value, TypeKind kind) {
    Sort from = term_sort(terms, value);
    if (departures & DEPARTS_LOWEST_BIT)
        return lowest_bit(terms, value);
    if (departures & DEPARTS_BIT_COPY)
        return copied(terms, value, kind);
    if (departures & DEPARTS_HIGH_WORD)
        return duration_of(
            terms, 0, scaled(terms, OP_SHIFT_LEFT, term_convert(terms, value, TYPE_DWORD), 16));
    if (departures & DEPARTS_TIME_WRAPS)
        return to_unsigned_time(terms, departures, value);
    if (counts_milliseconds(from.kind) && sort_is(SORT_OF(kind), CLASS_NUMBER))
        return count_of(terms, departures, value, kind);
    if (counts_milliseconds(kind) && sort_is(from, CLASS_BOOL | CLASS_NUMBER))
        return term_convert(terms, duration_of(terms, departures, value), kind);
    if (sort_is(from, CLASS_REAL) && sort_is(SORT_OF(kind), CLASS_WHOLE))
        return round_to_whole(terms, departures, value, kind);
    if (kind == TYPE_BOOL && sort_is(from, CLASS_NUMBER | CLASS_DURATION))
        return compared_with_zero(terms, OP_NOT_EQUAL, value);
    return term_convert(terms, value, kind);
}

// Arithmetic

// `a * EXPT(b, -1.0)` is what IEEE 754 makes of a / b where b is zero. NO_TERM for other products.
static Term times_reciprocal(Terms *terms, Term a, Term factor) {
    TermNode node = term_node(terms, factor);
    if (node.op != OP_POWER || node.operands[1] != real(terms, TYPE_LREAL, -1))
        return NO_TERM;
    return term_if(terms, compared_with_zero(terms, OP_EQUAL, node.operands[0]),
                   term_binary(terms, OP_DIVIDE, a, node.operands[0]),
                   term_binary(terms, OP_MULTIPLY, a, factor));
}

// Dialects differ in the types that their BCD functions have, but only the operand's bits count.
static Term decimal_coding(Terms *terms, Op op, TypeKind kind, Term value) {
    const Type *bits = type_of_class(CLASS_BITS, type_basic(kind_of(terms, value))->bits);
    Term wide = term_convert(terms, term_convert(terms, value, bits->kind), TYPE_LWORD);
    return term_convert(terms, term_operation(terms, op, TYPE_LWORD, &wide, 1), kind);
}

// LEFT with such a count does what an assignment to a string of that length does.
static bool is_small_count(const Terms *terms, Term count) {
    TermNode node = term_node(terms, count);
    return node.op == OP_CONSTANT && sort_is(node.sort, CLASS_WHOLE) &&
           node.constant.bits <= DEFAULT_STRING_LENGTH;
}

static Term plain_result(Terms *terms, Op op, TypeKind kind, const Term *operands, uint32_t count) {
    Term simpler = NO_TERM;
    if (op == OP_MULTIPLY && sort_is(SORT_OF(kind), CLASS_REAL))
        simpler = times_reciprocal(terms, operands[0], operands[1]);
    else if (op == OP_ADD && kind == TYPE_LINT)
        simpler = sum_of_nanoseconds(terms, operands[0], operands[1]);
    else if (op == OP_ADD && kind == TYPE_TIME)
        simpler = sum_of_milliseconds(terms, operands[0], operands[1]);
    else if (op == OP_LEFT && is_small_count(terms, operands[1]))
        simpler =
            term_cut(terms, operands[0], (uint32_t)term_node(terms, operands[1]).constant.bits);
    else if ((op == OP_TO_BCD || op == OP_FROM_BCD) && sort_is(SORT_OF(kind), CLASS_WHOLE) &&
             sort_is(term_sort(terms, operands[0]), CLASS_WHOLE))
        simpler = decimal_coding(terms, op, kind, operands[0]);
    return simpler ? simpler : term_operation(terms, op, kind, operands, count);
}

// But for reals, it is the plain LIMIT if the limits are known to be in order.
static Term limit_from_below(Terms *terms, TypeKind kind, const Term *operands) {
    Term lower = operands[0], value = operands[1], upper = operands[2];
    if (kind == TYPE_ANY || (!sort_is(SORT_OF(kind), CLASS_REAL) &&
                             term_binary(terms, OP_LESS_EQUAL, lower, upper) == TERM_TRUE))
        return term_operation(terms, OP_LIMIT, kind, operands, 3);
    return term_if(terms, term_binary(terms, OP_GREATER, value, lower),
                   term_binary(terms, OP_MINIMUM, upper, value), lower);
}

static Term wrapped_time(Terms *terms, Op op, Term time, const Term *operands, uint32_t count) {
    if (time == operands[0] || time == operands[count - 1])
        return time;
    return unsigned_time_stays_near(op, kind_of(terms, operands[0])) ? wrap_once(terms, time)
                                                                     : wrap_fully(terms, time);
}

static bool is_never_negative(const Terms *terms, Term number) {
    const Type *type = type_basic(kind_of(terms, number));
    if (!type_is_signed(type))
        return true;
    if (!term_is(terms, number, OP_CONVERT))
        return false;
    const Type *from = type_basic(kind_of(terms, term_node(terms, number).operands[0]));
    return type_is(from, CLASS_WHOLE) && !type_is_signed(from) && from->bits < type->bits;
}

Term term_guarded_shift(Terms *terms, Term condition, Term then, Term otherwise) {
    if (!term_is(terms, then, OP_SHIFT_LEFT) && !term_is(terms, then, OP_SHIFT_RIGHT))
        return NO_TERM;
    TermNode shift = term_node(terms, then);
    if (!term_is(terms, shift.operands[1], OP_AND) || otherwise != zero_like(terms, then))
        return NO_TERM;
    unsigned bits = type_basic(shift.sort.kind)->bits;
    Term count = term_node(terms, shift.operands[1]).operands[0];
    if (shift.operands[1] != scaled(terms, OP_AND, count, shift_count_mask(bits)))
        return NO_TERM;
    Term is_small =
        term_binary(terms, OP_LESS, count, term_integer(terms, kind_of(terms, count), bits));
    bool is_guard =
        (condition == is_small && is_never_negative(terms, count)) ||
        condition == term_and(terms, compared_with_zero(terms, OP_GREATER_EQUAL, count), is_small);
    return is_guard ? term_binary(terms, shift.op, shift.operands[0], count) : NO_TERM;
}

Term term_operation_on(Terms *terms, Departures departures, Op op, TypeKind kind,
                       const Term *operands, uint32_t count) {
    if (op == OP_CONVERT)
        return converted(terms, departures, operands[0], kind);
    if (departures & DEPARTS_LOWER_LIMIT_WINS)
        return limit_from_below(terms, kind, operands);
    if (departures & DEPARTS_COUNT_WRAPS)
        return term_binary(
            terms, op, operands[0],
            scaled(terms, OP_AND, operands[1], shift_count_mask(type_basic(kind)->bits)));
    Term result = plain_result(terms, op, kind, operands, count);
    if (departures & DEPARTS_TIME_WRAPS)
        result = wrapped_time(terms, op, result, operands, count);
    // A quotient of whole numbers is zero there anyway.
    if ((departures & DEPARTS_ZERO_QUOTIENT) && sort_is(term_sort(terms, operands[1]), CLASS_REAL))
        result = term_if(terms, compared_with_zero(terms, OP_EQUAL, operands[1]),
                         zero_like(terms, result), result);
    if (departures & DEPARTS_SELECTS_ZERO)
        result = term_if(terms, term_fault(terms, 0, op, operands, count), zero_like(terms, result),
                         result);
    return result;
}

Term term_fault(Terms *terms, Departures departures, Op op, const Term *operands, uint32_t count) {
    if ((op == OP_DIVIDE || op == OP_DIVIDE_TIME) && !(departures & DEPARTS_ZERO_QUOTIENT) &&
        !sort_is(term_sort(terms, operands[0]), CLASS_REAL))
        return compared_with_zero(terms, OP_EQUAL, operands[1]);
    if (op != OP_MULTIPLEX || (departures & (DEPARTS_SELECTS_ZERO | DEPARTS_SELECTS_LAST)))
        return TERM_FALSE;
    Term selector = term_convert(terms, operands[0], TYPE_ULINT);
    return term_binary(terms, OP_GREATER, selector, term_integer(terms, TYPE_ULINT, count - 2));
}
