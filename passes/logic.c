// Boolean simplification, which holds bit by bit for bit strings too. It removes constant operands
// and terms that repeat or contradict another, and factors out the common part of a ladder's
// parallel branches.
// Needs propagate and select to have joined the expressions. Leaves negated expressions to
// de-morgan.
#include "passes/values.h"

enum {
    WINDOW = 8 // the terms that are compared on each side of an operator
};

// The operands of a run of one operator, from left to right.
typedef struct Terms {
    Value items[WINDOW];
    uint32_t count;
} Terms;

// What one operand of AND or OR may assume of the other. In `a AND x`, x matters only if a is TRUE,
// so any a within x can be replaced by TRUE.
typedef struct Assumption {
    Value value;
    bool truth;
    int budget;
} Assumption;

static Terms terms_of(const Pass *pass, Value value, Op op) {
    Terms terms = {0};
    Value reversed[WINDOW];
    for (; terms.count < WINDOW - 1 && is_sole(pass, value, op); value = pass_quad(pass, value)->a)
        reversed[terms.count++] = pass_quad(pass, value)->b;
    reversed[terms.count++] = value;
    for (uint32_t i = 0; i < terms.count; i++)
        terms.items[i] = reversed[terms.count - 1 - i];
    return terms;
}

// `op` of a constant and another value, if that is simpler than the operation.
static Value with_constant(Pass *pass, Op op, Value constant, Value other) {
    bool is_clear = is_number(pass, constant, 0);
    if (!is_clear && !is_number(pass, constant, -1))
        return NO_VALUE;
    if (op == OP_XOR)
        return is_clear ? other : pass_add_not(pass, other);
    if (is_clear == (op == OP_OR))
        return other;
    return can_drop(pass, other) ? constant : NO_VALUE;
}

static Value drop_constant(Pass *pass, Op op, Value a, Value b) {
    Value result = with_constant(pass, op, b, a);
    return result ? result : with_constant(pass, op, a, b);
}

static Value add_logic(Pass *pass, Op op, Value a, Value b) {
    if (!a || !b)
        return a ? a : b;
    Value result = drop_constant(pass, op, a, b);
    return result ? result : pass_add(pass, op, pass_type(pass, a), a, b);
}

// The value with the assumed term replaced by a constant, or the value itself if the term does not
// occur in it.
static Value assume(Pass *pass, Value value, Assumption *assumption) {
    Quad quad = *pass_quad(pass, value);
    if (same_value(pass, value, assumption->value))
        return pass_add_integer(pass, quad.type, assumption->truth ? -1 : 0);
    if (quad.op == OP_NOT && same_value(pass, quad.a, assumption->value))
        return pass_add_integer(pass, quad.type, assumption->truth ? 0 : -1);
    if (!operation_has(quad.op, OP_IS_LOGIC) || !is_sole(pass, value, quad.op) ||
        --assumption->budget < 0)
        return value;
    Value b = quad.b ? assume(pass, quad.b, assumption) : NO_VALUE;
    Value a = assume(pass, quad.a, assumption);
    if (a == quad.a && b == quad.b)
        return value;
    return quad.op == OP_NOT ? pass_add_not(pass, a) : add_logic(pass, quad.op, a, b);
}

// Simplifies `target` by the terms of the operator's other operand.
static Value assume_terms(Pass *pass, Op op, Value other, Value target) {
    Terms terms = terms_of(pass, other, op);
    for (uint32_t i = 0; i < terms.count; i++) {
        Assumption assumption = {.truth = op == OP_AND, .budget = WINDOW};
        assumption.value = strip_negations(pass, terms.items[i], &assumption.truth);
        Value simpler =
            is_constant(pass, assumption.value) ? target : assume(pass, target, &assumption);
        if (simpler != target)
            return simpler;
    }
    return NO_VALUE;
}

static bool are_opposites(Pass *pass, Value a, Value b) {
    bool agree = true;
    a = strip_negations(pass, a, &agree);
    b = strip_negations(pass, b, &agree);
    return !agree && same_value(pass, a, b);
}

static Value join_terms(Pass *pass, Op op, const Terms *terms, uint32_t left_out) {
    Value result = NO_VALUE;
    for (uint32_t i = 0; i < terms->count; i++)
        if (i != left_out)
            result = add_logic(pass, op, result, terms->items[i]);
    return result;
}

// (p AND a) OR (p AND b) is p AND (a OR b), where p is one value with two uses, as a forking wire
// in a diagram gives. Terms that the source wrote out twice stay, unless the rest cancels.
static Value factor(Pass *pass, const Quad *quad, const Terms *left, const Terms *right) {
    Op inner = quad->op == OP_OR ? OP_AND : OP_OR;
    bool are_pairs = left->count == 2 && right->count == 2;
    for (uint32_t i = 0; i < left->count; i++)
        for (uint32_t j = 0; j < right->count; j++) {
            bool cancels =
                are_pairs && are_opposites(pass, left->items[1 - i], right->items[1 - j]);
            if (left->items[i] != right->items[j] &&
                !(cancels && same_value(pass, left->items[i], right->items[j])))
                continue;
            Value first = join_terms(pass, inner, left, i);
            Value rest = add_logic(pass, quad->op, first, join_terms(pass, inner, right, j));
            return i ? add_logic(pass, inner, rest, left->items[i])
                     : add_logic(pass, inner, left->items[i], rest);
        }
    return NO_VALUE;
}

// (a AND NOT b) OR (NOT a AND b) is a XOR b.
static Value find_exclusive_or(Pass *pass, const Terms *left, const Terms *right) {
    bool differ = true;
    Value a = strip_negations(pass, left->items[0], &differ);
    Value b = strip_negations(pass, left->items[1], &differ);
    for (int i = 0; i < 2 && !differ; i++)
        if (are_opposites(pass, left->items[0], right->items[i]) &&
            are_opposites(pass, left->items[1], right->items[1 - i]))
            return add_logic(pass, OP_XOR, a, b);
    return NO_VALUE;
}

static Value simplify_branches(Pass *pass, const Quad *quad) {
    Op inner = quad->op == OP_OR ? OP_AND : OP_OR;
    if (!is_sole(pass, quad->a, inner) || !is_sole(pass, quad->b, inner))
        return NO_VALUE;
    Terms left = terms_of(pass, quad->a, inner);
    Terms right = terms_of(pass, quad->b, inner);
    Value result = factor(pass, quad, &left, &right);
    if (!result && quad->op == OP_OR && left.count == 2 && right.count == 2)
        return find_exclusive_or(pass, &left, &right);
    return result;
}

static Value simplify_junction(Pass *pass, const Quad *quad) {
    Value result = drop_constant(pass, quad->op, quad->a, quad->b);
    if (result)
        return result;
    result = assume_terms(pass, quad->op, quad->a, quad->b);
    if (result)
        return add_logic(pass, quad->op, quad->a, result);
    result = assume_terms(pass, quad->op, quad->b, quad->a);
    return result ? add_logic(pass, quad->op, result, quad->b) : simplify_branches(pass, quad);
}

static Value simplify_exclusive_or(Pass *pass, const Quad *quad) {
    bool is_even = true;
    Value a = strip_negations(pass, quad->a, &is_even);
    Value b = strip_negations(pass, quad->b, &is_even);
    if (same_value(pass, a, b) && can_drop(pass, a))
        return pass_add_integer(pass, quad->type, is_even ? 0 : -1);
    if (is_even && a != quad->a)
        return add_logic(pass, OP_XOR, a, b);
    return drop_constant(pass, OP_XOR, quad->a, quad->b);
}

// x = TRUE is x, and x = FALSE is NOT x.
static Value simplify_equality(Pass *pass, const Quad *quad) {
    Value constant = is_constant(pass, quad->b) ? quad->b : quad->a;
    Value other = constant == quad->b ? quad->a : quad->b;
    if (!is_constant(pass, constant) || pass_type(pass, constant)->kind != TYPE_BOOL)
        return NO_VALUE;
    return is_number(pass, constant, quad->op == OP_EQUAL) ? other : pass_add_not(pass, other);
}

// A SEL of truth values is AND or OR once one arm is known.
static Value simplify_select(Pass *pass, const Quad *quad) {
    Value arms[] = {quad_operand(pass->body, quad, 1), quad_operand(pass->body, quad, 2)};
    for (int side = 0; side < 2; side++) {
        bool is_set =
            is_number(pass, arms[side], 1) || (side ? same_value(pass, arms[side], quad->a)
                                                    : are_opposites(pass, arms[side], quad->a));
        bool is_clear =
            is_number(pass, arms[side], 0) || (side ? are_opposites(pass, arms[side], quad->a)
                                                    : same_value(pass, arms[side], quad->a));
        if (!is_set && !is_clear)
            continue;
        Value condition = is_set == side ? quad->a : pass_add_not(pass, quad->a);
        return add_logic(pass, is_set ? OP_OR : OP_AND, condition, arms[!side]);
    }
    return NO_VALUE;
}

// The generic pin of an opaque block has no type that a constant could take.
static bool operands_are_logical(const Pass *pass, const Quad *quad) {
    for (Operands each = operands_of(pass->body, quad); each.value; operands_next(&each))
        if (!type_is(pass_type(pass, each.value), CLASS_LOGICAL))
            return false;
    return true;
}

// What a person does to bit strings in ST is an idiom, such as `(now XOR last) AND now` for rising
// edges, or a mask that is there to be changed.
static bool is_written_on_bits(const Pass *pass, const Quad *quad) {
    return pass->pou->traits.keeps_layout && operation_has(quad->op, OP_IS_LOGIC) && quad->b &&
           quad->type->kind != TYPE_BOOL;
}

static Value simplify(Pass *pass, Quad quad, void *context) {
    (void)context;
    if (!operands_are_logical(pass, &quad) || is_written_on_bits(pass, &quad))
        return NO_VALUE;
    if (quad.op == OP_AND || quad.op == OP_OR)
        return simplify_junction(pass, &quad);
    if (quad.op == OP_XOR)
        return simplify_exclusive_or(pass, &quad);
    if (quad.op == OP_EQUAL || quad.op == OP_NOT_EQUAL)
        return simplify_equality(pass, &quad);
    if (quad.op == OP_SELECT && quad.type->kind == TYPE_BOOL)
        return simplify_select(pass, &quad);
    const Quad *operand = pass_quad(pass, quad.a);
    return quad.op == OP_NOT && operand->op == OP_NOT ? operand->a : NO_VALUE;
}

void pass_logic(Pass *pass) {
    pass_rewrite(pass, simplify, NULL);
}
