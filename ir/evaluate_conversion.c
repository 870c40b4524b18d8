// The meaning of conversions between the elementary types.
#include "ir/arithmetic.h"
#include "ir/evaluate_parts.h"
#include "ir/literal.h"
#include "ir/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// The nanoseconds that count as one when a duration or moment becomes a number; 1 for other types.
static int64_t unit_of(const Semantics *semantics, const Type *type) {
    if (type->kind == TYPE_TIME || type->kind == TYPE_TOD)
        return semantics->time_converts_in_seconds ? SECOND : MILLISECOND;
    return type->kind == TYPE_DATE || type->kind == TYPE_DT ? SECOND : 1;
}

static uint64_t round_real(const Semantics *semantics, const Type *type, double value) {
    if (value < 0 && !type_is_signed(type) && semantics->negative_real_to_unsigned_is_zero)
        return 0;
    return real_to_bits(semantics->ties_round_away_from_zero ? round(value) : nearbyint(value));
}

// Straight to a float, since rounding a 64-bit integer twice can miss the nearest one.
static double to_real(const Type *type, Operand from) {
    if (type->kind != TYPE_REAL || from.type->class == CLASS_REAL)
        return operand_real(from);
    return type_is_signed(from.type) ? (float)from.value.integer : (float)from.value.bits;
}

static Scalar convert_number(const Semantics *semantics, const Type *type, Operand from) {
    int64_t from_unit = unit_of(semantics, from.type);
    int64_t unit = unit_of(semantics, type);
    Scalar value = from.value;
    if (type->class == CLASS_BOOL)
        value.bits = operand_real(from) != 0;
    else if (type->class == CLASS_REAL)
        value.real = from_unit == 1 ? to_real(type, from) : operand_real(from) / (double)from_unit;
    else if (from.type->class == CLASS_REAL)
        value.bits = round_real(semantics, type, value.real * (double)unit);
    else if (!(from.type->class & CLASS_TEMPORAL))
        value.bits *= (uint64_t)unit;
    else if (!(type->class & CLASS_TEMPORAL))
        value.integer /= from_unit;
    else if (type->class == CLASS_DATE)
        value.bits -= type_wrap(type_basic(TYPE_TOD), value).bits;
    return value;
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

// A literal of any form is understood, with or without its prefix.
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
    return convert_number(evaluator->semantics, type, number);
}

// Reads the digits of a number in one base as those of a number in another.
static uint64_t change_base(uint64_t value, uint64_t from, uint64_t to) {
    uint64_t result = 0;
    for (uint64_t weight = 1; value; value /= from, weight *= to)
        result += value % from * weight;
    return result;
}

Scalar evaluate_conversion(const Evaluator *evaluator, Op op, const Type *type, Operand from) {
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
    return convert_number(evaluator->semantics, type, from);
}
