// The table of operations, and questions about its rows.
#include "ir/operation.h"

#include <string.h>

const Operation operations[OP_COUNT] = {
#define OPERATION(constant, ...) {__VA_ARGS__},
#include "ir/operations.def"
#undef OPERATION
};

uint32_t operation_arity(Op op) {
    const char *letters = operations[op].signature + 1;
    uint32_t count = 0;
    while (letters[count] && letters[count] != '+')
        count++;
    return count;
}

char operation_operand_letter(Op op, uint32_t index) {
    uint32_t arity = operation_arity(op);
    return operations[op].signature[index < arity ? index + 1 : arity];
}

const Type *operation_time_result(Op op, const Type *left, const Type *right) {
    if ((op != OP_ADD && op != OP_SUBTRACT) || !type_is(left, CLASS_MOMENT))
        return NULL;
    if (type_is(right, CLASS_DURATION))
        return left;
    bool is_long = left->kind == TYPE_LDATE || left->kind == TYPE_LTOD || left->kind == TYPE_LDT;
    if (op == OP_SUBTRACT && left == right)
        return type_basic(is_long ? TYPE_LTIME : TYPE_TIME);
    return NULL;
}
