// Follows a routine forwards: whether a logic string, a bracket and a zone of the master control
// relay are open at each instruction.
#include "frontends/siemens/effects.h"
#include "frontends/siemens/lower.h"

#include <string.h>

enum {
    BRACKET_LIMIT = 32, // the CPUs allow six or seven
    LONGEST_JUMP_LIST = 255
};

StlSuccessors stl_successors(const StlRoutine *routine, uint32_t index) {
    const StlInstruction *instruction = &routine->code.items[index];
    StlAction action = instruction->operation.action;
    bool has_list = instruction->is_indexed || action == DO_JUMP_LIST;
    return (StlSuccessors){.first = has_list ? index + 1 : instruction->target,
                           .last = instruction->target,
                           .jumps = stl_is_jump(action),
                           .falls_through = action != DO_JUMP && action != DO_JUMP_LIST &&
                                            action != DO_END && action != DO_RETURN};
}

bool stl_is_closed(const StlRoutine *routine, uint32_t first, uint32_t last) {
    for (const StlState *state = &routine->states[first + 1]; state <= &routine->states[last];
         state++)
        if (state->is_target && (state->first_jumper < first || state->last_jumper > last))
            return false;
    return true;
}

void stl_complain(const StlProgram *program, const StlRoutine *routine, uint32_t index, Code code,
                  const char *text) {
    if (program->reader->complain) {
        program->reader->complain(routine, index, code, text);
        return;
    }
    Diagnostics *diagnostics = program->project->diagnostics;
    Subject outer = diagnostics->subject;
    diagnostics->subject = (Subject){.unit = routine->name};
    report_error(diagnostics, code, routine->code.items[index].location, "%s", text);
    diagnostics->subject = outer;
}

typedef struct Flow {
    StlProgram *program;
    StlRoutine *routine;
    Arena scratch;
    Numbers work;
    bool has_fault;
} Flow;

static void complain(Flow *flow, uint32_t index, const char *text) {
    if (!flow->has_fault)
        stl_complain(flow->program, flow->routine, index, CODE_MISPLACED, text);
    flow->has_fault = true;
}

static uint32_t bracket_depth(const StlState *states, uint32_t bracket) {
    uint32_t depth = 0;
    for (; bracket; bracket = states[bracket - 1].bracket)
        depth++;
    return depth;
}

static void follow_brackets(Flow *flow, uint32_t index, StlState *state) {
    const StlRoutine *routine = flow->routine;
    StlAction action = routine->code.items[index].operation.action;
    bool opens = action == DO_OPEN_BRACKET || action == DO_OPEN_BRACKET_NOT;
    if (opens && bracket_depth(routine->states, state->bracket) == BRACKET_LIMIT) {
        complain(flow, index, "brackets nest deeper than the limit of 32");
    } else if (opens) {
        state->bracket = index + 1;
    } else if (action == DO_CLOSE_BRACKET && (!state->bracket || state->bracket > index)) {
        complain(flow, index, "no bracket is open here");
    } else if (action == DO_CLOSE_BRACKET) {
        const StlState *outer = &routine->states[state->bracket - 1];
        state->has_or =
            outer->has_or && routine->code.items[state->bracket - 1].operation.op == OP_AND;
        state->bracket = outer->bracket;
    } else if (action == DO_END && state->bracket) {
        complain(flow, state->bracket - 1, "this bracket is never closed");
    }
}

static void follow_zones(Flow *flow, uint32_t index, StlState *state) {
    StlAction action = flow->routine->code.items[index].operation.action;
    if (action == DO_OPEN_ZONE)
        state->zone = index + 1;
    else if (action == DO_CLOSE_ZONE && (!state->zone || state->zone > index))
        complain(flow, index, "no zone of the master control relay is open here");
    else if (action == DO_CLOSE_ZONE)
        state->zone = flow->routine->states[state->zone - 1].zone;
    else if (action == DO_HEED_ZONES || action == DO_IGNORE_ZONES)
        state->relay = action == DO_HEED_ZONES ? RELAY_HEEDED : RELAY_IGNORED;
    else if (stl_group(action) == GROUP_END && state->zone)
        complain(flow, index,
                 "the block may end here while a zone of the master control relay is open");
}

StringState stl_string_after(const StlInstruction *instruction, const StlState *state) {
    StlAction action = instruction->operation.action;
    bool opens_string = action == DO_CHECK || action == DO_CHECK_NOT ||
                        action == DO_CLOSE_BRACKET || action == DO_TEST || action == DO_TEST_NOT ||
                        action == DO_COMPARE || action == DO_EDGE;
    if (stl_sets_status_word(instruction))
        return STRING_EITHER;
    if (!(stl_actions[action].writes & REGISTER_FIRST))
        return state->string;
    return opens_string ? STRING_OPEN : STRING_ENDED;
}

static void follow_or_bit(const StlInstruction *instruction, StlState *state) {
    StlAction action = instruction->operation.action;
    bool is_and =
        (action == DO_CHECK || action == DO_CHECK_NOT) && instruction->operation.op == OP_AND;
    if (stl_sets_status_word(instruction)) {
        state->has_or = state->or_is_apart = true;
    } else if (action == DO_INVERT_RLO) {
        state->or_is_apart = state->has_or;
    } else if (stl_actions[action].writes & REGISTER_OR) {
        state->has_or = action == DO_OR_GROUP || (is_and && state->has_or);
        state->or_is_apart &= action == DO_OR_GROUP;
    }
}

static void check_jump_list(Flow *flow, uint32_t index) {
    const StlInstruction *code = flow->routine->code.items;
    uint32_t count = 0;
    if (code[index].target <= index)
        complain(flow, index, "the label of a jump list must follow the list");
    for (uint32_t at = index + 1; at < code[index].target; at++) {
        count += code[at].operation.action == DO_JUMP;
        if (code[at].operation.action != DO_JUMP && !stl_is_layout(code[at].operation.action))
            complain(flow, at, "only unconditional jumps can stand in a jump list");
    }
    if (count > LONGEST_JUMP_LIST)
        complain(flow, index, "a jump list holds at most 255 jumps");
}

static StlState state_after(Flow *flow, uint32_t index) {
    const StlInstruction *instruction = &flow->routine->code.items[index];
    StlState state = flow->routine->states[index];
    StlAction action = instruction->operation.action;
    state.string = (uint8_t)stl_string_after(instruction, &state);
    follow_or_bit(instruction, &state);
    follow_brackets(flow, index, &state);
    follow_zones(flow, index, &state);
    if (action == DO_JUMP_LIST)
        check_jump_list(flow, index);
    if ((action == DO_PUSH || action == DO_LEAVE) &&
        flow->program->processor->accu_count < ACCU_COUNT)
        complain(flow, index, "this needs a CPU with four accumulators");
    return state;
}

static void merge(Flow *flow, uint32_t index, StlState from) {
    StlState *state = &flow->routine->states[index];
    if (!stl_is_reached(state)) {
        state->bracket = from.bracket;
        state->zone = from.zone;
    } else if (state->bracket != from.bracket) {
        complain(flow, index, "a jump leads into or out of a bracket");
    } else if (state->zone != from.zone) {
        complain(flow, index, "a jump leads into or out of a zone of the master control relay");
    }
    if (!(from.string & ~state->string) && !(from.relay & ~state->relay) &&
        state->has_or >= from.has_or && state->or_is_apart >= from.or_is_apart)
        return;
    state->string |= from.string;
    state->relay |= from.relay;
    state->has_or |= from.has_or;
    state->or_is_apart |= from.or_is_apart;
    PUSH(&flow->scratch, flow->work, index);
}

static void note_jumper(StlState *target, uint32_t jumper) {
    if (!target->is_target || jumper < target->first_jumper)
        target->first_jumper = jumper;
    if (jumper > target->last_jumper)
        target->last_jumper = jumper;
    target->is_target = true;
}

static void follow(Flow *flow, uint32_t index) {
    const StlInstruction *code = flow->routine->code.items;
    StlState after = state_after(flow, index);
    StlSuccessors next = stl_successors(flow->routine, index);
    for (uint32_t target = next.first; next.jumps && target <= next.last; target++) {
        // A comment in a jump list is no entry of it.
        if (target < next.last && stl_is_layout(code[target].operation.action))
            continue;
        note_jumper(&flow->routine->states[target], index);
        merge(flow, target, after);
    }
    if (next.falls_through)
        merge(flow, index + 1, after);
}

static void mark_loops(const StlRoutine *routine) {
    uint32_t head = UINT32_MAX; // the earliest instruction that a later jump leads back to
    for (uint32_t i = routine->code.count; i--;) {
        StlSuccessors next = stl_successors(routine, i);
        if (next.jumps && stl_is_reached(&routine->states[i]) && next.first < head)
            head = next.first;
        routine->states[i].is_in_loop = head <= i;
    }
}

bool stl_follow_flow(StlProgram *program, StlRoutine *routine) {
    Flow flow = {.program = program, .routine = routine};
    routine->states = NEW_ARRAY(&program->project->arena, StlState, routine->code.count);
    if (routine->code.count)
        merge(&flow, 0, (StlState){.string = STRING_ENDED, .relay = RELAY_IGNORED});
    while (flow.work.count && !flow.has_fault)
        follow(&flow, POP(flow.work));
    arena_free(&flow.scratch);
    if (flow.has_fault)
        memset(routine->states, 0, routine->code.count * sizeof(StlState));
    mark_loops(routine);
    return !flow.has_fault;
}

bool stl_heads_loop(const StlRoutine *routine, uint32_t head) {
    uint32_t end = routine->states[head].last_jumper;
    return end > head && routine->states[head].first_jumper == end &&
           routine->code.items[end].operation.action == DO_LOOP &&
           stl_is_closed(routine, head, end);
}
