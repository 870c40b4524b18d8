// Passes the registers to labels.
//
// An accumulator's temporary should have the type of what it carries, but that is known only once
// all jumps to the label have been seen. So each jump stores the type that it has. If they turn out
// to differ, those that are wrong get a detour that stores again.
#include "frontends/siemens/internal.h"

#include "ir/dialect.h"

#include <string.h>

StlLabel *stl_label(StlLowerer *lowerer, uint32_t index) {
    if (lowerer->labels[index])
        return lowerer->labels[index];
    const char *text = lowerer->routine->code.items[index].label;
    StlLabel *label = lowerer->labels[index] = NEW(lowerer->lowering->scratch, StlLabel);
    label->block = builder_new_block(lowerer->builder, HINT_NONE);
    if (text && st_is_identifier(text, strlen(text)))
        body_block(lowerer->builder->body, label->block)->label =
            project_name(lowerer->program->project, text);
    return label;
}

StlLive stl_passed_to(StlLowerer *lowerer, uint32_t index) {
    const StlState *state = &lowerer->routine->states[index];
    const StlLabel *label = lowerer->labels[index];
    StlLive known = (state->string == STRING_EITHER ? 0 : REGISTER_FIRST) |
                    (state->has_or ? 0 : REGISTER_OR) |
                    (label && label->keeper ? REGISTER_ACCU1 : 0);
    return state->live & ~known & STL_LIVE_REGISTERS;
}

// Whether the accumulators' types wait for the jumps. A jump back comes too late to have a say.
static bool is_undecided(const StlLowerer *lowerer, uint32_t index) {
    return !lowerer->program->reader->accu_type &&
           lowerer->routine->states[index].last_jumper < index;
}

static StlTypes own_types(const StlLowerer *lowerer, StlLive passed) {
    StlTypes types = stl_general_types(lowerer, passed);
    for (unsigned i = 0; i < ACCU_COUNT; i++) {
        StlAccu accu = lowerer->registers.accus[i];
        bool is_whole = accu.value && !(accu.upper && passed >> i & REGISTER_HIGH1);
        if (is_whole && type_is_elementary(stl_type(lowerer, accu.value)))
            types.of[i] = stl_type(lowerer, accu.value)->kind;
    }
    return types;
}

void stl_go_to(StlLowerer *lowerer, uint32_t index, StringState string) {
    StlRegisters before = lowerer->registers;
    StlLive passed = stl_passed_to(lowerer, index);
    bool has_say = passed & REGISTERS_ACCUS && is_undecided(lowerer, index);
    StlArrival arrival = {.types = (has_say ? own_types : stl_general_types)(lowerer, passed)};
    stl_store_registers(lowerer, passed, string, arrival.types);
    StlLabel *label = stl_label(lowerer, index);
    build_jump(lowerer->builder, label->block);
    arrival.from = lowerer->builder->latest_block;
    memcpy(arrival.accus, before.accus, sizeof arrival.accus);
    if (has_say)
        PUSH(lowerer->lowering->scratch, label->arrivals, arrival);
    lowerer->registers = before;
}

void stl_store_pointers(StlLowerer *lowerer, uint32_t target) {
    stl_store_registers(lowerer, stl_passed_to(lowerer, target) & REGISTERS_POINTING, STRING_ENDED,
                        (StlTypes){0});
}

// Whether a jump has nothing more to store.
static bool is_all_stored(StlLowerer *lowerer, uint32_t target) {
    StlLive passed = stl_passed_to(lowerer, target) & ~(StlLive)REGISTERS_POINTING;
    StlAccu accu = lowerer->registers.accus[0];
    return !passed ||
           (passed == REGISTER_ACCU1 && !is_undecided(lowerer, target) && accu.value &&
            !accu.upper && lowerer->registers.in_temporary[0] == accu.value &&
            stl_type(lowerer, accu.value)->kind == stl_general_types(lowerer, passed).of[0]);
}

void stl_jump_if(StlLowerer *lowerer, Value condition, StringState string) {
    Builder *builder = lowerer->builder;
    uint32_t target = lowerer->instruction->target;
    stl_store_pointers(lowerer, target);
    bool is_direct = is_all_stored(lowerer, target);
    BlockId taken =
        is_direct ? stl_label(lowerer, target)->block : builder_new_block(builder, HINT_NONE);
    BlockId next = builder_new_block(builder, HINT_NONE);
    build_branch(builder, condition, taken, next);
    if (!is_direct) {
        builder_enter(builder, taken);
        stl_go_to(lowerer, target, string);
    }
    builder_enter(builder, next);
}

static bool brings_constant(const StlLowerer *lowerer, const StlArrival *arrival, unsigned accu) {
    return stl_is_constant(lowerer, arrival->accus[accu].value) && !arrival->accus[accu].upper;
}

// Whether a variable of the type gives these bits back. Not every runtime keeps those of a NaN.
static bool can_hold(const Type *type, uint32_t bits) {
    const uint32_t exponent = 0x7F800000;
    if (type->kind == TYPE_REAL)
        return !bits || (bits & exponent && ~bits & exponent);
    return (type_is(type, CLASS_WHOLE) || type->kind == TYPE_TIME) &&
           (uint64_t)bits >> stl_width(type) == 0;
}

static TypeKind common_type(const StlLowerer *lowerer, const StlLabel *label, unsigned accu,
                            bool needs_high_word) {
    const StlArrival *leader = label->arrivals.items;
    EACH (arrival, label->arrivals)
        if (brings_constant(lowerer, leader, accu) && !brings_constant(lowerer, arrival, accu))
            leader = arrival;
    TypeKind type = leader->types.of[accu];
    bool suits_all = true, is_signed = false, is_wide = false;
    EACH (arrival, label->arrivals) {
        const Type *own = type_basic(arrival->types.of[accu]);
        suits_all &=
            own->kind == type ||
            (brings_constant(lowerer, arrival, accu) &&
             can_hold(type_basic(type), stl_constant_bits(lowerer, arrival->accus[accu].value)));
        is_signed |= type_is_signed(own);
        is_wide |= needs_high_word && stl_width(own) == 32;
    }
    if (suits_all)
        return type;
    return type_of_class(is_signed ? CLASS_SIGNED : CLASS_BITS, is_wide ? 32 : 16)->kind;
}

static void make_detour(StlLowerer *lowerer, const StlLabel *label, const StlArrival *arrival,
                        StlLive passed) {
    Builder *builder = lowerer->builder;
    StlLive wrong = 0;
    for (unsigned i = 0; i < ACCU_COUNT; i++)
        if (arrival->types.of[i] != label->types.of[i])
            wrong |= passed & (StlLive)REGISTERS_ACCU1 << i;
    if (!wrong)
        return;
    BlockId detour = builder_new_block(builder, HINT_NONE);
    body_block(builder->body, arrival->from)->edges->target = detour;
    builder_enter(builder, detour);
    lowerer->registers = (StlRegisters){0};
    memcpy(lowerer->registers.accus, arrival->accus, sizeof arrival->accus);
    stl_store_registers(lowerer, wrong, STRING_ENDED, label->types);
    build_jump(builder, label->block);
}

static void settle_types(StlLowerer *lowerer, StlLabel *label, StlLive passed) {
    label->types = stl_general_types(lowerer, passed);
    for (unsigned i = 0; label->arrivals.count && i < ACCU_COUNT; i++)
        label->types.of[i] = common_type(lowerer, label, i, passed >> i & REGISTER_HIGH1);
    EACH (arrival, label->arrivals)
        make_detour(lowerer, label, arrival, passed);
}

void stl_take_passed(StlLowerer *lowerer, uint32_t index) {
    StlLogic *logic = &lowerer->registers.logic;
    lowerer->registers = (StlRegisters){0};
    stl_load_registers(lowerer, stl_passed_to(lowerer, index), stl_label(lowerer, index)->types);
    if (lowerer->routine->states[index].or_is_apart) {
        logic->lingering = logic->finished;
        logic->finished = NO_VALUE;
    }
}

// A box that cannot fail is skipped by a JNB, and leaves BR set if it runs. Its ENO is then its EN,
// and needs no temporary. Returns that, or NO_VALUE.
static Value plain_eno(const StlLowerer *lowerer, const StlLabel *label) {
    const StlState *state = lowerer->state;
    Value br = lowerer->registers.br;
    bool is_plain = label && label->saved_rlo && state->first_jumper == state->last_jumper &&
                    stl_is_constant(lowerer, br) && stl_constant_bits(lowerer, br) &&
                    stl_is_closed(lowerer->routine, state->first_jumper, lowerer->index);
    return is_plain ? label->saved_rlo : NO_VALUE;
}

void stl_enter_label(StlLowerer *lowerer) {
    uint32_t index = lowerer->index;
    bool is_fallen_into = lowerer->builder->block != NO_BLOCK;
    StringState string = is_fallen_into && index
                             ? stl_string_after(lowerer->instruction - 1, lowerer->state - 1)
                             : STRING_ENDED;
    lowerer->latest_label = index;
    if (is_fallen_into && stl_enter_loop(lowerer, string))
        return;
    Value eno = is_fallen_into ? plain_eno(lowerer, lowerer->labels[index]) : NO_VALUE;
    if (is_fallen_into)
        stl_go_to(lowerer, index, string);
    StlLabel *label = stl_label(lowerer, index);
    settle_types(lowerer, label, stl_passed_to(lowerer, index));
    builder_enter(lowerer->builder, label->block);
    stl_take_passed(lowerer, index);
    if (eno)
        lowerer->registers.br = eno;
}
