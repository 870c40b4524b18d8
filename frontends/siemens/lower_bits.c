// Lowers the instructions that take the accumulators for bit strings: word logic and shifts.
#include "frontends/siemens/internal.h"

static void clear_overflow(StlLowerer *lowerer) {
    if (stl_processor(lowerer)->logic_clears_overflow)
        lowerer->registers.overflow = NO_VALUE;
}

// The INT that a shift or a step goes by. Without an operand it is accumulator 2's low byte.
static Value amount(StlLowerer *lowerer) {
    const StlInstruction *instruction = lowerer->instruction;
    if (instruction->is_constant)
        return stl_integer(lowerer, TYPE_INT, instruction->amount);
    if (instruction->has_operand)
        return stl_read(lowerer);
    return stl_low_byte(lowerer, 1);
}

static void step_low_byte(StlLowerer *lowerer, Op op) {
    if (stl_holds(lowerer, 0, TYPE_BYTE)) {
        Value number = stl_accu(lowerer, 0, TYPE_INT);
        stl_set_result(lowerer,
                       stl_as(lowerer, build_binary(lowerer->builder, op, number, amount(lowerer)),
                              TYPE_BYTE));
        return;
    }
    Value word = stl_accu(lowerer, 0, TYPE_WORD);
    stl_set_result(lowerer, STL_CALL(lowerer, op == OP_ADD ? "S5_INCREMENT" : "S5_DECREMENT", word,
                                     amount(lowerer)));
}

static void word_logic(StlLowerer *lowerer, Op op, TypeKind type) {
    bool has_mask = lowerer->instruction->has_operand;
    Value left = stl_accu(lowerer, has_mask ? 0 : 1, type);
    Value right = has_mask ? stl_as(lowerer, stl_read(lowerer), type) : stl_accu(lowerer, 0, type);
    Value result = build_binary(lowerer->builder, op, left, right);
    stl_set_result(lowerer, result);
    stl_set_code_bit(lowerer, stl_needs(lowerer, REGISTERS_CC)
                                  ? stl_apply(lowerer, OP_NOT_EQUAL, result, 0)
                                  : NO_VALUE);
    clear_overflow(lowerer);
}

// Fills with zeros, so a shift by the whole width or more leaves 0. That is what SHL and SHR mean,
// unless --semantics has named a runtime on which they do not. The guard of a constant count folds.
static Value moved_bits(StlLowerer *lowerer, Op op, Value bits, Value count) {
    const StlInstruction *instruction = lowerer->instruction;
    const Type *type = stl_type(lowerer, bits);
    bool is_rotation = op == OP_ROTATE_LEFT || op == OP_ROTATE_RIGHT;
    bool needs_guard =
        instruction->is_constant
            ? instruction->amount >= type->bits
            : !instruction->has_operand && lowerer->program->project->semantics.shift_count_wraps;
    Value result = build(lowerer->builder, op, type, bits, count);
    if (is_rotation || !needs_guard)
        return result;
    return stl_select(lowerer, stl_apply(lowerer, OP_LESS, count, type->bits),
                      stl_integer(lowerer, type->kind, 0), result);
}

static Value shifted(StlLowerer *lowerer, Op op, Value bits, Value count) {
    Builder *builder = lowerer->builder;
    const Type *type = stl_type(lowerer, bits);
    Value result = moved_bits(lowerer, op, bits, count);
    if (stl_action(lowerer) != DO_SHIFT_SIGNED)
        return result;
    // To fill a negative number with ones, it is inverted, shifted, and inverted again.
    Value is_negative = stl_test_bits(lowerer, bits, 1U << (type->bits - 1));
    return stl_select(lowerer, is_negative, result,
                      build_not(builder, moved_bits(lowerer, op, build_not(builder, bits), count)));
}

// The bit that a shift by one pushes out.
static uint32_t outermost(Op op, unsigned width) {
    return op == OP_SHIFT_LEFT || op == OP_ROTATE_LEFT ? 1U << (width - 1) : 1;
}

// CC1 is the last bit shifted out, which is the outermost bit after shifting by one less. A shift
// by 0 leaves the codes alone.
static void set_shift_codes(StlLowerer *lowerer, Op op, Value bits, Value count) {
    unsigned width = stl_type(lowerer, bits)->bits;
    uint32_t mask = outermost(op, width);
    uint32_t steps = lowerer->instruction->amount - 1;
    if (lowerer->instruction->is_constant && steps < width) {
        stl_set_code_bit(lowerer,
                         stl_test_bits(lowerer, bits, mask == 1 ? 1U << steps : mask >> steps));
        return;
    }
    Value stays = stl_apply(lowerer, OP_EQUAL, count, 0);
    Value fewer = stl_apply(lowerer, OP_MAXIMUM, stl_apply(lowerer, OP_SUBTRACT, count, 1), 0);
    Value last = stl_test_bits(lowerer, shifted(lowerer, op, bits, fewer), mask);
    Value cc1 = stl_code(lowerer, REGISTER_CC1);
    Value cc0 = stl_both(lowerer, stays, stl_code(lowerer, REGISTER_CC0));
    lowerer->registers.codes = (StlCodes){.cc0 = cc0, .cc1 = stl_select(lowerer, stays, last, cc1)};
}

static void shift(StlLowerer *lowerer, Op op, TypeKind type) {
    const StlInstruction *instruction = lowerer->instruction;
    StlRegisters *registers = &lowerer->registers;
    if (instruction->is_constant && !instruction->amount)
        return;
    Value bits = stl_accu(lowerer, 0, type);
    Value count = amount(lowerer);
    stl_set_result(lowerer, shifted(lowerer, op, bits, count));
    if (stl_needs(lowerer, REGISTERS_CC))
        set_shift_codes(lowerer, op, bits, count);
    if (instruction->is_constant)
        clear_overflow(lowerer);
    else if (stl_processor(lowerer)->logic_clears_overflow && stl_needs(lowerer, REGISTER_OV))
        registers->overflow =
            stl_both(lowerer, stl_apply(lowerer, OP_EQUAL, count, 0), registers->overflow);
}

static void rotate_through_code(StlLowerer *lowerer, Op op) {
    bool is_left = op == OP_ROTATE_LEFT;
    Value bits = stl_accu(lowerer, 0, TYPE_DWORD);
    Value carry = stl_as(lowerer, stl_code(lowerer, REGISTER_CC1), TYPE_DWORD);
    Value rest = stl_apply(lowerer, is_left ? OP_SHIFT_LEFT : OP_SHIFT_RIGHT, bits, 1);
    stl_set_result(lowerer,
                   build_binary(lowerer->builder, OP_OR, rest,
                                stl_apply(lowerer, OP_SHIFT_LEFT, carry, is_left ? 0 : 31)));
    stl_set_code_bit(lowerer, stl_test_bits(lowerer, bits, outermost(op, 32)));
    clear_overflow(lowerer);
}

static Value reversed(StlLowerer *lowerer, TypeKind type) {
    Value bits = stl_accu(lowerer, 0, type);
    return type == TYPE_WORD ? stl_apply(lowerer, OP_ROTATE_LEFT, bits, 8)
                             : STL_CALL(lowerer, "S7_REVERSE_BYTES", bits);
}

void stl_lower_bits(StlLowerer *lowerer) {
    Op op = lowerer->instruction->operation.op;
    TypeKind type = stl_number_type(lowerer->instruction) == TYPE_INT ? TYPE_WORD : TYPE_DWORD;
    switch (stl_action(lowerer)) {
    case DO_STEP_LOW_BYTE:
        step_low_byte(lowerer, op);
        break;
    case DO_WORD_LOGIC:
        word_logic(lowerer, op, type);
        break;
    case DO_INVERT:
        stl_set_result(lowerer, build_not(lowerer->builder, stl_accu(lowerer, 0, type)));
        break;
    case DO_REVERSE_BYTES:
        stl_set_result(lowerer, reversed(lowerer, type));
        break;
    case DO_ROTATE_THROUGH:
        rotate_through_code(lowerer, op);
        break;
    default:
        shift(lowerer, op, type);
    }
}
