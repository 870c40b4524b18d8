// Finds which registers an instruction reads, writes and moves.
#include "frontends/siemens/effects.h"

static const StlMove loading = {{ACCU_LOADED, 0, 2, 3}}, swapping = {{1, 0, 2, 3}},
                     entering = {{0, 1, 1, 2}}, leaving = {{0, 2, 3, 3}};

// With two accumulators, and with four.
static const StlMove *const moves[STL_ACTION_COUNT][2] = {
    [DO_LOAD] = {&loading, &loading},
    [DO_LOAD_CODED] = {&loading, &loading},
    [DO_TRANSFER_ADDRESS] = {&loading, &loading},
    [DO_SWAP] = {&swapping, &swapping},
    [DO_PUSH] = {NULL, &entering},
    [DO_LEAVE] = {NULL, &leaving},
    [DO_COMPUTE] = {NULL, &leaving},
    [DO_DUPLICATE] = {&(const StlMove){{0, 0, 2, 3}}, &(const StlMove){{0, 0, 1, 2}}},
    [DO_POP] = {&(const StlMove){{1, 1, 2, 3}}, &(const StlMove){{1, 2, 3, 3}}},
};

const StlMove *stl_move(const StlProcessor *processor, const StlInstruction *instruction) {
    StlAction action = instruction->operation.action;
    if (action == DO_TRANSFER_ADDRESS && stl_has_operand(instruction))
        return NULL;
    return moves[action][processor->accu_count == ACCU_COUNT];
}

static void add_high_words(const StlProcessor *processor, const StlInstruction *instruction,
                           StlEffect *effect) {
    Op op = instruction->operation.op;
    if (stl_number_type(instruction) != TYPE_INT) {
        effect->reads |= (effect->reads & REGISTERS_OPERANDS) << ACCU_COUNT;
        effect->writes |= (effect->writes & REGISTER_ACCU1) << ACCU_COUNT;
    } else if (op == OP_MULTIPLY || op == OP_DIVIDE) {
        effect->writes |= REGISTER_HIGH1;
        effect->spares |= op == OP_DIVIDE && processor->has_unordered_results ? REGISTER_HIGH1 : 0;
    }
}

static void add_computing(const StlProcessor *processor, const StlInstruction *instruction,
                          StlEffect *effect) {
    StlAction action = instruction->operation.action;
    if (action == DO_WORD_LOGIC && instruction->has_operand)
        effect->reads = REGISTER_ACCU1;
    add_high_words(processor, instruction, effect);
    if ((processor->logic_clears_overflow && effect->writes & REGISTERS_CC) ||
        (processor->bcd_may_overflow && instruction->operation.op == OP_TO_BCD))
        effect->writes |= REGISTER_OV;
    if (effect->writes & REGISTER_OV) {
        effect->writes |= REGISTER_OS;
        effect->spares |= REGISTER_OS;
    }
    if (action != DO_SHIFT && action != DO_SHIFT_SIGNED)
        return;
    effect->reads |= instruction->has_operand ? 0 : REGISTER_ACCU2;
    // A shift by 0 leaves the codes alone.
    effect->spares |= instruction->amount ? 0 : effect->writes;
}

static void add_addressing(const StlInstruction *instruction, StlEffect *effect) {
    StlAction action = instruction->operation.action;
    StlLive own = stl_address_register(instruction);
    StlLive other = instruction->status == STATUS_AR2 ? REGISTER_AR2 : 0;
    bool is_bare = !stl_has_operand(instruction);
    if (action == DO_LOAD_ADDRESS)
        *effect = (StlEffect){.reads = is_bare ? REGISTERS_ACCU1 : other, .writes = own};
    else if (action == DO_ADD_ADDRESS)
        *effect = (StlEffect){.reads = is_bare ? own | REGISTER_ACCU1 : own, .writes = own};
    else if (action == DO_TRANSFER_ADDRESS)
        *effect =
            (StlEffect){.reads = own, .writes = is_bare ? stl_actions[DO_LOAD].writes : other};
    else
        effect->reads = effect->writes;
}

// What the next check would combine its operand with.
static StlLive open_string(const StlState *state) {
    return (state->string != STRING_ENDED || state->or_is_apart ? REGISTER_RLO : 0) |
           (state->string == STRING_EITHER ? REGISTER_FIRST : 0) |
           (state->has_or ? REGISTER_OR : 0);
}

static StlLive read_for(const StlProcessor *processor, StlStatus status, const StlState *state) {
    const StlLive of_string = REGISTERS_STRING | REGISTER_STA;
    switch (status) {
    case STATUS_BR:
        return REGISTER_BR;
    case STATUS_OV:
        return REGISTER_OV;
    case STATUS_OS:
        return REGISTER_OS;
    case STATUS_DB_NUMBER:
    case STATUS_DB_LENGTH:
        return REGISTER_DB;
    case STATUS_DI_NUMBER:
    case STATUS_DI_LENGTH:
        return REGISTER_DI;
    case STATUS_WORD:
        return (REGISTERS_STATUS & ~of_string) |
               (processor->shows_string ? open_string(state) | REGISTER_STA : 0);
    default:
        return stl_status_tests_codes(status) ? REGISTERS_CC : 0;
    }
}

StlEffect stl_effect(const StlProcessor *processor, const StlInstruction *instruction,
                     const StlState *state) {
    StlAction action = instruction->operation.action;
    StlGroup group = stl_group(action);
    StlEffect effect = {.reads = stl_actions[action].reads, .writes = stl_actions[action].writes};
    if (group == GROUP_COMPUTE)
        add_computing(processor, instruction, &effect);
    else if (group == GROUP_ADDRESS)
        add_addressing(instruction, &effect);
    else if (group == GROUP_CALL && processor->calls_clear_stored_overflow)
        effect.writes |= REGISTER_OS;
    else if (action == DO_TRANSFER && instruction->operand_bits == 32)
        effect.reads |= REGISTER_HIGH1;
    if (effect.reads & REGISTER_FIRST || (action == DO_OR_GROUP && processor->or_needs_string))
        effect.reads = open_string(state);
    if (effect.writes & REGISTERS_LOGIC && group != GROUP_BANK)
        effect.writes |= REGISTER_STA;
    if (stl_sets_status_word(instruction))
        effect.writes |= REGISTERS_STATUS;
    else
        effect.reads |= read_for(processor, instruction->status, state);
    effect.reads = (effect.reads | instruction->also_reads) & ~instruction->held;
    effect.writes |= instruction->also_writes;
    effect.spares |= action == DO_CALL_IF ? instruction->also_writes : 0;
    return effect;
}
