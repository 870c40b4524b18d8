// Finds what a block has written for certain at each instruction.
//
// A TEMP that is read before that holds whatever the last block left on the stack, which gets a
// warning. And an FC's output that is not written on every way keeps the value of its actual, so in
// ST it must be an in-out.
#include "frontends/step7/program.h"

#include <string.h>

enum {
    START_INFORMATION_BITS = 8 * 20 // at the start of an OB's local data
};

// The sets have a bit for each member of the local data, and then one for each parameter. The last
// says that the RLO is TRUE, so that a set or a reset writes for certain.
typedef struct Tracker {
    S7Program *program;
    S7Block *block;
    Arena scratch;
    Map items; // a member's bit, from 1
    uint64_t *now, *reported;
    // In a diagram, a box mostly runs only if the one before it has, and so finds what that wrote.
    // This is what the network has written since its first box.
    uint64_t *boxed;
    uint32_t word_count;
    bool has_box;
    bool is_last_round;
    SourceLocation location;
} Tracker;

static bool is_in(const uint64_t *set, uint64_t item) {
    return set[item / 64] >> item % 64 & 1;
}

static void add_to(uint64_t *set, uint64_t item) {
    set[item / 64] |= UINT64_C(1) << item % 64;
}

static void complain(const Tracker *tracker, S7Member *member) {
    S7Block *block = tracker->block;
    if (member->section == SECTION_OUTPUT)
        member->section = SECTION_IN_OUT;
    else if (block->kind == S7_OB && member->offset < START_INFORMATION_BITS)
        s7_warn(tracker->program, block, CODE_RUNTIME, tracker->location,
                "an S7 fills '%s' when it starts %s; in the ST it is 0", member->text,
                block->name->text);
    else if (member->declaration || member->type->bits > 1)
        s7_warn(tracker->program, block, CODE_UNSET_TEMP, tracker->location,
                "'%s' may be read before it is written. On an S7 it then holds what an earlier "
                "block left there, which the ST does not imitate",
                member->text);
}

static void use_member(Tracker *tracker, S7Member *member, bool is_written) {
    const MapValue *item = map_find(&tracker->items, (uintptr_t)member);
    if (!item)
        return;
    if (is_written) {
        add_to(tracker->now, item->number);
        if (tracker->has_box && member->section != SECTION_OUTPUT)
            add_to(tracker->boxed, item->number);
    } else if (tracker->is_last_round && !is_in(tracker->now, item->number) &&
               !is_in(tracker->boxed, item->number) && !is_in(tracker->reported, item->number)) {
        add_to(tracker->reported, item->number);
        complain(tracker, member);
    }
}

// Writing a part of a TEMP counts for all of it, so that the warning is rarely wrong.
static void use(Tracker *tracker, const S7Place *place, bool is_written) {
    const S7Variable *variable = place->variable;
    if (place->pointer)
        use(tracker, place->pointer, false);
    if (!variable || variable->space->block != tracker->block)
        return;
    S7Member *member = s7_top_member(variable);
    if (member) {
        bool is_whole = place->kind == PLACE_VARIABLE || member->section == SECTION_TEMP;
        use_member(tracker, member, is_written && is_whole);
        return;
    }
    const S7Type *local = variable->type;
    bool is_fixed = place->kind == PLACE_ADDRESS;
    for (uint32_t i = is_fixed ? s7_member_at(local, place->offset) : 0; i < local->placed_count;
         i++) {
        if (is_fixed ? local->members.items[i]->offset >= place->offset + place->bits : !is_written)
            break;
        use_member(tracker, local->members.items[i], is_written);
    }
}

static void track_call(Tracker *tracker, const S7Instruction *call) {
    bool is_unknown = call->callee && call->callee->space.type->is_inferred;
    EACH (actual, call->actuals)
        if (s7_reads_actual(call, actual) && !s7_makes_pointer(call, actual) &&
            (!is_unknown || actual->place.variable == NULL ||
             actual->place.variable->space->area != S7_LOCAL) &&
            (actual->formal->section == SECTION_INPUT || !actual->place.variable ||
             actual->place.variable->space->area != S7_LOCAL))
            use(tracker, s7_region_of(actual), false);
    EACH (actual, call->actuals)
        if (s7_writes_actual(call, actual)) {
            if (s7_makes_pointer(call, actual) && actual->stand_in)
                use(tracker, &actual->place, false);
            use(tracker, s7_region_of(actual), true);
        }
}

static void track_rlo(Tracker *tracker, const S7Statement *statement) {
    StlAction action = statement->operation.action;
    uint64_t item = tracker->items.count;
    if (action == DO_SET_RLO || action == DO_JUMP_IF || action == DO_SAVE_AND_JUMP_IF ||
        action == DO_RETURN_IF)
        add_to(tracker->now, item);
    else if (stl_actions[action].writes & REGISTER_RLO || stl_is_call(action) ||
             statement->operand->status == STATUS_WORD)
        tracker->now[item / 64] &= ~(UINT64_C(1) << item % 64);
}

static void track(void *context, uint32_t index, bool is_last_round) {
    Tracker *tracker = context;
    const S7Instruction *instruction = &tracker->block->code.items[index];
    tracker->is_last_round = is_last_round;
    StlAction action = instruction->statement->operation.action;
    const S7Place *place = &instruction->place;
    tracker->location = instruction->statement->location;
    if (tracker->has_box && action == DO_SEGMENT)
        memset(tracker->boxed, 0, tracker->word_count * sizeof(uint64_t));
    if (is_last_round && (action == DO_SEGMENT || action == DO_SAVE_AND_JUMP_IF))
        tracker->has_box = action != DO_SEGMENT;
    bool is_certain =
        is_in(tracker->now, tracker->items.count) && !tracker->block->routine.states[index].zone;
    if (is_certain || (action != DO_SET && action != DO_RESET)) {
        if (!place->is_written || action == DO_EDGE)
            use(tracker, place, false);
        if (place->is_written)
            use(tracker, place, true);
    }
    track_rlo(tracker, instruction->statement);
    track_call(tracker, instruction);
    if (stl_group(action) != GROUP_END)
        return;
    EACH (member, tracker->block->space.type->members)
        use_member(tracker, *member, false);
}

static void add_item(Tracker *tracker, const S7Member *member) {
    uint32_t item = tracker->items.count;
    map_slot(&tracker->scratch, &tracker->items, (uintptr_t)member)->number = item;
}

// An FC has the caller's own variable, so it can write an input too.
static void direct_parameters(S7Block *block) {
    EACH (each, block->space.type->members) {
        S7Member *member = *each;
        bool is_shared =
            member->section == SECTION_INPUT ? member->is_written : !s7_is_scalar(member->type);
        if (s7_is_bank(member->type) || (is_shared && !s7_has_instances(block)))
            member->section = member->section == SECTION_LOCAL ? SECTION_LOCAL : SECTION_IN_OUT;
    }
}

void s7_follow_writes(S7Program *program, S7Block *block) {
    Tracker tracker = {.program = program, .block = block};
    direct_parameters(block);
    EACH (member, block->local.type->members)
        add_item(&tracker, *member);
    EACH (member, block->space.type->members)
        if ((*member)->section == SECTION_OUTPUT && !s7_has_instances(block) && !(*member)->actual)
            add_item(&tracker, *member);
    uint32_t word_count = tracker.word_count = tracker.items.count / 64 + 1;
    tracker.now = NEW_ARRAY(&tracker.scratch, uint64_t, word_count);
    tracker.reported = NEW_ARRAY(&tracker.scratch, uint64_t, word_count);
    tracker.boxed = NEW_ARRAY(&tracker.scratch, uint64_t, word_count);
    s7_follow_facts(block, (S7Facts){tracker.now, word_count, track, &tracker});
    if (block->result && (block->result->section != SECTION_OUTPUT || block->result->actual))
        block->result = NULL;
    arena_free(&tracker.scratch);
}
