// Finds where an address register or a DB register holds just what one of the block's own variables
// does. The ST then names that variable, and the register need not pass a label:
//
//         LAR1 #Record                     IF Full THEN
//         A    #Full                           Count := 0;
//         JCN  next                        END_IF;
//         L    0                           Level := Read_Word(16#84, Tank, Record, 6);
//         T    #Count
//     next: L  DBW [AR1,P#6.0]
//         T    #Level
//
// Only a TEMP or an FC's input will do, since no other task and no operator panel can write those.
#include "frontends/siemens/effects.h"
#include "frontends/step7/program.h"

enum {
    MOST_CANDIDATES = 64,
    ACCU = HANDED_COUNT // it is followed too, for `L #Record; LAR1`
};

// For each S7Handed register and for accumulator 1, the candidates that equal it, as bits.
typedef struct Equals {
    uint64_t of[ACCU + 1];
} Equals;

typedef struct Search {
    S7Program *program;
    S7Block *block;
    Arena scratch;
    VECTOR(const S7Variable *) candidates;
    uint64_t *operands; // by instruction: the candidate that its operand is, as a bit
    Equals now;
} Search;

static bool is_private(const S7Block *block, const S7Variable *variable) {
    if (variable->space == &block->local)
        return !s7_home(variable)->outer;
    // An input that the FC writes has become an in-out.
    return variable->space == &block->space && !s7_has_instances(block) && variable->member &&
           !variable->outer->outer && variable->member->section == SECTION_INPUT;
}

// The word or double word that the place is, if it can hold a register.
static const S7Variable *candidate_at(Search *search, const S7Place *place) {
    const S7Variable *variable = place->kind == PLACE_VARIABLE ? place->variable : NULL;
    if (place->kind == PLACE_ADDRESS && place->variable->space == &search->block->local)
        variable = s7_exact_variable(search->program->arena, s7_extent_of(place));
    if (!variable || !is_private(search->block, variable) || !s7_is_scalar(variable->type))
        return NULL;
    const Type *type = type_basic(variable->type->elementary);
    return type_is(type, CLASS_WHOLE) && (type->bits == 16 || type->bits == 32) ? variable : NULL;
}

static uint64_t candidate_bit(Search *search, const S7Variable *variable) {
    uint32_t index = 0;
    while (index < search->candidates.count &&
           !s7_same_variable(search->candidates.items[index], variable))
        index++;
    if (index == MOST_CANDIDATES)
        return 0;
    if (index == search->candidates.count)
        PUSH(&search->scratch, search->candidates, variable);
    return UINT64_C(1) << index;
}

// Whether the instruction moves its operand to or from a register, at once or through the
// accumulator.
static bool moves_register(const StlInstruction *instruction) {
    StlAction action = instruction->operation.action;
    if (action == DO_LOAD || action == DO_TRANSFER)
        return instruction[1].operation.action == DO_LOAD_ADDRESS && !instruction[1].has_operand;
    return action == DO_LOAD_ADDRESS || action == DO_TRANSFER_ADDRESS || action == DO_OPEN_DATA;
}

static void find_candidates(Search *search) {
    const S7Block *block = search->block;
    search->operands = NEW_ARRAY(&search->scratch, uint64_t, block->code.count);
    for (uint32_t i = 0; i < block->code.count; i++) {
        const S7Variable *variable = moves_register(&block->routine.code.items[i])
                                         ? candidate_at(search, &block->code.items[i].place)
                                         : NULL;
        search->operands[i] = variable ? candidate_bit(search, variable) : 0;
    }
}

// Writes

// An extent without a home is all of the local data.
static void overwrite(Search *search, S7Extent written) {
    for (uint32_t i = 0; i < search->candidates.count; i++) {
        const S7Variable *variable = search->candidates.items[i];
        S7Extent own = {s7_home(variable), variable->offset, variable->type->bits};
        bool is_hit = written.home ? s7_extents_overlap(own, written)
                                   : variable->space == &search->block->local;
        for (unsigned which = 0; is_hit && which <= ACCU; which++)
            search->now.of[which] &= ~(UINT64_C(1) << i);
    }
}

static void overwrite_place(Search *search, const S7Place *place) {
    const S7Space *local = &search->block->local;
    S7Extent extent = s7_extent_of(place);
    if (!place->variable && place->kind == PLACE_COMPUTED) {
        if (local->is_written_by_address && place->reach->area > S7_INSTANCE)
            overwrite(search, (S7Extent){0});
    } else if (place->variable && place->variable->space == local) {
        overwrite(search, extent.home && !extent.home->outer ? extent : (S7Extent){0});
    }
}

// Whether the callee may get a pointer, which could lead anywhere in the caller's local data.
static bool may_get_pointer(const S7Instruction *call) {
    if (!call->callee || call->callee->source || call->callee->is_given)
        return true;
    EACH (actual, call->actuals) {
        const S7Type *type = actual->place.variable ? actual->place.variable->type : NULL;
        if (!actual->target && type && (type->kind == S7_ANY || type->kind == S7_POINTER))
            return true;
    }
    return false;
}

static void overwrite_by_call(Search *search, const S7Instruction *call) {
    EACH (actual, call->actuals)
        if (s7_writes_actual(call, actual))
            overwrite_place(search, s7_region_of(actual));
    if (search->block->local.is_written_by_address && may_get_pointer(call))
        overwrite(search, (S7Extent){0});
    search->now.of[ACCU] = 0;
}

// Instructions

static S7Handed register_of(const S7Statement *statement) {
    if (statement->operation.action == DO_OPEN_DATA)
        return statement->operand->area == S7_INSTANCE ? HANDED_DI : HANDED_DB;
    return statement->operation.number == 2 ? HANDED_AR2 : HANDED_AR1;
}

// Notes what a move has made equal. `before` is what held before it.
static void follow_move(Search *search, uint32_t index, const Equals *before) {
    const StlInstruction *instruction = &search->block->routine.code.items[index];
    const S7Statement *statement = search->block->code.items[index].statement;
    uint64_t *now = search->now.of, operand = search->operands[index];
    S7Handed own = register_of(statement);
    bool is_bare = !stl_has_operand(instruction);
    StlAction action = instruction->operation.action;
    if (action == DO_LOAD)
        now[ACCU] = operand;
    else if (action == DO_TRANSFER && instruction->operand_bits == 32)
        now[ACCU] |= search->block->routine.states[index].zone ? 0 : operand;
    else if (action == DO_LOAD_ADDRESS || action == DO_OPEN_DATA)
        now[own] = is_bare ? before->of[ACCU] : operand;
    else if (action == DO_TRANSFER_ADDRESS && is_bare)
        now[ACCU] = before->of[own];
    else if (action == DO_TRANSFER_ADDRESS)
        now[own] |= operand;
}

// Tells the machine which of the registers that the instruction reads it need not keep for that.
static void name_holders(Search *search, S7Instruction *instruction, StlLive reads) {
    for (S7Handed i = 0; i < HANDED_COUNT; i++) {
        if (!search->now.of[i] || !(reads & s7_handed_register(i)))
            continue;
        if (!instruction->holders)
            instruction->holders =
                NEW_ARRAY(search->program->arena, const S7Variable *, HANDED_COUNT);
        instruction->holders[i] = search->candidates.items[__builtin_ctzll(search->now.of[i])];
        s7_machine_instruction(search->block, instruction)->held |= s7_handed_register(i);
    }
}

// A holder must outlast the instruction, since a call still needs it for its outputs.
static void follow(void *context, uint32_t index, bool is_last_round) {
    Search *search = context;
    const StlRoutine *routine = &search->block->routine;
    S7Instruction *instruction = &search->block->code.items[index];
    StlEffect effect = stl_effect(search->program->machine.processor, &routine->code.items[index],
                                  &routine->states[index]);
    if (instruction->statement->call)
        overwrite_by_call(search, instruction);
    else if (instruction->place.is_written)
        overwrite_place(search, &instruction->place);
    if (is_last_round)
        name_holders(search, instruction, effect.reads);
    Equals before = search->now;
    for (S7Handed i = 0; i < HANDED_COUNT; i++)
        search->now.of[i] = effect.writes & s7_handed_register(i) ? 0 : before.of[i];
    search->now.of[ACCU] = effect.writes & REGISTERS_ACCU1 ? 0 : before.of[ACCU];
    follow_move(search, index, &before);
}

void s7_find_holders(S7Program *program, S7Block *block) {
    Search search = {.program = program, .block = block};
    if (!block->has_errors)
        find_candidates(&search);
    if (search.candidates.count)
        s7_follow_facts(block, (S7Facts){search.now.of, COUNT_OF(search.now.of), follow, &search});
    arena_free(&search.scratch);
}
