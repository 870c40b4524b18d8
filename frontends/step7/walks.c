// Finds the pointers that a LOOP moves through an array by the same distance in each pass. Their
// index follows from the loop's counter, so the ST needs no pointer:
//
//           LAR1 P#2.0                     FOR Left := 4 TO 1 BY -1 DO
//           L    4                             DB1.Level[5 - Left] := 0;
//     next: T    #Left                     END_FOR;
//           L    0
//           T    DBW [AR1,P#0.0]
//           +AR1 P#2.0
//           L    #Left
//           LOOP next
#include "frontends/siemens/effects.h"
#include "frontends/step7/program.h"

enum {
    LONGEST_LOOP = 4096 // so that the time stays linear where loops nest
};

typedef struct CountedLoop {
    S7Block *block;
    uint32_t head, end; // the transfer to the counter, and the LOOP
    const S7Place *counter;
    uint32_t passes;
} CountedLoop;

static StlAction action_at(const CountedLoop *loop, uint32_t index) {
    return loop->block->routine.code.items[index].operation.action;
}

// The counter

static bool loads_counter_last(const CountedLoop *loop) {
    const StlState *states = loop->block->routine.states;
    uint32_t at = loop->end;
    while (!states[at].is_target && stl_is_layout(action_at(loop, at - 1)))
        at--;
    if (states[at].is_target || action_at(loop, at - 1) != DO_LOAD)
        return false;
    S7Extent own = s7_extent_of(loop->counter);
    S7Extent loaded = s7_extent_of(&loop->block->code.items[at - 1].place);
    return s7_extents_overlap(own, loaded) && own.offset == loaded.offset &&
           own.bits == loaded.bits;
}

// A callee can reach the caller's local data only through a parameter or a pointer.
static bool call_may_overwrite(const S7Block *block, const S7Instruction *call, S7Extent counter) {
    if (counter.home->space != &block->local || block->points_to_local)
        return true;
    EACH (actual, call->actuals)
        if (s7_makes_pointer(call, actual) ||
            (s7_writes_actual(call, actual) && s7_may_overlap(s7_region_of(actual), counter)))
            return true;
    return false;
}

static bool keeps_counter(const CountedLoop *loop) {
    S7Extent counter = s7_extent_of(loop->counter);
    for (uint32_t i = loop->head + 1; i < loop->end; i++) {
        const S7Instruction *instruction = &loop->block->code.items[i];
        if (instruction->statement->call
                ? call_may_overwrite(loop->block, instruction, counter)
                : instruction->place.is_written && s7_may_overlap(&instruction->place, counter))
            return false;
    }
    return true;
}

// Whether the variable goes from a constant down to 1, and changes nowhere else.
static bool counts_down(const CountedLoop *loop) {
    const S7Place *counter = loop->counter;
    S7Extent extent = s7_extent_of(counter);
    if (action_at(loop, loop->head) != DO_TRANSFER || !extent.home || extent.home->outer ||
        counter->reach || counter->is_peripheral || extent.bits < 8 || extent.bits > 32 ||
        loop->block->routine.states[loop->head].zone)
        return false;
    return loop->passes && loop->passes <= (extent.bits == 8 ? UINT8_MAX : INT16_MAX) &&
           loads_counter_last(loop) && keeps_counter(loop);
}

// The pointer

// Whether no jump within the loop leads past the instruction, in either direction.
static bool runs_once(const CountedLoop *loop, uint32_t index) {
    const StlState *states = loop->block->routine.states;
    for (uint32_t i = loop->head + 1; i <= loop->end; i++)
        if (states[i].is_target &&
            (i > index ? states[i].first_jumper < index : states[i].last_jumper > index))
            return false;
    return true;
}

// The bits by which the instruction moves the register: 0 if it leaves it alone, and -1 if that is
// not the same in each pass.
static int64_t distance_at(const CountedLoop *loop, uint32_t index, StlRegister which) {
    const StlInstruction *instruction = &loop->block->routine.code.items[index];
    const S7Place *place = &loop->block->code.items[index].place;
    if (stl_group(instruction->operation.action) != GROUP_ADDRESS ||
        !(stl_effect(&stl_s7_300, instruction, &loop->block->routine.states[index]).writes & which))
        return 0;
    bool is_step = instruction->operation.action == DO_ADD_ADDRESS &&
                   place->kind == PLACE_CONSTANT && place->value->least <= INT16_MAX &&
                   runs_once(loop, index);
    return is_step ? (int64_t)place->value->least : -1;
}

// `position` is what the register holds there in the first pass.
static void give_walk(const CountedLoop *loop, S7Place *place, int64_t position, int64_t step) {
    const S7Variable *array = place->variable;
    const S7Type *type = array->type;
    int64_t first = position + place->operand->number - array->offset;
    int64_t end = first + step * (loop->passes - 1) + place->bits;
    if (first < 0 || end > type->bits || step % type->stride)
        return;
    int64_t stride = step / type->stride;
    place->reach->is_assumed = false;
    int64_t base = type->bounds.low + first / type->stride + stride * loop->passes;
    // A double word may reach three elements further.
    bool is_short = base + 3 <= INT16_MAX && stride * loop->passes <= INT16_MAX &&
                    type->bounds.low >= INT16_MIN;
    place->reach->walk = (S7Walk){loop->counter, (int32_t)base, (int32_t)stride, is_short};
}

static void follow_register(const CountedLoop *loop, unsigned number, S7Value start) {
    StlRegister which = number == 1 ? REGISTER_AR1 : REGISTER_AR2;
    int64_t step = 0;
    for (uint32_t i = loop->head + 1; i < loop->end; i++) {
        int64_t distance = distance_at(loop, i, which);
        if (distance < 0)
            return;
        step += distance;
    }
    int64_t position = start.least & S7_OFFSET_MASK;
    for (uint32_t i = loop->head + 1; step && i < loop->end; i++) {
        S7Place *place = &loop->block->code.items[i].place;
        if (place->kind == PLACE_ELEMENT && place->operand->address_register == number)
            give_walk(loop, place, position, step);
        position += distance_at(loop, i, which);
    }
}

void s7_find_walks(S7Block *block) {
    for (uint32_t head = 0; head < block->code.count; head++) {
        const S7LoopStart *start = block->code.items[head].loop_start;
        if (!start || !s7_is_constant(start->count))
            continue;
        CountedLoop loop = {block, head, block->routine.states[head].last_jumper,
                            &block->code.items[head].place, start->count.least};
        if (loop.end - head > LONGEST_LOOP || !stl_heads_loop(&block->routine, head) ||
            !counts_down(&loop))
            continue;
        // A pointer into a parameter counts from that parameter's start.
        for (unsigned i = 0; i < 2; i++)
            if (!start->addresses[i].step &&
                (start->addresses[i].kind == S7_NUMBER || start->addresses[i].kind == S7_INTO_BASE))
                follow_register(&loop, i + 1, start->addresses[i]);
    }
}
