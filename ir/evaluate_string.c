// The meaning of the string functions. A length or position outside the string is cut to fit.
#include "ir/evaluate_parts.h"
#include "support/limits.h"

#include <string.h>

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

static uint32_t find(const Text *text, const Text *wanted) {
    uint32_t length = text_length(wanted);
    for (uint32_t i = 0; length && i + length <= text_length(text); i++)
        if (memcmp(text->units + i, wanted->units, length * sizeof(uint16_t)) == 0)
            return i + 1;
    return 0;
}

Scalar evaluate_string(Arena *texts, Op op, const Operand *operands) {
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
