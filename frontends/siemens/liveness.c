// Finds which registers are still to be read at each instruction, across calls. It tells where a
// value really flows past a label, into a block or out of it.
#include "frontends/siemens/effects.h"

static StlEffect effect_at(const StlProgram *program, const StlRoutine *routine, uint32_t index) {
    return stl_effect(program->processor, &routine->code.items[index], &routine->states[index]);
}

static StlAction action_at(const StlRoutine *routine, uint32_t index) {
    return routine->code.items[index].operation.action;
}

// What is live before accumulators are moved: the source of each that is live afterwards. So before
// a load, accumulator 1 is live only if accumulator 2 is live after it.
static StlLive before_move(const StlMove *move, StlLive after) {
    StlLive before = after & ~(StlLive)REGISTERS_ACCUS;
    for (unsigned i = 0; i < ACCU_COUNT; i++)
        if (move->from[i] != ACCU_LOADED)
            before |= (after >> i & REGISTERS_ACCU1) << move->from[i];
    return before;
}

static StlLive changed_by(const StlMove *move) {
    StlLive changed = 0;
    for (unsigned i = 0; move && i < ACCU_COUNT; i++)
        changed |= move->from[i] == i ? 0 : (StlLive)REGISTERS_ACCU1 << i;
    return changed;
}

static StlLive live_at_exit(const StlRoutine *routine) {
    return routine->live_out | (routine->changes & ~STL_LIVE_REGISTERS);
}

StlLive stl_live_after(const StlRoutine *routine, uint32_t index) {
    StlSuccessors next = stl_successors(routine, index);
    StlLive live = stl_group(action_at(routine, index)) == GROUP_END ? live_at_exit(routine) : 0;
    for (uint32_t target = next.first; next.jumps && target <= next.last; target++)
        live |= routine->states[target].live;
    return next.falls_through ? live | routine->states[index + 1].live : live;
}

bool stl_is_in_vain(const StlProgram *program, const StlRoutine *routine, uint32_t index) {
    StlAction action = action_at(routine, index);
    StlLive after = stl_live_after(routine, index);
    if (routine->code.items[index].is_plumbing)
        return false;
    if (action == DO_LOAD || action == DO_LOAD_CODED)
        return !(after & REGISTERS_ACCU1);
    return stl_group(action) == GROUP_COMPUTE &&
           !(after & effect_at(program, routine, index).writes);
}

// An accumulator passes as a whole, so both its words count if one does.
static StlLive whole_accus(StlLive live) {
    return live | (live & REGISTERS_HIGH_WORDS) >> ACCU_COUNT;
}

static StlLive live_before_call(const StlInstruction *call, StlLive after) {
    bool may_call_none =
        call->operation.action == DO_CALL_IF || call->is_indexed || !call->callees.count;
    StlLive before = may_call_none ? after : 0;
    EACH (each, call->callees) {
        StlRoutine *callee = *each;
        StlLive changes = callee->changes & REGISTERS_CARRIED;
        StlLive wanted = whole_accus(after) & changes;
        callee->is_stale |= (wanted & ~callee->live_out) != 0;
        callee->live_out |= wanted;
        before |= (after & ~changes) | (callee->live_in & REGISTERS_CARRIED);
    }
    return before;
}

// The low word of a sum, a product, a left shift or of word logic depends only on low words. So
// `SLD 3; +AR1` leaves a loop's count an INT.
static StlLive unread_high_words(const StlInstruction *instruction, const StlEffect *effect,
                                 StlLive after) {
    Op op = instruction->operation.op;
    StlAction action = instruction->operation.action;
    bool is_from_low_words =
        action == DO_WORD_LOGIC || action == DO_ADD_CONSTANT ||
        (action == DO_SHIFT && op == OP_SHIFT_LEFT) ||
        (action == DO_COMPUTE && (op == OP_ADD || op == OP_SUBTRACT || op == OP_MULTIPLY));
    bool is_needed = after & effect->writes & ~(StlLive)REGISTER_ACCU1;
    return is_from_low_words && !is_needed && stl_number_type(instruction) == TYPE_DINT
               ? REGISTERS_HIGH_WORDS
               : 0;
}

static StlLive live_before(const StlProgram *program, const StlRoutine *routine, uint32_t index) {
    const StlInstruction *instruction = &routine->code.items[index];
    StlAction action = instruction->operation.action;
    StlLive live = stl_live_after(routine, index);
    StlEffect effect = effect_at(program, routine, index);
    const StlMove *move = stl_move(program->processor, instruction);
    if (stl_is_call(action))
        live = live_before_call(instruction, live);
    effect.reads &= ~unread_high_words(instruction, &effect, live);
    live &= ~effect.writes | effect.spares | changed_by(move);
    return (move ? before_move(move, live) : live) | effect.reads;
}

static void analyse(const StlProgram *program, StlRoutine *routine) {
    Arena scratch = {0};
    uint32_t count = routine->code.count;
    Numbers *jumpers = NEW_ARRAY(&scratch, Numbers, count);
    Numbers work = {0};
    for (uint32_t i = 0; i < count; i++) {
        StlSuccessors next = stl_successors(routine, i);
        if (!stl_is_reached(&routine->states[i]))
            continue;
        for (uint32_t target = next.first; next.jumps && target <= next.last; target++)
            PUSH(&scratch, jumpers[target], i);
        PUSH(&scratch, work, i);
    }
    while (work.count) {
        uint32_t index = POP(work);
        StlState *state = &routine->states[index];
        StlLive live = stl_is_reached(state) ? live_before(program, routine, index) : 0;
        if (!(live & ~state->live))
            continue;
        state->live |= live;
        EACH (jumper, jumpers[index])
            PUSH(&scratch, work, *jumper);
        if (index)
            PUSH(&scratch, work, index - 1);
    }
    arena_free(&scratch);
}

// The latest instruction before this one that is not layout; itself if there is none.
static uint32_t previous_of(const StlRoutine *routine, uint32_t index) {
    for (uint32_t at = index; at--;)
        if (!stl_is_layout(action_at(routine, at)))
            return at;
    return index;
}

// Guesses what a call passes to a block that the input lacks, or a return to such a caller: the
// values that are computed just before it, and not used.
static StlLive handed_over(const StlProgram *program, const StlRoutine *routine, uint32_t index) {
    const StlInstruction *code = routine->code.items;
    bool is_rlo_used = stl_actions[action_at(routine, index)].reads & REGISTER_RLO ||
                       action_at(routine, previous_of(routine, index)) == DO_SAVE;
    StlLive handed =
        !is_rlo_used && routine->states[index].string == STRING_OPEN ? REGISTER_RLO : 0;
    for (StlLive accu = REGISTER_ACCU1; index-- && accu <= REGISTER_ACCU2;) {
        StlAction action = action_at(routine, index);
        if (stl_is_layout(action))
            continue;
        if (!stl_is_reached(&routine->states[index]) || stl_is_jump(action) ||
            !(stl_actions[action].writes & REGISTER_ACCU1) || code[index].is_plumbing)
            break;
        bool is_wide = action == DO_LOAD
                           ? code[index].operand_bits == 32
                           : stl_group(action) == GROUP_COMPUTE &&
                                 effect_at(program, routine, index).writes & REGISTER_HIGH1;
        handed |= is_wide ? accu | accu << ACCU_COUNT : accu;
        accu <<= action == DO_LOAD ? 1 : 2;
    }
    return handed;
}

// A SAVE that the block does not read back is meant for its caller, who sees it as ENO.
static bool saves_for_caller(const StlProgram *program, const StlRoutine *routine) {
    bool is_pending = false;
    for (uint32_t i = 0; i < routine->code.count; i++) {
        StlEffect effect = effect_at(program, routine, i);
        if (!stl_is_reached(&routine->states[i]))
            continue;
        if ((effect.reads | effect.writes) & REGISTER_BR)
            is_pending = action_at(routine, i) == DO_SAVE;
        if (is_pending && stl_group(action_at(routine, i)) == GROUP_END)
            return true;
    }
    return false;
}

static void note_call(StlProgram *program, StlRoutine *routine, uint32_t index) {
    EACH (each, routine->code.items[index].callees) {
        StlRoutine *callee = *each;
        routine->changes |= callee->changes & REGISTERS_CARRIED;
        routine->heeds_zones |= callee->heeds_zones;
        if (callee->heeds_zones && routine->states[index].zone)
            stl_complain(program, routine, index, CODE_UNSUPPORTED,
                         "the master control relay's zone would reach into the called block, "
                         "which has an MCRA");
        if (callee->is_foreign)
            callee->live_in |= handed_over(program, routine, index);
        if (!callee->callers.count || LAST(callee->callers) != routine)
            PUSH(&program->project->arena, callee->callers, routine);
    }
}

static void find_changes(StlProgram *program, StlRoutine *routine) {
    bool has_unseen_callers = !routine->is_program && !routine->is_called;
    if (routine->is_foreign)
        routine->changes |= REGISTERS_CARRIED;
    for (uint32_t i = 0; i < routine->code.count; i++) {
        StlAction action = action_at(routine, i);
        if (!stl_is_reached(&routine->states[i]))
            continue;
        routine->changes |= effect_at(program, routine, i).writes |
                            changed_by(stl_move(program->processor, &routine->code.items[i]));
        routine->heeds_zones |= action == DO_HEED_ZONES;
        if (stl_is_call(action))
            note_call(program, routine, i);
        if (stl_group(action) == GROUP_END && has_unseen_callers)
            routine->live_out |= handed_over(program, routine, i);
    }
    if (has_unseen_callers && routine->changes & REGISTER_BR && saves_for_caller(program, routine))
        routine->live_out |= REGISTER_BR;
    routine->changes |= (routine->changes & REGISTERS_LOW_WORDS) << ACCU_COUNT;
    routine->is_stale = true;
}

static bool refresh(const StlProgram *program, StlRoutine *routine) {
    if (!routine->is_stale || !routine->code.count)
        return false;
    routine->is_stale = false;
    analyse(program, routine);
    StlLive live_in = whole_accus(routine->states[0].live);
    EACH (caller, routine->callers)
        (*caller)->is_stale |= live_in != routine->live_in;
    routine->live_in = live_in;
    return true;
}

void stl_find_live_registers(StlProgram *program) {
    EACH (routine, program->routines)
        find_changes(program, *routine);
    // `live_in` passes from callees to callers, and `live_out` the other way, so each round goes
    // through the routines in both orders.
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        EACH (routine, program->routines)
            has_changed |= refresh(program, *routine);
        for (uint32_t i = program->routines.count; i--;)
            has_changed |= refresh(program, program->routines.items[i]);
    }
}
