// Compiles a body to register code, in one pass over its quadruples. In a block whose `count` is
// an INT at offset 4, `count := count + 1` becomes
//
//     LOAD_SIGNED_16  r3, [instance + 4]
//     ADD_SIGNED      r5, r3, r4          r4 holds the constant 1
//     STORE_16        r5, [instance + 4]
#include "analysis/run/compiler.h"

#include "ir/unknown.h"
#include "support/limits.h"

// Registers and instructions

Register new_register(Compiler *compiler) {
    PUSH(&compiler->runtime->arena, compiler->program->registers, (Scalar){0});
    PUSH(&compiler->workspace->scratch, compiler->workspace->is_spare, false);
    return compiler->program->registers.count - 1;
}

Register constant_register(Compiler *compiler, uint64_t bits) {
    if (bits == 0)
        return REGISTER_ZERO;
    Workspace *workspace = compiler->workspace;
    MapValue *known = map_slot(&workspace->scratch, &workspace->constants, bits - 1);
    if (!known->number) {
        known->number = new_register(compiler);
        LAST(compiler->program->registers).bits = bits;
    }
    return (Register)known->number;
}

void emit(Compiler *compiler, Instruction instruction) {
    static const bool is_bound[] = {
#define INSTRUCTION(name, ...) [RUN_##name] = false,
#define BOUND(name, ...) [RUN_##name] = true,
#include "analysis/run/instructions.def"
#undef INSTRUCTION
    };
    compiler->program->is_bound |= is_bound[instruction.opcode];
    PUSH(&compiler->runtime->arena, compiler->program->code, instruction);
    PUSH(&compiler->runtime->arena, compiler->program->values,
         compiler->inlined_call ? compiler->inlined_call : compiler->value);
}

Register emit_value(Compiler *compiler, Opcode opcode, unsigned detail, uint32_t a, uint32_t b) {
    Register result = new_register(compiler);
    emit(compiler, (Instruction){(uint16_t)opcode, (uint16_t)detail, result, a, b});
    return result;
}

ResultAccess access_in_frame(Compiler *compiler, const Type *type, uint32_t capacity) {
    Extent extent = layout_type(&compiler->runtime->layout, type);
    if (type->class == CLASS_STRING)
        extent.size = (capacity + 1) * type_unit_bytes(type);
    uint32_t offset = layout_append(&compiler->program->frame_size, extent);
    return (ResultAccess){.at = {REGISTER_FRAME, offset}, .capacity = capacity};
}

// Has the quadruple interpreted as it is. A string that it yields has up to `capacity` characters.
static ResultAccess emit_general(Compiler *compiler, const Type *type, uint32_t capacity) {
    emit(compiler, (Instruction){.opcode = RUN_GENERAL});
    if (type->class == CLASS_STRING)
        return access_in_frame(compiler, type, capacity);
    return (ResultAccess){.at.base = new_register(compiler),
                          .is_unchecked = type_is_in_memory(type)};
}

// Lvalues, loads and stores. Offsets that are known cost nothing when the code runs.

ResultAccess access_moved(ResultAccess access, uint64_t distance) {
    uint64_t offset = access.at.offset + distance;
    access.at.offset = offset < UINT32_MAX ? (uint32_t)offset : UINT32_MAX;
    return access;
}

ResultAccess emit_check(Compiler *compiler, ResultAccess access, uint32_t size) {
    bool has_moved = access.at.base != access.pointer || access.at.offset;
    if (access.is_unchecked && access.pointer != REGISTER_ZERO && has_moved)
        emit(compiler, (Instruction){RUN_CHECK, 0, 0, access.pointer, 0});
    if (access.is_unchecked)
        emit(compiler, (Instruction){RUN_CHECK, 0, size, access.at.base, access.at.offset});
    access.is_unchecked = false;
    return access;
}

// A string behind a pointer may be shorter than its type says, so only its start is checked here.
static ResultAccess emit_access_check(Compiler *compiler, ResultAccess access, const Type *type) {
    return emit_check(compiler, access,
                      type->class == CLASS_STRING
                          ? type_unit_bytes(type)
                          : layout_type(&compiler->runtime->layout, type).size);
}

Register emit_address(Compiler *compiler, BaseOffset address) {
    if (address.offset == 0)
        return address.base;
    Register offset = constant_register(compiler, address.offset);
    return address.base == REGISTER_ZERO
               ? offset
               : emit_value(compiler, RUN_ADD_UNSIGNED, 0, address.base, offset);
}

void emit_copy(Compiler *compiler, BaseOffset to, BaseOffset from, uint32_t size) {
    Register target = emit_address(compiler, to);
    emit(compiler, (Instruction){RUN_COPY, 0, target, emit_address(compiler, from), size});
}

static Opcode load_opcode(const Type *type) {
    static const Opcode by_size[][2] = {[1] = {RUN_LOAD_UNSIGNED_8, RUN_LOAD_SIGNED_8},
                                        [2] = {RUN_LOAD_UNSIGNED_16, RUN_LOAD_SIGNED_16},
                                        [4] = {RUN_LOAD_UNSIGNED_32, RUN_LOAD_SIGNED_32},
                                        [8] = {RUN_LOAD_64, RUN_LOAD_64}};
    if (type->kind == TYPE_BOOL || type->kind == TYPE_REAL)
        return type->kind == TYPE_BOOL ? RUN_LOAD_BOOL : RUN_LOAD_SINGLE;
    return by_size[type_unit_bytes(type)][type_is_signed(type)];
}

static Opcode store_opcode(const Type *type) {
    static const Opcode by_size[] = {
        [1] = RUN_STORE_8, [2] = RUN_STORE_16, [4] = RUN_STORE_32, [8] = RUN_STORE_64};
    return type->kind == TYPE_REAL ? RUN_STORE_SINGLE : by_size[type_unit_bytes(type)];
}

static Register emit_masked_byte(Compiler *compiler, BaseOffset at, unsigned mask) {
    Register byte = emit_value(compiler, RUN_LOAD_UNSIGNED_8, 0, at.base, at.offset);
    return emit_value(compiler, RUN_AND, 0, byte, constant_register(compiler, mask));
}

static Register emit_merged_bit(Compiler *compiler, ResultAccess lvalue, Register value) {
    unsigned shift = lvalue.bit - 1U;
    Register others = emit_masked_byte(compiler, lvalue.at, ~(1U << shift));
    Register bit =
        emit_value(compiler, RUN_SHIFT_LEFT, 0, value, constant_register(compiler, shift));
    return emit_value(compiler, RUN_OR, 0, others, bit);
}

void emit_store(Compiler *compiler, ResultAccess lvalue, const Type *type, ResultAccess value) {
    BaseOffset at = emit_access_check(compiler, lvalue, type).at;
    if (!type_is_in_memory(type)) {
        Register source =
            lvalue.bit ? emit_merged_bit(compiler, lvalue, value.at.base) : value.at.base;
        emit(compiler, (Instruction){(uint16_t)store_opcode(type), 0, source, at.base, at.offset});
        return;
    }
    emit_access_check(compiler, value, type);
    if (type->class != CLASS_STRING) {
        emit_copy(compiler, at, value.at, layout_type(&compiler->runtime->layout, type).size);
        return;
    }
    Register target = emit_address(compiler, at);
    emit(compiler, (Instruction){RUN_COPY_STRING, (uint16_t)type_unit_bytes(type), target,
                                 emit_address(compiler, value.at), type_string_length(type)});
}

ResultAccess emit_load(Compiler *compiler, ResultAccess lvalue, const Type *type) {
    // An ARRAY[*] is only ever passed on.
    if (type_is_open_array(type))
        return lvalue;
    if (type_is_in_memory(type)) {
        uint32_t capacity = type->class == CLASS_STRING ? type_string_length(type) : 0;
        ResultAccess copy = access_in_frame(compiler, type, capacity);
        emit_store(compiler, copy, type, lvalue);
        return copy;
    }
    BaseOffset at = emit_access_check(compiler, lvalue, type).at;
    if (!lvalue.bit)
        return access_in(emit_value(compiler, load_opcode(type), 0, at.base, at.offset));
    Register masked = emit_masked_byte(compiler, at, 1U << (lvalue.bit - 1));
    return access_in(emit_value(compiler, RUN_NOT_EQUAL, 0, masked, REGISTER_ZERO));
}

ResultAccess access_of_slot(Compiler *compiler, const Variable *variable, ResultAccess whole,
                            Register frame) {
    const Slot *slot = runtime_slot(compiler->runtime, variable);
    if (slot->counts_from == SLOT_IN_WHOLE)
        return access_moved((ResultAccess){.at = whole.at,
                                           .is_unchecked = whole.is_unchecked,
                                           .pointer = whole.pointer},
                            slot->offset);
    return (ResultAccess){
        .at = {slot->counts_from == SLOT_IN_FRAME ? frame : REGISTER_ZERO, slot->offset},
        .bit = layout_bit_of(&compiler->runtime->layout, variable),
        .is_unchecked = slot->counts_from == SLOT_UNPLACED};
}

static ResultAccess compile_variable(Compiler *compiler, const Variable *variable,
                                     ResultAccess whole) {
    ResultAccess access = access_of_slot(compiler, variable, whole, REGISTER_FRAME);
    if (!variable_is_by_reference(&compiler->runtime->layout, variable))
        return access;
    ResultAccess address = emit_load(compiler, access, type_basic(TYPE_UDINT));
    return (ResultAccess){.at = address.at,
                          .dimensions = access_moved(access, REFERENCE_BYTES).at,
                          .is_unchecked = true};
}

static bool is_behind_pointer(const Compiler *compiler, Value lvalue) {
    const Quad *quad = body_quad(compiler->body, lvalue);
    return quad->op == OP_DEREFERENCE && type_of(compiler, quad->a)->style == POINTER_TO;
}

static ResultAccess compile_index(Compiler *compiler, const Quad *quad) {
    const Type *type = type_of(compiler, quad->a);
    ResultAccess array = access_of(compiler, quad->a);
    if (!type->range) {
        array.at = emit_general(compiler, type, 0).at;
        array.dimensions.offset += sizeof(Dimension);
        return array;
    }
    ArrayAccess access = {layout_dimension(&compiler->runtime->layout, type), array.at.base,
                          is_behind_pointer(compiler, quad->a)};
    // `p[i]` comes as an array of every index, whose element 0 is what p points to.
    if (access.is_unbounded && access.dimension.low == INT32_MIN)
        access.dimension = (Dimension){0, INT32_MAX, access.dimension.stride};
    const Quad *index = body_quad(compiler->body, quad->b);
    uint64_t position = index->constant.bits - (uint64_t)access.dimension.low;
    if (index->op == OP_CONSTANT && position < access.dimension.count && position < UINT32_MAX)
        return access_moved(array, position * access.dimension.stride);
    PUSH(&compiler->runtime->arena, compiler->program->arrays, access);
    array.at.base = emit_value(compiler, RUN_INDEX, 0, register_of(compiler, quad->b),
                               compiler->program->arrays.count - 1);
    return array;
}

static ResultAccess compile_lvalue(Compiler *compiler, const Quad *quad) {
    ResultAccess whole = access_of(compiler, quad->a);
    switch (quad->op) {
    case OP_VARIABLE:
        return compile_variable(compiler, quad->variable, compiler->instance);
    case OP_THIS:
        return compiler->instance;
    case OP_MEMBER:
        layout_type(&compiler->runtime->layout, type_of(compiler, quad->a));
        return compile_variable(compiler, quad->variable, whole);
    case OP_INDEX:
        return compile_index(compiler, quad);
    case OP_PART:
        whole.bit = quad->type->kind == TYPE_BOOL ? (uint8_t)(quad->constant.bits % 8 + 1) : 0;
        return access_moved(whole, quad->constant.bits * quad->type->bits / 8);
    default:
        return (ResultAccess){.at = whole.at, .is_unchecked = true, .pointer = whole.at.base};
    }
}

// Pure operations. One that has no instruction of its own is left to `evaluate`.

// How a register holds a value.
typedef enum Holding {
    HOLDS_SIGNED,
    HOLDS_UNSIGNED,
    HOLDS_SINGLE,
    HOLDS_DOUBLE,
    HOLDS_OTHER
} Holding;

// By the type of the first operand.
static const Opcode binary_opcodes[OP_COUNT][HOLDS_OTHER + 1] = {
    [OP_OR] = {RUN_OR, RUN_OR},
    [OP_XOR] = {RUN_XOR, RUN_XOR},
    [OP_AND] = {RUN_AND, RUN_AND},
    [OP_EQUAL] = {RUN_EQUAL, RUN_EQUAL, RUN_EQUAL_REAL, RUN_EQUAL_REAL},
    [OP_NOT_EQUAL] = {RUN_NOT_EQUAL, RUN_NOT_EQUAL, RUN_NOT_EQUAL_REAL, RUN_NOT_EQUAL_REAL},
    [OP_LESS] = {RUN_LESS_SIGNED, RUN_LESS_UNSIGNED, RUN_LESS_REAL, RUN_LESS_REAL},
    [OP_LESS_EQUAL] = {RUN_LESS_EQUAL_SIGNED, RUN_LESS_EQUAL_UNSIGNED, RUN_LESS_EQUAL_REAL,
                       RUN_LESS_EQUAL_REAL},
    [OP_ADD] = {RUN_ADD_SIGNED, RUN_ADD_UNSIGNED, RUN_ADD_SINGLE, RUN_ADD_DOUBLE},
    [OP_SUBTRACT] = {RUN_SUBTRACT_SIGNED, RUN_SUBTRACT_UNSIGNED, RUN_SUBTRACT_SINGLE,
                     RUN_SUBTRACT_DOUBLE},
    [OP_MULTIPLY] = {RUN_MULTIPLY_SIGNED, RUN_MULTIPLY_UNSIGNED, RUN_MULTIPLY_SINGLE,
                     RUN_MULTIPLY_DOUBLE},
    [OP_DIVIDE] = {RUN_DIVIDE_SIGNED, RUN_DIVIDE_UNSIGNED, RUN_DIVIDE_SINGLE, RUN_DIVIDE_DOUBLE},
    [OP_MODULO] = {RUN_MODULO_SIGNED, RUN_MODULO_UNSIGNED},
    [OP_SHIFT_LEFT] = {[HOLDS_UNSIGNED] = RUN_SHIFT_LEFT},
    [OP_SHIFT_RIGHT] = {[HOLDS_UNSIGNED] = RUN_SHIFT_RIGHT},
    [OP_MINIMUM] = {RUN_MINIMUM_SIGNED, RUN_MINIMUM_UNSIGNED, RUN_MINIMUM_REAL, RUN_MINIMUM_REAL},
    [OP_MAXIMUM] = {RUN_MAXIMUM_SIGNED, RUN_MAXIMUM_UNSIGNED, RUN_MAXIMUM_REAL, RUN_MAXIMUM_REAL},
};

static Holding holding_of(const Type *type) {
    if (type->class == CLASS_REAL)
        return type->kind == TYPE_REAL ? HOLDS_SINGLE : HOLDS_DOUBLE;
    // A time of day wraps at midnight.
    if (type_is_in_memory(type) || type->class == CLASS_TIME_OF_DAY)
        return HOLDS_OTHER;
    return type_is_signed(type) ? HOLDS_SIGNED : HOLDS_UNSIGNED;
}

// The next four yield REGISTER_ZERO, and emit nothing, if there is no instruction for the case.

static Register emit_binary(Compiler *compiler, Op op, const Type *type, Register a, Register b) {
    if (op == OP_GREATER || op == OP_GREATER_EQUAL)
        return emit_binary(compiler, op == OP_GREATER ? OP_LESS : OP_LESS_EQUAL, type, b, a);
    Opcode opcode = binary_opcodes[op][holding_of(type)];
    return opcode ? emit_value(compiler, opcode, 64U - type->bits, a, b) : REGISTER_ZERO;
}

static Register emit_conversion(Compiler *compiler, const Type *to, const Type *from, Register a) {
    const unsigned plain = CLASS_WHOLE | CLASS_ENUMERATION | CLASS_POINTER | CLASS_CHARACTER;
    if (from->kind == TYPE_REAL && to->kind == TYPE_LREAL)
        return emit_value(compiler, RUN_MOVE, 0, a, 0);
    if (!(from->class & (plain | CLASS_BOOL)))
        return REGISTER_ZERO;
    if (to->class & plain)
        return emit_binary(compiler, OP_ADD, to, a, REGISTER_ZERO);
    if (to->class == CLASS_BOOL)
        return emit_binary(compiler, OP_NOT_EQUAL, from, a, REGISTER_ZERO);
    if (to->class == CLASS_REAL && (from->bits < 64 || type_is_signed(from)))
        return emit_value(
            compiler, to->kind == TYPE_REAL ? RUN_SIGNED_TO_SINGLE : RUN_SIGNED_TO_DOUBLE, 0, a, 0);
    return REGISTER_ZERO;
}

static Register emit_ternary(Compiler *compiler, const Quad *quad) {
    const Type *type = type_of(compiler, quad_operand(compiler->body, quad, 1));
    Register a = register_of(compiler, quad->a);
    Register b = register_of(compiler, quad_operand(compiler->body, quad, 1));
    Value third = quad_operand(compiler->body, quad, 2);
    if (holding_of(type) == HOLDS_OTHER)
        return REGISTER_ZERO;
    if (quad->op == OP_LIMIT)
        return emit_binary(compiler, OP_MINIMUM, type,
                           emit_binary(compiler, OP_MAXIMUM, type, b, a),
                           register_of(compiler, third));
    if (quad->op == OP_SELECT) {
        Register result = emit_value(compiler, RUN_MOVE, 0, b, 0);
        emit(compiler, (Instruction){RUN_MOVE_IF, 0, result, register_of(compiler, third), a});
        return result;
    }
    const Quad *step = body_quad(compiler->body, third);
    if (step->op != OP_CONSTANT)
        return REGISTER_ZERO;
    bool is_downwards = type_is_signed(type) && step->constant.integer < 0;
    return emit_binary(compiler, is_downwards ? OP_GREATER_EQUAL : OP_LESS_EQUAL, type, a, b);
}

static Register emit_fast(Compiler *compiler, const Quad *quad) {
    const Type *type = type_of(compiler, quad->a);
    Register a = register_of(compiler, quad->a);
    switch (quad->op) {
    case OP_NOT:
        return emit_binary(
            compiler, OP_XOR, type, a,
            constant_register(compiler, type_wrap(type, (Scalar){.integer = -1}).bits));
    case OP_NEGATE:
        if (type->class == CLASS_REAL)
            return emit_value(compiler, RUN_XOR, 0, a, constant_register(compiler, 1ULL << 63));
        return emit_binary(compiler, OP_SUBTRACT, type, REGISTER_ZERO, a);
    case OP_CONVERT:
        return emit_conversion(compiler, quad->type, type, a);
    case OP_SELECT:
    case OP_LIMIT:
    case OP_WITHIN:
        return emit_ternary(compiler, quad);
    default:
        return emit_binary(compiler, quad->op, type, a, register_of(compiler, quad->b));
    }
}

// No string that the operation can make is longer than this.
static uint32_t result_capacity(const Compiler *compiler, const Quad *quad) {
    bool joins = quad->op == OP_CONCATENATE || quad->op == OP_INSERT || quad->op == OP_REPLACE;
    uint32_t capacity = 0;
    for (Operands each = operands_of(compiler->body, quad); each.value; operands_next(&each)) {
        uint32_t part = access_of(compiler, each.value).capacity;
        if (joins)
            capacity += part;
        else if (part > capacity)
            capacity = part;
    }
    // A wide character can take three bytes of UTF-8.
    if (quad->op == OP_CONVERT)
        capacity = capacity ? 3 * capacity : DEFAULT_STRING_LENGTH;
    return capacity < LIMIT_STRING_LENGTH ? capacity : LIMIT_STRING_LENGTH;
}

static ResultAccess compile_operation(Compiler *compiler, const Quad *quad) {
    // The instructions have the plain meaning, and leave only a zero divisor to `evaluate`.
    Departures departures = quad_departures(compiler->semantics, compiler->body, quad);
    Register result =
        departures & ~(Departures)DEPARTS_ZERO_QUOTIENT ? REGISTER_ZERO : emit_fast(compiler, quad);
    if (result != REGISTER_ZERO)
        return access_in(result);
    return emit_general(compiler, quad->type, result_capacity(compiler, quad));
}

// Bodies

// Whether the quadruple works on the inside of something that only an opaque block knows.
static bool is_opaque(const Compiler *compiler, const Quad *quad) {
    const Type *first = type_of(compiler, quad->a);
    switch (quad->op) {
    case OP_VARIABLE:
    case OP_MEMBER:
        return first->kind == TYPE_ANY || is_retyped(quad, quad->variable->type) ||
               variable_needs_library(compiler->runtime, quad->variable);
    case OP_SIZE_OF:
        return first->kind == TYPE_ANY || type_size_is_unknown(compiler->runtime, first);
    case OP_LOAD:
        return !type_same(quad->type, first) || first->kind == TYPE_ANY;
    case OP_STORE:
        return !type_same(type_of(compiler, quad->b), first) || first->kind == TYPE_ANY;
    case OP_INDEX:
        return first->kind != TYPE_ARRAY || is_retyped(quad, first->base) ||
               !type_is(type_of(compiler, quad->b), CLASS_WHOLE);
    case OP_PART:
        return !type_is(first, CLASS_WHOLE);
    case OP_DEREFERENCE:
    case OP_BRANCH:
    case OP_SWITCH:
        return !type_is(first, CLASS_SCALAR);
    default:
        break;
    }
    if (quad_form(quad) != FORM_PURE)
        return false;
    unsigned classes = operations[quad->op].classes == CLASS_ALL ? CLASS_ALL : CLASS_SCALAR;
    for (Operands each = operands_of(compiler->body, quad); each.value; operands_next(&each))
        if (!type_is(type_of(compiler, each.value), classes))
            return true;
    return !type_is(quad->type, classes);
}

// In `a := b`, a string or an aggregate need not be copied to the frame on its way.
static bool is_stored_at_once(const Compiler *compiler) {
    const Quad *next = body_quad(compiler->body, compiler->value + 1);
    return next->op == OP_STORE && next->b == compiler->value &&
           compiler->uses[compiler->value] == 1;
}

static ResultAccess compile_constant(Compiler *compiler, const Quad *quad) {
    if (quad->type->class == CLASS_STRING)
        return emit_general(compiler, quad->type, text_length(quad->constant.text));
    return access_in(constant_register(compiler, quad->constant.bits));
}

static ResultAccess compile_size(Compiler *compiler, const Quad *quad) {
    const Type *measured = type_of(compiler, quad->a);
    if (quad->op != OP_SIZE_OF || type_is_open_array(measured))
        return emit_general(compiler, quad->type, 0);
    Scalar size = {.bits = layout_type(&compiler->runtime->layout, measured).size};
    return access_in(constant_register(compiler, type_wrap(quad->type, size).bits));
}

static ResultAccess compile_quad(Compiler *compiler, const Quad *quad) {
    ResultAccess first = access_of(compiler, quad->a);
    switch (quad->op) {
    case OP_CONSTANT:
        return compile_constant(compiler, quad);
    case OP_LOAD:
        if (type_is_in_memory(quad->type) && is_stored_at_once(compiler))
            return first;
        return emit_load(compiler, first, type_of(compiler, quad->a));
    case OP_STORE:
        emit_store(compiler, first, type_of(compiler, quad->a), access_of(compiler, quad->b));
        return (ResultAccess){0};
    case OP_CALL:
        return compile_call(compiler, quad);
    case OP_ADDRESS:
        return access_in(emit_value(compiler, RUN_ADD_UNSIGNED, 64 - POINTER_BITS, first.at.base,
                                    constant_register(compiler, first.at.offset)));
    case OP_SIZE_OF:
    case OP_LOWER_BOUND:
    case OP_UPPER_BOUND:
        return compile_size(compiler, quad);
    case OP_CLOCK:
        return access_in(emit_value(
            compiler, RUN_CLOCK,
            quad->type->kind == TYPE_TIME && compiler->semantics->time_is_unsigned, 0, 0));
    default:
        if (quad_form(quad) == FORM_LVALUE)
            return compile_lvalue(compiler, quad);
        return quad_form(quad) == FORM_PURE ? compile_operation(compiler, quad) : (ResultAccess){0};
    }
}

// Under an inspector, each value passes through an instruction that can replace it. That works in
// place, since a GENERAL writes to where the access says; only constants share their registers.
static ResultAccess compile_inspected(Compiler *compiler, const Quad *quad) {
    if (quad->op == OP_STORE) {
        ResultAccess target = access_of(compiler, quad->a);
        ResultAccess old = emit_load(compiler, target, type_of(compiler, quad->a));
        Register stored =
            emit_value(compiler, RUN_ALTER, 0, register_of(compiler, quad->b), compiler->value);
        emit_store(compiler, target, type_of(compiler, quad->a), access_in(stored));
        return old;
    }
    ResultAccess access = compile_quad(compiler, quad);
    Register plain = access.at.base;
    if (quad->op == OP_CONSTANT)
        access.at.base = new_register(compiler);
    emit(compiler, (Instruction){RUN_ALTER, 0, access.at.base, plain, compiler->value});
    return access;
}

// The watchdog counts the whole stretch that a jump backwards may run again.
static void emit_watch(Compiler *compiler, BlockId id) {
    const Block *block = body_block(compiler->body, id);
    BlockId earliest = NO_BLOCK;
    for (uint32_t i = 0; i < block->edge_count; i++)
        earliest = block->edges[i].target < earliest ? block->edges[i].target : earliest;
    if (earliest > id)
        return;
    uint32_t stretch = compiler->program->code.count - compiler->block_starts[earliest];
    emit(compiler, (Instruction){.opcode = RUN_WATCH, .b = stretch + 2});
}

// A jump holds the id of a block, until compile_body replaces that with the number of an
// instruction.
static void emit_jump(Compiler *compiler, Opcode opcode, Register condition, BlockId target) {
    PUSH(&compiler->workspace->scratch, compiler->jumps, compiler->program->code.count);
    emit(compiler, (Instruction){(uint16_t)opcode, .a = condition, .b = target});
}

static void compile_exit(Compiler *compiler, BlockId id) {
    const Block *block = body_block(compiler->body, id);
    const Quad *exit = block_exit(compiler->body, block);
    emit_watch(compiler, id);
    if (block_has_unknown_labels(block))
        emit(compiler, (Instruction){.opcode = RUN_OPAQUE});
    if ((exit->op == OP_RETURN && !compiler->inlined_call) || exit->op == OP_SWITCH) {
        emit(compiler, (Instruction){exit->op == OP_RETURN ? RUN_RETURN : RUN_SWITCH, .b = id});
        return;
    }
    BlockId target = exit->op == OP_RETURN ? compiler->body->blocks.count : block->edges[0].target;
    if (exit->op == OP_BRANCH) {
        bool is_inverted = target == id + 1;
        emit_jump(compiler, is_inverted ? RUN_JUMP_UNLESS : RUN_JUMP_IF,
                  register_of(compiler, exit->a), block->edges[is_inverted].target);
        target = block->edges[!is_inverted].target;
    }
    if (target != id + 1)
        emit_jump(compiler, RUN_JUMP, REGISTER_ZERO, target);
}

static void compile_block(Compiler *compiler, BlockId id) {
    const Block *block = body_block(compiler->body, id);
    compiler->block_starts[id] = compiler->program->code.count;
    for (Value value = block->first; value < block->end; value++) {
        const Quad *quad = body_quad(compiler->body, compiler->value = value);
        if (is_opaque(compiler, quad))
            emit(compiler, (Instruction){.opcode = RUN_OPAQUE});
        else if (compiler->runtime->inspector && quad_is_inspectable(compiler->body, quad))
            compiler->accesses[value] = compile_inspected(compiler, quad);
        else
            compiler->accesses[value] = compile_quad(compiler, quad);
        if (quad->type->kind == TYPE_BOOL && quad->op != OP_CONSTANT &&
            quad_form(quad) != FORM_LVALUE)
            compiler->workspace->is_spare.items[register_of(compiler, value)] =
                compiler->uses[value] == 1;
    }
    if (compiler->runtime->inspector)
        emit(compiler, (Instruction){.opcode = RUN_INSPECT, .b = id});
    compile_exit(compiler, id);
}

static void compile_body(Compiler *compiler) {
    const Body *body = compiler->body;
    Program *program = compiler->program;
    if (body->blocks.count)
        compiler->uses = body_count_uses(&compiler->workspace->scratch, body);
    for (BlockId id = 0; id < body->blocks.count; id++)
        compile_block(compiler, id);
    compiler->block_starts[body->blocks.count] = program->code.count;
    EACH (jump, compiler->jumps)
        program->code.items[*jump].b = compiler->block_starts[program->code.items[*jump].b];
}

static Compiler compiler_for(const Program *source, Arena *arena) {
    const Body *body = &source->pou->body;
    return (Compiler){.body = body,
                      .semantics = &source->semantics,
                      .accesses = NEW_ARRAY(arena, ResultAccess, body->quads.count + 1),
                      .block_starts = NEW_ARRAY(arena, uint32_t, body->blocks.count + 1)};
}

void compile_inline(Compiler *compiler, const Program *callee, ResultAccess instance) {
    Compiler inner = compiler_for(callee, &compiler->workspace->scratch);
    inner.runtime = compiler->runtime;
    inner.program = compiler->program;
    inner.workspace = compiler->workspace;
    inner.instance = instance;
    inner.inlined_call = compiler->value;
    compile_body(&inner);
}

static void list_edge_inputs(Runtime *runtime, Program *program) {
    for (const Pou *pou = program->pou; pou; pou = pou->base)
        EACH (variable, pou->scope.variables)
            if (variable_has_edge(*variable) && !(*variable)->storage &&
                !variable_is_by_reference(&runtime->layout, *variable))
                PUSH(&runtime->arena, program->edge_inputs, *variable);
}

static void compile_code(Runtime *runtime, Program *program) {
    Workspace workspace = {0};
    Compiler compiler = compiler_for(program, &runtime->arena);
    compiler.runtime = runtime;
    compiler.program = program;
    compiler.workspace = &workspace;
    compiler.instance = access_in(REGISTER_INSTANCE);
    program->accesses = compiler.accesses;
    program->block_starts = compiler.block_starts;
    while (program->registers.count < FIRST_FREE_REGISTER)
        new_register(&compiler);
    compile_body(&compiler);
    emit(&compiler, (Instruction){.opcode = RUN_RETURN});
    program->steps = program->code.count;
    if (!runtime->inspector)
        program_fuse(program, &runtime->arena, &workspace);
    arena_free(&workspace.scratch);
}

void routine_compile(Runtime *runtime, Routine *routine) {
    Program *program = NEW(&runtime->arena, Program);
    program->pou = routine->pou;
    program->semantics = pou_semantics(runtime->project, routine->pou);
    program->frame_size = routine->variables_size;
    compile_code(runtime, program);
    list_edge_inputs(runtime, program);
    EACH (variable, routine->pou->scope.variables)
        if (runtime_slot(runtime, *variable)->counts_from == SLOT_IN_FRAME &&
            !variable_is_pin(*variable) && !variable_is_temporary(*variable) &&
            variable_needs_start(runtime, *variable))
            PUSH(&runtime->arena, program->started, *variable);
    layout_append(&program->frame_size, (Extent){0, 8});
    routine->program = program;
    routine->is_plain = !program->frame_size && !program->edge_inputs.count &&
                        !routine->unit->temporaries_size && !routine->hook;
}
