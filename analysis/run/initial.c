// Writes the initial values of types and variables into zeroed memory.
#include "analysis/run/parts.h"

static const Type *innermost_element(const Type *array) {
    do
        array = type_resolve(array->base);
    while (array->kind == TYPE_ARRAY && array->is_row);
    return array;
}

static void apply_array(Runtime *runtime, Cell array, const Initial *initial, Bases bases) {
    Cell element = {innermost_element(array.type), array.address, 0};
    uint32_t stride = layout_type(runtime, element.type).size;
    uint32_t end = array.address + layout_type(runtime, array.type).size;
    EACH (part, initial->parts)
        for (uint32_t i = 0; i < part->repeat && element.address < end; i++) {
            initial_apply(runtime, element, part->value, bases);
            element.address += stride;
        }
}

void initial_apply(Runtime *runtime, Cell cell, const Initial *initial, Bases bases) {
    if (!initial || !cell.type)
        return;
    if (initial->kind == INITIAL_STRUCTURE) {
        EACH (part, initial->parts)
            initial_apply(runtime, runtime_member(runtime, cell, part->member), part->value, bases);
    } else if (initial->kind == INITIAL_ARRAY && cell.type->kind == TYPE_ARRAY) {
        apply_array(runtime, cell, initial, bases);
    } else if (initial->kind == INITIAL_ADDRESS) {
        runtime->has_relative_initial |= !variable_is_static(variable_storage(initial->target));
        Cell target = cell_of_variable(runtime, initial->target, bases);
        runtime_set(runtime, cell, (Scalar){.bits = target.address});
    } else if (initial->kind == INITIAL_CONSTANT) {
        runtime_set(runtime, cell, initial->constant.value);
    }
}

static void initialise_members(Runtime *runtime, const Scope *scope, uint32_t address) {
    EACH (variable, scope->variables)
        if (runtime->slots[(*variable)->id].home == HOME_WHOLE)
            initialise_variable(runtime, *variable, (Bases){.whole = address});
}

static void initialise_instance(Runtime *runtime, uint32_t address, const Pou *pou) {
    if (pou->base)
        initialise_instance(runtime, address, pou->base);
    runtime->routines[pou->id].pou = pou;
    memory_put_address(runtime, address, pou->id + 1);
    initialise_members(runtime, &pou->scope, address);
    EACH (member, pou->members)
        initialise_members(runtime, &(*member)->scope, address);
}

static void initialise_elements(Runtime *runtime, uint32_t address, const Type *array) {
    if (!array->range || array->base->kind < TYPE_VOID)
        return;
    Dimension dimension = layout_dimension(runtime, array);
    for (uint64_t i = 0; dimension.stride && i < dimension.count; i++)
        initialise_type(runtime, (uint32_t)(address + i * dimension.stride), array->base);
}

void initialise_type(Runtime *runtime, uint32_t address, const Type *type) {
    Cell cell = {type_resolve(type), address, 0};
    // Structures that hold nothing could otherwise nest to any number of them.
    if (type->kind == TYPE_STRUCTURE && !layout_type(runtime, type).size)
        return;
    if (type->base && (type->kind == TYPE_ALIAS || type->kind == TYPE_STRUCTURE))
        initialise_type(runtime, address, type->base);
    if (type->kind == TYPE_ALIAS && type->range)
        runtime_set(runtime, cell, type->range->low.value);
    else if (type->kind == TYPE_ENUMERATION && type->enumerators.count)
        runtime_set(runtime, cell, type->enumerators.items[0].value.value);
    else if (type->kind == TYPE_ARRAY)
        initialise_elements(runtime, address, type);
    else if (type->kind == TYPE_STRUCTURE)
        initialise_members(runtime, &type->members, address);
    else if (type->kind == TYPE_INSTANCE)
        initialise_instance(runtime, address, type->pou);
    initial_apply(runtime, cell, type->initial, (Bases){.whole = address});
}

void initialise_variable(Runtime *runtime, const Variable *variable, Bases bases) {
    const Slot *slot = layout_variable(runtime, variable);
    uint32_t address = slot_address(slot, bases);
    if (variable_is_by_reference(runtime, variable)) {
        if (!slot->is_bindable)
            return;
        memory_put_address(runtime, address, address + REFERENCE_BYTES);
        address += REFERENCE_BYTES;
        runtime->has_relative_initial = true;
    }
    if (!variable->storage)
        initialise_type(runtime, address, variable->type);
    initial_apply(runtime, (Cell){type_resolve(variable->type), address, 0}, variable->initial,
                  bases);
}
