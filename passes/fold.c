// Constant folding, by the interpreter's own evaluator. What would fault stays, and so do named
// constants and enumerators.
// Needs propagate to have brought the constants to their uses. Leaves the operands unused.
#include "ir/evaluate.h"
#include "ir/literal.h"
#include "ir/text.h"
#include "ir/widths.h"
#include "passes/values.h"

#include <math.h>
#include <string.h>

enum {
    MOST_OPERANDS = 4,
    OPERATOR_WIDTH = 3 // as in " * "
};

static size_t literal_length(const Type *type, Scalar value) {
    Buffer text = {0};
    literal_write(&text, type, value);
    size_t length = text.length;
    buffer_free(&text);
    return length;
}

static bool is_no_longer(const Quad *quad, Scalar result, const Operand *operands, uint32_t count) {
    size_t length = OPERATOR_WIDTH;
    for (uint32_t i = 0; i < count; i++)
        length += literal_length(operands[i].type, operands[i].value);
    return literal_length(quad->type, result) <= length;
}

// Whether the result is better written as a literal than as its expression. 1.0 / 3.0 says more
// than 0.33333334, and an infinity has no literal.
static bool is_clearer(const Quad *quad, Scalar result, const Operand *operands, uint32_t count) {
    if (type_is(quad->type, CLASS_STRING))
        return text_length(result.text) <= DEFAULT_STRING_LENGTH;
    if (type_is(quad->type, CLASS_MOMENT))
        return false;
    if (!type_is(quad->type, CLASS_REAL))
        return true;
    return isfinite(result.real) && !(result.real == 0 && signbit(result.real)) &&
           is_no_longer(quad, result, operands, count);
}

// Whether it may be there to turn one unit into another, as the 60 of `15 * 60` is.
static bool is_unit_factor(Operand operand) {
    static const double factors[] = {24, 60, 100, 256, 1000, 1024, 3600, 60000, 86400, 1000000};
    double number =
        type_is(operand.type, CLASS_REAL) ? operand.value.real : (double)operand.value.integer;
    for (size_t i = 0; i < COUNT_OF(factors); i++)
        if (type_is(operand.type, CLASS_NUMBER) && number == factors[i])
            return true;
    return false;
}

// Whether a product or a quotient says more than its result: by a unit, or by its remainder.
static bool shows_its_working(const Quad *quad, const Operand *operands, uint32_t count) {
    bool scales = quad->op == OP_MULTIPLY || quad->op == OP_DIVIDE ||
                  quad->op == OP_MULTIPLY_TIME || quad->op == OP_DIVIDE_TIME;
    if (!scales || count != 2)
        return false;
    int64_t divisor = operands[1].value.integer;
    bool truncates = quad->op == OP_DIVIDE && type_is(quad->type, CLASS_WHOLE) && divisor > 0 &&
                     operands[0].value.integer % divisor;
    return truncates || is_unit_factor(operands[0]) || is_unit_factor(operands[1]);
}

static bool has_operand_in_other_base(const Pass *pass, const Quad *quad) {
    for (Operands each = operands_of(pass->body, quad); each.value; operands_next(&each)) {
        const Quad *operand = pass_quad(pass, each.value);
        const char *spelling = project_origin(pass->project, operand)->spelling;
        if (type_is(operand->type, CLASS_WHOLE) && spelling && strchr(spelling, '#'))
            return true;
    }
    return false;
}

// Whether the result would hide what a person wrote in ST: the bits of `16#01 OR 16#80`, the base
// address in `16#4000 + 2`, the minutes of `15 * 60`, or the wrap of `T#0s - T#1ms`.
static bool hides_literals(const Pass *pass, const Quad *quad, Scalar result,
                           const Operand *operands, uint32_t count) {
    if (!pass->pou->traits.keeps_layout || quad->op == OP_CONVERT ||
        type_is(quad->type, CLASS_BOOL))
        return false;
    bool is_of_bits = operation_has(quad->op, OP_IS_LOGIC) || operation_has(quad->op, OP_IS_SHIFT);
    return is_of_bits || has_operand_in_other_base(pass, quad) ||
           shows_its_working(quad, operands, count) || !is_no_longer(quad, result, operands, count);
}

// Whether a result of fewer than 32 bits has wrapped. Some runtimes would carry it on whole.
static bool has_wrapped(const Evaluator *evaluator, const Quad *quad, const Operand *operands,
                        uint32_t count, Scalar result) {
    const Type *wide = register_type(WIDTH_C_INT, quad->type);
    Scalar exact = result;
    if (wide != quad->type && is_computed_wide(WIDTH_C_INT, quad))
        evaluate(evaluator, quad->op, wide, operands, count, &exact);
    return exact.bits != result.bits;
}

// Whether the result holds on the runtime that the program is for, or on all if it names none.
// Even one that is named spells a number as a string in its own way, and a conversion of a time
// says more than its result.
static bool is_portable(Pass *pass, const Quad *quad, const Operand *operands, uint32_t count,
                        Scalar result) {
    unsigned plain = CLASS_BOOL | CLASS_NUMBER;
    if (quad->op == OP_CONVERT && !(type_is(quad->type, plain) && type_is(operands->type, plain)))
        return false;
    Evaluator evaluator = {&pass->project->semantics, &pass->scratch};
    return !semantics_are_general(evaluator.semantics) ||
           pass->pou->traits.has_its_own_arithmetic ||
           (runtimes_agree_on(evaluator.texts, quad->op, quad->type, operands, count) &&
            !has_wrapped(&evaluator, quad, operands, count, result));
}

static Value compute(Pass *pass, const Quad *quad) {
    Operand operands[MOST_OPERANDS];
    uint32_t count = 0, place = 0;
    for (Operands each = operands_of(pass->body, quad); each.value; operands_next(&each)) {
        const Quad *operand = pass_quad(pass, each.value);
        if (count == MOST_OPERANDS || operand->op != OP_CONSTANT ||
            !type_is(operand->type, CLASS_ELEMENTARY))
            return NO_VALUE;
        operands[count++] = (Operand){operand->type, operand->constant};
        place = project_origin(pass->project, operand)->place;
    }
    Evaluator evaluator = {&pass->project->semantics, &pass->scratch};
    Scalar result = {0};
    if (!count || !type_is(quad->type, CLASS_ELEMENTARY) ||
        evaluate(&evaluator, quad->op, quad->type, operands, count, &result) != FAULT_NONE ||
        !is_portable(pass, quad, operands, count, result) ||
        !is_clearer(quad, result, operands, count) ||
        hides_literals(pass, quad, result, operands, count))
        return NO_VALUE;
    bool keeps_number = quad->op == OP_CONVERT && type_is(quad->type, CLASS_WHOLE) &&
                        type_is(operands[0].type, CLASS_WHOLE) &&
                        result.bits == operands[0].value.bits;
    if (keeps_number)
        return pass_add_retyped(pass, quad->a, quad->type);
    if (type_is(quad->type, CLASS_STRING)) {
        result.text = text_copy(pass_take_arena(pass), result.text);
        pass_return_arena(pass);
    }
    Value constant = pass_add_constant(pass, quad->type, result);
    // A comment after the expression is tied to its operands' place, and stays with the result.
    if (place)
        pass_quad(pass, constant)->origin = pass_origin_at(pass, place);
    return constant;
}

// SEL or MUX with a constant selector.
static Value pick(const Pass *pass, const Quad *quad) {
    uint64_t wanted = pass_quad(pass, quad->a)->constant.bits;
    Value picked = NO_VALUE;
    Operands each = operands_of(pass->body, quad);
    operands_next(&each);
    for (uint64_t index = 0; each.value; operands_next(&each), index++) {
        if (index == wanted)
            picked = each.value;
        else if (!can_drop(pass, each.value))
            return NO_VALUE;
    }
    return picked;
}

static Value fold(Pass *pass, Quad quad, void *context) {
    (void)context;
    if (!is_constant(pass, quad.a))
        return NO_VALUE;
    return quad.op == OP_SELECT || quad.op == OP_MULTIPLEX ? pick(pass, &quad)
                                                           : compute(pass, &quad);
}

void pass_fold(Pass *pass) {
    pass_rewrite(pass, fold, NULL);
}
