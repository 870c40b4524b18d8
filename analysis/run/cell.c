// Reads and writes values in memory, and steps from a cell to its parts.
#include "analysis/run/parts.h"

#include <endian.h>
#include <string.h>

// Memory is little-endian, which is what pointers and unions see.
static uint64_t get_bytes(const Runtime *runtime, uint64_t address, uint32_t size) {
    uint64_t bytes = 0;
    memcpy(&bytes, runtime->memory + address, size);
    return le64toh(bytes);
}

static void put_bytes(Runtime *runtime, uint64_t address, uint32_t size, uint64_t value) {
    uint64_t bytes = htole64(value);
    memcpy(runtime->memory + address, &bytes, size);
}

void memory_put_address(Runtime *runtime, uint32_t at, uint32_t address) {
    put_bytes(runtime, at, POINTER_BYTES, address);
}

static uint64_t units_from(const Runtime *runtime, uint64_t address, uint32_t unit) {
    return address < runtime->capacity ? (runtime->capacity - address) / unit : 0;
}

// Up to the terminator.
static uint32_t count_units(const uint8_t *bytes, uint32_t unit, uint32_t most) {
    if (unit == 1)
        return (uint32_t)strnlen((const char *)bytes, most);
    size_t length = 0;
    while (length < most && (bytes[2 * length] || bytes[2 * length + 1]))
        length++;
    return (uint32_t)length;
}

const Text *memory_get_text(Runtime *runtime, Arena *arena, uint64_t address, uint32_t unit,
                            uint32_t capacity) {
    uint64_t room = units_from(runtime, address, unit);
    if (!room)
        return text_new(arena, 0);
    const uint8_t *bytes = runtime->memory + address;
    uint32_t length = count_units(bytes, unit, room < capacity ? (uint32_t)room : capacity);
    Text *text = text_new(arena, length);
    if (unit > 1)
        memcpy(text->units, bytes, (size_t)length * unit);
    else
        for (uint32_t i = 0; i < length; i++)
            text->units[i] = bytes[i];
    return text;
}

bool memory_put_text(Runtime *runtime, uint64_t address, uint32_t unit, uint32_t capacity,
                     const Text *text) {
    uint32_t length = text_length(text) < capacity ? text_length(text) : capacity;
    if (length >= units_from(runtime, address, unit))
        return false;
    uint8_t *bytes = runtime->memory + address;
    if (unit > 1 && length)
        memcpy(bytes, text->units, (size_t)length * unit);
    else
        for (uint32_t i = 0; i < length; i++)
            bytes[i] = (uint8_t)text->units[i];
    put_bytes(runtime, address + (uint64_t)length * unit, unit, 0);
    return true;
}

Scalar runtime_get(Runtime *runtime, Cell cell) {
    const Type *type = cell.type;
    if (type->class == CLASS_STRING)
        return (Scalar){.text = memory_get_text(runtime, &runtime->texts, cell.address,
                                                type_unit_bytes(type), type_string_length(type))};
    if (type->class == CLASS_BOOL)
        return (Scalar){.bits = cell.bit ? runtime->memory[cell.address] >> (cell.bit - 1) & 1
                                         : runtime->memory[cell.address] != 0};
    Scalar value = {.bits = get_bytes(runtime, cell.address, type_unit_bytes(type))};
    if (type->kind == TYPE_REAL)
        return (Scalar){.real = single_of_bits(value.bits)};
    return type_wrap(type, value);
}

void runtime_set(Runtime *runtime, Cell cell, Scalar value) {
    const Type *type = cell.type;
    uint8_t *byte = &runtime->memory[cell.address];
    if (type->class == CLASS_STRING)
        memory_put_text(runtime, cell.address, type_unit_bytes(type), type_string_length(type),
                        value.text);
    else if (cell.bit)
        *byte = (uint8_t)((*byte & ~(1U << (cell.bit - 1))) | (value.bits & 1) << (cell.bit - 1));
    else if (type->class == CLASS_BOOL)
        *byte = value.bits != 0;
    else if (type->kind == TYPE_REAL)
        put_bytes(runtime, cell.address, sizeof(Single), single_bits(value.real));
    else
        put_bytes(runtime, cell.address, type_unit_bytes(type), value.bits);
}

Cell cell_follow(Runtime *runtime, uint32_t address, const Type *target) {
    uint32_t there = (uint32_t)get_bytes(runtime, address, POINTER_BYTES);
    if (!memory_holds(runtime, there, layout_type(&runtime->layout, target).size))
        return (Cell){0};
    return (Cell){type_resolve(target), there, 0};
}

Cell cell_of_variable(Runtime *runtime, const Variable *variable, Bases bases) {
    const Slot *slot = runtime_slot(runtime, variable);
    if (slot->counts_from == SLOT_UNPLACED ||
        (slot->counts_from == SLOT_IN_WHOLE && !bases.whole) ||
        (slot->counts_from == SLOT_IN_FRAME && !bases.frame))
        return (Cell){0};
    if (variable_is_by_reference(&runtime->layout, variable))
        return cell_follow(runtime, slot_address(slot, bases), variable->type);
    return (Cell){type_resolve(variable->type), slot_address(slot, bases),
                  layout_bit_of(&runtime->layout, variable)};
}

Cell runtime_variable(Runtime *runtime, const Variable *variable) {
    const Pou *owner = variable->owner;
    if (owner && variable->section == SECTION_INSTANCE)
        owner = pou_unit(owner);
    EACH (job, runtime->jobs)
        if (owner && pou_derives_from(job->root.pou, owner))
            return cell_of_variable(runtime, variable, job_bases(job));
    return cell_of_variable(runtime, variable, (Bases){0});
}

Cell runtime_member(Runtime *runtime, Cell whole, const Variable *member) {
    if (!whole.type)
        return whole;
    layout_type(&runtime->layout, whole.type);
    return cell_of_variable(runtime, member, (Bases){.whole = whole.address});
}

Cell runtime_element(Runtime *runtime, Cell array, int64_t index) {
    if (!array.type || array.type->kind != TYPE_ARRAY || !array.type->range)
        return (Cell){0};
    Dimension dimension = layout_dimension(&runtime->layout, array.type);
    uint64_t position = (uint64_t)index - (uint64_t)dimension.low;
    if (position >= dimension.count)
        return (Cell){0};
    return (Cell){type_resolve(array.type->base),
                  (uint32_t)(array.address + position * dimension.stride), 0};
}

Cell runtime_edge_memory(Cell input) {
    return (Cell){input.type, input.address + 1, 0};
}
