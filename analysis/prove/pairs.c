// Finds the cells that matter to a comparison, and pairs them by name or by a link.
#include "analysis/prove/comparison.h"

static Declared find(const Comparison *comparison, uint32_t side, const TermCell *cell) {
    return executor_find(comparison->prover->executors[side], comparison->scans[side], cell);
}

// Whether the cell has a meaning outside the scan, so that the other side can have its like.
static bool exists(const Declared *declared, const TermCell *cell) {
    CellRoot root = cell_root_of(cell);
    return declared->lasts || root == ROOT_CLOCK || root == ROOT_HISTORIES ||
           (declared->variable && (declared->variable->section == SECTION_INPUT ||
                                   declared->variable->section == SECTION_RESULT));
}

const char *pair_name(Arena *arena, const Pair *pair) {
    Buffer name = {0};
    cell_write(&name, pair->cells[0] ? pair->cells[0] : pair->cells[1], NULL, 0);
    return buffer_finish(&name, arena);
}

static bool has_variable(const Comparison *comparison, uint32_t side, const TermCell *cell) {
    Declared declared = find(comparison, side, cell);
    return declared.variable && exists(&declared, cell);
}

void prover_link_member(Prover *prover, const char *whole, const char *member,
                        const char *variable) {
    Names *names = &prover->link_names;
    const Name *path = name_format(names, "%s.%s", whole, member);
    if (map_get(&prover->links_by_path, path->key))
        return;
    MemberLink *link = NEW(&prover->arena, MemberLink);
    *link =
        (MemberLink){name_of(names, whole), name_of(names, member), name_of(names, variable), NULL};
    link->next = map_get(&prover->links_by_variable, link->variable->key);
    map_put(&prover->arena, &prover->links_by_path, path->key, link);
    map_put(&prover->arena, &prover->links_by_variable, link->variable->key, link);
}

static const MemberLink *find_link(const Prover *prover, const Map *links, const char *name) {
    const Name *key = name_find(&prover->link_names, name);
    return key ? map_get(links, key) : NULL;
}

// The cell of the variable that a member is linked to, or NULL.
static const TermCell *linked_variable(Comparison *comparison, const TermCell *cell) {
    const Prover *prover = comparison->prover;
    const TermCell *whole = cell->parent;
    if (!cell->name || !whole || !whole->name || !whole->parent)
        return NULL;
    const char *path =
        arena_format(&comparison->arena, "%s.%s", whole->name->text, cell->name->text);
    const MemberLink *link = find_link(prover, &prover->links_by_path, path);
    if (!link)
        return NULL;
    return cell_child(&comparison->terms->cells, whole->parent, link->variable->text,
                      cell->sort.kind);
}

// The cell of a member on `side` that a variable is linked to, or NULL.
static const TermCell *linked_member(Comparison *comparison, uint32_t side, const TermCell *cell) {
    const Prover *prover = comparison->prover;
    Cells *cells = &comparison->terms->cells;
    if (!cell->name || !cell->parent)
        return NULL;
    for (const MemberLink *link = find_link(prover, &prover->links_by_variable, cell->name->text);
         link; link = link->next) {
        const TermCell *whole = cell_child(cells, cell->parent, link->whole->text, TYPE_VOID);
        const TermCell *member = cell_child(cells, whole, link->member->text, cell->sort.kind);
        if (has_variable(comparison, side, member))
            return member;
    }
    return NULL;
}

// A POU's variable is as good as a global only if no other POU or instance would share that.
static bool is_used_alone(const Comparison *comparison, uint32_t side, const Variable *variable) {
    return variable->owner || !sharing_by_others(prover_sharing(comparison->prover, side), variable,
                                                 pou_unit(comparison->scans[side]->pou));
}

// The cell of the variable on `side` that has the same name, though one of the two may be a pin and
// the other a global or located.
static const TermCell *namesake(Comparison *comparison, uint32_t side, const Declared *declared,
                                const TermCell *cell) {
    const Scan *scan = comparison->scans[side];
    const Project *project = comparison->prover->projects[side];
    const Variable *own = declared->variable;
    const Name *name = name_find(&project->names, own->name->text);
    const Variable *variable =
        own->section == SECTION_RESULT ? scan->pou->result : pou_find_variable(scan->pou, name);
    if (!variable)
        variable = scope_find(&project->globals, name);
    if (!variable || (own->address && variable_storage(variable)->address))
        return NULL;
    if (!variable->owner != !own->owner && !variable->address && !own->address &&
        !(is_used_alone(comparison, side, variable) && is_used_alone(comparison, !side, own)))
        return NULL;
    const TermCell *whole = scan_cell_of(scan, variable);
    if (whole->sort.kind != declared->cell->sort.kind)
        return NULL;
    return cell_moved(&comparison->terms->cells, cell, declared->cell, whole);
}

// The cell on `side` for one that the other side declares, or NULL.
static const TermCell *renamed(Comparison *comparison, uint32_t side, const Declared *declared,
                               const TermCell *cell) {
    const TermCell *candidates[] = {comparison->prover->relation == RELATION_EQUIVALENCE
                                        ? namesake(comparison, side, declared, cell)
                                        : NULL,
                                    linked_variable(comparison, cell),
                                    linked_member(comparison, side, cell)};
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (candidates[i] && has_variable(comparison, side, candidates[i]) &&
            !has_variable(comparison, !side, candidates[i]) &&
            !map_find(&comparison->pair_of[side], candidates[i]->id))
            return candidates[i];
    return NULL;
}

static void find_other_side(Comparison *comparison, Pair *pair, uint32_t side) {
    uint32_t other = !side;
    const TermCell *cell = pair->cells[side];
    Declared declared = find(comparison, other, cell);
    bool is_there = exists(&declared, cell) && !map_find(&comparison->pair_of[other], cell->id);
    const TermCell *alias = pair->declared[side].variable && !(is_there && declared.variable)
                                ? renamed(comparison, other, &pair->declared[side], cell)
                                : NULL;
    comparison->has_renamed_cells |= alias != NULL;
    if (alias || is_there) {
        pair->cells[other] = alias ? alias : cell;
        pair->declared[other] = alias ? find(comparison, other, alias) : declared;
    }
}

// NULL for a cell that does not outlive the scan, unless it is read before it is written.
static Pair *pair_for(Comparison *comparison, uint32_t side, const TermCell *cell, bool is_read) {
    const MapValue *known = map_find(&comparison->pair_of[side], cell->id);
    if (known)
        return known->pointer;
    Declared declared = find(comparison, side, cell);
    bool is_history = cell->parent && cell->parent->id == ROOT_HISTORIES;
    if (!declared.lasts && !is_read && !is_history)
        return NULL;
    Pair *pair = NEW(&comparison->arena, Pair);
    pair->cells[side] = cell;
    pair->declared[side] = declared;
    find_other_side(comparison, pair, side);
    for (uint32_t each = 0; each < SIDES; each++)
        if (pair->cells[each])
            map_slot(&comparison->arena, &comparison->pair_of[each], pair->cells[each]->id)
                ->pointer = pair;
    PUSH(&comparison->arena, comparison->pairs, pair);
    return pair;
}

static void note_written(Comparison *comparison, uint32_t side, CellList cells) {
    EACH (cell, cells) {
        Pair *pair = pair_for(comparison, side, *cell, false);
        if (pair) {
            pair->is_written[side] = true;
            pair->is_compared = pair->declared[0].lasts && pair->declared[1].lasts;
        }
    }
}

// An output that is never written still has a value to compare.
static void note_outputs(Comparison *comparison, uint32_t side) {
    const Scan *scan = comparison->scans[side];
    EACH (variable, scan->pou->scope.variables)
        if ((*variable)->section == SECTION_OUTPUT)
            note_written(comparison, side, scan_leaves_of(scan, *variable));
}

// The walk from what a side leaves behind to the cells whose values at the start it depends on.
typedef struct Follower {
    Comparison *comparison;
    uint32_t side;
    TermList roots;
    Map carried; // by symbol
    Map calls;   // a symbol to the TermList of the calls that it stands for
} Follower;

static void follow(Term symbol, void *context) {
    Follower *follower = context;
    Comparison *comparison = follower->comparison;
    uint32_t side = follower->side;
    const MapValue *found = map_find(&follower->carried, symbol);
    if (found) {
        const Carried *carried = found->pointer;
        map_slot(&comparison->arena, &comparison->needed[side], symbol);
        PUSH(&comparison->arena, follower->roots, carried->entry);
        PUSH(&comparison->arena, follower->roots, carried->next);
        return;
    }
    found = map_find(&follower->calls, symbol);
    if (found) {
        map_slot(&comparison->arena, &comparison->needed[side], symbol);
        EACH (call, *(const TermList *)found->pointer)
            PUSH(&comparison->arena, follower->roots, *call);
        return;
    }
    Pair *pair = pair_for(comparison, side, term_node(comparison->terms, symbol).cell, true);
    pair->is_read[side] = true;
    comparison->has_lone_state |= !pair->cells[!side];
    if (pair->is_written[side])
        PUSH(&comparison->arena, follower->roots, pair_value(comparison, pair, side));
}

static void note_read(Comparison *comparison, uint32_t side) {
    Arena *arena = &comparison->arena;
    const Scan *scan = comparison->scans[side];
    Follower follower = {.comparison = comparison, .side = side};
    comparison->faults[side] = scan_any_fault(comparison->terms, scan);
    PUSH(arena, follower.roots, comparison->faults[side]);
    PUSH(arena, follower.roots, scan->unfinished);
    EACH (loop, scan->loops) {
        PUSH(arena, follower.roots, loop->reached);
        PUSH(arena, follower.roots, loop->repeats);
        EACH (carried, loop->carried)
            map_slot(arena, &follower.carried, carried->symbol)->pointer = carried;
    }
    EACH (event, scan->events) {
        MapValue *slot = map_slot(arena, &follower.calls, event->symbol);
        slot->pointer = slot->pointer ? slot->pointer : NEW(arena, TermList);
        TermList *calls = slot->pointer;
        PUSH(arena, *calls, event->call);
    }
    EACH (pair, comparison->pairs)
        if ((*pair)->is_compared)
            PUSH(arena, follower.roots, pair_value(comparison, *pair, side));
    terms_walk(comparison->terms, arena, &follower.roots, follow, &follower);
}

// Makes the POUs' pins the only inputs and outputs, in the order of their declarations.
static void note_pins(Comparison *comparison) {
    const Scan *scan = comparison->scans[0];
    EACH (variable, scan->pou->scope.variables) {
        if (!variable_is_pin(*variable))
            continue;
        const TermCell *whole = scan_cell_of(scan, *variable);
        CellList cells = {&whole, 1, 1};
        if (whole->sort.kind == TYPE_VOID)
            cells = scan_leaves_of(scan, *variable);
        EACH (cell, cells) {
            Pair *pair = pair_for(comparison, 0, *cell, true);
            pair->is_input = pair->is_read[0] = (*variable)->section == SECTION_INPUT;
            pair->is_output = pair->is_compared = !pair->is_input;
        }
    }
}

void comparison_start(Comparison *comparison, Prover *prover, const Pou *const pous[SIDES],
                      ScanOptions options) {
    *comparison = (Comparison){.prover = prover, .terms = prover->terms};
    bool is_by_pins = prover->relation == RELATION_REPLACEMENT;
    options.name = pou_unit(pous[0])->name->text;
    Numbers second_loop_numbers = options.loop_numbers;
    options.loop_numbers = (Numbers){};
    options.borrower = options.value_hook ? borrower_new(comparison) : nullptr;
    for (uint32_t side = 0; side < SIDES && (is_by_pins || !comparison->failure); side++) {
        comparison->scans[side] =
            scan_pou(prover->executors[side], &comparison->arena, pous[side], &options);
        options.hook = NULL;
        if (options.borrower)
            borrower_start_second_scan(options.borrower);
        options.partner = comparison->scans[0];
        options.loop_numbers = second_loop_numbers;
        if (!comparison->failure)
            comparison->failure = comparison->scans[side]->failure;
    }
    if (options.borrower)
        borrower_finish(options.borrower);
    if (is_by_pins)
        note_pins(comparison);
    if (comparison->failure)
        return;
    for (uint32_t side = 0; side < SIDES; side++) {
        note_written(comparison, side, comparison->scans[side]->written);
        if (prover->relation == RELATION_EQUIVALENCE)
            note_outputs(comparison, side);
    }
    for (uint32_t side = 0; side < SIDES; side++)
        note_read(comparison, side);
    if (!is_by_pins)
        comparison_assign_outputs(comparison);
}
