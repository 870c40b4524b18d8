// The tree of cells.
#include "analysis/terms/cell.h"

#include "ir/address.h"

#include <inttypes.h>

TypeKind sort_kind_of(const Type *type) {
    type = type_resolve(type);
    if (type->kind == TYPE_ENUMERATION)
        return type->base ? type_resolve(type->base)->kind : TYPE_INT;
    if (type->kind == TYPE_POINTER)
        return TYPE_UDINT;
    return type_is_elementary(type) ? type->kind : TYPE_ANY;
}

static TermCell *add_cell(Cells *cells, const TermCell *parent, const Name *name, Sort sort) {
    TermCell *cell = NEW(&cells->arena, TermCell);
    const TermCell *top = parent && parent->parent ? parent->top : cell;
    *cell = (TermCell){parent, top, name, name, cells->all.count, sort};
    PUSH(&cells->arena, cells->all, cell);
    return cell;
}

void cells_start(Cells *cells) {
    static const struct {
        const char *name;
        TypeKind kind;
    } roots[ROOT_COUNT] = {
        [ROOT_CLOCK] = {"the clock", TYPE_TIME},
        [ROOT_WORLD] = {"the sequence of opaque calls and volatile writes", TYPE_ANY},
        [ROOT_MEMORY] = {"what pointers reach", TYPE_ANY},
    };
    for (CellRoot root = 0; root < ROOT_COUNT; root++)
        add_cell(cells, NULL, name_of(&cells->names, roots[root].name ? roots[root].name : ""),
                 SORT_OF(roots[root].name ? roots[root].kind : TYPE_VOID));
}

void cells_free(Cells *cells) {
    names_free(&cells->names);
    arena_free(&cells->arena);
}

static uint64_t name_number(Cells *cells, const Name *name) {
    if (!name)
        return 0;
    MapValue *number = map_slot(&cells->arena, &cells->name_numbers, (uintptr_t)name->key);
    if (!number->number)
        number->number = cells->name_numbers.count;
    return number->number;
}

static TermCell *child_named(Cells *cells, const TermCell *parent, const Name *name,
                             TypeKind kind) {
    uint64_t key = (uint64_t)parent->id << 36 | name_number(cells, name) << 8 | kind;
    MapValue *slot = map_slot(&cells->arena, &cells->children, key);
    if (!slot->pointer)
        slot->pointer = add_cell(cells, parent, name,
                                 (Sort){(uint8_t)kind, (uint8_t)(parent->sort.rank + !name)});
    return slot->pointer;
}

const TermCell *cell_child(Cells *cells, const TermCell *parent, const char *name, TypeKind kind) {
    return child_named(cells, parent, name ? name_of(&cells->names, name) : NULL, kind);
}

const TermCell *cell_at_address(Cells *cells, const Variable *variable, TypeKind kind) {
    const Name *address = name_of(&cells->names, variable_storage(variable)->address->key);
    uint32_t earlier_cells = cells->all.count;
    TermCell *cell = child_named(cells, cell_root(cells, ROOT_ADDRESSES), address, kind);
    // It is labelled with the first declared name, or else with the address as first spelt.
    if (cells->all.count > earlier_cells ||
        (text_is_address(cell->label->text) && !variable_is_direct(variable)))
        cell->label = name_of(&cells->names, variable->name->text);
    return cell;
}

const TermCell *cell_moved(Cells *cells, const TermCell *cell, const TermCell *from,
                           const TermCell *to) {
    if (cell == from)
        return to;
    // Where the parent went is kept, so that a deep cell takes no longer than another.
    uint64_t key = (uint64_t)cell->parent->id << 32 | to->id;
    const MapValue *known = from == cell->top ? map_find(&cells->moves, key) : nullptr;
    const TermCell *parent = known ? known->pointer : cell_moved(cells, cell->parent, from, to);
    if (!known && from == cell->top)
        map_slot(&cells->arena, &cells->moves, key)->pointer = (void *)parent;
    return child_named(cells, parent, cell->name, cell->sort.kind);
}

bool cell_is_within(const TermCell *cell, const TermCell *ancestor) {
    if (cell && ancestor && ancestor->parent &&
        (ancestor == ancestor->top || cell->top != ancestor->top))
        return cell->top == ancestor;
    while (cell && cell != ancestor)
        cell = cell->parent;
    return cell != NULL;
}

CellRoot cell_root_of(const TermCell *cell) {
    return (CellRoot)(cell->parent ? cell->top->parent->id : cell->id);
}

// Roots and the POUs below them are not part of a variable's name.
static bool is_left_out_of_names(const TermCell *cell) {
    return !cell->parent || cell->parent->id == ROOT_UNITS || cell->parent->id == ROOT_STATICS;
}

void cell_write(Buffer *out, const TermCell *cell, const int64_t *indices, uint32_t count) {
    bool is_first = !cell->parent || is_left_out_of_names(cell->parent);
    if (!is_first)
        cell_write(out, cell->parent, indices, count);
    if (cell->name) {
        buffer_format(out, "%s%s", is_first ? "" : ".", cell->label->text);
        return;
    }
    bool continues = !is_first && !cell->parent->name;
    out->length -= continues;
    buffer_put_char(out, continues ? ',' : '[');
    if (cell->sort.rank <= count)
        buffer_format(out, "%" PRId64, indices[cell->sort.rank - 1]);
    buffer_put_char(out, ']');
}
