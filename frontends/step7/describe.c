// Tells the machine of frontends/siemens what each instruction's operand is, and checks that it
// suits the instruction.
#include "frontends/step7/program.h"

static const StlRegister handed_registers[HANDED_COUNT] = {REGISTER_DB, REGISTER_DI, REGISTER_AR1,
                                                           REGISTER_AR2};

StlRegister s7_handed_register(S7Handed which) {
    return handed_registers[which];
}

bool s7_may_be_own(const S7Block *block, const S7Place *place) {
    return block->points_to_instance && place->reach->area == S7_NO_AREA && !place->variable &&
           !s7_is_constant(place->reach->address) &&
           (!place->operand || place->reach->data[1].kind == S7_OWN_NUMBER);
}

StlLive s7_needed_registers(const S7Block *block, const S7Place *place) {
    if ((place->kind != PLACE_ELEMENT && place->kind != PLACE_COMPUTED) || !place->operand)
        return place->pointer ? s7_needed_registers(block, place->pointer) : 0;
    const S7Reach *reach = place->reach;
    StlLive needed = place->pointer ? s7_needed_registers(block, place->pointer) : 0;
    if (place->operand->address_register && reach->address.step && !reach->walk.counter)
        needed |= place->operand->address_register == 1 ? REGISTER_AR1 : REGISTER_AR2;
    bool crosses = reach->area == S7_NO_AREA || reach->area == S7_CALLERS_LOCAL;
    bool uses_instance = reach->area == S7_INSTANCE || (crosses && block->opens_instance_register &&
                                                        !s7_may_be_own(block, place));
    if (!place->variable && (reach->area == S7_DATA || crosses) && !s7_is_constant(reach->data[0]))
        needed |= REGISTER_DB;
    if (!place->variable && uses_instance && !s7_is_constant(reach->data[1]))
        needed |= REGISTER_DI;
    return needed;
}

unsigned s7_handed_registers(const S7Instruction *instruction) {
    StlStatus status = instruction->statement->operand->status;
    if (status == STATUS_DB_LENGTH || status == STATUS_DI_LENGTH)
        return 1U << (status == STATUS_DB_LENGTH ? HANDED_DB : HANDED_DI);
    unsigned handed = instruction->callee ? instruction->callee->handed : 0;
    return s7_instance_block(instruction) ? handed & ~(1U << HANDED_DI) : handed;
}

static StlBank *bank_of(S7Program *program, const S7Place *place) {
    S7Member *member = place->kind == PLACE_VARIABLE ? place->variable->member : NULL;
    if (!member || !s7_is_bank(member->type))
        return NULL;
    return s7_member_bank(program, member, place->variable->space != &program->names);
}

StlBank *s7_member_bank(S7Program *program, S7Member *member, bool is_formal) {
    bool is_timer = member->type->kind == S7_TIMER;
    if (member->bank)
        return member->bank;
    member->bank = stl_new_bank(&program->machine, is_timer, is_formal);
    member->bank->is_unknown = program->bank_arrays[is_timer] != NULL;
    member->bank->is_element = member->bank->is_unknown && member->is_cell;
    member->bank->element = member->number;
    return member->bank;
}

// 0 for what no instruction can take.
static uint32_t bits_of(const S7Place *place) {
    if (place->kind == PLACE_CONSTANT && !place->reach)
        return s7_constant_bits(place);
    if (place->kind != PLACE_VARIABLE)
        return place->bits;
    const S7Type *type = place->variable->type;
    if (s7_whole_block(place))
        return 16;
    return s7_is_scalar(type) && type->bits <= 32 ? type->bits : 0;
}

static const char *misfit(const StlInstruction *decoded, const S7Place *place) {
    StlAction action = decoded->operation.action;
    StlGroup group = stl_group(action);
    bool is_given = place->variable && place->variable->type->is_inferred;
    if (decoded->bank) {
        bool is_timed = stl_takes_preset(action) && action != DO_PRESET;
        bool fits =
            group == GROUP_BANK
                ? action == DO_CLEAR || action == DO_ENABLE || is_timed == decoded->bank->is_timer
                : !stl_is_write(action) && group != GROUP_ADDRESS && group != GROUP_OTHER;
        return fits ? NULL : "cannot take this timer or counter";
    }
    if (group == GROUP_BANK || action == DO_LOAD_CODED)
        return "needs a timer or a counter";
    if (stl_is_write(action) && (place->kind == PLACE_CONSTANT || s7_whole_block(place)))
        return "cannot write a constant";
    if (group == GROUP_CHECK || group == GROUP_BIT)
        return decoded->operand_bits == 1 ? NULL : "needs a bit";
    if (group == GROUP_ADDRESS && place->kind != PLACE_CONSTANT)
        return decoded->operand_bits == 32 ? NULL : "needs a double word";
    if (decoded->operand_bits == 1 && is_given)
        return "uses as a number what is used as a bit elsewhere";
    return decoded->operand_bits > 1 ? NULL : "needs a byte, a word or a double word";
}

static void describe_operand(S7Program *program, S7Block *block, const S7Instruction *instruction,
                             StlInstruction *decoded) {
    const S7Place *place = &instruction->place;
    const S7Operand *operand = place->operand;
    decoded->bank = bank_of(program, place);
    if (decoded->bank)
        decoded->operation.action = stl_action_on_bank(decoded->operation.action);
    decoded->operand_bits = (uint8_t)(decoded->bank ? 16 : bits_of(place));
    decoded->is_constant = place->kind == PLACE_CONSTANT && !s7_shown_parameter(place);
    decoded->amount = decoded->is_constant ? place->value->least : 0;
    decoded->is_duration =
        operand->kind == S7_OPERAND_CONSTANT && operand->constant.kind == S7_CONSTANT_S5TIME;
    decoded->also_reads |= s7_needed_registers(block, place);
    const char *fault = misfit(decoded, place);
    decoded->is_indexed = decoded->bank && place->pointer;
    if (!fault && place->pointer && bits_of(place->pointer) != (decoded->bank ? 16 : 32))
        fault =
            decoded->bank ? "needs a word for its number" : "needs a double word for its pointer";
    if (fault)
        s7_reject(program, block, CODE_TYPE_CLASH, decoded->location, "'%s' %s",
                  instruction->statement->text, fault);
}

static void describe_bank_argument(S7Program *program, S7Block *block, const S7Instruction *call,
                                   const S7Actual *actual) {
    StlBank *bank = bank_of(program, &actual->place);
    S7Member *formal = actual->formal;
    if (!bank && !s7_is_bank(formal->type))
        return;
    if (!bank || formal->type->kind != actual->place.variable->type->kind) {
        s7_reject(program, block, CODE_TYPE_CLASH, actual->argument->location,
                  "'%s' and its operand must both be timers, or both be counters", formal->text);
        return;
    }
    stl_share_banks(bank, s7_member_bank(program, formal, true));
    formal->bank->is_unknown |= !call->callee->source;
    PUSH(program->arena, s7_machine_instruction(block, call)->passed_banks, bank);
}

// SFB 3 to 5 do nothing with a time of 0 or less, while the standard's TON then follows its input.
static void check_preset(S7Program *program, S7Block *block, const S7Instruction *call,
                         const S7Actual *actual) {
    const S7System *system = call->callee->system;
    const S7Place *place = &actual->place;
    if (!system || system->behaviour != SYSTEM_STANDARD ||
        actual->formal->section != SECTION_INPUT || actual->formal->type->elementary != TYPE_TIME ||
        program->has_warned_of_preset ||
        (place->kind == PLACE_CONSTANT && (int32_t)place->value->least > 0))
        return;
    program->has_warned_of_preset = true;
    s7_warn(program, block, CODE_RUNTIME, actual->argument->location,
            "if PT is not above 0, here or in another call, an S7-300 or S7-400 keeps Q FALSE, but "
            "the standard's TON and TOF follow IN");
}

static void describe_call(S7Program *program, S7Block *block, const S7Instruction *call,
                          StlInstruction *decoded) {
    S7Block *callee = call->callee;
    decoded->also_reads |= s7_needed_registers(block, &call->place);
    EACH (actual, call->actuals) {
        decoded->also_reads |= s7_needed_registers(block, &actual->place);
        describe_bank_argument(program, block, call, actual);
        check_preset(program, block, call, actual);
    }
    if (!callee || callee->system || callee->is_given)
        decoded->also_writes |= REGISTER_BR;
    else
        PUSH(program->arena, decoded->callees, &callee->routine);
}

void s7_describe_code(S7Program *program, S7Block *block) {
    EACH (instruction, block->code) {
        StlInstruction *decoded = s7_machine_instruction(block, instruction);
        if (!s7_is_reached(block, instruction))
            continue;
        if (instruction->statement->call)
            describe_call(program, block, instruction, decoded);
        else if (instruction->place.kind)
            describe_operand(program, block, instruction, decoded);
        for (S7Handed i = 0; instruction->handed && i < HANDED_COUNT; i++)
            if (s7_handed_registers(instruction) >> i & 1 &&
                !s7_is_constant(instruction->handed[i]))
                decoded->also_reads |= handed_registers[i];
        if (decoded->operation.action == DO_OPEN_DATA)
            decoded->also_writes |=
                instruction->statement->operand->area == S7_INSTANCE ? REGISTER_DI : REGISTER_DB;
        decoded->opens = instruction->opened ? (uint16_t)instruction->opened->number : 0;
        decoded->also_writes |= decoded->opens ? REGISTER_DB : 0;
        decoded->is_plumbing = block->uses_pointers;
    }
}
