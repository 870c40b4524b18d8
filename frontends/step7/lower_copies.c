// Lowers BLKMOV and FILL, and other copies of bytes. Where both ends are known, each variable is
// assigned from the one that lies opposite it, and a run of elements is a FOR.
#include "frontends/step7/lower.h"

enum {
    SHORTEST_RUN = 4 // of elements that get a FOR
};

// A FOR that counts up by 1.
typedef struct Loop {
    Variable *counter;
    BlockId head, after;
} Loop;

static Loop open_loop(StlLowerer *lowerer, Value first, Value last) {
    Builder *builder = lowerer->builder;
    S7Job *job = lowerer->context;
    // These loops never nest, so all of a body share one counter.
    if (!job->position)
        job->position =
            lowering_variable(lowerer->lowering, "Position", type_basic(TYPE_DINT), SECTION_TEMP);
    job->position->flags |= VARIABLE_REGISTER;
    Loop loop = {job->position, builder_new_block(builder, HINT_FOR),
                 builder_new_block(builder, HINT_JOIN)};
    build_write(builder, loop.counter, first);
    builder_enter(builder, loop.head);
    Quad end = *lowered(lowerer->lowering, last);
    Value operands[] = {build_read(builder, loop.counter),
                        end.op == OP_CONSTANT ? build_quad(builder, end) : last,
                        stl_integer(lowerer, TYPE_DINT, 1)};
    BlockId body = builder_new_block(builder, HINT_NONE);
    build_branch(
        builder,
        build_operation(builder, OP_WITHIN, type_basic(TYPE_BOOL), operands, COUNT_OF(operands)),
        body, loop.after);
    builder_enter(builder, body);
    return loop;
}

static void close_loop(StlLowerer *lowerer, Loop loop) {
    Builder *builder = lowerer->builder;
    builder_enter(builder, builder_new_block(builder, HINT_STEP));
    build_write(builder, loop.counter, s7_plus(lowerer, build_read(builder, loop.counter), 1));
    build_jump(builder, loop.head);
    builder_enter(builder, loop.after);
}

// Runs

// How many elements like this one follow in its array within so many bits, itself included.
static uint32_t run_length(const S7Variable *element, uint32_t bits) {
    const S7Type *array = element->member || !element->outer ? NULL : element->outer->type;
    if (!array || array->stride != element->type->bits)
        return 0;
    uint32_t left = (uint32_t)(array->bounds.high - element->index) + 1;
    return left < bits / array->stride ? left : bits / array->stride;
}

static Value element_at(StlLowerer *lowerer, const S7Variable *first, Variable *counter,
                        int64_t distance) {
    Value index = s7_plus(lowerer, build_read(lowerer->builder, counter), distance);
    return s7_lvalue(lowerer, s7_computed_element(s7_scratch(lowerer), first->outer, index));
}

// Assigns `count` elements from `to` on: those from `from` on, or else `value`.
static void assign_run(StlLowerer *lowerer, const S7Variable *to, const S7Variable *from,
                       Value value, uint32_t count) {
    Loop loop = open_loop(lowerer, stl_integer(lowerer, TYPE_DINT, to->index),
                          stl_integer(lowerer, TYPE_DINT, to->index + (int64_t)count - 1));
    if (from)
        value = lower_value(lowerer->lowering, element_at(lowerer, from, loop.counter,
                                                          (int64_t)from->index - to->index));
    s7_store(lowerer, element_at(lowerer, to, loop.counter, 0), value);
    close_loop(lowerer, loop);
}

// Bits

// `bits` of the pattern from `position` on, where the pattern may start again.
static Value read_pattern(StlLowerer *lowerer, S7Extent pattern, uint32_t position, uint32_t bits) {
    position %= pattern.bits;
    if (position + bits <= pattern.bits)
        return s7_read_extent(lowerer, (S7Extent){pattern.home, pattern.offset + position, bits});
    Value high = read_pattern(lowerer, pattern, position, bits / 2);
    return stl_join_halves(lowerer, high,
                           read_pattern(lowerer, pattern, position + bits / 2, bits / 2), bits);
}

// Assigns what lies at this position from a variable of its type, if there is one opposite it.
// Returns how many bits that was.
static uint32_t copy_alike(StlLowerer *lowerer, S7Extent to, S7Extent from, uint32_t position) {
    Arena *scratch = s7_scratch(lowerer);
    uint32_t within = position % from.bits;
    uint32_t room =
        to.bits - position < from.bits - within ? to.bits - position : from.bits - within;
    const S7Variable *target =
        s7_variable_within(scratch, (S7Extent){to.home, to.offset + position, room});
    for (; target; target = s7_first_part(scratch, target)) {
        const S7Variable *source = s7_variable_within(
            scratch, (S7Extent){from.home, from.offset + within, target->type->bits});
        while (source && !s7_same_type(source->type, target->type))
            source = s7_first_part(scratch, source);
        if (!source)
            continue;
        uint32_t count = run_length(source, run_length(target, room) * target->type->bits);
        if (count >= SHORTEST_RUN)
            assign_run(lowerer, target, source, NO_VALUE, count);
        else
            s7_store(lowerer, s7_lvalue(lowerer, target),
                     lower_value(lowerer->lowering, s7_lvalue(lowerer, source)));
        return count >= SHORTEST_RUN ? count * target->type->bits : target->type->bits;
    }
    return 0;
}

static uint32_t copy_part(StlLowerer *lowerer, S7Extent to, S7Extent from, uint32_t position) {
    uint32_t left = to.bits - position;
    const S7Variable *target = s7_variable_within(
        s7_scratch(lowerer), (S7Extent){to.home, to.offset + position, left < 32 ? left : 32});
    while (target && !s7_is_scalar(target->type))
        target = s7_first_part(s7_scratch(lowerer), target);
    uint32_t bits = target ? target->type->bits : 8;
    uint32_t count = target && bits % from.bits == 0 ? run_length(target, left) : 0;
    if (count >= SHORTEST_RUN) {
        assign_run(lowerer, target, NULL, read_pattern(lowerer, from, position, bits), count);
        return count * bits;
    }
    uint32_t alike = copy_alike(lowerer, to, from, position);
    if (alike)
        return alike;
    bits = position % 8 ? 1 : bits;
    S7Extent extent = {to.home, to.offset + position, bits};
    if (s7_leaves(s7_scratch(lowerer), extent).count)
        s7_write_extent(lowerer, extent, read_pattern(lowerer, from, position, bits));
    return bits;
}

void s7_copy(StlLowerer *lowerer, S7Extent to, S7Extent from) {
    for (uint32_t position = 0; from.bits && position < to.bits;)
        position += copy_part(lowerer, to, from, position);
}

// Ends that are known only at run time

typedef struct Region {
    S7Target start;
    Value length; // in bytes, as a DINT
} Region;

static Value known_or_member(StlLowerer *lowerer, S7Value known, Value any, const char *member,
                             TypeKind type) {
    return s7_is_constant(known) ? stl_integer(lowerer, type, known.least)
                                 : stl_output(lowerer, any, member);
}

static Region region_of(StlLowerer *lowerer, const S7Actual *actual) {
    const S7Place *place = s7_region_of(actual);
    S7Extent extent = s7_extent_of(place);
    Region region = {.length = stl_integer(lowerer, TYPE_DINT, place->bits / 8)};
    if (extent.home)
        return (Region){
            s7_target_in(lowerer, extent.home, stl_integer(lowerer, TYPE_DWORD, extent.offset)),
            stl_integer(lowerer, TYPE_DINT, extent.bits / 8)};
    if (!actual->target) {
        region.start = s7_target_of(lowerer, place);
        return region;
    }
    Value any = s7_lvalue(lowerer, actual->place.variable);
    Value address = known_or_member(lowerer, place->reach->address, any, "Address", TYPE_DWORD);
    Value data = known_or_member(lowerer, place->reach->data[HANDED_DB], any, "DB", TYPE_INT);
    if (!place->bits)
        region.length = STL_CALL(lowerer, "S7_LENGTH", stl_output(lowerer, any, "Kind"),
                                 stl_output(lowerer, any, "Count"));
    region.start = place->variable ? s7_target_in(lowerer, place->variable, address)
                                   : s7_target_of_pointer(lowerer, address, data);
    region.start.may_be_own = s7_may_be_own(s7_job(lowerer)->block, place);
    return region;
}

static S7Target moved_on(StlLowerer *lowerer, S7Target target, Value bytes) {
    target.plus = target.plus ? build_binary(lowerer->builder, OP_ADD, target.plus, bytes) : bytes;
    return target;
}

static void copy_by_address(StlLowerer *lowerer, const S7Actual *target, const S7Actual *source,
                            bool is_fill) {
    Builder *builder = lowerer->builder;
    Region from = region_of(lowerer, source);
    Region to = region_of(lowerer, target);
    Value length = is_fill ? to.length : build_binary(builder, OP_MINIMUM, from.length, to.length);
    Value period = is_fill ? stl_apply(lowerer, OP_MAXIMUM, from.length, 1) : NO_VALUE;
    Loop loop =
        open_loop(lowerer, stl_integer(lowerer, TYPE_DINT, 0), s7_plus(lowerer, length, -1));
    Value within = build_read(builder, loop.counter);
    within = is_fill ? build_binary(builder, OP_MODULO, within, period) : within;
    Value byte = s7_access_target(lowerer, moved_on(lowerer, from.start, within), 8, NO_VALUE);
    s7_access_target(lowerer, moved_on(lowerer, to.start, build_read(builder, loop.counter)), 8,
                     byte);
    close_loop(lowerer, loop);
}

void s7_move_memory(StlLowerer *lowerer, const S7Instruction *call) {
    const S7Actual *ends[2] = {NULL, NULL};
    const S7Actual *result = NULL;
    EACH (actual, call->actuals)
        *(actual->formal == call->callee->result
              ? &result
              : &ends[actual->formal->section == SECTION_OUTPUT]) = actual;
    bool is_fill = call->callee->system->behaviour == SYSTEM_FILL;
    S7Extent from = s7_extent_of(s7_region_of(ends[0]));
    S7Extent to = s7_extent_of(s7_region_of(ends[1]));
    if (s7_is_plain_copy(call)) {
        s7_store(lowerer, s7_lvalue(lowerer, ends[1]->place.variable),
                 lower_value(lowerer->lowering, s7_lvalue(lowerer, ends[0]->place.variable)));
    } else if (from.home && to.home) {
        to.bits = is_fill || to.bits < from.bits ? to.bits : from.bits;
        s7_copy(lowerer, to, from);
    } else {
        copy_by_address(lowerer, ends[1], ends[0], is_fill);
    }
    s7_write(lowerer, &result->place, stl_integer(lowerer, TYPE_INT, 0));
}
