// Reads the registers, and passes them through temporaries.
#include "frontends/siemens/internal.h"

Value stl_accu(StlLowerer *lowerer, unsigned number, TypeKind type) {
    StlAccu accu = lowerer->registers.accus[number];
    if (!accu.upper || stl_width(type_basic(type)) < 32)
        return stl_as(lowerer, accu.value, type);
    Value high = stl_apply(lowerer, OP_AND, stl_as(lowerer, accu.upper, TYPE_DWORD), 0xFFFF0000);
    return stl_as(
        lowerer,
        build_binary(lowerer->builder, OP_OR, high, stl_as(lowerer, accu.value, TYPE_DWORD)), type);
}

bool stl_holds(const StlLowerer *lowerer, unsigned number, TypeKind type) {
    StlAccu accu = lowerer->registers.accus[number];
    return accu.value && stl_type(lowerer, accu.value)->kind == type;
}

Value stl_low_byte(StlLowerer *lowerer, unsigned number) {
    if (stl_holds(lowerer, number, TYPE_BYTE))
        return stl_accu(lowerer, number, TYPE_INT);
    return stl_as(lowerer, stl_apply(lowerer, OP_AND, stl_accu(lowerer, number, TYPE_WORD), 0xFF),
                  TYPE_INT);
}

Value stl_rlo(StlLowerer *lowerer) {
    const StlLogic *logic = &lowerer->registers.logic;
    return stl_as(lowerer, stl_either(lowerer, logic->finished, logic->group), TYPE_BOOL);
}

void stl_end_string(StlLowerer *lowerer, Value value) {
    StlLogic *logic = &lowerer->registers.logic;
    *logic =
        (StlLogic){.group = value ? value : stl_either(lowerer, logic->finished, logic->group)};
}

// Where a register that is no accumulator is kept.
static Value *place_of(StlRegisters *registers, unsigned index) {
    Value *const places[] = {&registers->logic.group,
                             &registers->logic.first,
                             &registers->logic.finished,
                             &registers->codes.cc0,
                             &registers->codes.cc1,
                             &registers->overflow,
                             &registers->stored_overflow,
                             &registers->br,
                             &registers->sta,
                             &registers->ar1,
                             &registers->ar2,
                             &registers->db,
                             &registers->di};
    static_assert(COUNT_OF(places) == REGISTER_COUNT - 2 * ACCU_COUNT);
    return places[index - 2 * ACCU_COUNT];
}

static TypeKind own_type(const StlLowerer *lowerer, unsigned index) {
    return stl_register_type(lowerer->program, lowerer->routine, index, 0);
}

Value stl_register_value(StlLowerer *lowerer, unsigned index, StringState string,
                         TypeKind accu_type) {
    StlRegisters *registers = &lowerer->registers;
    StlRegister which = 1U << index;
    if (index < ACCU_COUNT)
        return stl_accu(lowerer, index, accu_type);
    if (which == REGISTER_RLO)
        return stl_rlo(lowerer);
    if (which == REGISTER_FIRST && string != STRING_EITHER)
        return build_bool(lowerer->builder, string == STRING_ENDED);
    if (which == REGISTER_OR && registers->logic.lingering)
        return registers->logic.lingering;
    if (which & REGISTERS_CC)
        return stl_code(lowerer, which);
    return stl_as(lowerer, *place_of(registers, index), own_type(lowerer, index));
}

void stl_set_register(StlLowerer *lowerer, unsigned index, Value value) {
    StlRegisters *registers = &lowerer->registers;
    if (index < ACCU_COUNT)
        registers->accus[index] = (StlAccu){value, NO_VALUE};
    else
        *place_of(registers, index) = value;
    if (1U << index & REGISTERS_CC)
        registers->codes.left = NO_VALUE;
}

Value stl_register_expression(StlLowerer *lowerer, StlRegister which) {
    unsigned index = (unsigned)__builtin_ctz(which);
    if (lowerer->instruction && lowerer->instruction->held & which)
        return stl_as(lowerer, lowerer->program->reader->recall(lowerer, which),
                      own_type(lowerer, index));
    return stl_register_value(lowerer, index,
                              lowerer->state ? lowerer->state->string : STRING_ENDED, TYPE_DWORD);
}

// A pointer is often used many times with calls in between. If each use reads the variable that
// holds it, the ST needs no copy to carry it past those calls.
Value stl_register(StlLowerer *lowerer, StlRegister which) {
    unsigned index = (unsigned)__builtin_ctz(which);
    Value value = stl_register_expression(lowerer, which);
    if (which & REGISTERS_POINTING && value == lowerer->registers.in_temporary[index] &&
        !stl_is_constant(lowerer, value))
        return build_read(lowerer->builder,
                          stl_temporary(lowerer, index, own_type(lowerer, index)));
    return value;
}

void stl_put_register(StlLowerer *lowerer, StlRegister which, Value value) {
    stl_set_register(lowerer, (unsigned)__builtin_ctz(which), value);
}

StlTypes stl_general_types(const StlLowerer *lowerer, StlLive live) {
    StlTypes types;
    for (unsigned i = 0; i < ACCU_COUNT; i++)
        types.of[i] = stl_register_type(lowerer->program, lowerer->routine, i, live);
    return types;
}

Variable *stl_temporary(StlLowerer *lowerer, unsigned index, TypeKind type) {
    Variable **temporary = &lowerer->temporaries[index][type];
    if (*temporary)
        return *temporary;
    *temporary = lowering_variable(lowerer->lowering, stl_register_name(index), type_basic(type),
                                   SECTION_TEMP);
    // The ST names other temporaries after their use, but these say more by their own names.
    if (1U << index & (REGISTER_BR | REGISTERS_POINTING))
        (*temporary)->flags |= VARIABLE_REGISTER;
    return *temporary;
}

static Variable *register_temporary(StlLowerer *lowerer, unsigned index, const StlTypes *types) {
    return stl_temporary(lowerer, index,
                         index < ACCU_COUNT ? types->of[index] : own_type(lowerer, index));
}

// A high word travels with its accumulator.
static bool is_among(StlLive which, unsigned index) {
    return stl_register_name(index) &&
           (which >> index & 1 || (index < ACCU_COUNT && which >> (index + ACCU_COUNT) & 1));
}

void stl_store_registers(StlLowerer *lowerer, StlLive which, StringState string, StlTypes types) {
    for (unsigned index = 0; which && index < REGISTER_COUNT; index++) {
        if (!is_among(which, index))
            continue;
        Value value = stl_register_value(lowerer, index, string, types.of[index % ACCU_COUNT]);
        if (value != lowerer->registers.in_temporary[index])
            build_write(lowerer->builder, register_temporary(lowerer, index, &types), value);
        lowerer->registers.in_temporary[index] = value;
        // So that a later jump sees that it is stored, even if it had to be converted.
        if (1U << index & REGISTERS_POINTING)
            stl_set_register(lowerer, index, value);
    }
}

void stl_load_registers(StlLowerer *lowerer, StlLive which, StlTypes types) {
    for (unsigned index = 0; which && index < REGISTER_COUNT; index++) {
        if (!is_among(which, index))
            continue;
        Value value = build_read(lowerer->builder, register_temporary(lowerer, index, &types));
        stl_set_register(lowerer, index, value);
        lowerer->registers.in_temporary[index] = value;
    }
}
