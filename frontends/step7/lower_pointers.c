// Lowers the accesses whose address is computed at run time: to an index, to a CASE on the data
// block, or to a call of an accessor.
#include "frontends/step7/lower.h"

#include <stdlib.h>

Value s7_plus(StlLowerer *lowerer, Value value, int64_t number) {
    return number ? stl_apply(lowerer, number < 0 ? OP_SUBTRACT : OP_ADD, value, llabs(number))
                  : value;
}

// The pointer itself, without the offset that the operand adds.
static Value bare_pointer(StlLowerer *lowerer, const S7Place *place,
                          Value (*read_register)(StlLowerer *, StlRegister)) {
    if (place->pointer)
        return s7_read(lowerer, place->pointer);
    return read_register(lowerer,
                         place->operand->address_register == 1 ? REGISTER_AR1 : REGISTER_AR2);
}

static uint32_t added_offset(const S7Place *place) {
    return place->pointer ? 0 : place->operand->number;
}

// Indices

// A number as `term * scale + rest`.
typedef struct Linear {
    Value term;
    int64_t scale, rest;
} Linear;

// Looks through the shifts and sums that made a pointer of an index. Within an array they do not
// wrap.
static Linear linear_form(const StlLowerer *lowerer, Value value) {
    Linear form = {value, 1, 0};
    for (;;) {
        const Quad *quad = lowered(lowerer->lowering, form.term);
        bool is_sum = quad->op == OP_ADD || quad->op == OP_SUBTRACT || quad->op == OP_MULTIPLY ||
                      quad->op == OP_SHIFT_LEFT;
        if (quad->op == OP_CONVERT) {
            const Type *inner = lowered_type(lowerer->lowering, quad->a);
            if (!type_is(inner, CLASS_WHOLE) || inner->bits > quad->type->bits)
                return form;
            form.term = quad->a;
            continue;
        }
        if (!is_sum || !type_is(quad->type, CLASS_WHOLE) || form.scale > S7_OFFSET_MASK)
            return form;
        bool is_swapped = lowered(lowerer->lowering, quad->a)->op == OP_CONSTANT &&
                          operation_has(quad->op, OP_COMMUTES);
        const Quad *number = lowered(lowerer->lowering, is_swapped ? quad->a : quad->b);
        int64_t amount = number->constant.integer;
        if (number->op != OP_CONSTANT || (quad->op == OP_SHIFT_LEFT && amount > 18))
            return form;
        if (quad->op == OP_ADD || quad->op == OP_SUBTRACT)
            form.rest += form.scale * (quad->op == OP_ADD ? amount : -amount);
        else
            form.scale *= quad->op == OP_MULTIPLY ? (int32_t)amount : INT64_C(1) << amount;
        form.term = is_swapped ? quad->b : quad->a;
    }
}

// `origin` is what the bare pointer holds for the array's element 0.
static Value index_from(StlLowerer *lowerer, const S7Place *place, int64_t origin) {
    S7Value address = place->reach->address;
    int64_t stride = place->variable->type->stride;
    Value pointer = bare_pointer(lowerer, place, stl_register_expression);
    Linear form = linear_form(lowerer, pointer);
    int32_t rest = (int32_t)(form.rest - origin - (address.least & S7_AREA_MASK));
    if (address.knows_area && form.scale % stride == 0 && rest % stride == 0 &&
        llabs(rest) < INT64_C(64) * S7_AREA_BITS) {
        const Type *type = lowered_type(lowerer->lowering, form.term);
        Value index = type->kind == TYPE_INT && llabs(rest / stride) <= INT16_MAX
                          ? form.term
                          : stl_as(lowerer, form.term, TYPE_DINT);
        index = form.scale == stride ? index
                                     : stl_apply(lowerer, OP_MULTIPLY, index, form.scale / stride);
        return s7_plus(lowerer, index, rest / stride);
    }
    if (!address.knows_area || address.least & S7_AREA_MASK)
        pointer = stl_apply(lowerer, OP_AND, stl_as(lowerer, pointer, TYPE_DWORD), S7_OFFSET_MASK);
    Value distance = s7_plus(lowerer, stl_as(lowerer, pointer, TYPE_DINT), -origin);
    return stride == 1 ? distance : stl_apply(lowerer, OP_DIVIDE, distance, stride);
}

static Value index_of_walk(StlLowerer *lowerer, S7Walk walk, uint32_t further) {
    int64_t base = (int64_t)walk.base + further;
    Value count = s7_read(lowerer, walk.counter);
    bool is_short = stl_width(lowered_type(lowerer->lowering, count)) < 32 && walk.is_short;
    count = stl_as(lowerer, count, is_short ? TYPE_INT : TYPE_DINT);
    return build_binary(
        lowerer->builder, OP_SUBTRACT, stl_integer(lowerer, is_short ? TYPE_INT : TYPE_DINT, base),
        walk.stride == 1 ? count : stl_apply(lowerer, OP_MULTIPLY, count, walk.stride));
}

S7Extent s7_element_extent(StlLowerer *lowerer, const S7Place *place, uint32_t further) {
    const S7Variable *array = place->variable;
    const S7Type *type = array->type;
    uint32_t within = (place->offset - array->offset) % type->stride;
    int64_t origin = (int64_t)array->offset + within - added_offset(place) -
                     (int64_t)type->bounds.low * type->stride;
    Value index = place->reach->walk.counter
                      ? index_of_walk(lowerer, place->reach->walk, further)
                      : index_from(lowerer, place, origin - (int64_t)further * type->stride);
    return (S7Extent){s7_computed_element(s7_scratch(lowerer), array, index), within,
                      s7_covers_elements(place) ? type->stride : place->bits};
}

// Targets

static Value area_code(StlLowerer *lowerer, S7Area area) {
    return stl_integer(lowerer, TYPE_BYTE, S7_HAS_AREA | area);
}

static Value is_area(StlLowerer *lowerer, Value code, S7Area area) {
    return build_binary(lowerer->builder, OP_EQUAL, code, area_code(lowerer, area));
}

S7Target s7_target_in(StlLowerer *lowerer, const S7Variable *home, Value address) {
    if (s7_is_own(home))
        return (S7Target){.own = home, .address = address};
    const S7Space *space = home->space;
    return (S7Target){
        .area = area_code(lowerer, space->area),
        .data = stl_integer(lowerer, TYPE_INT, space->block ? s7_number_at_run_time(space) : 0),
        .address = address};
}

S7Target s7_target_of_pointer(StlLowerer *lowerer, Value pointer, Value data) {
    const S7Block *block = s7_job(lowerer)->block;
    Value area =
        stl_as(lowerer, stl_apply(lowerer, OP_SHIFT_RIGHT, pointer, S7_AREA_SHIFT), TYPE_BYTE);
    if (block->points_to_local) {
        // A pointer that a caller made for its local data comes with that block's number.
        Value is_unnumbered =
            build_binary(lowerer->builder, OP_AND, is_area(lowerer, area, S7_CALLERS_LOCAL),
                         stl_apply(lowerer, OP_EQUAL, data, 0));
        Value is_local =
            build_binary(lowerer->builder, OP_OR, is_area(lowerer, area, S7_LOCAL), is_unnumbered);
        data = stl_select(lowerer, is_local, data,
                          stl_integer(lowerer, TYPE_INT, s7_number_at_run_time(&block->local)));
    }
    return (S7Target){.area = area, .data = data, .address = pointer};
}

static Value address_of(StlLowerer *lowerer, const S7Place *place) {
    S7Value address = place->reach->address;
    if (!address.step)
        return stl_integer(lowerer, TYPE_DWORD,
                           place->reach->area == S7_NO_AREA ? address.least & S7_AREA_MASK : 0);
    return stl_as(lowerer, bare_pointer(lowerer, place, stl_register), TYPE_DWORD);
}

static S7Target start_of(StlLowerer *lowerer, const S7Place *place) {
    const S7Reach *reach = place->reach;
    const S7Block *block = s7_job(lowerer)->block;
    Value address = address_of(lowerer, place);
    if (place->variable)
        return s7_target_in(lowerer, place->variable, address);
    S7Handed which = reach->area == S7_INSTANCE ? HANDED_DI : HANDED_DB;
    Value data = s7_handed_value(lowerer, which, reach->data[which]);
    if (reach->area != S7_NO_AREA)
        return (S7Target){.area = area_code(lowerer, which == HANDED_DI ? S7_DATA : reach->area),
                          .data = data,
                          .address = address};
    S7Target target = s7_target_of_pointer(lowerer, address, data);
    target.may_be_own = s7_may_be_own(block, place);
    if (block->opens_instance_register && !target.may_be_own)
        target.data = stl_select(lowerer, is_area(lowerer, target.area, S7_INSTANCE), target.data,
                                 s7_handed_value(lowerer, HANDED_DI, reach->data[HANDED_DI]));
    return target;
}

S7Target s7_target_of(StlLowerer *lowerer, const S7Place *place) {
    S7Target target = start_of(lowerer, place);
    uint32_t plus = place->reach->address.step ? added_offset(place) : place->offset;
    target.plus = stl_integer(lowerer, TYPE_DINT, plus / 8);
    target.plus_bits = plus % 8;
    return target;
}

// Accesses

static Value call_accessor(StlLowerer *lowerer, S7Target target, uint32_t bits, Value value) {
    const Name *name = s7_job(lowerer)->program->accessors[value != NO_VALUE][s7_width(bits)];
    Value content = value ? stl_as(lowerer, value, stl_bit_string(bits)) : NO_VALUE;
    Value plus = stl_as(lowerer, target.plus, TYPE_DINT);
    if (bits > 1)
        return STL_CALL(lowerer, name->text, target.area, target.data, target.address, plus,
                        content);
    return STL_CALL(lowerer, name->text, target.area, target.data, target.address, plus,
                    stl_integer(lowerer, TYPE_DINT, target.plus_bits), content);
}

static Value byte_offset(StlLowerer *lowerer, S7Target target) {
    const Quad *address = lowered(lowerer->lowering, target.address);
    Value start =
        address->op == OP_CONSTANT
            ? stl_integer(lowerer, TYPE_DINT, (address->constant.integer & S7_OFFSET_MASK) / 8)
            : STL_CALL(lowerer, "S7_BYTE_NUMBER", stl_as(lowerer, target.address, TYPE_DWORD));
    return build_binary(lowerer->builder, OP_ADD, start, stl_as(lowerer, target.plus, TYPE_DINT));
}

// From that byte on, so it may be more than 7.
static Value bit_number(StlLowerer *lowerer, S7Target target) {
    Value start = stl_apply(lowerer, OP_AND, stl_as(lowerer, target.address, TYPE_DWORD), 7);
    return s7_plus(lowerer, stl_as(lowerer, start, TYPE_INT), target.plus_bits);
}

static Value call_own_action(StlLowerer *lowerer, S7Target target, uint32_t bits, Value value) {
    Lowering *lowering = lowerer->lowering;
    const S7OwnAccessors *own = &s7_job(lowerer)->block->own;
    Variable *content = lowering_find_own_variable(lowering, own->contents[s7_width(bits)]);
    if (value)
        build_write(lowerer->builder, content, stl_as(lowerer, value, stl_bit_string(bits)));
    build_write(lowerer->builder, lowering_find_own_variable(lowering, own->offset),
                byte_offset(lowerer, target));
    if (bits == 1)
        build_write(lowerer->builder, lowering_find_own_variable(lowering, own->bit_number),
                    bit_number(lowerer, target));
    Expression action = {.kind = EXPRESSION_NAME,
                         .location = lowerer->builder->location,
                         .name = own->actions[value != NO_VALUE][s7_width(bits)]};
    lower_call(lowering,
               &(CallSite){.callee = lower_callee(lowering, &action), .location = action.location});
    return value ? NO_VALUE : build_read(lowerer->builder, content);
}

// A parameter has no accessors, so the CASE for each of its bytes stands where it is needed.
static Value access_parameter_bytes(StlLowerer *lowerer, const S7Variable *home, Value offset,
                                    BitSpan span, Value value) {
    if (span.count == 8) {
        Variable *content = stl_spare_temporary(lowerer, TYPE_BYTE);
        if (value)
            build_write(lowerer->builder, content, stl_as(lowerer, value, TYPE_BYTE));
        s7_access_byte(lowerer, home, s7_plus(lowerer, offset, span.first / 8), content,
                       value != NO_VALUE);
        return value ? NO_VALUE : build_read(lowerer->builder, content);
    }
    Value halves[2];
    for (uint32_t i = 0; i < 2; i++) {
        BitSpan half = {span.first + i * span.count / 2, span.count / 2};
        halves[i] =
            access_parameter_bytes(lowerer, home, offset, half,
                                   value ? stl_extract(lowerer, value, span, half) : NO_VALUE);
    }
    return value ? NO_VALUE : stl_join_halves(lowerer, halves[0], halves[1], span.count);
}

static Value access_parameter_bit(StlLowerer *lowerer, S7Target target, Value value) {
    const BitSpan byte = {0, 8};
    target.address = s7_plus(lowerer, stl_as(lowerer, target.address, TYPE_DINT), target.plus_bits);
    target.plus_bits = 0;
    Value offset = byte_offset(lowerer, target);
    Value old = access_parameter_bytes(lowerer, target.own, offset, byte, NO_VALUE);
    Value mask = STL_CALL(lowerer, "S5_BIT_MASK", bit_number(lowerer, target));
    if (value)
        return access_parameter_bytes(lowerer, target.own, offset, byte,
                                      stl_with_bit(lowerer, old, mask, value));
    return stl_apply(lowerer, OP_NOT_EQUAL, build_binary(lowerer->builder, OP_AND, old, mask), 0);
}

static Value access_own(StlLowerer *lowerer, S7Target target, uint32_t bits, Value value) {
    if (!target.own->outer)
        return call_own_action(lowerer, target, bits, value);
    if (bits == 1)
        return access_parameter_bit(lowerer, target, value);
    return access_parameter_bytes(lowerer, target.own, byte_offset(lowerer, target),
                                  (BitSpan){0, bits}, value);
}

// What each of several ways has read meets in this.
static Variable *result_for(StlLowerer *lowerer, uint32_t bits, Value value) {
    return value ? NULL : stl_spare_temporary(lowerer, stl_bit_string(bits));
}

static void keep_result(StlLowerer *lowerer, Variable *result, Value read) {
    if (result)
        build_write(lowerer->builder, result, stl_as(lowerer, read, result->type->kind));
}

Value s7_access_target(StlLowerer *lowerer, S7Target target, uint32_t bits, Value value) {
    if (target.own)
        return access_own(lowerer, target, bits, value);
    if (!target.may_be_own)
        return call_accessor(lowerer, target, bits, value);
    Variable *result = result_for(lowerer, bits, value);
    Builder *builder = lowerer->builder;
    BlockId own = builder_new_block(builder, HINT_NONE);
    BlockId other = builder_new_block(builder, HINT_ELSE);
    BlockId join = builder_new_block(builder, HINT_JOIN);
    build_branch(builder, is_area(lowerer, target.area, S7_INSTANCE), own, other);
    builder_enter(builder, own);
    keep_result(lowerer, result, call_own_action(lowerer, target, bits, value));
    build_jump(builder, join);
    builder_enter(builder, other);
    keep_result(lowerer, result, call_accessor(lowerer, target, bits, value));
    builder_enter(builder, join);
    return result ? build_read(builder, result) : NO_VALUE;
}

StlCases s7_open_blocks(StlLowerer *lowerer, Value number, S7Block *const *blocks, uint32_t count) {
    uint32_t *keys = NEW_ARRAY(s7_scratch(lowerer), uint32_t, count + 1);
    for (uint32_t i = 0; i < count; i++)
        keys[i] = blocks[i]->number;
    return stl_open_cases(lowerer, stl_as(lowerer, number, TYPE_UINT), keys, count);
}

Value s7_access_computed(StlLowerer *lowerer, const S7Place *place, Value value) {
    S7Blocks choices = s7_choices(s7_job(lowerer)->program, s7_scratch(lowerer), place);
    if (!choices.count)
        return s7_access_target(lowerer, s7_target_of(lowerer, place), place->bits, value);
    Variable *result = result_for(lowerer, place->bits, value);
    Value number =
        stl_register(lowerer, place->reach->area == S7_INSTANCE ? REGISTER_DI : REGISTER_DB);
    StlCases cases = s7_open_blocks(lowerer, number, choices.items, choices.count - 1);
    for (uint32_t i = 0; i < choices.count; i++) {
        S7Extent extent = {&choices.items[i]->space.whole, place->offset, place->bits};
        stl_enter_case(lowerer, cases, i);
        if (value)
            s7_write_extent(lowerer, extent, value);
        else
            keep_result(lowerer, result, s7_read_extent(lowerer, extent));
    }
    stl_close_cases(lowerer, cases);
    return result ? build_read(lowerer->builder, result) : NO_VALUE;
}
