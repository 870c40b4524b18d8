// Works out which cells an lvalue stands for.
#include "analysis/terms/run.h"

static Term number(Run *run, uint64_t value) {
    return term_constant(run->terms, TYPE_LINT, (Scalar){.bits = value});
}

static Lvalue select_within(Run *run, Lvalue whole, const char *step, Term operand) {
    whole.selector = term_apply(run->terms, step, SORT_OF(TYPE_ANY), operand, whole.selector);
    return whole;
}

static void add_fault(Run *run, Lvalue *lvalue, Term fault) {
    lvalue->fault = lvalue->fault ? term_or(run->terms, lvalue->fault, fault) : fault;
}

// The cell that holds the variables of one call of a POU.
static const TermCell *call_cell(Run *run, const Pou *pou) {
    if (pou_unit(pou) != pou_unit(run->scan.pou) || !run->options.name)
        return executor_plan(run->executor, pou)->cell;
    return pou->owner ? cell_for_pou(run->cells, run->scan.self, pou) : run->scan.self;
}

static bool is_constant(const Variable *variable) {
    return (variable->flags & VARIABLE_CONSTANT) && !variable_is_pin(variable) &&
           !variable_is_located(variable) &&
           (variable->initial || !(variable->flags & VARIABLE_INFERRED));
}

// The parent of a variable's cell if it is not in an instance; otherwise NULL.
static const TermCell *fixed_home(Run *run, const Variable *variable) {
    if (variable->section == SECTION_GLOBAL || variable->section == SECTION_EXTERNAL)
        return cell_root(run->cells, ROOT_GLOBALS);
    if (variable->section == SECTION_STATIC) {
        const Pou *owner = variable->owner;
        const TermCell *statics = cell_root(run->cells, ROOT_STATICS);
        const TermCell *unit = cell_for_pou(run->cells, statics, pou_unit(owner));
        return owner->owner ? cell_for_pou(run->cells, unit, owner) : unit;
    }
    bool is_fixed =
        variable_lives_for_one_call(variable) || (is_constant(variable) && variable->owner);
    return is_fixed ? call_cell(run, variable->owner) : NULL;
}

// Variables at one address are views of the first of them.
static Lvalue view_of_address(Run *run, const Variable *variable) {
    const Type *type = type_resolve(variable->type);
    const Type *stored = type_resolve(executor_holder(run->executor, variable)->type);
    Lvalue lvalue = {.cell = cell_at_address(run->cells, variable, cell_kind_of(stored)),
                     .type = stored};
    if (type_same(type, stored))
        return lvalue;
    if (!type_is(type, CLASS_WHOLE) || !type_is(stored, CLASS_WHOLE) || type->bits > stored->bits)
        return select_within(run, lvalue, type_text(run->arena, type), NO_TERM);
    lvalue.part_bits = type->bits;
    return lvalue;
}

static Lvalue place_variable(Run *run, Lvalue whole, const Variable *variable) {
    const Type *type = type_resolve(variable->type);
    if (variable_is_located(variable))
        return view_of_address(run, variable);
    if (type->kind == TYPE_INSTANCE && type->pou->instance &&
        variable_storage(type->pou->instance) == variable_storage(variable))
        return (Lvalue){.cell = call_cell(run, type->pou)};
    const TermCell *home = fixed_home(run, variable);
    if (home)
        return (Lvalue){.cell = executor_child(run->executor, home, variable)};
    if (variable->section == SECTION_INSTANCE)
        whole.cell = cell_for_pou(run->cells, whole.cell, variable->owner);
    whole.cell = executor_child(run->executor, whole.cell, variable);
    return whole;
}

Lvalue lvalue_of_member(Run *run, Lvalue whole, const Variable *member) {
    if (member->section == SECTION_EXTERNAL && member->storage)
        member = member->storage;
    if (whole.selector || (whole.cell && whole.cell->sort.kind != TYPE_VOID))
        return select_within(run, whole, member->name->text,
                             executor_shape(run->executor, whole.type));
    Lvalue part = place_variable(run, whole, member);
    bool is_binding = member->section == SECTION_IN_OUT && !pou_is_opaque(member->owner);
    if (!variable_is_located(member))
        part.type = is_binding ? type_basic(TYPE_UDINT) : type_resolve(member->type);
    part.may_be_derived = false;
    part.is_volatile |= (member->flags & VARIABLE_VOLATILE) && !run->options.volatile_is_plain;
    if (is_constant(member) && !part.constant && !part.index) {
        part.constant = member;
        part.constant_cell = part.cell;
    }
    return part;
}

Lvalue lvalue_of_variable(Run *run, const Frame *frame, const Variable *variable) {
    return lvalue_of_member(run, frame->self, variable);
}

const TermCell *scan_cell_of(const Scan *scan, const Variable *variable) {
    Run *run = scan->run;
    if (variable->section == SECTION_IN_OUT)
        return executor_child(run->executor, cell_root(run->cells, ROOT_TARGETS), variable);
    return lvalue_of_member(run, (Lvalue){.cell = scan->self}, variable).cell;
}

Term lvalue_address(Run *run, Lvalue lvalue) {
    Terms *terms = run->terms;
    Term detail =
        term_pair(terms, number(run, lvalue.part_offset << 8 | lvalue.part_bits), lvalue.selector);
    for (const Index *index = lvalue.index; index; index = index->outer)
        detail = term_pair(terms, index->term, detail);
    for (const Type *type = lvalue.type; type->kind == TYPE_ARRAY && type->range;
         type = type_resolve(type->base)) {
        detail = term_pair(terms, number(run, type->range->low.value.bits), detail);
        detail = term_pair(terms, number(run, type->range->high.value.bits), detail);
    }
    Term address =
        term_apply(terms, "(address)", SORT_OF(TYPE_UDINT), number(run, lvalue.cell->id), detail);
    run_fault(run, lvalue.fault);
    lvalue.fault = NO_TERM;
    MapValue *known = map_slot(run->arena, &run->lvalues, address);
    if (!known->pointer)
        known->pointer = arena_copy(run->arena, &lvalue, sizeof lvalue);
    return address;
}

// Whether what lies at an lvalue can be taken as the type, rather than as its bytes.
static bool can_view(const Lvalue *lvalue, const Type *type) {
    const Type *actual = lvalue->type;
    if (lvalue->selector || lvalue->part_bits)
        return true;
    if (type->kind == TYPE_INSTANCE && actual->kind == TYPE_INSTANCE)
        return pou_derives_from(actual->pou, type->pou);
    return type_same(actual, type) || type->kind == TYPE_ANY ||
           (type->kind == TYPE_ARRAY && !type->range && actual->kind == TYPE_ARRAY);
}

Lvalue lvalue_at(Run *run, Term address, const Type *type) {
    const MapValue *known = map_find(&run->lvalues, address);
    if (known && can_view(known->pointer, type))
        return *(const Lvalue *)known->pointer;
    Lvalue memory = {.cell = cell_root(run->cells, ROOT_MEMORY),
                     .type = type_basic(TYPE_ANY),
                     .may_be_derived = true};
    if (!known && sort_is(term_sort(run->terms, address), CLASS_WHOLE))
        memory.fault = term_same(run->terms, address,
                                 term_integer(run->terms, term_sort(run->terms, address).kind, 0));
    return select_within(run, memory, "(at)",
                         term_pair(run->terms, address, executor_shape(run->executor, type)));
}

static Lvalue follow_in_out(Run *run, Lvalue lvalue, const Variable *variable) {
    if (variable->section != SECTION_IN_OUT || pou_is_opaque(variable->owner))
        return lvalue;
    Term address = run_load(run, lvalue, type_basic(TYPE_UDINT));
    return lvalue_at(run, run_assume_path(run, address), type_resolve(variable->type));
}

// The bounds of an ARRAY[*] are whatever the caller's array has, and what LOWER_BOUND gives.
static Term bound_of(Run *run, Lvalue array, Op bound, TypeKind kind) {
    Terms *terms = run->terms;
    const Range *range = array.type->range;
    Term value = range
                     ? number(run, (bound == OP_LOWER_BOUND ? range->low : range->high).value.bits)
                     : term_apply(terms, operations[bound].name, SORT_OF(TYPE_DINT),
                                  lvalue_address(run, array), term_integer(terms, TYPE_DINT, 1));
    return term_convert(terms, value, kind);
}

static Term is_outside(Run *run, Lvalue array, Term index) {
    Terms *terms = run->terms;
    TypeKind kind = term_sort(terms, index).kind;
    if (range_is_unknown(array.type->range))
        return term_apply(terms, type_text(run->arena, array.type), SORT_OF(TYPE_BOOL), index,
                          NO_TERM);
    Term below = term_binary(terms, OP_LESS, index, bound_of(run, array, OP_LOWER_BOUND, kind));
    Term highest = bound_of(run, array, OP_UPPER_BOUND, kind);
    return term_or(terms, below, term_binary(terms, OP_GREATER, index, highest));
}

// The index, or the first if it is outside. It has the form and the type in which passes/legalise/
// spells that, so that a translation gives the same term.
static Term index_or_first(Run *run, Lvalue array, Term index) {
    Terms *terms = run->terms;
    TypeKind kind = type_for_bounds(type_basic(term_sort(terms, index).kind), array.type)->kind;
    index = term_convert(terms, index, kind);
    Term outside = is_outside(run, array, index);
    if (range_is_unknown(array.type->range))
        return term_apply(terms, "(inside)", SORT_OF(kind), outside, index);
    return term_if(terms, outside, bound_of(run, array, OP_LOWER_BOUND, kind), index);
}

// Whether the index has been through the above.
static bool is_kept_inside(Run *run, Lvalue array, Term index) {
    TermNode node = term_node(run->terms, index);
    return node.op == TERM_IF && (index == index_or_first(run, array, node.operands[1]) ||
                                  index == index_or_first(run, array, node.operands[2]));
}

static Lvalue lvalue_of_element(Run *run, Lvalue array, Term index, bool is_inside) {
    Terms *terms = run->terms;
    if (array.selector || array.type->kind != TYPE_ARRAY) {
        array = select_within(run, array, "(element)", term_convert(terms, index, TYPE_LINT));
        add_fault(run, &array,
                  term_apply(terms, "(outside)", SORT_OF(TYPE_BOOL), array.selector, NO_TERM));
        return array;
    }
    if (!is_inside && run->executor->project->semantics.bad_index_takes_first)
        index = index_or_first(run, array, index);
    else if (!is_inside && !is_kept_inside(run, array, index))
        add_fault(run, &array, is_outside(run, array, term_convert(terms, index, TYPE_LINT)));
    index = run_borrow(run, nullptr, term_convert(terms, index, TYPE_LINT));
    array.index = arena_copy(run->arena, &(Index){array.index, index}, sizeof(Index));
    array.type = type_resolve(array.type->base);
    array.cell = cell_child(run->cells, array.cell, NULL, cell_kind_of(array.type));
    return array;
}

static Lvalue lvalue_of_part(Run *run, Lvalue whole, const Quad *quad) {
    uint64_t offset = quad->constant.bits * quad->type->bits;
    if (whole.selector || !type_is(whole.type, CLASS_WHOLE))
        return select_within(run, whole, "(part)", number(run, offset << 8 | quad->type->bits));
    whole.part_offset = (uint8_t)(whole.part_offset + offset);
    whole.part_bits = quad->type->bits;
    return whole;
}

Lvalue run_lvalue(Run *run, Value value) {
    const Quad *quad = run_quad(run, value);
    if (quad->op == OP_VARIABLE) {
        const Variable *variable = quad->variable;
        Lvalue self = variable->owner ? run->frame->self : (Lvalue){0};
        return follow_in_out(run, lvalue_of_member(run, self, variable), variable);
    }
    if (quad->op == OP_THIS)
        return run->frame->self;
    if (quad->op == OP_DEREFERENCE)
        return lvalue_at(run, run_value(run, quad->a), quad->type);
    Lvalue whole = run_lvalue(run, quad->a);
    if (quad->op == OP_MEMBER)
        return follow_in_out(run, lvalue_of_member(run, whole, quad->variable), quad->variable);
    return quad->op == OP_INDEX ? lvalue_of_element(run, whole, run_value(run, quad->b),
                                                    plan_stays_in_range(run, quad))
                                : lvalue_of_part(run, whole, quad);
}
