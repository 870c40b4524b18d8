// Lowers what only moves bits: loads, transfers, and the instructions on the address registers.
#include "frontends/siemens/internal.h"

#include <string.h>

enum {
    POINTER_OFFSET_BITS = 0xFFFFFF
};

static bool is_wide(const StlLowerer *lowerer, Value value) {
    return value && stl_width(stl_type(lowerer, value)) == 32;
}

void stl_set_result(StlLowerer *lowerer, Value result) {
    StlAccu *accu = &lowerer->registers.accus[0];
    Value upper = is_wide(lowerer, accu->value) ? accu->value : accu->upper;
    *accu = (StlAccu){result, is_wide(lowerer, result) ? NO_VALUE : upper};
}

Value stl_read(StlLowerer *lowerer) {
    const StlInstruction *instruction = lowerer->instruction;
    StlAction action = stl_action(lowerer);
    if (instruction->status)
        return stl_read_status(lowerer, instruction->status);
    // Which bit of a timer's word a test means, only the reader knows.
    if (instruction->bank && action != DO_TEST && action != DO_TEST_NOT)
        return stl_read_bank(lowerer);
    return lowerer->program->reader->read(lowerer);
}

static void move_accus(StlLowerer *lowerer, Value loaded) {
    const StlMove *move = stl_move(stl_processor(lowerer), lowerer->instruction);
    StlAccu before[ACCU_COUNT + 1] = {[ACCU_LOADED] = {loaded, NO_VALUE}};
    memcpy(before, lowerer->registers.accus, sizeof lowerer->registers.accus);
    for (unsigned i = 0; move && i < ACCU_COUNT; i++)
        lowerer->registers.accus[i] = before[move->from[i]];
}

void stl_lower_move(StlLowerer *lowerer) {
    bool loads = stl_action(lowerer) == DO_LOAD || stl_action(lowerer) == DO_LOAD_CODED;
    move_accus(lowerer, loads ? stl_read(lowerer) : NO_VALUE);
}

// If the result is needed again, it is read back from the operand, so that the ST does not repeat
// the expression.
static void read_back(StlLowerer *lowerer, Value value) {
    StlCodes *codes = &lowerer->registers.codes;
    Quad result = *lowered(lowerer->lowering, value);
    if (result.op == OP_CONSTANT || result.op == OP_LOAD ||
        stl_width(result.type) != lowerer->instruction->operand_bits ||
        !stl_needs(lowerer, REGISTER_ACCU1 | REGISTERS_CC))
        return;
    Value lvalue = lowerer->program->reader->plain_lvalue(lowerer);
    const Type *type = lvalue ? stl_type(lowerer, lvalue) : NULL;
    if (!type ||
        (type != result.type && !(type_is(type, CLASS_WHOLE) && type_is(result.type, CLASS_WHOLE))))
        return;
    Value stored = build_load(lowerer->builder, lvalue);
    stl_set_result(lowerer, stored);
    if (codes->left == value)
        codes->left = stl_as(lowerer, stored, result.type->kind);
}

void stl_lower_transfer(StlLowerer *lowerer) {
    const StlAccu *accu = &lowerer->registers.accus[0];
    StlLabel *label = lowerer->labels[lowerer->index];
    if (stl_sets_status_word(lowerer->instruction)) {
        stl_write_status_word(lowerer, stl_accu(lowerer, 0, TYPE_WORD));
        return;
    }
    if (label && label->counter &&
        label->counter == label->keeper) // each way into the loop has stored it
        return;
    bool is_long = lowerer->instruction->operand_bits == 32;
    Value value = accu->value;
    if (!value || (is_long && accu->upper))
        value = stl_accu(lowerer, 0, is_long ? TYPE_DWORD : TYPE_WORD);
    Value relay = stl_relay(lowerer);
    if (relay)
        value = stl_select(lowerer, relay,
                           stl_as(lowerer, NO_VALUE, stl_type(lowerer, value)->kind), value);
    lowerer->program->reader->write(lowerer, value);
    if (label)
        label->first = lowerer->builder->body->quads.count;
    if (!relay)
        read_back(lowerer, value);
}

// The area, in the highest byte, stays as it is. For a pointer that serves as an address a plain
// sum does the same, since that lies within its area whenever it is used.
static Value moved_pointer(StlLowerer *lowerer, Value pointer) {
    const StlInstruction *instruction = lowerer->instruction;
    Value offset = instruction->has_operand
                       ? stl_integer(lowerer, TYPE_DINT, instruction->amount)
                       : build_convert(lowerer->builder, stl_accu(lowerer, 0, TYPE_INT),
                                       type_basic(TYPE_DINT));
    bool is_constant = stl_is_constant(lowerer, pointer) && stl_is_constant(lowerer, offset);
    if (!is_constant && !instruction->is_plumbing)
        return STL_CALL(lowerer, "S7_MOVE_POINTER", pointer, offset);
    if (!is_constant)
        return build_binary(lowerer->builder, OP_ADD, stl_as(lowerer, pointer, TYPE_DINT), offset);
    uint32_t bits = stl_constant_bits(lowerer, pointer);
    uint32_t sum = bits + stl_constant_bits(lowerer, offset);
    return stl_integer(lowerer, TYPE_DWORD,
                       (bits & ~(uint32_t)POINTER_OFFSET_BITS) | (sum & POINTER_OFFSET_BITS));
}

// As with a transfer, the ST goes on with the variable that now holds the pointer.
static void store_address(StlLowerer *lowerer, Value pointer) {
    const StlReader *reader = lowerer->program->reader;
    StlRegister own = stl_address_register(lowerer->instruction);
    reader->write(lowerer, pointer);
    Value lvalue = reader->plain_lvalue(lowerer);
    if (!lvalue || !type_is(stl_type(lowerer, lvalue), CLASS_WHOLE))
        return;
    lowerer->saving = (StlSaving){lvalue, stl_register_expression(lowerer, own),
                                  lowerer->builder->body->quads.count, lowerer->index};
    if (stl_needs(lowerer, own) && !stl_is_constant(lowerer, pointer) &&
        lowered(lowerer->lowering, pointer)->op != OP_LOAD)
        stl_put_register(lowerer, own, build_load(lowerer->builder, lvalue));
}

// Code that borrows an address register saves it and loads it back. If the register's temporary has
// kept the pointer meanwhile, the next label needs no new store.
static Value loaded_pointer(StlLowerer *lowerer, StlRegister own) {
    if (!stl_has_operand(lowerer->instruction))
        return stl_accu(lowerer, 0, TYPE_DWORD);
    const StlSaving *saving = &lowerer->saving;
    const Body *body = lowerer->builder->body;
    bool is_kept = saving->pointer && saving->index >= lowerer->latest_label &&
                   saving->pointer == lowerer->registers.in_temporary[__builtin_ctz(own)] &&
                   !lowerer->instruction->status;
    Value lvalue = is_kept ? lowerer->program->reader->plain_lvalue(lowerer) : NO_VALUE;
    if (lvalue && stl_are_same(body, lvalue, saving->lvalue) &&
        !stl_may_change(body, saving->next, lvalue))
        return saving->pointer;
    return stl_as(lowerer, stl_read(lowerer), TYPE_DWORD);
}

static void transfer_address(StlLowerer *lowerer, Value pointer) {
    if (lowerer->instruction->status == STATUS_AR2)
        lowerer->registers.ar2 = pointer;
    else if (lowerer->instruction->has_operand)
        store_address(lowerer, pointer);
    else
        move_accus(lowerer, pointer);
}

static void swap(StlLowerer *lowerer, StlRegister a, StlRegister b) {
    Value first = stl_register(lowerer, a);
    stl_put_register(lowerer, a, stl_register(lowerer, b));
    stl_put_register(lowerer, b, first);
}

void stl_lower_address(StlLowerer *lowerer) {
    StlRegister own = stl_address_register(lowerer->instruction);
    switch (stl_action(lowerer)) {
    case DO_LOAD_ADDRESS:
        stl_put_register(lowerer, own, loaded_pointer(lowerer, own));
        break;
    case DO_ADD_ADDRESS:
        stl_put_register(lowerer, own, moved_pointer(lowerer, stl_register(lowerer, own)));
        break;
    case DO_TRANSFER_ADDRESS:
        transfer_address(lowerer, stl_register(lowerer, own));
        break;
    case DO_SWAP_ADDRESSES:
        swap(lowerer, REGISTER_AR1, REGISTER_AR2);
        break;
    default:
        swap(lowerer, REGISTER_DB, REGISTER_DI);
    }
}
