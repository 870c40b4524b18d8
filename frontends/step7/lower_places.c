// Reads and writes operands, through the variables that hold their bits.
#include "frontends/step7/lower.h"

static Value own_variable(StlLowerer *lowerer, const S7Member *member) {
    Variable *variable = lowering_find_own_variable(lowerer->lowering, member->name);
    return variable ? build_variable(lowerer->builder, variable)
                    : lowering_error_value(lowerer->lowering);
}

static Value index_of(StlLowerer *lowerer, const S7Variable *element) {
    if (element->index_value)
        return element->index_value;
    if (element->index_place)
        return s7_read(lowerer, element->index_place);
    return stl_integer(lowerer, element->index == (int16_t)element->index ? TYPE_INT : TYPE_DINT,
                       element->index);
}

Value s7_lvalue(StlLowerer *lowerer, const S7Variable *variable) {
    const S7Space *space = variable->space;
    const S7Block *block = space->block;
    if (!variable->outer)
        return stl_global(lowerer, space->area == S7_LOCAL ? block->local_name : block->name);
    bool is_in_global = space->area == S7_DATA || (space->area == S7_LOCAL && block->local_name);
    if (!variable->outer->outer && !is_in_global)
        return block ? own_variable(lowerer, variable->member)
                     : stl_global(lowerer, variable->member->name);
    Value outer = s7_lvalue(lowerer, variable->outer);
    if (variable->member)
        return lower_member(lowerer->lowering, outer, variable->member->name,
                            lowerer->builder->location);
    const Type *array = lowered_type(lowerer->lowering, outer);
    if (array->kind == TYPE_ARRAY)
        return build(lowerer->builder, OP_INDEX, type_resolve(array->base), outer,
                     index_of(lowerer, variable));
    return array->kind == TYPE_ERROR
               ? outer
               : lowering_fail(lowerer->lowering, CODE_TYPE_CLASH, lowerer->builder->location,
                               "this index follows something that is not an array");
}

void s7_store(StlLowerer *lowerer, Value lvalue, Value value) {
    const Type *type = lowered_type(lowerer->lowering, lvalue);
    if (type_is_elementary(type) && !type_is(type, CLASS_STRING))
        build_store(lowerer->builder, lvalue, stl_as(lowerer, value, type->kind));
    else
        lower_assignment(lowerer->lowering, lvalue, value, lowerer->builder->location);
}

// Extents

typedef VECTOR(StlPart) Parts;

static int compare_parts(const void *a, const void *b) {
    return COMPARE(((const StlPart *)a)->span.first, ((const StlPart *)b)->span.first);
}

static Parts parts_of(StlLowerer *lowerer, S7Extent extent) {
    Parts parts = {0};
    S7Variables leaves = s7_leaves(s7_scratch(lowerer), extent);
    EACH (leaf, leaves)
        if (s7_is_addressable(*leaf))
            PUSH(s7_scratch(lowerer), parts,
                 (StlPart){s7_bit_span((*leaf)->offset, (*leaf)->type->bits),
                           s7_lvalue(lowerer, *leaf)});
    SORT(parts, compare_parts);
    return parts;
}

Value s7_read_extent(StlLowerer *lowerer, S7Extent extent) {
    Parts parts = parts_of(lowerer, extent);
    return stl_read_parts(lowerer, s7_bit_span(extent.offset, extent.bits), parts.items,
                          parts.count);
}

void s7_write_extent(StlLowerer *lowerer, S7Extent extent, Value value) {
    Parts parts = parts_of(lowerer, extent);
    stl_write_parts(lowerer, s7_bit_span(extent.offset, extent.bits), parts.items, parts.count,
                    value);
}

// Places

static S7Extent extent_of(StlLowerer *lowerer, const S7Place *place) {
    return place->kind == PLACE_ELEMENT ? s7_element_extent(lowerer, place, 0)
                                        : s7_extent_of(place);
}

// Reads the elements that the place covers, or writes `value` if that is given.
static Value access_elements(StlLowerer *lowerer, const S7Place *place, Value value) {
    StlPart parts[4];
    uint32_t stride = place->variable->type->stride, count = place->bits / stride;
    for (uint32_t i = 0; i < count; i++)
        parts[i] = (StlPart){{i * stride, stride},
                             s7_lvalue(lowerer, s7_element_extent(lowerer, place, i).home)};
    if (!value)
        return stl_read_parts(lowerer, (BitSpan){0, place->bits}, parts, count);
    stl_write_parts(lowerer, (BitSpan){0, place->bits}, parts, count, value);
    return NO_VALUE;
}

static Value constant(StlLowerer *lowerer, const S7Place *place) {
    const Type *type = type_basic(s7_constant_type(place));
    if (s7_shown_parameter(place))
        return build_read(
            lowerer->builder,
            lowering_find_own_variable(lowerer->lowering, s7_shown_parameter(place)->address_pin));
    if (place->operand->kind != S7_OPERAND_CONSTANT)
        return stl_integer(lowerer, type->kind, place->value->least);
    const S7Constant *literal = &place->operand->constant;
    Value value = build_constant(lowerer->builder, type,
                                 s7_scalar(&lowerer->lowering->project->arena, literal, type));
    // ST spells a pattern of bits as STL does.
    if (literal->text && literal->text[0] == '2' && literal->text[1] == '#')
        lowered(lowerer->lowering, value)->origin =
            project_add_origin(lowerer->lowering->project, (Origin){.spelling = literal->text});
    return value;
}

Value s7_read(StlLowerer *lowerer, const S7Place *place) {
    if (s7_whole_block(place))
        return stl_integer(lowerer, TYPE_INT, s7_whole_block(place)->number);
    if (s7_covers_elements(place))
        return access_elements(lowerer, place, NO_VALUE);
    switch (place->kind) {
    case PLACE_CONSTANT:
        return constant(lowerer, place);
    case PLACE_VARIABLE:
        return lower_value(lowerer->lowering, s7_lvalue(lowerer, place->variable));
    case PLACE_COMPUTED:
        return s7_access_computed(lowerer, place, NO_VALUE);
    default:
        return s7_read_extent(lowerer, extent_of(lowerer, place));
    }
}

void s7_write(StlLowerer *lowerer, const S7Place *place, Value value) {
    if (place->kind == PLACE_VARIABLE)
        s7_store(lowerer, s7_lvalue(lowerer, place->variable), value);
    else if (place->kind == PLACE_COMPUTED)
        s7_access_computed(lowerer, place, value);
    else if (s7_covers_elements(place))
        access_elements(lowerer, place, value);
    else
        s7_write_extent(lowerer, extent_of(lowerer, place), value);
}

Value s7_bank_lvalue(StlLowerer *lowerer, const S7Place *place) {
    const StlBank *bank = place->variable->member->bank;
    if (!place->pointer)
        return stl_bank_lvalue(lowerer, bank);
    Value array = stl_global(lowerer, bank->name);
    return build(lowerer->builder, OP_INDEX, lowered_type(lowerer->lowering, array)->base, array,
                 stl_as(lowerer, s7_read(lowerer, place->pointer), TYPE_INT));
}

Value s7_plain_lvalue(StlLowerer *lowerer, const S7Place *place) {
    if (place->kind == PLACE_VARIABLE && place->variable->member && place->variable->member->bank)
        return s7_bank_lvalue(lowerer, place);
    if (place->kind == PLACE_VARIABLE)
        return s7_lvalue(lowerer, place->variable);
    if ((place->kind != PLACE_ADDRESS && place->kind != PLACE_ELEMENT) || s7_covers_elements(place))
        return NO_VALUE;
    const S7Variable *variable = s7_exact_variable(s7_scratch(lowerer), extent_of(lowerer, place));
    return variable ? s7_lvalue(lowerer, variable) : NO_VALUE;
}
