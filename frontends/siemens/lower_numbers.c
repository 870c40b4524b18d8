// Lowers arithmetic, comparisons and conversions. Status bits are built only if something reads
// them.
#include "frontends/siemens/internal.h"

// The largest magnitude that a KG holds.
#define LARGEST_KG 1.7014118e38F

static int64_t least_of(TypeKind type) {
    return type == TYPE_INT ? INT16_MIN : INT32_MIN;
}

static Value widened(StlLowerer *lowerer, Value number) {
    return build_convert(lowerer->builder, number,
                         type_basic(stl_type(lowerer, number)->bits == 32 ? TYPE_LINT : TYPE_DINT));
}

// The result in twice the bits, where it cannot overflow.
static Value exact(StlLowerer *lowerer, Op op, Value left, Value right) {
    Value first = widened(lowerer, left);
    return build_binary(lowerer->builder, op, first, widened(lowerer, right));
}

static Value is_outside(StlLowerer *lowerer, Value number, TypeKind type) {
    Value is_low = stl_apply(lowerer, OP_LESS, number, least_of(type));
    return stl_either(lowerer, is_low, stl_apply(lowerer, OP_GREATER, number, -least_of(type) - 1));
}

// A result that is too near to zero counts too, even if it has become zero.
static Value ieee_overflow(StlLowerer *lowerer, Value result) {
    Quad quad = *lowered(lowerer->lowering, result);
    if (quad.op == OP_MULTIPLY || quad.op == OP_DIVIDE)
        return STL_CALL(lowerer, quad.op == OP_MULTIPLY ? "S7_MUL_OVERFLOWS" : "S7_DIV_OVERFLOWS",
                        quad.a, quad.b);
    if (quad.op == OP_EXP)
        return STL_CALL(lowerer, "S7_EXP_OVERFLOWS", quad.a);
    return STL_CALL(lowerer, "S7_REAL_OVERFLOWS", result);
}

static void set_real_result(StlLowerer *lowerer, Value result) {
    Builder *builder = lowerer->builder;
    const Type *type = type_basic(TYPE_REAL);
    stl_set_result(lowerer, result);
    stl_set_codes(lowerer, result, NO_VALUE);
    if (!stl_needs(lowerer, REGISTERS_OVERFLOW))
        return;
    if (stl_processor(lowerer)->has_ieee_reals) {
        stl_set_overflow(lowerer, ieee_overflow(lowerer, result));
        return;
    }
    Value size = build(builder, OP_ABSOLUTE, type, result, NO_VALUE);
    stl_set_overflow(lowerer,
                     build_binary(builder, OP_GREATER, size,
                                  build_constant(builder, type, (Scalar){.real = LARGEST_KG})));
}

// A product of INTs has 32 bits. The codes of a sum are those of what is left of it.
static void add_or_multiply(StlLowerer *lowerer, Op op, Value left, Value right) {
    TypeKind type = stl_type(lowerer, left)->kind;
    bool is_product = op == OP_MULTIPLY;
    Value result = is_product && type == TYPE_INT ? exact(lowerer, op, left, right)
                                                  : build_binary(lowerer->builder, op, left, right);
    stl_set_result(lowerer, result);
    bool is_cut = is_product && type == TYPE_DINT && stl_needs(lowerer, REGISTERS_CC);
    stl_set_codes(lowerer, is_cut ? exact(lowerer, op, left, right) : result, NO_VALUE);
    if (stl_needs(lowerer, REGISTERS_OVERFLOW))
        stl_set_overflow(lowerer, is_outside(lowerer, exact(lowerer, op, left, right), type));
}

// The processor goes on after a division by zero, with the divisor still in the accumulator.
static Value divided(StlLowerer *lowerer, Op op, Value left, Value right) {
    static const char *const functions[2][2] = {{"S5_QUOTIENT", "S5_REMAINDER"},
                                                {"S7_QUOTIENT", "S7_REMAINDER"}};
    int64_t divisor =
        stl_is_constant(lowerer, right) ? lowered(lowerer->lowering, right)->constant.integer : 0;
    if (divisor && divisor != -1)
        return build_binary(lowerer->builder, op, left, right);
    return STL_CALL(lowerer, functions[stl_type(lowerer, left)->kind == TYPE_DINT][op == OP_MODULO],
                    left, right);
}

// A quotient of INTs has its remainder in the high word.
static void keep_remainder(StlLowerer *lowerer, Value left, Value right) {
    StlAccu *accu = &lowerer->registers.accus[0];
    Value old = stl_processor(lowerer)->has_unordered_results ? accu->upper : NO_VALUE;
    accu->upper = NO_VALUE;
    if (!stl_needs(lowerer, REGISTER_HIGH1))
        return;
    accu->upper =
        stl_apply(lowerer, OP_SHIFT_LEFT,
                  stl_as(lowerer, divided(lowerer, OP_MODULO, left, right), TYPE_DWORD), 16);
    if (old)
        accu->upper = stl_select(lowerer, stl_apply(lowerer, OP_EQUAL, right, 0), accu->upper,
                                 stl_as(lowerer, old, TYPE_DWORD));
}

static void divide(StlLowerer *lowerer, Op op, Value left, Value right) {
    TypeKind type = stl_type(lowerer, left)->kind;
    Value result = divided(lowerer, op, left, right);
    stl_set_result(lowerer, result);
    if (type == TYPE_INT)
        keep_remainder(lowerer, left, right);
    stl_set_codes(lowerer, result, NO_VALUE);
    if (!stl_needs(lowerer, REGISTERS_CC | REGISTERS_OVERFLOW))
        return;
    Value by_zero = stl_apply(lowerer, OP_EQUAL, right, 0);
    Value is_least =
        op == OP_DIVIDE ? stl_apply(lowerer, OP_EQUAL, left, least_of(type)) : NO_VALUE;
    Value wraps = stl_both(lowerer, is_least, stl_apply(lowerer, OP_EQUAL, right, -1));
    stl_set_overflow(lowerer, stl_either(lowerer, by_zero, wraps));
    if (!stl_processor(lowerer)->has_unordered_results)
        return;
    if (wraps)
        stl_set_codes(lowerer, stl_select(lowerer, wraps, result, stl_integer(lowerer, type, 1)),
                      NO_VALUE);
    lowerer->registers.codes.unordered = by_zero;
}

static void compute(StlLowerer *lowerer, Op op, TypeKind type) {
    Value left = stl_accu(lowerer, 1, type);
    Value right = stl_accu(lowerer, 0, type);
    if (type == TYPE_REAL)
        set_real_result(lowerer, build_binary(lowerer->builder, op, left, right));
    else if (op == OP_DIVIDE || op == OP_MODULO)
        divide(lowerer, op, left, right);
    else
        add_or_multiply(lowerer, op, left, right);
    stl_lower_move(lowerer);
}

static void apply_function(StlLowerer *lowerer, Op op, TypeKind type) {
    Value operand = stl_accu(lowerer, 0, type);
    set_real_result(lowerer, build(lowerer->builder, op, type_basic(type), operand,
                                   op == OP_MULTIPLY ? operand : NO_VALUE));
}

static void change_sign(StlLowerer *lowerer, Op op, TypeKind type) {
    Value operand = stl_accu(lowerer, 0, type);
    stl_set_result(lowerer, build(lowerer->builder, op, type_basic(type), operand, NO_VALUE));
}

static void negate(StlLowerer *lowerer, Op op, TypeKind type) {
    Value operand = stl_accu(lowerer, 0, type);
    Value result = build(lowerer->builder, op, type_basic(type), operand, NO_VALUE);
    stl_set_result(lowerer, result);
    stl_set_codes(lowerer, result, NO_VALUE);
    if (stl_needs(lowerer, REGISTERS_OVERFLOW))
        stl_set_overflow(lowerer, stl_apply(lowerer, OP_EQUAL, operand, least_of(type)));
}

// Whether the operands can be compared as the type that accumulator 2 has.
static bool are_alike(const StlLowerer *lowerer, TypeKind type) {
    Value right = lowerer->registers.accus[0].value;
    return stl_holds(lowerer, 1, type) &&
           (stl_holds(lowerer, 0, type) || (right && stl_is_constant(lowerer, right)));
}

// Times are compared as times. Equality does not care for the sign, so for that bit strings are
// compared as they are.
static TypeKind compared_type(const StlLowerer *lowerer, Op op, TypeKind type) {
    bool is_equality = (op == OP_EQUAL || op == OP_NOT_EQUAL) && !stl_needs(lowerer, REGISTERS_CC);
    TypeKind bits = type == TYPE_INT ? TYPE_WORD : TYPE_DWORD;
    if (type != TYPE_REAL && is_equality && are_alike(lowerer, bits))
        return bits;
    if (type == TYPE_DINT && stl_holds(lowerer, 1, TYPE_TOD) && stl_holds(lowerer, 0, TYPE_TOD))
        return TYPE_TOD;
    return type == TYPE_DINT && are_alike(lowerer, TYPE_TIME) ? TYPE_TIME : type;
}

static void compare(StlLowerer *lowerer, Op op, TypeKind type) {
    type = compared_type(lowerer, op, type);
    Value left = stl_accu(lowerer, 1, type);
    Value right = stl_accu(lowerer, 0, type);
    stl_set_codes(lowerer, left, right);
    lowerer->registers.sta = stl_compare(lowerer, op, left, right);
    stl_end_string(lowerer, lowerer->registers.sta);
    if (stl_processor(lowerer)->logic_clears_overflow && stl_needs(lowerer, REGISTERS_OVERFLOW))
        stl_set_overflow(lowerer, stl_read_status(lowerer, STATUS_UNORDERED));
}

static void add_constant(StlLowerer *lowerer, Op, TypeKind type) {
    uint32_t bits = lowerer->instruction->amount;
    int64_t number = type == TYPE_INT ? (int16_t)bits : (int32_t)bits;
    bool subtracts = number < 0 && number != least_of(type);
    stl_set_result(lowerer, stl_apply(lowerer, subtracts ? OP_SUBTRACT : OP_ADD,
                                      stl_accu(lowerer, 0, type), subtracts ? -number : number));
}

static void to_bcd(StlLowerer *lowerer, TypeKind type) {
    const StlProcessor *processor = stl_processor(lowerer);
    Value number = stl_accu(lowerer, 0, type);
    int64_t largest = type == TYPE_INT ? 999 : 9999999;
    stl_set_result(lowerer, STL_CALL(lowerer, processor->to_bcd[type == TYPE_DINT], number));
    if (!processor->bcd_may_overflow || !stl_needs(lowerer, REGISTERS_OVERFLOW))
        return;
    Value is_low = stl_apply(lowerer, OP_LESS, number, -largest);
    stl_set_overflow(lowerer,
                     stl_either(lowerer, is_low, stl_apply(lowerer, OP_GREATER, number, largest)));
}

static void convert(StlLowerer *lowerer, Op op, TypeKind type) {
    bool is_long = type != TYPE_INT;
    if (op == OP_TO_BCD)
        to_bcd(lowerer, type);
    else if (op == OP_FROM_BCD)
        stl_set_result(lowerer, STL_CALL(lowerer, stl_processor(lowerer)->from_bcd[is_long],
                                         stl_accu(lowerer, 0, is_long ? TYPE_DWORD : TYPE_WORD)));
    else if (op == OP_TRUNCATE)
        stl_set_result(lowerer, STL_CALL(lowerer, "S5_GFD", stl_accu(lowerer, 0, type)));
    else
        stl_set_result(lowerer, build_convert(lowerer->builder, stl_accu(lowerer, 0, type),
                                              type_basic(TYPE_REAL)));
}

static void widen(StlLowerer *lowerer, Op, TypeKind type) {
    stl_set_result(lowerer, widened(lowerer, stl_accu(lowerer, 0, type)));
}

static void round_real(StlLowerer *lowerer, Op op, TypeKind type) {
    static const char *const functions[OP_COUNT] = {[OP_CONVERT] = "S7_RND",
                                                    [OP_TRUNCATE] = "S7_TRUNC",
                                                    [OP_GREATER_EQUAL] = "S7_RND_UP",
                                                    [OP_LESS_EQUAL] = "S7_RND_DOWN"};
    Value real = stl_accu(lowerer, 0, type);
    stl_require_bit_copies(lowerer);
    stl_set_result(lowerer, STL_CALL(lowerer, functions[op], real));
    if (stl_needs(lowerer, REGISTERS_OVERFLOW))
        stl_set_overflow(lowerer,
                         build_not(lowerer->builder, STL_CALL(lowerer, "S7_FITS_DINT", real)));
}

void stl_lower_computation(StlLowerer *lowerer) {
    static void (*const by_action[STL_ACTION_COUNT])(StlLowerer *, Op, TypeKind) = {
        [DO_COMPARE] = compare,           [DO_COMPUTE] = compute,
        [DO_ADD_CONSTANT] = add_constant, [DO_NEGATE] = negate,
        [DO_CHANGE_SIGN] = change_sign,   [DO_FUNCTION] = apply_function,
        [DO_CONVERT] = convert,           [DO_WIDEN] = widen,
        [DO_ROUND] = round_real};
    const StlInstruction *instruction = lowerer->instruction;
    if (by_action[stl_action(lowerer)])
        by_action[stl_action(lowerer)](lowerer, instruction->operation.op,
                                       stl_number_type(instruction));
    else
        stl_lower_bits(lowerer);
}
