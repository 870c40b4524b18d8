// Decides what an indirect access comes to, from what is known of its pointer and its data block:
// fixed bits, an element of an array, or a computed address.
#include "frontends/step7/program.h"

enum {
    MOST_CANDIDATES = 4
};

S7Blocks s7_candidates(const S7Program *program, Arena *arena, S7Value number) {
    S7Blocks blocks = {0};
    if (number.kind != S7_NUMBER || (number.step && number.span / number.step >= MOST_CANDIDATES))
        return blocks;
    for (uint32_t distance = 0; distance <= number.span;
         distance += number.step ? number.step : 1) {
        S7Block *block =
            s7_find_block(program, (S7BlockName){S7_DB, number.least + distance, NULL});
        if (!block)
            return (S7Blocks){0};
        PUSH(arena, blocks, block);
    }
    return blocks;
}

S7Blocks s7_choices(const S7Program *program, Arena *arena, const S7Place *place) {
    const S7Reach *reach = place->reach;
    bool is_data = reach->area == S7_DATA || reach->area == S7_INSTANCE;
    if (place->variable || !is_data || !s7_is_constant(reach->address) || !place->operand ||
        place->bits > 32)
        return (S7Blocks){0};
    S7Blocks blocks = s7_candidates(program, arena, reach->data[reach->area == S7_INSTANCE]);
    EACH (block, blocks)
        if ((*block)->source && place->offset + place->bits > (*block)->space.type->bits)
            return (S7Blocks){0};
    return blocks;
}

// The space that the access goes to, or NULL if only the running program can tell.
static const S7Variable *find_home(S7Program *program, S7Block *block, const S7Place *place) {
    const S7Reach *reach = place->reach;
    if (reach->address.kind != S7_NUMBER)
        return reach->address.base;
    if (reach->area <= S7_FLAGS)
        return s7_area_variable(program, reach->area, place->is_written);
    // To BLKMOV, the caller's local data is this block's.
    if (reach->area == S7_LOCAL || (reach->area == S7_CALLERS_LOCAL && !place->operand))
        return &block->local.whole;
    if (reach->area != S7_DATA && reach->area != S7_INSTANCE)
        return NULL;
    S7Value number = reach->data[reach->area == S7_INSTANCE];
    if (number.kind == S7_OWN_NUMBER)
        return &block->space.whole;
    if (!s7_is_constant(number) || !number.least)
        return NULL;
    S7BlockName name = {S7_DB, number.least, NULL};
    S7Block *data = s7_block_named(program, name, S7_DB, block->location);
    data->location = data->location.file ? data->location : block->location;
    return &data->space.whole;
}

// Code reads the six bytes of a reference in order to follow it. They are made up as if the actual
// lay at the start of the caller's local data, so that no data block needs to be opened.
static void read_reference(S7Program *program, S7Place *place, const S7Variable *base,
                           uint32_t offset) {
    uint32_t pointer = s7_pointer_bits(S7_CALLERS_LOCAL, 0);
    if (place->is_written || place->bits > 32 || offset + place->bits > S7_POINTER_BITS) {
        place->reach->address.kind = S7_LOST;
        return;
    }
    uint32_t first = s7_bit_span(offset, place->bits).first;
    uint64_t bits = (uint64_t)pointer >> (S7_POINTER_BITS - first - place->bits);
    S7Value value = s7_constant_value((uint32_t)(bits & ((UINT64_C(1) << place->bits) - 1)));
    if (value.least == pointer) {
        value.kind = S7_INTO_BASE;
        value.base = base;
    }
    place->kind = PLACE_CONSTANT;
    place->value = arena_copy(program->arena, &value, sizeof value);
}

static S7Member *reference_at(const S7Variable *home, uint32_t offset) {
    const S7Type *type = home->type;
    uint32_t index = home->space->area == S7_INSTANCE ? s7_member_at(type, offset) : UINT32_MAX;
    S7Member *member = index < type->placed_count ? type->members.items[index] : NULL;
    return member && member->is_reference && member->offset <= offset ? member : NULL;
}

// Whether the pointer stays within the array for certain. Beyond a whole data block, the S7 stops
// as ST does.
static bool is_confined(const S7Variable *array, const S7Place *place) {
    S7Value address = place->reach->address;
    uint64_t end = (uint64_t)place->offset + address.span + place->bits;
    const S7Variable *home = s7_home(array);
    bool is_all = !array->offset && home->type->bits && home->type->bits - array->type->bits < 16 &&
                  (home->outer || home->space->area == S7_DATA);
    return is_all || end <= array->offset + array->type->bits;
}

// Whether it looks as if it did: it starts at the array and is scaled as an index is, or a loop
// moves it. A number of bytes that is added to nothing could be any address.
static bool seems_confined(const S7Variable *array, const S7Place *place) {
    S7Value address = place->reach->address;
    if (address.likely_span)
        return place->offset + address.likely_span + place->bits <=
               array->offset + array->type->bits;
    // Code that takes several elements at once is copying memory, and may well go on beyond.
    if (place->bits > array->type->stride)
        return false;
    if (address.span == S7_UNBOUNDED && !address.has_origin)
        return false;
    bool starts_there = place->offset - array->offset < array->type->stride;
    return address.is_walking ||
           (starts_there && (address.step > 8 || (address.step == 8 && array->offset)));
}

// Whether the access lies within the element, or is that and some whole ones after it.
static bool fits_element(const S7Variable *element, const S7Place *place) {
    const S7Type *type = element->type;
    return place->offset + place->bits <= element->offset + type->bits ||
           (s7_is_scalar(type) && type->bits >= 8 && place->offset == element->offset);
}

static void find_element(S7Program *program, S7Place *place) {
    S7Extent first = {place->variable, place->offset, place->bits < 8 ? place->bits : 8};
    for (const S7Variable *element = s7_variable_around(program->arena, first);
         element != place->variable; element = element->outer) {
        const S7Variable *array = element->outer;
        if (array->type->kind != S7_ARRAY || place->reach->address.step % array->type->stride ||
            !fits_element(element, place))
            continue;
        place->reach->is_assumed = !is_confined(array, place);
        if (!place->reach->is_assumed || seems_confined(array, place)) {
            place->kind = PLACE_ELEMENT;
            place->variable = array;
            return;
        }
    }
    place->reach->is_assumed = false;
}

void s7_settle(S7Program *program, S7Block *block, S7Place *place) {
    S7Reach *reach = place->reach;
    reach->area = reach->area == S7_NO_AREA ? s7_pointer_area(reach->address) : reach->area;
    const S7Variable *home = find_home(program, block, place);
    place->kind = PLACE_COMPUTED;
    place->variable = home;
    place->value = NULL;
    place->offset = reach->address.least & S7_OFFSET_MASK;
    place->is_peripheral = reach->area == S7_PERIPHERALS;
    bool is_fixed = !reach->address.step && place->bits;
    S7Member *reference =
        home && !home->outer && is_fixed ? reference_at(home, place->offset) : NULL;
    if (reference)
        read_reference(program, place, s7_member_of(program->arena, home, reference),
                       place->offset - reference->offset);
    else if (reach->address.kind == S7_TO_REFERENCE && is_fixed)
        read_reference(program, place, home, place->offset);
    else if (reach->address.kind == S7_TO_REFERENCE)
        reach->address.kind = S7_LOST;
    else if (home && is_fixed)
        place->kind = PLACE_ADDRESS;
    else if (home && place->operand && place->operand->kind == S7_OPERAND_ADDRESS)
        find_element(program, place);
}
