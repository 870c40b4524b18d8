// How a trace spells a value in a CSV field.
#include "analysis/run/trace_value.h"

#include "ir/literal.h"
#include "ir/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Most values are integers, and printf would take longer over them than the scan does.
static void write_integer(Buffer *out, bool is_negative, uint64_t magnitude) {
    char digits[21];
    char *start = digits + sizeof digits;
    do
        *--start = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (is_negative)
        *--start = '-';
    buffer_append(out, start, (size_t)(digits + sizeof digits - start));
}

static void write_milliseconds(Buffer *out, Scalar value) {
    uint64_t magnitude = value.integer < 0 ? -value.bits : value.bits;
    write_integer(out, value.integer < 0, magnitude / MILLISECOND);
    if (magnitude % MILLISECOND == 0)
        return;
    buffer_format(out, ".%06" PRIu64, magnitude % MILLISECOND);
    while (out->data[out->length - 1] == '0')
        out->length--;
}

// Whether the literal without its quotes is the string, and can stand in a field as it is.
static bool is_plain(const Buffer *literal) {
    const char *inside = literal->data + 1;
    size_t length = literal->length - 2;
    return length && !strchr(" '\"=+-@", inside[0]) && inside[length - 1] != ' ' &&
           !memchr(inside, '$', length);
}

static void write_literal(Buffer *out, const Type *type, Scalar value) {
    Buffer literal = {0};
    literal_write(&literal, type, value);
    bool drops_quotes = type->class == CLASS_STRING && is_plain(&literal);
    literal.length -= drops_quotes;
    csv_write_cell(out, buffer_text(&literal) + drops_quotes);
    buffer_free(&literal);
}

void trace_write_value(Buffer *out, const Type *type, Scalar value) {
    type = type_resolve(type);
    const Enumerator *enumerator = type_enumerator_of(type, value);
    bool is_negative = type_is_signed(type) && value.integer < 0;
    if (enumerator)
        csv_write_cell(out, enumerator->name->text);
    else if (type->class == CLASS_REAL)
        buffer_format(out, "%.9g", isnan(value.real) ? fabs(value.real) : value.real);
    else if (type->class == CLASS_DURATION)
        write_milliseconds(out, value);
    else if (type->class & (CLASS_MOMENT | CLASS_STRING | CLASS_CHARACTER))
        write_literal(out, type, value);
    else
        write_integer(out, is_negative, is_negative ? -value.bits : value.bits);
}

typedef struct Reading {
    Csv *csv;
    uint32_t column;
    const char *text;
    const Type *type;
    Arena *arena;
} Reading;

static bool refuse(const Reading *reading, const char *hint) {
    return csv_fail(reading->csv, reading->column, "'%.60s' is not a value of type %s%s",
                    reading->text, type_text(reading->arena, reading->type), hint);
}

// With its type prefix, or as if it had that of the column.
static bool read_literal(const Reading *reading, const char *text, Literal *literal) {
    if (!literal_read(reading->arena, text, strlen(text), literal) &&
        literal->type->class == reading->type->class && type_is_elementary(literal->type) &&
        literal->type->bits <= reading->type->bits)
        return true;
    const Type *type = reading->type;
    if (!type_is_elementary(type))
        type = type_of_class(type_is_signed(type) ? CLASS_SIGNED : CLASS_UNSIGNED, type->bits);
    const char *typed =
        arena_format(reading->arena, "%s#%s", type_text(reading->arena, type), text);
    return !literal_read(reading->arena, typed, strlen(typed), literal);
}

// Any spelling of a decimal number, such as 12.0 and 1.2E1 for 12.
static bool read_decimal(const char *text, long double *number) {
    char *end;
    *number = strtold(text, &end);
    return end != text && !*end && !strpbrk(text, "xX");
}

static bool set_whole(const Type *type, long double number, Scalar *value) {
    long double magnitude = fabsl(number);
    if (!(magnitude < 0x1p64L) || magnitude != floorl(magnitude) ||
        !type_holds(type, number < 0, (uint64_t)magnitude))
        return false;
    value->bits = number < 0 ? -(uint64_t)magnitude : (uint64_t)magnitude;
    return true;
}

// Most fields are a few digits, and strtold would take longer over them than the scan does.
static bool read_digits(const char *text, const Type *type, Scalar *value) {
    enum {
        MOST_DIGITS = 12 // so that as many milliseconds fit in a Scalar
    };
    uint64_t number = 0;
    size_t length = 0;
    for (; length < MOST_DIGITS && text[length] >= '0' && text[length] <= '9'; length++)
        number = 10 * number + (uint64_t)(text[length] - '0');
    value->bits = type->class == CLASS_DURATION ? number * MILLISECOND : number;
    return length && !text[length] && type->class != CLASS_REAL &&
           type_holds(type, false, value->bits);
}

static bool read_number(const Reading *reading, Scalar *value) {
    const Type *type = reading->type;
    if (read_digits(reading->text, type, value))
        return true;
    const char *text = csv_read_number(reading->csv, reading->column, type->class != CLASS_REAL);
    if (!text)
        return false;
    long double number;
    Literal literal = {0};
    if (!read_decimal(text, &number)) {
        bool is_literal = read_literal(reading, reading->text, &literal);
        *value = literal.value;
        return is_literal || refuse(reading, "");
    }
    if (type->class == CLASS_REAL) {
        *value = type_wrap(type, (Scalar){.real = strtod(text, NULL)});
        return !isinf(value->real) || isinf(number) || refuse(reading, "");
    }
    if (type->class == CLASS_DURATION)
        number = roundl(number * (long double)MILLISECOND);
    return set_whole(type, number, value) || refuse(reading, "");
}

static bool read_enumerator(const Reading *reading, Scalar *value) {
    const char *name = reading->text;
    for (const char *at = name; *at; at++)
        if (*at == '#' || *at == '.')
            name = at + 1;
    Suggestion suggestion = {.wanted = name};
    EACH (enumerator, reading->type->enumerators) {
        *value = enumerator->value.value;
        if (name_is(enumerator->name, name))
            return true;
        suggestion_offer(&suggestion, enumerator->name->text);
    }
    if (strchr("+-0123456789", *reading->text))
        return read_number(reading, value);
    return refuse(reading, suggestion_text(&suggestion, reading->arena));
}

static bool read_string(const Reading *reading, Scalar *value) {
    Literal literal;
    const char *text = reading->text;
    if (strchr("'\"", *text) && read_literal(reading, text, &literal))
        *value = literal.value;
    else
        value->text =
            text_from_utf8(reading->arena, text, strlen(text), reading->type->kind == TYPE_WSTRING);
    return text_length(value->text) <= type_string_length(reading->type) ||
           refuse(reading, "; it is too long");
}

// A spreadsheet puts a blank or a T between a date and its time.
static bool read_moment(const Reading *reading, Scalar *value) {
    char *text = arena_text(reading->arena, reading->text, strlen(reading->text));
    char *gap = strchr(text, '#') ? NULL : strpbrk(text, " T");
    if (gap)
        *gap = '-';
    Literal literal = {0};
    bool is_literal = read_literal(reading, text, &literal);
    *value = literal.value;
    return is_literal || refuse(reading, "; write it as in 2024-12-31 and 23:59:00");
}

bool trace_read_value(Csv *csv, uint32_t column, const Type *type, Arena *arena, Scalar *value) {
    Reading reading = {csv, column, csv->row.items[column].text, type_resolve(type), arena};
    TypeClass class = reading.type->class;
    if (class == CLASS_BOOL) {
        bool truth = false;
        bool is_read = csv_read_boolean(csv, column, &truth);
        value->bits = truth;
        return is_read;
    }
    if (class == CLASS_ENUMERATION)
        return read_enumerator(&reading, value);
    if (class == CLASS_STRING)
        return read_string(&reading, value);
    return class & CLASS_MOMENT ? read_moment(&reading, value) : read_number(&reading, value);
}
