// Finds the edges whose memory bit can be stored after the box that they enable. A diagram's edge
// mostly leads to such a box, and the ST then needs no copy of the old bit:
//
//           A    I 0.0                 IF I0_0 AND NOT M1_0 THEN
//           FP   M 1.0                     MW4 := 7;
//           JNB  _001                  END_IF;
//           L    7                     M1_0 := I0_0;
//           T    MW 4
//     _001: NOP  0
#include "frontends/step7/program.h"

// Whether it neither reads nor writes the bit, and goes straight on.
static bool is_indifferent(const S7Instruction *instruction, S7Extent bit) {
    StlAction action = instruction->statement->operation.action;
    StlGroup group = stl_group(action);
    const S7Place *place = &instruction->place;
    if (action == DO_EDGE || action == DO_SEGMENT || group == GROUP_JUMP || group == GROUP_CALL ||
        group == GROUP_END || group == GROUP_ZONE || place->pointer)
        return false;
    return !place->kind || place->kind == PLACE_CONSTANT || !s7_may_overlap(place, bit);
}

// The first instruction from `start` on that is a label, or is not indifferent. The last one is a
// DO_END.
static uint32_t end_of_run(const S7Block *block, uint32_t start, S7Extent bit) {
    while (!block->routine.states[start].is_target &&
           is_indifferent(&block->code.items[start], bit))
        start++;
    return start;
}

static uint32_t label_after_box(const S7Block *block, uint32_t edge) {
    S7Extent bit = s7_extent_of(&block->code.items[edge].place);
    const StlState *states = block->routine.states;
    uint32_t jump = bit.home ? end_of_run(block, edge + 1, bit) : edge;
    StlAction action = block->routine.code.items[jump].operation.action;
    if (states[jump].is_target || (action != DO_JUMP_IF && action != DO_SAVE_AND_JUMP_IF))
        return 0;
    uint32_t label = end_of_run(block, jump + 1, bit);
    return states[label].is_target && states[label].first_jumper == jump &&
                   states[label].last_jumper == jump
               ? label
               : 0;
}

void s7_delay_edges(S7Block *block) {
    for (uint32_t i = 0; i < block->code.count; i++)
        if (block->routine.code.items[i].operation.action == DO_EDGE &&
            stl_is_reached(&block->routine.states[i]))
            block->routine.code.items[i].store_at = label_after_box(block, i);
}
