// Runs the quadruples of one block.
#include "analysis/terms/run.h"

#include "ir/text.h"

// A value that is used after its loop is kept in a cell. The exits of the passes are merged after
// the loop, and only cells are merged.
static const TermCell *cell_of_value(Run *run, Value value) {
    const Quad *quad = run_quad(run, value);
    const char *name = arena_format(run->arena, "(value %u)", value);
    const TermCell *frame =
        cell_for_pou(run->cells, cell_root(run->cells, ROOT_HISTORIES), run->frame->pou);
    return cell_child(run->cells, frame, name, sort_kind_of(quad->type));
}

Term run_value(Run *run, Value value) {
    const Plan *plan = run->frame->plan;
    Term term = plan->leaves_loop[value] && run_quad(run, value)->op != OP_CONSTANT
                    ? run_get(run, run->state, cell_of_value(run, value))
                    : plan->values[value];
    return run_resolve_choice(run, term);
}

// SEL or MUX on aggregates, member by member. It overwrites `operands`.
static Term select_members(Run *run, Departures departures, Op op, Term *operands, uint32_t count) {
    Terms *terms = run->terms;
    TermList items = {0};
    Term *members = arena_copy(run->arena, operands, count * sizeof(Term));
    for (bool all_go_on = true; all_go_on;) {
        for (uint32_t i = 1; i < count; i++) {
            TermNode node = term_node(terms, operands[i]);
            all_go_on &= node.op == TERM_PAIR && node.operands[1];
            members[i] = node.operands[0];
        }
        for (uint32_t i = 1; all_go_on && i < count; i++)
            operands[i] = term_node(terms, operands[i]).operands[1];
        if (all_go_on)
            PUSH(run->arena, items,
                 term_operation_on(terms, departures, op, TYPE_ANY, members, count));
    }
    Term tuple = term_operation_on(terms, departures, op, TYPE_ANY, operands, count);
    while (items.count)
        tuple = term_pair(terms, POP(items), tuple);
    return tuple;
}

bool plan_stays_in_range(Run *run, const Quad *quad) {
    Plan *plan = run->frame->plan;
    const Body *body = &run->frame->pou->body;
    if (!plan->intervals)
        plan->intervals = body_intervals(&run->executor->arena, body);
    return quad_stays_in_range(body, plan->intervals, quad);
}

static Term label_term(Terms *terms, TypeKind kind, Constant label) {
    return label.is_unknown ? term_apply(terms, label.spelling, SORT_OF(kind), NO_TERM, NO_TERM)
                            : term_constant(terms, kind, label.value);
}

// The name of the value, or its number if it has none.
static Term enumeration_as_text(Run *run, const Type *type, Term value, TypeKind kind) {
    Terms *terms = run->terms;
    Term text = term_convert(terms, value, kind);
    for (uint32_t i = type->enumerators.count; i--;) {
        const Enumerator *each = &type->enumerators.items[i];
        Scalar name = {.text = text_from_utf8(run->arena, each->name->text, each->name->length,
                                              kind == TYPE_WSTRING)};
        Term number = label_term(terms, term_sort(terms, value).kind, each->value);
        text =
            term_if(terms, term_same(terms, value, number), term_constant(terms, kind, name), text);
    }
    return text;
}

static Term run_operation(Run *run, const Quad *quad) {
    const Body *body = &run->frame->pou->body;
    Term few[TERM_ARITY + 1];
    TermList operands = {few, 0, COUNT_OF(few)};
    if (quad->op == OP_MULTIPLEX)
        operands = (TermList){0};
    for (Operands each = operands_of(body, quad); each.value; operands_next(&each))
        PUSH(run->arena, operands, run_value(run, each.value));
    const Plan *plan = run->frame->plan;
    Departures departures = quad_departures(&plan->semantics, body, quad);
    if (operation_has(quad->op, OP_MAY_FAULT) && !plan_stays_in_range(run, quad))
        run_fault(run,
                  term_fault(run->terms, departures, quad->op, operands.items, operands.count));
    Sort sort = SORT_OF(sort_kind_of(quad->type));
    const Type *from = run_quad(run, quad->a)->type;
    if (quad->op == OP_CONVERT && from->kind == TYPE_ENUMERATION && sort_is(sort, CLASS_STRING))
        return enumeration_as_text(run, from, few[0], sort.kind);
    bool picks = quad->op == OP_SELECT || quad->op == OP_MULTIPLEX;
    Term result = picks && sort.kind == TYPE_ANY
                      ? select_members(run, departures, quad->op, operands.items, operands.count)
                      : term_operation_on(run->terms, departures, quad->op, sort.kind,
                                          operands.items, operands.count);
    return term_cast(run->terms, run_borrow(run, nullptr, result), sort);
}

static Term run_bound(Run *run, const Quad *quad) {
    Terms *terms = run->terms;
    Lvalue array = run_lvalue(run, quad->a);
    TypeKind kind = sort_kind_of(quad->type);
    Term dimension = run_value(run, quad->b);
    TermNode node = term_node(terms, dimension);
    const Type *type = array.type;
    for (uint64_t i = 1; type->kind == TYPE_ARRAY && i < node.constant.bits; i++)
        type = type_resolve(type->base);
    if (node.op == OP_CONSTANT && !array.selector && type->kind == TYPE_ARRAY && type->range &&
        !range_is_unknown(type->range))
        return term_constant(
            terms, kind, (quad->op == OP_LOWER_BOUND ? type->range->low : type->range->high).value);
    run->scan.takes_addresses = true;
    Term bound = term_apply(terms, operations[quad->op].name, SORT_OF(TYPE_DINT),
                            lvalue_address(run, array), dimension);
    return term_convert(terms, bound, kind);
}

// A size depends on the target, so all that is known is that equal shapes have equal sizes.
static Term run_size(Run *run, const Quad *quad) {
    const Type *type = run_quad(run, quad->a)->type;
    bool is_open = type->kind == TYPE_ANY || (type->kind == TYPE_ARRAY && !type->range);
    run->scan.takes_addresses |= is_open;
    Term size =
        term_apply(run->terms, "(size)", SORT_OF(TYPE_LINT), executor_shape(run->executor, type),
                   is_open ? lvalue_address(run, run_lvalue(run, quad->a)) : NO_TERM);
    return term_convert(run->terms, size, sort_kind_of(quad->type));
}

// A pointer that reads a REAL as a DWORD, or the reverse, gets its bits on every target.
static Term run_any_load(Run *run, const Quad *load) {
    const Quad *lvalue = run_quad(run, load->a);
    TypeKind kind = load->type->kind;
    if (lvalue->op == OP_DEREFERENCE && (kind == TYPE_REAL || kind == TYPE_DWORD)) {
        const Type *other = type_basic(kind == TYPE_REAL ? TYPE_DWORD : TYPE_REAL);
        Lvalue target = lvalue_at(run, run_value(run, lvalue->a), other);
        if (!target.selector && !target.part_bits)
            return term_copy_bits(run->terms, run_load(run, target, other));
    }
    return run_load(run, run_lvalue(run, load->a), load->type);
}

static Term compute(Run *run, const Quad *quad) {
    Sort sort = SORT_OF(sort_kind_of(quad->type));
    switch (quad->op) {
    case OP_CONSTANT:
        return term_constant(run->terms, sort.kind, quad->constant);
    case OP_LOAD:
        return run_any_load(run, quad);
    case OP_STORE: {
        Lvalue target = run_lvalue(run, quad->a);
        run_store(run, target, run_value(run, quad->b));
        return NO_TERM;
    }
    case OP_CALL:
        return run_call(run, quad);
    case OP_ADDRESS:
        run->scan.takes_addresses = true;
        return term_cast(run->terms, lvalue_address(run, run_lvalue(run, quad->a)), sort);
    case OP_SIZE_OF:
        return run_size(run, quad);
    case OP_LOWER_BOUND:
    case OP_UPPER_BOUND:
        return run_bound(run, quad);
    case OP_CLOCK:
        return term_convert(run->terms, term_symbol(run->terms, cell_root(run->cells, ROOT_CLOCK)),
                            sort.kind);
    default:
        return quad_form(quad) == FORM_PURE ? run_operation(run, quad) : NO_TERM;
    }
}

static Term matches(Run *run, Term selector, const Edge *edge) {
    Terms *terms = run->terms;
    TypeKind kind = term_sort(terms, selector).kind;
    Term any = TERM_FALSE;
    for (const Range *label = edge->labels; label && label < edge->labels + edge->label_count;
         label++) {
        Term low = label_term(terms, kind, label->low);
        Term high = label_term(terms, kind, label->high);
        Term match = term_binary(terms, low == high ? OP_EQUAL : OP_GREATER_EQUAL, selector, low);
        if (low != high)
            match = term_and(terms, match, term_binary(terms, OP_LESS_EQUAL, selector, high));
        any = term_or(terms, any, match);
    }
    return any;
}

static void leave(Run *run, const Block *block, const Quad *exit) {
    if (exit->op == OP_RETURN) {
        run_send(run, run->frame->pou->body.blocks.count, run->state, run->path);
        return;
    }
    Path *rest = run->path;
    for (uint32_t i = 0; rest && i + 1 < block->edge_count; i++) {
        Term operand = run_value(run, exit->a);
        Term taken = exit->op == OP_SWITCH ? matches(run, operand, &block->edges[i])
                                           : term_cast(run->terms, operand, SORT_OF(TYPE_BOOL));
        taken = run_assume_path(run, taken);
        run_send(run, block->edges[i].target, run_state_under(run, taken),
                 run_extend_path(run, rest, taken));
        run->state = run_state_under(run, term_not(run->terms, taken));
        rest = run_extend_path(run, rest, term_not(run->terms, taken));
    }
    run_send(run, block->edges[block->edge_count - 1].target, run->state, rest);
}

void run_block(Run *run, BlockId id) {
    const Body *body = &run->frame->pou->body;
    const Block *block = body_block(body, id);
    Plan *plan = run->frame->plan;
    run_spend(run, block->end - block->first + block->edge_count);
    for (Value value = block->first; value + 1 < block->end; value++) {
        if (!plan->is_used[value])
            continue;
        if (run->scan.failure || !run->path)
            return;
        Term term = plan->values[value] = compute(run, body_quad(body, value));
        if (term && plan->leaves_loop[value])
            run_set(run, &run->state, cell_of_value(run, value), term);
    }
    if (!run->scan.failure && run->path)
        leave(run, block, block_exit(body, block));
}
