// The meaning of the pure operations, one family after another. Each family computes in 64 bits,
// and `evaluate` at the end wraps the result to its type.
#include "ir/evaluate.h"

#include "ir/arithmetic.h"
#include "ir/literal.h"
#include "ir/text.h"
#include "support/limits.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// A real, or a whole number as the nearest double.
static double operand_real(Operand operand) {
    if (operand.type->class == CLASS_REAL)
        return operand.value.real;
    return type_is_signed(operand.type) ? (double)operand.value.integer
                                        : (double)operand.value.bits;
}

// Comparison

static bool is_less(const Type *type, Scalar a, Scalar b) {
    if (type->class == CLASS_REAL)
        return a.real < b.real;
    if (type->class == CLASS_STRING)
        return text_compare(a.text, b.text) < 0;
    return type_is_signed(type) ? a.integer < b.integer : a.bits < b.bits;
}

static bool is_equal(const Type *type, Scalar a, Scalar b) {
    if (type->class == CLASS_STRING)
        return text_compare(a.text, b.text) == 0;
    return type->class == CLASS_REAL ? a.real == b.real : a.bits == b.bits;
}

static bool compare(Op op, const Operand *operands) {
    const Type *type = operands[0].type;
    Scalar a = operands[0].value;
    Scalar b = operands[1].value;
    if (op == OP_WITHIN)
        op = is_less(type, operands[2].value, (Scalar){0}) ? OP_GREATER_EQUAL : OP_LESS_EQUAL;
    switch (op) {
    case OP_EQUAL:
        return is_equal(type, a, b);
    case OP_NOT_EQUAL:
        return !is_equal(type, a, b);
    case OP_LESS:
        return is_less(type, a, b);
    case OP_GREATER:
        return is_less(type, b, a);
    case OP_LESS_EQUAL:
        return is_less(type, a, b) || is_equal(type, a, b);
    default:
        return is_less(type, b, a) || is_equal(type, a, b);
    }
}

// Selection

static Scalar minimum(const Type *type, Scalar a, Scalar b) {
    return is_less(type, b, a) ? b : a;
}

static Scalar maximum(const Type *type, Scalar a, Scalar b) {
    return is_less(type, a, b) ? b : a;
}

static Scalar choose(Departures departures, Op op, const Type *type, const Operand *operands) {
    Scalar a = operands[0].value;
    Scalar b = operands[1].value;
    if (op == OP_SELECT)
        return a.bits ? operands[2].value : b;
    if (departures & DEPARTS_LOWER_LIMIT_WINS)
        return is_less(type, a, b) ? minimum(type, operands[2].value, b) : a;
    if (op == OP_LIMIT)
        return minimum(type, maximum(type, b, a), operands[2].value);
    return op == OP_MINIMUM ? minimum(type, a, b) : maximum(type, a, b);
}

static Fault multiplex(Departures departures, const Operand *operands, uint32_t count,
                       Scalar *result) {
    uint64_t selector = operands[0].value.bits;
    if (selector < count - 1)
        *result = operands[selector + 1].value;
    else if (departures & DEPARTS_SELECTS_LAST)
        *result = operands[count - 1].value;
    else if (!(departures & DEPARTS_SELECTS_ZERO))
        return FAULT_SELECTOR;
    return FAULT_NONE;
}

// Arithmetic

// In double precision. Rounding that to a REAL gives what single precision would for + - * / SQRT.
static double compute_real(Op op, double a, double b) {
    static double (*const functions[OP_COUNT])(double) = {
        [OP_ABSOLUTE] = fabs, [OP_SQUARE_ROOT] = sqrt, [OP_LN] = log,   [OP_LOG] = log10,
        [OP_EXP] = exp,       [OP_SIN] = sin,          [OP_COS] = cos,  [OP_TAN] = tan,
        [OP_ASIN] = asin,     [OP_ACOS] = acos,        [OP_ATAN] = atan};
    switch (op) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_NEGATE:
        return -a;
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2:
        return atan2(a, b);
    default:
        return functions[op] ? functions[op](a) : NAN;
    }
}

static uint64_t compute_bits(Op op, unsigned width, uint64_t a, uint64_t b) {
    uint64_t value = wrap_unsigned(a, 64 - width);
    uint64_t turn = (op == OP_ROTATE_LEFT ? b : -b) % width;
    switch (op) {
    case OP_OR:
        return a | b;
    case OP_XOR:
        return a ^ b;
    case OP_AND:
        return a & b;
    case OP_NOT:
        return ~a;
    case OP_SHIFT_LEFT:
        return shift_left(value, b);
    case OP_SHIFT_RIGHT:
        return shift_right(value, b);
    default:
        return shift_left(value, turn) | shift_right(value, width - turn);
    }
}

static uint64_t compute_integer(Op op, const Type *type, Scalar a, Scalar b) {
    bool is_signed = type_is_signed(type);
    switch (op) {
    case OP_ADD:
        return a.bits + b.bits;
    case OP_SUBTRACT:
        return a.bits - b.bits;
    case OP_MULTIPLY:
    case OP_MULTIPLY_TIME:
        return a.bits * b.bits;
    case OP_DIVIDE:
    case OP_DIVIDE_TIME:
        return is_signed ? divide_signed(a.integer, b.integer) : a.bits / b.bits;
    case OP_MODULO:
        return is_signed ? (uint64_t)modulo_signed(a.integer, b.integer)
                         : modulo_unsigned(a.bits, b.bits);
    case OP_NEGATE:
        return -a.bits;
    case OP_ABSOLUTE:
        return is_signed && a.integer < 0 ? -a.bits : a.bits;
    default:
        return compute_bits(op, type->bits, a.bits, b.bits);
    }
}

// To the nearest nanosecond.
static uint64_t scale_duration(Op op, int64_t duration, double factor) {
    double scaled = op == OP_MULTIPLY_TIME ? (double)duration * factor : (double)duration / factor;
    return scaled >= 0x1p63 ? INT64_MAX : real_to_bits(nearbyint(scaled));
}

static Fault compute(Departures departures, Op op, const Type *type, Operand a, Operand b,
                     Scalar *result) {
    if ((op == OP_DIVIDE || op == OP_DIVIDE_TIME) && operand_real(b) == 0) {
        if (departures & DEPARTS_ZERO_QUOTIENT)
            return FAULT_NONE;
        if (type->class != CLASS_REAL)
            return FAULT_DIVISION_BY_ZERO;
    }
    if (departures & DEPARTS_COUNT_WRAPS)
        b.value.bits &= shift_count_mask(type->bits);
    if (type->class == CLASS_REAL)
        result->real = compute_real(op, a.value.real, operand_real(b));
    else if (b.type->class == CLASS_REAL)
        result->bits = scale_duration(op, a.value.integer, b.value.real);
    else
        result->bits = compute_integer(op, type, a.value, b.value);
    return FAULT_NONE;
}

// Conversion

// The nanoseconds that count as one when a duration or moment becomes a number; 1 for other types.
static int64_t unit_of(const Type *type) {
    if (type->kind == TYPE_TIME || type->kind == TYPE_TOD)
        return MILLISECOND;
    return type->kind == TYPE_DATE || type->kind == TYPE_DT ? SECOND : 1;
}

static uint64_t round_real(Departures departures, double value) {
    if (value < 0 && (departures & DEPARTS_NEGATIVE_TO_ZERO))
        return 0;
    return real_to_bits(departures & DEPARTS_TIES_AWAY ? round(value) : nearbyint(value));
}

// An integer becomes a REAL directly. By way of a double it would be rounded twice, which can miss
// the nearest float.
static double to_real(const Type *type, Operand from) {
    if (type->kind != TYPE_REAL || from.type->class == CLASS_REAL)
        return operand_real(from);
    return type_is_signed(from.type) ? (float)from.value.integer : (float)from.value.bits;
}

static Scalar convert_value(Departures departures, const Type *type, Operand from) {
    int64_t from_unit = unit_of(from.type);
    int64_t unit = unit_of(type);
    int64_t scale = departures & DEPARTS_SECONDS ? SECOND / MILLISECOND : 1;
    Scalar value = from.value;
    if (type->class == CLASS_BOOL)
        value.bits = operand_real(from) != 0;
    else if (type->class == CLASS_REAL && from_unit == 1)
        value.real = to_real(type, from);
    else if (type->class == CLASS_REAL)
        value.real = operand_real(from) / (double)from_unit / (double)scale;
    else if (from.type->class == CLASS_REAL)
        value.bits = round_real(departures, value.real * (double)scale * (double)unit);
    else if (!(from.type->class & CLASS_TEMPORAL))
        value.bits *= (uint64_t)(unit * scale);
    else if (!(type->class & CLASS_TEMPORAL))
        value.integer /= from_unit * scale;
    else if (type->class == CLASS_DATE)
        value.bits -= type_wrap(type_basic(TYPE_TOD), value).bits;
    return value;
}

static Scalar copy_bits(const Type *type, Operand from) {
    if (type->kind == TYPE_REAL)
        return (Scalar){.real = single_of_bits(from.value.bits)};
    return from.type->kind == TYPE_REAL ? (Scalar){.bits = single_bits(from.value.real)}
                                        : from.value;
}

Scalar convert_number(Departures departures, const Type *type, Operand from) {
    const Type *count = type_basic(TYPE_UDINT); // of an unsigned TIME's milliseconds
    if (departures & DEPARTS_BIT_COPY)
        return copy_bits(type, from);
    if (departures & DEPARTS_LOWEST_BIT)
        return (Scalar){.bits = convert_value(0, count, from).bits & 1};
    if (departures & DEPARTS_HIGH_WORD)
        from.value.bits <<= 16;
    if ((departures & DEPARTS_TIME_WRAPS) && type_is(from.type, CLASS_NUMBER)) {
        Scalar whole = convert_value(departures & DEPARTS_TIES_AWAY, count, from);
        from = (Operand){count, type_wrap(count, whole)};
    }
    return convert_value(departures, type, from);
}

static const Text *to_string(Arena *texts, const Type *type, Operand from) {
    if (from.type->class == CLASS_CHARACTER) {
        Text *text = text_new(texts, 1);
        text->units[0] = (uint16_t)wrap_unsigned(from.value.bits, 64U - type->bits);
        return text;
    }
    if (from.type->class == CLASS_STRING && from.type->kind == type->kind)
        return from.value.text;
    Buffer spelling = {0};
    const Enumerator *enumerator = type_enumerator_of(from.type, from.value);
    if (enumerator)
        buffer_put(&spelling, enumerator->name->text);
    else if (from.type->class == CLASS_STRING)
        text_write_utf8(&spelling, from.value.text, from.type->kind == TYPE_WSTRING);
    else
        literal_write(&spelling, from.type, from.value);
    const char *utf8 = buffer_text(&spelling);
    const Text *text = text_from_utf8(texts, utf8, spelling.length, type->kind == TYPE_WSTRING);
    buffer_free(&spelling);
    return text;
}

// The number that a text starts with, or 0. Only a real takes a fraction.
static Operand leading_number(const Type *type, const char *text) {
    if (type->class == CLASS_REAL) {
        size_t length = strspn(text, "+-.0123456789eE");
        char *end;
        double value = strtod(text, &end);
        return (Operand){type, {.real = end <= text + length ? value : 0}};
    }
    return (Operand){type_basic(TYPE_LINT), {.integer = strtoll(text, NULL, 10)}};
}

// The number or time that a string spells. Any form of literal is understood, with or without its
// prefix.
static Operand read_operand(Arena *arena, const Type *type, const char *text, size_t length) {
    Literal literal;
    bool is_temporal = type->class & CLASS_TEMPORAL;
    if (!literal_read(arena, text, length, &literal) &&
        type_is(literal.type, is_temporal ? CLASS_TEMPORAL : CLASS_BOOL | CLASS_NUMBER) &&
        (literal.type->class != CLASS_REAL || type->class == CLASS_REAL))
        return (Operand){literal.is_huge ? type_basic(TYPE_ULINT) : literal.type, literal.value};
    if (!is_temporal)
        return leading_number(type, text);
    const char *typed = arena_format(arena, "%s#%.*s", type_text(arena, type), (int)length, text);
    bool is_bad = literal_read(arena, typed, strlen(typed), &literal) != NULL;
    return (Operand){type, is_bad ? (Scalar){0} : literal.value};
}

static Scalar from_string(const Evaluator *evaluator, const Type *type, Operand from) {
    if (type->class == CLASS_CHARACTER)
        return (Scalar){.bits = text_length(from.value.text) ? from.value.text->units[0] : 0};
    Buffer spelling = {0};
    text_write_utf8(&spelling, from.value.text, from.type->kind == TYPE_WSTRING);
    while (spelling.length && isspace((unsigned char)spelling.data[spelling.length - 1]))
        spelling.length--;
    const char *text = buffer_text(&spelling);
    text += strspn(text, " \t");
    Operand number = read_operand(evaluator->texts, type, text, strlen(text));
    buffer_free(&spelling);
    return convert_number(0, type, number);
}

// Reads the digits of a number in one base as those of a number in another.
static uint64_t change_base(uint64_t value, uint64_t from, uint64_t to) {
    uint64_t result = 0;
    for (uint64_t weight = 1; value; value /= from, weight *= to)
        result += value % from * weight;
    return result;
}

static Scalar evaluate_conversion(const Evaluator *evaluator, Departures departures, Op op,
                                  const Type *type, Operand from) {
    if (op == OP_TO_BCD || op == OP_FROM_BCD) {
        uint64_t value = wrap_unsigned(from.value.bits, 64U - from.type->bits);
        return (Scalar){.bits = op == OP_TO_BCD ? change_base(value, 10, 16)
                                                : change_base(value, 16, 10)};
    }
    if (op == OP_TRUNCATE && from.type->class == CLASS_REAL)
        return (Scalar){.bits = real_to_bits(from.value.real)};
    if (type->class == CLASS_STRING)
        return (Scalar){.text = to_string(evaluator->texts, type, from)};
    if (from.type->class == CLASS_STRING)
        return from_string(evaluator, type, from);
    return convert_number(departures, type, from);
}

// Strings. A length or position outside the string is cut to fit.

typedef struct Span {
    const Text *text;
    uint32_t first, end;
} Span;

static uint32_t clamp(Operand number, uint32_t largest) {
    if (type_is_signed(number.type) && number.value.integer < 0)
        return 0;
    return number.value.bits < largest ? (uint32_t)number.value.bits : largest;
}

static Span whole(const Text *text) {
    return (Span){text, 0, text_length(text)};
}

// `length` characters from `position`; none if there is no such position.
static Span span_at(const Text *text, Operand length, Operand position) {
    uint32_t from_one = clamp(position, text_length(text) + 1);
    if (from_one == 0)
        return (Span){text, 0, 0};
    uint32_t first = from_one - 1;
    return (Span){text, first, first + clamp(length, text_length(text) - first)};
}

static Scalar join(Arena *texts, const Span *spans, size_t count) {
    uint32_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += spans[i].end - spans[i].first;
    Text *text = text_new(texts, length);
    uint16_t *next = text->units;
    for (const Span *span = spans; span < spans + count; span++)
        if (span->end > span->first)
            next = mempcpy(next, span->text->units + span->first,
                           (span->end - span->first) * sizeof(uint16_t));
    if (length > LIMIT_STRING_LENGTH)
        text->length = LIMIT_STRING_LENGTH;
    return (Scalar){.text = text};
}

static Scalar replace(Arena *texts, Span old, const Text *new) {
    Span spans[] = {
        {old.text, 0, old.first}, whole(new), {old.text, old.end, text_length(old.text)}};
    return join(texts, spans, COUNT_OF(spans));
}

// memmem takes linear time, but may find bytes that straddle two characters.
static uint32_t find(const Text *text, const Text *wanted) {
    const size_t unit = sizeof(uint16_t);
    if (!text_length(wanted) || !text_length(text))
        return 0;
    const char *start = (const char *)text->units;
    const char *end = start + text->length * unit;
    for (const char *at = start;
         (at = memmem(at, (size_t)(end - at), wanted->units, wanted->length * unit)); at++)
        if ((size_t)(at - start) % unit == 0)
            return (uint32_t)((size_t)(at - start) / unit + 1);
    return 0;
}

static Scalar evaluate_string(Arena *texts, Op op, const Operand *operands) {
    const Text *text = operands[0].value.text;
    uint32_t length = text_length(text);
    Span span = whole(text);
    switch (op) {
    case OP_LENGTH:
        return (Scalar){.bits = length};
    case OP_FIND:
        return (Scalar){.bits = find(text, operands[1].value.text)};
    case OP_CONCATENATE:
        return replace(texts, (Span){text, length, length}, operands[1].value.text);
    case OP_INSERT:
        span.first = span.end = clamp(operands[2], length);
        return replace(texts, span, operands[1].value.text);
    case OP_DELETE:
        return replace(texts, span_at(text, operands[1], operands[2]), NULL);
    case OP_REPLACE:
        return replace(texts, span_at(text, operands[2], operands[3]), operands[1].value.text);
    case OP_LEFT:
        span.end = clamp(operands[1], length);
        break;
    case OP_RIGHT:
        span.first = length - clamp(operands[1], length);
        break;
    default:
        span = span_at(text, operands[1], operands[2]);
    }
    return join(texts, &span, 1);
}

// All operations

Fault evaluate(const Evaluator *evaluator, Op op, const Type *type, const Operand *operands,
               uint32_t count, Scalar *result) {
    assert(operations[op].form == FORM_PURE && count > 0);
    Departures departures = departures_of(evaluator->semantics, op, type, operands->type);
    Fault fault = FAULT_NONE;
    Scalar value = {0};
    if (operation_is_comparison(op) || op == OP_WITHIN)
        value.bits = compare(op, operands);
    else if (op == OP_MULTIPLEX)
        fault = multiplex(departures, operands, count, &value);
    else if (operation_has(op, OP_IS_SELECTION))
        value = choose(departures, op, type, operands);
    else if (operation_has(op, OP_IS_CONVERSION))
        value = evaluate_conversion(evaluator, departures, op, type, operands[0]);
    else if (operation_has(op, OP_IS_STRING))
        value = evaluate_string(evaluator->texts, op, operands);
    else
        fault = compute(departures, op, type, operands[0], operands[count - 1], &value);
    if (departures & DEPARTS_TIME_WRAPS)
        value.integer = wrap_unsigned_time(value.integer);
    *result = type_wrap(type, value);
    return fault;
}

bool runtimes_agree_on(Arena *texts, Op op, const Type *type, const Operand *operands,
                       uint32_t count) {
    if (!departures_anywhere(op, type, operands->type))
        return true;
    Scalar first = {0};
    for (size_t row = 0; semantics_row(row); row++) {
        Scalar result;
        if (evaluate(&(Evaluator){semantics_row(row), texts}, op, type, operands, count, &result) ||
            (row && result.bits != first.bits))
            return false;
        first = result;
    }
    return true;
}
