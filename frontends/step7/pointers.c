// Follows the numbers that become addresses, through accumulators, address registers, DB registers
// and the words that hold them, so that an indirect access can be given a name.
//
//     L #i; SLD 4; LAR1          AR1 is a multiple of 16
//     OPN DB 5                   the DB register is 5
//     L DBW [AR1,P#0.0]          so this is an element of DB5's array of INT; see settle.c
//
// Callers come first, so a block starts with what all its calls have in common. A register that
// they do not agree on becomes an input of the block, if it uses that register.
#include "frontends/step7/program.h"

enum {
    MOST_SLOTS = 48
};

// A word or double word of which something is known.
typedef struct Slot {
    S7Extent extent;
    S7Value value;
} Slot;

typedef struct Knowledge {
    S7Value accus[2];
    S7Value registers[HANDED_COUNT];
    VECTOR(Slot) slots;
    uint32_t first_count; // at a label: the constant that accumulator 1 first brought there, or 0
    bool is_reached, is_stale;
} Knowledge;

typedef struct Follower {
    S7Program *program;
    S7Block *block;
    Arena scratch;
    Knowledge now;
    Knowledge **at_labels; // by instruction
    const S7Instruction *instruction;
    bool is_last_round; // so what is known will not change, and faults can be reported
} Follower;

// Slots

static bool is_local(S7Extent extent) {
    return extent.home->space->area == S7_LOCAL;
}

static bool is_followed(const Follower *follower, S7Extent extent) {
    const S7Space *space = extent.home ? extent.home->space : NULL;
    return follower->block->uses_pointers && space && (extent.bits == 16 || extent.bits == 32) &&
           (space->area == S7_FLAGS || space->block == follower->block);
}

static Slot *find_slot(const Knowledge *knowledge, S7Extent extent) {
    EACH (slot, knowledge->slots)
        if (slot->extent.offset == extent.offset && slot->extent.bits == extent.bits &&
            s7_same_variable(slot->extent.home, extent.home))
            return slot;
    return NULL;
}

static S7Value read_extent(const Follower *follower, S7Extent extent) {
    const Slot *exact = find_slot(&follower->now, extent);
    if (exact)
        return exact->value;
    S7Value value = s7_unknown_value(extent.bits);
    EACH (slot, follower->now.slots) {
        uint32_t end = slot->extent.offset + slot->extent.bits;
        if (!s7_extents_overlap(slot->extent, extent))
            continue;
        if (slot->value.step || extent.bits < 8 ||
            (slot->value.base && s7_show_value(slot->value)) ||
            extent.offset < slot->extent.offset || extent.offset + extent.bits > end)
            return s7_obscured(slot->value);
        value = s7_constant_value(slot->value.least >> (end - extent.offset - extent.bits) &
                                  ((1U << extent.bits) - 1));
    }
    return value;
}

// A pointer into a parameter is not forgotten but lost, so that its use is an error.
static void forget(Follower *follower, bool (*is_hit)(S7Extent slot, S7Extent written),
                   S7Extent written) {
    uint32_t kept = 0;
    EACH (slot, follower->now.slots) {
        bool is_covered = written.home && slot->extent.offset >= written.offset &&
                          slot->extent.offset + slot->extent.bits <= written.offset + written.bits;
        if (is_hit(slot->extent, written)) {
            slot->value = s7_obscured(slot->value);
            if (is_covered || slot->value.kind == S7_NUMBER)
                continue;
        }
        follower->now.slots.items[kept++] = *slot;
    }
    follower->now.slots.count = kept;
}

static bool is_flag(S7Extent slot, S7Extent) {
    return slot.home->space->area == S7_FLAGS;
}

static bool is_any(S7Extent, S7Extent) {
    return true;
}

static void forget_place(Follower *follower, const S7Place *place) {
    const S7Variable *variable = place->variable;
    S7Extent extent = s7_extent_of(place);
    if (place->kind == PLACE_ELEMENT)
        extent = (S7Extent){s7_home(variable), variable->offset, variable->type->bits};
    else if (place->kind == PLACE_COMPUTED && variable)
        extent = (S7Extent){variable, 0, 0};
    while (extent.home && extent.home->index_place)
        extent = (S7Extent){s7_home(extent.home->outer), 0, 0};
    if (extent.home)
        forget(follower, s7_extents_overlap, extent);
    else if (place->kind == PLACE_COMPUTED && place->reach->area == S7_NO_AREA)
        forget(follower, follower->block->points_to_local ? is_any : is_flag, extent);
}

static void remember(Follower *follower, S7Extent extent, S7Value value) {
    Knowledge *now = &follower->now;
    if (s7_same_value(value, s7_unknown_value(extent.bits)))
        return;
    for (uint32_t i = 0; now->slots.count >= MOST_SLOTS && i < now->slots.count; i++)
        if (now->slots.items[i].value.kind == S7_NUMBER && !now->slots.items[i].value.inherited)
            now->slots.items[i] = POP(now->slots);
    PUSH(&follower->scratch, now->slots, (Slot){extent, value});
}

// Operands

// The value is needed as a number at run time.
static void let_out(Follower *follower, S7Value value) {
    if (!follower->is_last_round)
        return;
    follower->block->handed |= value.inherited;
    if (!s7_show_value(value))
        s7_reject(follower->program, follower->block, CODE_UNSUPPORTED,
                  follower->instruction->statement->location,
                  "this hands on the address of a parameter or of an inferred variable, which has "
                  "none in ST");
}

static S7Value read_place(Follower *follower, S7Place *place);

static void aim(Follower *follower, S7Place *place) {
    const S7Operand *operand = place->operand;
    S7Reach *reach = place->reach;
    if (!reach) {
        if (place->pointer)
            aim(follower, place->pointer);
        return;
    }
    const S7Value *registers = follower->now.registers;
    *reach = (S7Reach){.area = operand->area,
                       .address = s7_constant_value(0),
                       .data = {registers[HANDED_DB], registers[HANDED_DI]}};
    if (place->pointer)
        reach->address = read_place(follower, place->pointer);
    else if (operand->address_register)
        reach->address = registers[HANDED_AR1 + operand->address_register - 1];
    reach->address.least += place->pointer ? 0 : operand->number;
    s7_settle(follower->program, follower->block, place);
}

static S7Value read_place(Follower *follower, S7Place *place) {
    aim(follower, place);
    const S7Block *block = s7_whole_block(place);
    S7Extent extent = s7_extent_of(place);
    if (block)
        return s7_constant_value(block->number);
    if (place->kind == PLACE_CONSTANT)
        return *place->value;
    return extent.home ? read_extent(follower, extent) : s7_unknown_value(place->bits);
}

static S7Value low_word(S7Value value) {
    bool fits = value.knows_area && value.least <= UINT16_MAX &&
                (value.span == S7_UNBOUNDED || value.span <= UINT16_MAX - value.least);
    return fits ? value : s7_compute(OP_AND, value, s7_constant_value(UINT16_MAX), true);
}

// Code that builds an ANY often stores a pointer, and then puts an area in its highest byte.
static bool patch_constant(Follower *follower, S7Extent part, S7Value value) {
    EACH (slot, follower->now.slots) {
        uint32_t end = slot->extent.offset + slot->extent.bits;
        if (part.bits != 8 || !s7_is_constant(value) || !s7_is_constant(slot->value) ||
            !s7_extents_overlap(slot->extent, part))
            continue;
        Slot patched = *slot;
        uint32_t shift = end - part.offset - 8;
        patched.value.least &= ~(UINT32_C(0xFF) << shift);
        patched.value.least |= (value.least & 0xFF) << shift;
        forget(follower, s7_extents_overlap, patched.extent);
        remember(follower, patched.extent, patched.value);
        return true;
    }
    return false;
}

// The code of an ANY's type is a byte, and often gets a transfer of its own.
static bool is_in_any(const Follower *follower, S7Extent extent) {
    if (!extent.home || extent.home->space != &follower->block->local)
        return false;
    const S7Variable *part = s7_variable_around(follower->program->arena, extent);
    return part && part->outer && part->outer->type->kind == S7_ANY;
}

static void write_place(Follower *follower, S7Place *place, S7Value value) {
    aim(follower, place);
    S7Extent extent = s7_extent_of(place);
    if (extent.offset % 8 == 0 && patch_constant(follower, extent, value))
        return;
    forget_place(follower, place);
    if (is_followed(follower, extent))
        remember(follower, extent, extent.bits == 16 ? low_word(value) : value);
    else if (extent.bits == 8 && s7_is_constant(value) && is_in_any(follower, extent))
        remember(follower, extent, s7_constant_value(value.least & 0xFF));
    if (!is_followed(follower, extent) || (!is_local(extent) && value.kind == S7_NUMBER))
        let_out(follower, value);
}

static S7Value read_operand(Follower *follower, S7Instruction *instruction) {
    const S7Value *registers = follower->now.registers;
    StlStatus status = instruction->statement->operand->status;
    if (status == STATUS_AR2)
        return registers[HANDED_AR2];
    if (status == STATUS_DB_NUMBER || status == STATUS_DI_NUMBER)
        return registers[status == STATUS_DB_NUMBER ? HANDED_DB : HANDED_DI];
    return read_place(follower, &instruction->place);
}

// Instructions

static void push(Knowledge *now, S7Value value) {
    now->accus[1] = now->accus[0];
    now->accus[0] = value;
}

static void swap(S7Value *pair) {
    S7Value first = pair[0];
    pair[0] = pair[1];
    pair[1] = first;
}

static void follow_address(Follower *follower, S7Instruction *instruction) {
    Knowledge *now = &follower->now;
    const S7Operand *operand = instruction->statement->operand;
    StlOperation operation = instruction->statement->operation;
    S7Value *address = &now->registers[operation.number == 2 ? HANDED_AR2 : HANDED_AR1];
    if (operation.action == DO_SWAP_ADDRESSES || operation.action == DO_SWAP_DATA)
        swap(&now->registers[operation.action == DO_SWAP_DATA ? HANDED_DB : HANDED_AR1]);
    else if (operation.action == DO_LOAD_ADDRESS)
        *address = operand->kind ? read_operand(follower, instruction) : now->accus[0];
    else if (operation.action == DO_ADD_ADDRESS)
        *address = s7_advance(*address,
                              operand->kind ? read_operand(follower, instruction) : now->accus[0]);
    else if (operand->status == STATUS_AR2)
        now->registers[HANDED_AR2] = *address;
    else if (operand->kind)
        write_place(follower, &instruction->place, *address);
    else
        push(now, *address);
    // An FB's AR2 points to its instance.
    follower->block->points_to_instance |=
        s7_has_instances(follower->block) && operand->status == STATUS_AR2;
}

static S7Value computed(Follower *follower, S7Instruction *instruction) {
    const S7Value *accus = follower->now.accus;
    StlOperation operation = instruction->statement->operation;
    const S7Operand *operand = instruction->statement->operand;
    bool is_wide = operation.type == TYPE_DINT || (operation.action == DO_ADD_CONSTANT &&
                                                   operand->constant.kind == S7_CONSTANT_DINT);
    S7Value other = operand->kind ? read_operand(follower, instruction) : accus[1];
    switch (operation.type == TYPE_REAL ? DO_NOTHING : operation.action) {
    case DO_COMPUTE:
        return s7_compute(operation.op, other, accus[0], is_wide);
    case DO_ADD_CONSTANT:
    case DO_WORD_LOGIC:
    case DO_SHIFT:
        return s7_compute(operation.op, accus[0], other, is_wide);
    case DO_WIDEN:
        return s7_compute(OP_MULTIPLY, accus[0], s7_constant_value(1), false);
    default:
        return s7_obscured(accus[0]);
    }
}

// The ANY that BLKMOV gets in a variable is read as the pointer that it is.
static void aim_any(Follower *follower, S7Actual *actual) {
    S7Extent any = s7_extent_of(&actual->place);
    S7Program *program = follower->program;
    if (!actual->target) {
        actual->target = NEW(program->arena, S7Place);
        actual->target->reach = NEW(program->arena, S7Reach);
    }
    S7Value kind = read_extent(follower, (S7Extent){any.home, any.offset + 8, 8});
    S7Value count = read_extent(follower, (S7Extent){any.home, any.offset + 16, 16});
    S7Value data = read_extent(follower, (S7Extent){any.home, any.offset + 32, 16});
    S7Value address = read_extent(follower, (S7Extent){any.home, any.offset + 48, 32});
    S7Place *target = actual->target;
    bool is_sized = s7_is_constant(kind) && s7_is_constant(count);
    target->bits = is_sized ? s7_any_bits(kind.least, count.least) : 0;
    // A length that is not whole bytes is an error that the S7 only reports at run time.
    target->bits = target->bits % 8 ? 0 : target->bits;
    target->is_written = actual->formal->section == SECTION_OUTPUT;
    *target->reach = (S7Reach){.area = S7_NO_AREA, .address = address, .data = {data, data}};
    s7_settle(program, follower->block, target);
}

static void follow_actual(Follower *follower, const S7Instruction *call, S7Actual *actual) {
    S7Place *place = &actual->place;
    aim(follower, place);
    S7Extent extent = s7_extent_of(place);
    if (s7_moves_memory(call->callee) && place->kind == PLACE_VARIABLE &&
        place->variable->type->kind == S7_ANY) {
        aim_any(follower, actual);
        return;
    }
    EACH (slot, follower->now.slots)
        if (s7_reads_actual(call, actual) && s7_extents_overlap(slot->extent, extent) &&
            (slot->value.inherited || !s7_is_missing(call->callee)))
            let_out(follower, slot->value);
}

static void follow_call(Follower *follower, S7Instruction *call) {
    Knowledge *now = &follower->now;
    EACH (actual, call->actuals)
        follow_actual(follower, call, actual);
    aim(follower, &call->place);
    if (call->opened)
        now->registers[HANDED_DB] = s7_constant_value(call->opened->number);
    if (follower->is_last_round)
        call->handed = arena_copy(follower->program->arena, now->registers, sizeof now->registers);
    EACH (actual, call->actuals)
        if (s7_writes_actual(call, actual))
            forget_place(follower, actual->target ? actual->target : &actual->place);
    forget(follower, is_flag, (S7Extent){0});
    now->accus[0] = now->accus[1] = s7_unknown_value(0);
    for (unsigned i = 0; call->callee && i < 2; i++)
        now->registers[HANDED_AR1 + i].has_passed_call |= call->callee->changes_address[i];
}

static void follow_move(Follower *follower, S7Instruction *instruction, StlAction action) {
    Knowledge *now = &follower->now;
    if (action == DO_LOAD || action == DO_LOAD_CODED) {
        push(now, read_operand(follower, instruction));
    } else if (action == DO_DUPLICATE) {
        push(now, now->accus[0]);
    } else if (action == DO_SWAP) {
        swap(now->accus);
    } else if (action != DO_PUSH) {
        now->accus[0] = now->accus[action == DO_POP];
        now->accus[1] = s7_obscured(now->accus[1]);
    }
}

static void follow_instruction(Follower *follower, S7Instruction *instruction) {
    Knowledge *now = &follower->now;
    const S7Operand *operand = instruction->statement->operand;
    StlAction action = instruction->statement->operation.action;
    follower->instruction = instruction;
    if (stl_is_call(action)) {
        follow_call(follower, instruction);
    } else if (stl_group(action) == GROUP_ADDRESS) {
        follow_address(follower, instruction);
    } else if (stl_group(action) == GROUP_MOVE) {
        follow_move(follower, instruction, action);
    } else if (action == DO_OPEN_DATA) {
        now->registers[operand->area == S7_INSTANCE ? HANDED_DI : HANDED_DB] =
            low_word(read_operand(follower, instruction));
    } else if (action == DO_COMPARE) {
        s7_show_value(now->accus[0]);
        s7_show_value(now->accus[1]);
        follower->block->handed |=
            follower->is_last_round ? now->accus[0].inherited | now->accus[1].inherited : 0;
    } else if (stl_actions[action].writes & REGISTER_ACCU1) {
        now->accus[0] = computed(follower, instruction);
        // An S7-400 refills accumulator 2.
        now->accus[1] = action == DO_COMPUTE ? s7_obscured(now->accus[1]) : now->accus[1];
    } else if (instruction->place.is_written) {
        write_place(follower, &instruction->place,
                    action == DO_TRANSFER ? now->accus[0] : s7_unknown_value(0));
    } else {
        aim(follower, &instruction->place);
    }
    if (instruction->opened)
        now->registers[HANDED_DB] = s7_constant_value(instruction->opened->number);
    if (operand->status == STATUS_DB_LENGTH || operand->status == STATUS_DI_LENGTH)
        instruction->handed =
            arena_copy(follower->program->arena, now->registers, sizeof now->registers);
}

// Paths

static void copy_knowledge(Follower *follower, Knowledge *to, const Knowledge *from) {
    typeof(to->slots) slots = to->slots;
    *to = *from;
    slots.count = 0;
    EACH (slot, from->slots)
        PUSH(&follower->scratch, slots, *slot);
    to->slots = slots;
}

static void join_value(Knowledge *label, S7Value *known, S7Value arriving, uint32_t turns) {
    S7Value joined = s7_join(*known, arriving, turns);
    label->is_stale |= !s7_same_value(*known, joined);
    *known = joined;
}

static void arrive(Follower *follower, uint32_t index, uint32_t turns) {
    const Knowledge *now = &follower->now;
    Knowledge **entry = &follower->at_labels[index];
    if (!*entry) {
        *entry = NEW(&follower->scratch, Knowledge);
        copy_knowledge(follower, *entry, now);
        (*entry)->first_count = s7_is_constant(now->accus[0]) ? now->accus[0].least : 0;
        (*entry)->is_stale = true;
        return;
    }
    Knowledge *label = *entry;
    for (unsigned i = 0; i < COUNT_OF(now->accus); i++)
        join_value(label, &label->accus[i], now->accus[i], turns);
    for (unsigned i = 0; i < HANDED_COUNT; i++)
        join_value(label, &label->registers[i], now->registers[i], turns);
    EACH (slot, now->slots)
        if ((slot->value.kind != S7_NUMBER || slot->value.inherited) &&
            !find_slot(label, slot->extent))
            PUSH(&follower->scratch, label->slots, (Slot){slot->extent, s7_unknown_value(0)});
    EACH (slot, label->slots)
        join_value(label, &slot->value, read_extent(follower, slot->extent), turns);
}

static uint32_t turns_to(const Follower *follower, uint32_t from, uint32_t to) {
    if (to > from)
        return 0;
    const Knowledge *head = follower->at_labels[to];
    bool is_counted = follower->block->code.items[from].statement->operation.action == DO_LOOP &&
                      head && head->first_count;
    return is_counted ? head->first_count : S7_UNBOUNDED;
}

static void note_loop_start(Follower *follower, uint32_t head) {
    const Knowledge *now = &follower->now;
    if (!follower->is_last_round || follower->block->routine.states[head].last_jumper < head)
        return;
    S7LoopStart start = {now->accus[0], {now->registers[HANDED_AR1], now->registers[HANDED_AR2]}};
    follower->block->code.items[head].loop_start =
        arena_copy(follower->program->arena, &start, sizeof start);
}

// From a label to the next.
static void follow_run(Follower *follower, uint32_t first) {
    S7Block *block = follower->block;
    follower->at_labels[first]->is_stale = false;
    copy_knowledge(follower, &follower->now, follower->at_labels[first]);
    for (uint32_t index = first;; index++) {
        follow_instruction(follower, &block->code.items[index]);
        StlSuccessors next = stl_successors(&block->routine, index);
        for (uint32_t target = next.first; next.jumps && target <= next.last; target++)
            arrive(follower, target, turns_to(follower, index, target));
        if (!next.falls_through)
            return;
        if (block->routine.states[index + 1].is_target) {
            note_loop_start(follower, index + 1);
            arrive(follower, index + 1, 0);
            return;
        }
    }
}

static bool follow_round(Follower *follower) {
    bool has_run = false;
    for (uint32_t i = 0; i < follower->block->code.count; i++) {
        if (follower->at_labels[i] &&
            (follower->at_labels[i]->is_stale || follower->is_last_round)) {
            follow_run(follower, i);
            has_run = true;
        }
    }
    return has_run;
}

// Calls

static void set_entry_values(S7Program *program, S7Block *block) {
    S7Value *values = block->entry_values;
    for (S7Handed i = 0; i < HANDED_COUNT; i++) {
        if (block->kind == S7_OB)
            values[i] = s7_constant_value(0);
        else if (!block->has_entry_values)
            values[i] = i <= HANDED_DI ? s7_constant_value(program->open_data[i]->number)
                                       : s7_unknown_value(0);
        values[i].inherited = s7_is_constant(values[i]) ? 0 : (uint8_t)(1U << i);
    }
    if (s7_has_instances(block)) {
        values[HANDED_DI] =
            (S7Value){.kind = S7_OWN_NUMBER, .knows_area = true, .inherited = 1U << HANDED_DI};
        values[HANDED_AR2] = s7_constant_value(s7_pointer_bits(S7_DATA, 0));
        values[HANDED_AR2].inherited = S7_FROM_INSTANCE_START;
    }
}

static void hand_to_callee(const S7Instruction *call) {
    S7Block *callee = call->callee;
    for (S7Handed i = 0; i < HANDED_COUNT; i++) {
        S7Value value =
            call->handed[i].kind == S7_NUMBER ? call->handed[i] : s7_obscured(call->handed[i]);
        value.has_passed_call = false;
        callee->entry_values[i] =
            callee->has_entry_values ? s7_join(callee->entry_values[i], value, 0) : value;
    }
    callee->has_entry_values = true;
    callee->is_multi_instance |= call->place.variable && !s7_instance_block(call);
}

static void follow_block(S7Program *program, S7Block *block) {
    Follower follower = {.program = program, .block = block};
    follower.at_labels = NEW_ARRAY(&follower.scratch, Knowledge *, block->code.count);
    set_entry_values(program, block);
    follower.now.accus[0] = follower.now.accus[1] = s7_unknown_value(0);
    for (S7Handed i = 0; i < HANDED_COUNT; i++)
        follower.now.registers[i] = block->entry_values[i];
    arrive(&follower, 0, 0);
    while (follow_round(&follower))
        continue;
    follower.is_last_round = true;
    follow_round(&follower);
    arena_free(&follower.scratch);
    EACH (call, block->code)
        if (call->callee && call->handed)
            hand_to_callee(call);
}

// A block that saves an address register is taken to put it back.
static void note_address_changes(S7Block *block) {
    bool saves[2] = {false, false};
    EACH (instruction, block->code) {
        StlOperation operation = instruction->statement->operation;
        saves[operation.number == 2] |= operation.action == DO_TRANSFER_ADDRESS;
        for (unsigned i = 0; i < 2; i++)
            block->changes_address[i] |=
                operation.number == i + 1 ||
                (instruction->callee && instruction->callee->changes_address[i]);
        const S7Value *value = instruction->place.value;
        block->points_to_local |= value && !value->base && s7_pointer_area(*value) >= S7_LOCAL &&
                                  s7_pointer_area(*value) != S7_NO_AREA;
    }
    for (unsigned i = 0; i < 2; i++)
        block->changes_address[i] &= !saves[i];
}

void s7_follow_pointers(S7Program *program) {
    EACH (block, program->code)
        note_address_changes(*block);
    for (uint32_t i = program->code.count; i--;)
        follow_block(program, program->code.items[i]);
}
