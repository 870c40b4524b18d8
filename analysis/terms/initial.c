// The cells that a type is made of, and the values that they start with.
#include "analysis/terms/run.h"

enum {
    MOST_LEAVES = 1 << 20,
    MOST_ELEMENTS = 1 << 20 // that one initial value spells out
};

typedef struct Collector {
    Executor *executor;
    Arena *arena;
    Leaves *leaves;
    uint32_t visits;
} Collector;

static void collect(Collector *collector, const Type *type, const TermCell *cell);

static void collect_hidden(Collector *collector, const TermCell *cell, const char *name,
                           TypeKind kind) {
    const TermCell *hidden = cell_child(&collector->executor->terms->cells, cell, name, kind);
    PUSH(collector->arena, *collector->leaves, (Leaf){hidden, NULL});
}

static void collect_scope(Collector *collector, const Scope *scope, const TermCell *cell) {
    EACH (each, scope->variables) {
        const Variable *member = *each;
        if (variable_is_transient(member) || variable_is_located(member) ||
            member->section == SECTION_EXTERNAL || member->section == SECTION_STATIC ||
            (member->section == SECTION_IN_OUT && !pou_is_opaque(member->owner)))
            continue;
        const TermCell *child = executor_child(collector->executor, cell, member);
        collect(collector, member->type, child);
        if (variable_has_edge(member))
            collect_hidden(collector, child, "(edge)", TYPE_BOOL);
    }
}

static void collect(Collector *collector, const Type *type, const TermCell *cell) {
    type = type_resolve(type);
    if (++collector->visits > MOST_LEAVES)
        return;
    if (cell_kind_of(type) != TYPE_VOID) {
        PUSH(collector->arena, *collector->leaves, (Leaf){cell, type});
    } else if (type->kind == TYPE_ARRAY) {
        Cells *cells = &collector->executor->terms->cells;
        collect(collector, type->base, cell_child(cells, cell, NULL, cell_kind_of(type->base)));
    } else if (type->kind == TYPE_STRUCTURE) {
        for (; type; type = type->base ? type_resolve(type->base) : NULL)
            collect_scope(collector, &type->members, cell);
    } else {
        for (const Pou *pou = type->pou; pou; pou = pou->base) {
            collect_scope(collector, &pou->scope, cell);
            if (pou_is_opaque(pou))
                collect_hidden(collector, cell, "(state)", TYPE_ANY);
        }
    }
}

bool collect_leaves(Executor *executor, Arena *arena, const Type *type, const TermCell *cell,
                    Leaves *leaves) {
    Collector collector = {executor, arena, leaves, 0};
    collect(&collector, type, cell);
    return collector.visits <= MOST_LEAVES;
}

// The cells from a declaration down to one of its leaves.
typedef struct Step Step;
struct Step {
    const TermCell *cell;
    const Step *next;
};

typedef struct Initialiser {
    Executor *executor;
    Terms *terms;
    uint32_t elements;
} Initialiser;

// The place in the flat list of an array's initial values.
typedef struct Cursor {
    const Initial *list;
    uint32_t part, taken;
} Cursor;

static Term overlay(Initialiser *initialiser, const Type *type, const Initial *initial,
                    const Step *step, Term base);

static const Variable *member_for(const Initialiser *initialiser, const Type *type,
                                  const Step *step) {
    const Names *names = &initialiser->executor->project->names;
    return step->cell->name ? type_member(type, name_find(names, step->cell->name->text)) : NULL;
}

static Term overlay_rows(Initialiser *initialiser, const Type *type, Cursor *cursor,
                         const Step *step, Term base) {
    Terms *terms = initialiser->terms;
    const Type *element = type_resolve(type->base);
    Term result = base;
    for (uint64_t i = 0; i < type_array_length(type) && cursor->part < cursor->list->parts.count &&
                         initialiser->elements++ < MOST_ELEMENTS;
         i++) {
        Term index =
            term_constant(terms, TYPE_LINT, (Scalar){.bits = type->range->low.value.bits + i});
        Term old = term_read(terms, base, index);
        const InitialPart *part = &cursor->list->parts.items[cursor->part];
        Term value = element->is_row ? overlay_rows(initialiser, element, cursor, step->next, old)
                                     : overlay(initialiser, element, part->value, step->next, old);
        if (!element->is_row && ++cursor->taken >= part->repeat)
            *cursor = (Cursor){cursor->list, cursor->part + 1, 0};
        if (value != old)
            result = term_write(terms, result, index, value);
    }
    return result;
}

// A union is one cell, of which only the members' values and their order are known.
static Term overlay_union(Initialiser *initialiser, const Initial *initial, Term base) {
    EACH (part, initial->parts) {
        const Type *type = part->member ? part->member->type : NULL;
        Term value = type ? executor_initial_value(initialiser->executor, type, part->value) : 0;
        base = term_apply(initialiser->terms, type ? part->member->name->text : "(element)",
                          SORT_OF(TYPE_ANY), base, value);
    }
    return base;
}

static Term overlay(Initialiser *initialiser, const Type *type, const Initial *initial,
                    const Step *step, Term base) {
    if (!initial)
        return base;
    Terms *terms = initialiser->terms;
    Sort sort = term_sort(terms, base);
    type = type_resolve(type);
    // Of a value that only an opaque block understands, there is just the spelling.
    if (initial->kind == INITIAL_CONSTANT && (step || sort.kind == TYPE_ANY))
        return initial->constant.spelling
                   ? term_apply(terms, initial->constant.spelling, sort, base, NO_TERM)
                   : base;
    if (!step && initial->kind == INITIAL_ADDRESS)
        return term_apply(terms, initial->target->name->text, sort, NO_TERM, NO_TERM);
    if (!step && initial->kind != INITIAL_CONSTANT)
        return overlay_union(initialiser, initial, base);
    if (!step) {
        Term value = term_constant(terms, sort.kind, initial->constant.value);
        return type->class == CLASS_STRING ? term_cut(terms, value, type_string_length(type))
                                           : value;
    }
    if (initial->kind == INITIAL_ARRAY && type->kind == TYPE_ARRAY)
        return overlay_rows(initialiser, type, &(Cursor){.list = initial}, step, base);
    const Variable *member = member_for(initialiser, type, step);
    EACH (part, initial->parts)
        if (member && part->member == member)
            base = overlay(initialiser, member->type, part->value, step->next, base);
    return base;
}

static Term zero_of(Terms *terms, const Step *step) {
    if (!step->next)
        return term_constant(terms, step->cell->sort.kind, (Scalar){0});
    Term inner = zero_of(terms, step->next);
    return step->next->cell->name ? inner : term_fill(terms, inner);
}

static Scalar scalar_default(const Type *type) {
    while (type->kind == TYPE_ALIAS && !type->range)
        type = type->base;
    if (type->kind == TYPE_ALIAS)
        return type->range->low.value;
    return type->enumerators.count ? type->enumerators.items[0].value.value : (Scalar){0};
}

static Term default_of(Initialiser *initialiser, const Type *type, const Step *step) {
    const Type *resolved = type_resolve(type);
    const Variable *member = step ? member_for(initialiser, resolved, step) : NULL;
    Term value = NO_TERM;
    if (!step)
        value = term_constant(initialiser->terms, sort_kind_of(type), scalar_default(type));
    else if (resolved->kind == TYPE_ARRAY)
        value = term_fill(initialiser->terms, default_of(initialiser, resolved->base, step->next));
    else if (member)
        value = overlay(initialiser, member->type, member->initial, step->next,
                        default_of(initialiser, member->type, step->next));
    else
        value = zero_of(initialiser->terms, step);
    return overlay(initialiser, type, type_initial(type), step, value);
}

static Term initial_along(Executor *executor, const Type *type, const Initial *initial,
                          const TermCell *whole, const TermCell *cell, const Step *rest) {
    if (cell != whole)
        return initial_along(executor, type, initial, whole, cell->parent, &(Step){cell, rest});
    Initialiser initialiser = {executor, executor->terms, 0};
    Term value = overlay(&initialiser, type, initial, rest, default_of(&initialiser, type, rest));
    return initialiser.elements <= MOST_ELEMENTS ? value : NO_TERM;
}

Term initial_of(Executor *executor, const Type *type, const Initial *initial, const TermCell *whole,
                const TermCell *leaf) {
    return initial_along(executor, type, initial, whole, leaf, NULL);
}

Term executor_initial_value(Executor *executor, const Type *type, const Initial *initial) {
    Cells *cells = &executor->terms->cells;
    const TermCell *whole =
        cell_child(cells, cell_root(cells, ROOT_HISTORIES), "(initial)", cell_kind_of(type));
    Arena scratch = {0};
    Leaves leaves = {0};
    Term tuple = collect_leaves(executor, &scratch, type, whole, &leaves) ? TERM_TRUE : NO_TERM;
    for (uint32_t i = 0; tuple && i < leaves.count; i++) {
        Term value = initial_of(executor, type, initial, whole, leaves.items[i].cell);
        tuple = value ? term_pair(executor->terms, value, tuple) : NO_TERM;
    }
    arena_free(&scratch);
    return tuple;
}
