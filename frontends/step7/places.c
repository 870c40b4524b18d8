// Finds the variables that lie at an address.
#include "frontends/step7/program.h"

void s7_open_space(S7Program *program, S7Space *space, S7Area area, S7Block *block) {
    *space = (S7Space){.area = area, .block = block, .type = s7_new_type(program, S7_STRUCT)};
    space->whole = (S7Variable){.space = space, .type = space->type};
}

static S7Variable *step(Arena *arena, const S7Variable *outer, S7Type *type, uint32_t offset) {
    S7Variable *variable = NEW(arena, S7Variable);
    *variable = (S7Variable){.outer = outer, .space = outer->space, .type = type};
    if (offset != S7_UNPLACED) {
        variable->home = s7_home(outer);
        variable->offset = outer->offset + offset;
    }
    return variable;
}

S7Variable *s7_member_of(Arena *arena, const S7Variable *outer, S7Member *member) {
    S7Variable *variable =
        step(arena, outer, member->type, member->is_reference ? S7_UNPLACED : member->offset);
    variable->member = member;
    return variable;
}

S7Variable *s7_element_of(Arena *arena, const S7Variable *array, int32_t index) {
    const S7Type *type = array->type;
    uint32_t offset = (uint32_t)((int64_t)index - type->bounds.low) * type->stride;
    S7Variable *variable = step(arena, array, type->element, type->stride ? offset : S7_UNPLACED);
    variable->index = index;
    return variable;
}

S7Variable *s7_computed_element(Arena *arena, const S7Variable *array, Value index) {
    S7Variable *variable = step(arena, array, array->type->element, S7_UNPLACED);
    variable->index_value = index;
    return variable;
}

bool s7_same_variable(const S7Variable *a, const S7Variable *b) {
    for (; a && b && a != b; a = a->outer, b = b->outer)
        if (a->space != b->space || a->member != b->member || a->index != b->index ||
            a->index_place != b->index_place)
            return false;
    return a == b;
}

S7Member *s7_top_member(const S7Variable *variable) {
    while (variable->outer && variable->outer->outer)
        variable = variable->outer;
    return variable->member;
}

S7Extent s7_extent_of(const S7Place *place) {
    const S7Variable *variable = place->variable;
    if (place->kind == PLACE_VARIABLE)
        return (S7Extent){s7_home(variable), variable->offset, variable->type->bits};
    if (place->kind == PLACE_ADDRESS)
        return (S7Extent){variable, place->offset, place->bits};
    return (S7Extent){0};
}

// Something of unknown size is taken to reach to the end of its home.
bool s7_extents_overlap(S7Extent a, S7Extent b) {
    return a.home && b.home && s7_same_variable(a.home, b.home) &&
           (!b.bits || a.offset < b.offset + b.bits) && (!a.bits || b.offset < a.offset + a.bits);
}

// Whether it stands for memory of the caller: an in-out, or any parameter of an FC.
static bool is_borrowed(const S7Variable *variable) {
    const S7Member *top = s7_top_member(variable);
    return variable->space->block && top &&
           (variable->space->area == S7_NO_AREA || top->section == SECTION_IN_OUT);
}

// An instance DB may hold the instance that is running.
static bool may_be_same_instance(const S7Space *own, const S7Space *other) {
    const S7Block *type = other->type->block;
    return own->area == S7_INSTANCE && other->area == S7_DATA && type && type->kind == S7_FB;
}

bool s7_may_overlap(const S7Place *place, S7Extent extent) {
    const S7Variable *written = place->variable, *home = extent.home;
    if (!written || !home)
        return true;
    if (written->space != home->space) {
        bool is_local = written->space->area == S7_LOCAL || home->space->area == S7_LOCAL;
        return !is_local && (is_borrowed(written) || is_borrowed(home) ||
                             may_be_same_instance(home->space, written->space) ||
                             may_be_same_instance(written->space, home->space));
    }
    if (place->kind == PLACE_COMPUTED || s7_home(written)->outer || home->outer ||
        is_borrowed(written))
        return true;
    if (place->kind == PLACE_ELEMENT)
        return s7_extents_overlap(
            extent, (S7Extent){s7_home(written), written->offset, written->type->bits});
    return s7_extents_overlap(extent, s7_extent_of(place));
}

// The member or element of `outer` in which the offset lies, or NULL. A reference has no content
// that an address could reach.
static const S7Variable *part_at(Arena *arena, const S7Variable *outer, uint32_t offset) {
    const S7Type *type = outer->type;
    uint32_t within = offset - outer->offset;
    if (type->kind == S7_ARRAY)
        return within < type->bits
                   ? s7_element_of(arena, outer,
                                   type->bounds.low + (int32_t)(within / type->stride))
                   : NULL;
    uint32_t index = s7_member_at(type, within);
    S7Member *member = index < type->placed_count ? type->members.items[index] : NULL;
    bool holds = member && member->offset <= within && !member->is_reference;
    return holds ? s7_member_of(arena, outer, member) : NULL;
}

const S7Variable *s7_variable_around(Arena *arena, S7Extent extent) {
    const S7Variable *variable = extent.home;
    for (const S7Variable *part; (part = part_at(arena, variable, extent.offset)); variable = part)
        if (extent.offset + extent.bits > part->offset + part->type->bits)
            break;
    return variable;
}

// The inputs or a block's own variables are not one variable in ST.
static bool has_name(const S7Variable *variable) {
    return variable->outer || variable->space->area == S7_DATA;
}

const S7Variable *s7_variable_within(Arena *arena, S7Extent extent) {
    for (const S7Variable *part = extent.home; part; part = part_at(arena, part, extent.offset))
        if (has_name(part) && part->offset == extent.offset && part->type->bits &&
            part->type->bits <= extent.bits)
            return part;
    return NULL;
}

const S7Variable *s7_exact_variable(Arena *arena, S7Extent extent) {
    const S7Variable *variable =
        extent.bits > 32 ? s7_variable_within(arena, extent) : s7_variable_around(arena, extent);
    bool is_exact = variable && has_name(variable) && variable->offset == extent.offset &&
                    variable->type->bits == extent.bits;
    return is_exact && (extent.bits > 32 || s7_is_scalar(variable->type)) ? variable : NULL;
}

const S7Variable *s7_first_part(Arena *arena, const S7Variable *outer) {
    const S7Variable *part = part_at(arena, outer, outer->offset);
    return part && part->type->bits ? part : NULL;
}

static void add_leaves(Arena *arena, const S7Variable *variable, S7Extent extent,
                       S7Variables *leaves) {
    const S7Type *type = variable->type;
    uint32_t first = extent.offset > variable->offset ? extent.offset - variable->offset : 0;
    uint32_t end = extent.offset + extent.bits - variable->offset;
    if (type->kind == S7_ARRAY && type->stride) {
        for (uint32_t i = first / type->stride;
             i < s7_element_count(type) && i * type->stride < end; i++)
            add_leaves(arena, s7_element_of(arena, variable, type->bounds.low + (int32_t)i), extent,
                       leaves);
    } else if (s7_is_structure(type)) {
        for (uint32_t i = s7_member_at(type, first);
             i < type->placed_count && type->members.items[i]->offset < end; i++) {
            S7Member *member = type->members.items[i];
            const S7Variable *part = s7_member_of(arena, variable, member);
            if (member->is_reference || !member->type->bits)
                PUSH(arena, *leaves, part);
            else
                add_leaves(arena, part, extent, leaves);
        }
    } else if (first < type->bits) {
        PUSH(arena, *leaves, variable);
    }
}

S7Variables s7_leaves(Arena *arena, S7Extent extent) {
    S7Variables leaves = {0};
    add_leaves(arena, extent.home, extent, &leaves);
    return leaves;
}

bool s7_is_addressable(const S7Variable *leaf) {
    return s7_is_scalar(leaf->type) && leaf->type->bits && leaf->type->bits <= 32;
}
