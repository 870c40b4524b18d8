// Loads and stores on symbolic state.
#include "analysis/terms/run.h"

Term run_result(Run *run, Term cause, uint32_t which, Sort sort) {
    return term_apply(run->terms, "(result)", sort, cause,
                      term_integer(run->terms, TYPE_UDINT, which));
}

Term term_at_index(Terms *terms, Term array, const Index *index) {
    return index ? term_read(terms, term_at_index(terms, array, index->outer), index->term) : array;
}

Term term_with_index(Terms *terms, Term array, const Index *index, Term value) {
    for (; index; index = index->outer)
        value = term_write(terms, term_at_index(terms, array, index->outer), index->term, value);
    return value;
}

Term run_get_indexed(Run *run, const Index *index, const TermCell *cell) {
    return term_at_index(run->terms, run_borrow(run, cell, run_get(run, run->state, cell)), index);
}

void run_set_indexed(Run *run, const Index *index, const TermCell *cell, Term value) {
    if (index)
        value = term_with_index(run->terms, run_borrow(run, cell, run_get(run, run->state, cell)),
                                index, value);
    run_set(run, &run->state, cell, value);
}

static Leaves leaves_in_order(Run *run, Lvalue lvalue, LeafOrder order) {
    Leaves leaves = {0};
    if (!run->scan.failure && !executor_collect_leaves(run->executor, run->arena, lvalue.type,
                                                       lvalue.cell, order, &leaves))
        run_fail(run, "a variable has too many members");
    run_spend(run, 4 * (uint64_t)leaves.count);
    return leaves;
}

Leaves run_leaves(Run *run, Lvalue lvalue) {
    return leaves_in_order(run, lvalue, LEAVES_BY_NAME);
}

CellList scan_leaves_of(const Scan *scan, const Variable *variable) {
    Lvalue whole = {.cell = scan_cell_of(scan, variable), .type = variable->type};
    Leaves leaves = leaves_in_order(scan->run, whole, LEAVES_AS_DECLARED);
    CellList cells = {0};
    EACH (leaf, leaves)
        PUSH(scan->run->arena, cells, leaf->cell);
    return cells;
}

Term run_snapshot_memory(Run *run) {
    Term snapshot = run_get(run, run->state, cell_root(run->cells, ROOT_MEMORY));
    State forgotten = state_copy(&run->states, &run->state);
    state_clear_lower_half(&run->states, &forgotten);
    state_differences(&run->states, forgotten, run->state, &run->keys);
    run_spend(run, run->keys.count);
    EACH (key, run->keys) {
        const TermCell *cell = run_cell_of_key(run, *key);
        Term value = run_resolve_choice(run, run_get(run, run->state, cell));
        Term written = term_pair(run->terms, term_integer(run->terms, TYPE_UDINT, cell->id), value);
        if (value != run_resolve_choice(run, run_get(run, forgotten, cell)))
            snapshot = term_pair(run->terms, written, snapshot);
    }
    return snapshot;
}

void run_forget_memory(Run *run, Term cause) {
    state_clear_lower_half(&run->states, &run->state);
    run_set(run, &run->state, cell_root(run->cells, ROOT_MEMORY),
            run_result(run, cause, ROOT_MEMORY, SORT_OF(TYPE_ANY)));
}

static Sort sort_at(const Index *index, const TermCell *cell) {
    Sort sort = cell->sort;
    for (; index; index = index->outer)
        sort.rank--;
    return sort;
}

// Cuts a string to the length of its type.
static Term fit(Run *run, Term value, const Type *type) {
    bool is_text = type && sort_is(term_sort(run->terms, value), CLASS_STRING);
    if (is_text && type_resolve(type)->length.is_unknown)
        return term_apply(run->terms, type_text(run->arena, type_resolve(type)),
                          term_sort(run->terms, value), value, NO_TERM);
    return is_text ? term_cut(run->terms, value, type_string_length(type)) : value;
}

static Term constant_value(Run *run, const Lvalue *lvalue, const TermCell *cell) {
    Executor *executor = run->executor;
    const MapValue *known = map_find(&executor->constants, cell->id);
    if (known)
        return (Term)known->number;
    Term value = executor_leaf_initial(executor, lvalue->constant->type, lvalue->constant->initial,
                                       lvalue->constant_cell, cell);
    if (!value)
        value = term_symbol(run->terms, cell);
    map_slot(&executor->arena, &executor->constants, cell->id)->number = value;
    return value;
}

// A read depends on the reads of the same variable and on all the effects before it.
static Term read_volatile(Run *run, const TermCell *cell) {
    run->scan.reads_volatile = true;
    const char *name = arena_format(run->arena, "(%u)", cell->id);
    const TermCell *history =
        cell_child(run->cells, cell_root(run->cells, ROOT_HISTORIES), name, TYPE_ANY);
    Term world = run_get(run, run->state, cell_root(run->cells, ROOT_WORLD));
    Term reading = term_apply(run->terms, "(read)", SORT_OF(TYPE_ANY), world,
                              run_get(run, run->state, history));
    run_set(run, &run->state, history, reading);
    return term_cast(run->terms, reading, cell->sort);
}

// With all its elements, if it is an array.
static Term whole_cell(Run *run, const Lvalue *lvalue, const TermCell *cell) {
    if (lvalue->constant)
        return constant_value(run, lvalue, cell);
    return lvalue->is_volatile ? read_volatile(run, cell) : run_get_indexed(run, nullptr, cell);
}

static Term load_leaf(Run *run, const Lvalue *lvalue, Leaf leaf) {
    Term all =
        run_with_shared_bits(run, leaf.cell, lvalue->index, whole_cell(run, lvalue, leaf.cell));
    if (leaf.cell->sort.rank)
        all = run_assume_path(run, all);
    Term value = term_at_index(run->terms, all, lvalue->index);
    return fit(run, lvalue->index ? run_borrow(run, nullptr, value) : value, leaf.type);
}

static Term load_whole(Run *run, const Lvalue *lvalue) {
    if (lvalue->cell->id == ROOT_MEMORY)
        return run_snapshot_memory(run);
    if (lvalue->cell->sort.kind != TYPE_VOID)
        return load_leaf(run, lvalue, (Leaf){lvalue->cell, lvalue->type});
    Leaves leaves = run_leaves(run, *lvalue);
    Term tuple = term_integer(run->terms, TYPE_ANY, 0);
    while (leaves.count)
        tuple = term_pair(run->terms, load_leaf(run, lvalue, POP(leaves)), tuple);
    return tuple;
}

static void store_leaf(Run *run, const Lvalue *lvalue, Leaf leaf, Term value) {
    value = term_cast(run->terms, value, sort_at(lvalue->index, leaf.cell));
    // The other elements are passed on too, so they must be up to date.
    if (lvalue->index && executor_occupant_of(run->executor, leaf.cell))
        run_set(run, &run->state, leaf.cell,
                run_with_shared_bits(run, leaf.cell, lvalue->index,
                                     run_get_indexed(run, nullptr, leaf.cell)));
    run_set_indexed(run, lvalue->index, leaf.cell, fit(run, value, leaf.type));
    run_share_store(run, leaf.cell, lvalue->index);
}

static void store_whole(Run *run, const Lvalue *lvalue, Term value) {
    if (lvalue->cell->id == ROOT_MEMORY) {
        run_forget_memory(run, value);
        return;
    }
    if (lvalue->cell->sort.kind != TYPE_VOID) {
        store_leaf(run, lvalue, (Leaf){lvalue->cell, lvalue->type}, value);
        return;
    }
    Leaves leaves = run_leaves(run, *lvalue);
    for (uint32_t i = 0; i < leaves.count; i++) {
        TermNode node = term_node(run->terms, value);
        bool is_pair = node.op == TERM_PAIR && node.operands[1];
        Sort sort = sort_at(lvalue->index, leaves.items[i].cell);
        store_leaf(run, lvalue, leaves.items[i],
                   is_pair ? node.operands[0] : run_result(run, value, i, sort));
        value = is_pair ? node.operands[1] : value;
    }
}

static Term shift(Run *run, Op op, Term value, uint8_t count) {
    return term_binary(run->terms, op, value, term_integer(run->terms, TYPE_INT, count));
}

// Parts have the form in which passes/legalise/parts.c spells them, so that both give one term.

static Term as_bit_string(Terms *terms, Term whole) {
    const Type *type = type_basic(term_sort(terms, whole).kind);
    return type_is(type, CLASS_INTEGER)
               ? term_convert(terms, whole, type_of_class(CLASS_BITS, type->bits)->kind)
               : whole;
}

static Term with_mask(Terms *terms, Op op, Term bits, uint64_t mask) {
    return term_binary(terms, op, bits,
                       term_constant(terms, term_sort(terms, bits).kind, (Scalar){.bits = mask}));
}

static uint64_t mask_of(const Lvalue *lvalue) {
    return UINT64_MAX >> (64 - lvalue->part_bits) << lvalue->part_offset;
}

static Term extract_part(Run *run, const Lvalue *lvalue, Term whole, TypeKind wanted) {
    Terms *terms = run->terms;
    Term bits = as_bit_string(terms, whole);
    if (lvalue->part_bits > 1)
        return term_convert(terms, shift(run, OP_SHIFT_RIGHT, bits, lvalue->part_offset), wanted);
    return with_mask(terms, OP_NOT_EQUAL, with_mask(terms, OP_AND, bits, mask_of(lvalue)), 0);
}

static Term insert_part(Run *run, const Lvalue *lvalue, Term whole, Term part) {
    Terms *terms = run->terms;
    TypeKind kind = term_sort(terms, whole).kind;
    Term bits = as_bit_string(terms, whole);
    Term cleared = with_mask(terms, OP_AND, bits, ~mask_of(lvalue));
    if (lvalue->part_bits == 1) {
        Term set = with_mask(terms, OP_OR, bits, mask_of(lvalue));
        part = term_cast(terms, part, SORT_OF(TYPE_BOOL));
        return term_convert(terms, term_if(terms, part, set, cleared), kind);
    }
    part = term_convert(terms, part, type_of_class(CLASS_BITS, lvalue->part_bits)->kind);
    Term placed = shift(run, OP_SHIFT_LEFT, term_convert(terms, part, term_sort(terms, bits).kind),
                        lvalue->part_offset);
    return term_convert(terms, term_binary(terms, OP_OR, cleared, placed), kind);
}

// Reads through a selector. That is uninterpreted, unless the last write had the same selector.
static Term peek(Run *run, Term whole, Term selector, Sort sort) {
    TermNode node = term_node(run->terms, whole);
    if (node.op == TERM_APPLY && name_is(node.name, "(poke)")) {
        TermNode poked = term_node(run->terms, node.operands[1]);
        if (poked.operands[0] == selector && !sort_is(sort, CLASS_STRING))
            return term_cast(run->terms, poked.operands[1], sort);
    }
    return term_apply(run->terms, "(peek)", sort, whole, selector);
}

Term run_load(Run *run, Lvalue lvalue, const Type *type) {
    run_fault(run, lvalue.fault);
    Sort sort = SORT_OF(sort_kind_of(type));
    Term value = load_whole(run, &lvalue);
    if (lvalue.selector)
        return peek(run, value, lvalue.selector, sort);
    return term_cast(run->terms,
                     lvalue.part_bits ? extract_part(run, &lvalue, value, sort.kind) : value, sort);
}

void run_store(Run *run, Lvalue lvalue, Term value) {
    Terms *terms = run->terms;
    run_fault(run, lvalue.fault);
    if (lvalue.is_volatile) {
        const TermCell *world = cell_root(run->cells, ROOT_WORLD);
        Term event = term_pair(terms, lvalue_address(run, lvalue), value);
        run_set(run, &run->state, world,
                term_apply(terms, "(write)", world->sort, run_get(run, run->state, world), event));
        lvalue.is_volatile = false;
    }
    if (lvalue.selector)
        value = term_apply(terms, "(poke)", SORT_OF(TYPE_ANY), load_whole(run, &lvalue),
                           term_pair(terms, lvalue.selector, value));
    else if (lvalue.part_bits)
        value = insert_part(run, &lvalue, load_whole(run, &lvalue), value);
    store_whole(run, &lvalue, value);
}
