// The hooks through which the machine reaches a STEP 7 instruction's operand.
#include "frontends/step7/lower.h"

Value s7_handed_value(StlLowerer *lowerer, S7Handed which, S7Value known) {
    if (!s7_is_constant(known))
        return stl_register(lowerer, s7_handed_register(which));
    return stl_integer(lowerer, which <= HANDED_DI ? TYPE_INT : TYPE_DWORD, known.least);
}

// `block` is NULL for a number that no data block of the input has.
static Value length_of(StlLowerer *lowerer, const S7Block *block, Value number) {
    const Name *stand_in = s7_job(lowerer)->program->length_stand_in;
    uint32_t bits = block ? block->space.type->bits : 0;
    if (!bits && stand_in)
        return STL_CALL(lowerer, stand_in->text, number);
    return stl_integer(lowerer, TYPE_INT, bits / 8);
}

static Value read_length(StlLowerer *lowerer, S7Handed which) {
    const S7Job *job = s7_job(lowerer);
    S7Value number = s7_instruction(lowerer)->handed[which];
    Value value = s7_handed_value(lowerer, which, number);
    if (number.kind == S7_OWN_NUMBER)
        return length_of(lowerer, job->block, value);
    S7Blocks blocks = s7_candidates(job->program, s7_scratch(lowerer), number);
    if (blocks.count == 1)
        return length_of(lowerer, blocks.items[0], value);
    if (!blocks.count)
        EACH (block, job->program->blocks)
            if ((*block)->kind == S7_DB && (*block)->source)
                PUSH(s7_scratch(lowerer), blocks, *block);
    Variable *length =
        lowering_variable(lowerer->lowering, "Length", type_basic(TYPE_INT), SECTION_TEMP);
    StlCases cases = s7_open_blocks(lowerer, value, blocks.items, blocks.count);
    for (uint32_t i = 0; i <= blocks.count; i++) {
        stl_enter_case(lowerer, cases, i);
        build_write(lowerer->builder, length,
                    length_of(lowerer, i < blocks.count ? blocks.items[i] : NULL, value));
    }
    stl_close_cases(lowerer, cases);
    return build_read(lowerer->builder, length);
}

static Value read_operand(StlLowerer *lowerer) {
    StlStatus status = lowerer->instruction->status;
    if (status == STATUS_DB_NUMBER || status == STATUS_DI_NUMBER)
        return stl_register(lowerer, status == STATUS_DB_NUMBER ? REGISTER_DB : REGISTER_DI);
    if (status == STATUS_DB_LENGTH || status == STATUS_DI_LENGTH)
        return read_length(lowerer, status == STATUS_DB_LENGTH ? HANDED_DB : HANDED_DI);
    return s7_read(lowerer, &s7_instruction(lowerer)->place);
}

static void write_operand(StlLowerer *lowerer, Value value) {
    s7_write(lowerer, &s7_instruction(lowerer)->place, value);
}

static Value operand_lvalue(StlLowerer *lowerer) {
    const S7Place *place = &s7_instruction(lowerer)->place;
    return place->is_peripheral || place->kind == PLACE_ELEMENT ? NO_VALUE
                                                                : s7_plain_lvalue(lowerer, place);
}

static Value bank_instance(StlLowerer *lowerer) {
    return s7_bank_lvalue(lowerer, &s7_instruction(lowerer)->place);
}

static void open_data(StlLowerer *lowerer) {
    const S7Instruction *instruction = s7_instruction(lowerer);
    StlRegister which =
        instruction->statement->operand->area == S7_INSTANCE ? REGISTER_DI : REGISTER_DB;
    if (lowerer->after & which)
        stl_put_register(lowerer, which,
                         stl_as(lowerer, s7_read(lowerer, &instruction->place), TYPE_INT));
}

static void enter(StlLowerer *lowerer) {
    const S7Block *block = s7_job(lowerer)->block;
    for (S7Handed i = 0; i < HANDED_COUNT; i++) {
        StlRegister which = s7_handed_register(i);
        if (block->handed_pins[i])
            stl_put_register(
                lowerer, which,
                build_read(lowerer->builder,
                           pou_find_variable(lowerer->lowering->pou, block->handed_pins[i])));
        else if (s7_is_constant(block->entry_values[i]) && block->routine.states->live & which)
            stl_put_register(lowerer, which, s7_handed_value(lowerer, i, block->entry_values[i]));
    }
}

static Value recall(StlLowerer *lowerer, StlRegister which) {
    S7Handed handed = 0;
    while (s7_handed_register(handed) != which)
        handed++;
    Value holder = s7_lvalue(lowerer, s7_instruction(lowerer)->holders[handed]);
    return lower_value(lowerer->lowering, holder);
}

static const char *statement_text(const StlLowerer *lowerer, uint32_t index) {
    return s7_job(lowerer)->block->code.items[index].statement->text;
}

const StlReader s7_reader = {.read = read_operand,
                             .write = write_operand,
                             .plain_lvalue = operand_lvalue,
                             .call = s7_lower_call,
                             .other = open_data,
                             .bank_instance = bank_instance,
                             .enter = enter,
                             .recall = recall,
                             .text = statement_text};

void s7_lower_block(Lowering *lowering, const void *data) {
    S7Job job = *(const S7Job *)data;
    stl_lower_routine(lowering, &job.program->machine, &job.block->routine, &job);
}
