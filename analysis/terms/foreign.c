// Calls whose effects are uninterpreted functions of all that they can see.
#include "analysis/terms/run.h"

#include <strings.h>

typedef struct Argument {
    const char *pin;        // "" if it is given by position
    const Variable *member; // the pin, if the instance keeps it
    uint32_t position;
    const Quad *quad;
    Value value;
    bool is_read;
    Lvalue target; // has no cell if the callee cannot write it
} Argument;

typedef VECTOR(Argument) Arguments;

static int by_pin(const void *left, const void *right) {
    const Argument *a = left;
    const Argument *b = right;
    int order = strcasecmp(a->pin, b->pin);
    return order ? order : COMPARE(a->position, b->position);
}

static Arguments gather_arguments(Run *run, const Quad *call) {
    Arguments arguments = {0};
    for (Value link = call->b; link; link = run_quad(run, link)->b) {
        const Variable *pin = run_quad(run, link)->variable;
        Value value = run_quad(run, link)->a;
        Argument argument = {.pin = pin ? pin->name->text : "",
                             .member = call->callee->owner ? NULL : pin,
                             .position = arguments.count,
                             .quad = run_quad(run, value),
                             .value = value,
                             .is_read = !pin || pin->section != SECTION_OUTPUT};
        if (quad_form(argument.quad) == FORM_LVALUE)
            argument.target = run_lvalue(run, value);
        PUSH(run->arena, arguments, argument);
    }
    return arguments;
}

// What the callee is given: values, and the contents and identity of in-outs.
static Term describe_arguments(Run *run, Arguments arguments, Term seen) {
    Arguments sorted = arguments;
    sorted.items = arena_copy(run->arena, arguments.items, arguments.count * sizeof(Argument));
    SORT(sorted, by_pin);
    EACH (argument, sorted) {
        if (!argument->is_read)
            continue;
        Term value = argument->target.cell ? run_load(run, argument->target, argument->quad->type)
                                           : run_value(run, argument->value);
        if (type_is(argument->quad->type, CLASS_AGGREGATE))
            value =
                term_pair(run->terms, value, executor_shape(run->executor, argument->quad->type));
        seen = term_apply(run->terms, argument->pin, SORT_OF(TYPE_ANY), value, seen);
    }
    return seen;
}

// Appends the call to the sequence in ROOT_WORLD, and returns the new sequence.
static Term record_call(Run *run, const Quad *call, Term seen, Term memory) {
    const TermCell *world = cell_root(run->cells, ROOT_WORLD);
    const Pou *callee = call->callee;
    const char *name = arena_format(run->arena, "(call %s.%s%s)", pou_unit(callee)->name->text,
                                    callee->name->text, callee->kind == POU_SETTER ? " set" : "");
    Term event = run_event(run, (Event){term_apply(run->terms, name, world->sort, NO_TERM, NO_TERM),
                                        seen, run_get(run, run->state, world), .memory = memory});
    run_set(run, &run->state, world, event);
    EACH (global, run->executor->library_globals) {
        Leaves leaves = run_leaves(run, lvalue_of_member(run, (Lvalue){0}, *global));
        EACH (leaf, leaves)
            run_set(run, &run->state, leaf->cell,
                    run_result(run, event, leaf->cell->id, leaf->cell->sort));
    }
    return event;
}

static Term store_results(Run *run, const Quad *call, Arguments arguments, Term event) {
    Terms *terms = run->terms;
    EACH (argument, arguments) {
        if (!argument->target.cell)
            continue;
        Term position =
            *argument->pin ? NO_TERM : term_integer(terms, TYPE_UDINT, argument->position);
        Term value = term_apply(terms, argument->pin, SORT_OF(TYPE_ANY), event, position);
        run_store(run, argument->target,
                  term_cast(terms, value, SORT_OF(sort_kind_of(argument->quad->type))));
    }
    return call->type->kind == TYPE_VOID
               ? NO_TERM
               : term_cast(terms, event, SORT_OF(sort_kind_of(call->type)));
}

Term call_unknown(Run *run, const Quad *call) {
    Terms *terms = run->terms;
    run->scan.has_unknown_callee |= !pou_is_opaque(call->callee);
    Arguments arguments = gather_arguments(run, call);
    Term seen = call->a ? lvalue_address(run, run_lvalue(run, call->a)) : NO_TERM;
    seen = describe_arguments(run, arguments, seen);
    EACH (argument, arguments)
        if (argument->is_read && argument->target.cell)
            seen = term_pair(terms, lvalue_address(run, argument->target), seen);
    Term event = record_call(run, call, seen, run_snapshot_memory(run));
    run_forget_memory(run, event);
    return store_results(run, call, arguments, event);
}

static bool reaches_memory(const Run *run, const Quad *call) {
    bool reaches = call->callee->reads_outside || call->callee->writes_outside;
    EACH (pin, pou_unit(call->callee)->scope.variables)
        reaches |= type_is((*pin)->type, CLASS_POINTER);
    for (Value link = call->b; link; link = run_quad(run, link)->b)
        reaches |= type_is(run_quad(run, run_quad(run, link)->a)->type, CLASS_POINTER);
    return reaches;
}

// Two drives of one type are different machines. An instance goes by the name that ST would give
// it, so that it stays the same when it moves from a program to the globals.
static Term identify(Run *run, Lvalue instance) {
    Buffer name = {0};
    cell_write(&name, instance.cell, NULL, 0);
    Term identity = term_apply(run->terms, buffer_text(&name), SORT_OF(TYPE_ANY), NO_TERM, NO_TERM);
    buffer_free(&name);
    for (const Index *index = instance.index; index; index = index->outer)
        identity = term_pair(run->terms, index->term, identity);
    return identity;
}

typedef struct NamedValue {
    const char *name;
    Term value;
} NamedValue;

static int by_name(const void *left, const void *right) {
    return strcasecmp(((const NamedValue *)left)->name, ((const NamedValue *)right)->name);
}

// Which instance it is, and what each of its members holds. The members of an inferred block come
// in the order of their first use, so they are sorted by name.
static Term describe_instance(Run *run, Lvalue instance, Leaves leaves) {
    VECTOR(NamedValue) members = {0};
    run_fault(run, instance.fault);
    EACH (leaf, leaves) {
        Buffer name = {0};
        cell_write(&name, leaf->cell, NULL, 0);
        PUSH(run->arena, members,
             (NamedValue){
                 buffer_finish(&name, run->arena),
                 run_resolve_choice(run, run_get_indexed(run, instance.index, leaf->cell))});
    }
    SORT(members, by_name);
    run->scan.names_instances = true;
    Term seen = identify(run, instance);
    EACH (member, members)
        seen = term_apply(run->terms, member->name, SORT_OF(TYPE_ANY), member->value, seen);
    return seen;
}

// The inputs of a block go into its instance, whose members the call then reads and writes. Its
// outputs are copied from there, so `timer(Q => done)` is `timer(); done := timer.Q;`.
static Term call_opaque_block(Run *run, const Quad *call, Lvalue instance) {
    Terms *terms = run->terms;
    Arguments arguments = gather_arguments(run, call);
    Arguments others = {0};
    Arguments outputs = {0};
    EACH (argument, arguments)
        if (argument->member && !argument->target.cell)
            run_store(run, lvalue_of_member(run, instance, argument->member),
                      run_value(run, argument->value));
        else if (argument->member && !argument->is_read)
            PUSH(run->arena, outputs, *argument);
        else
            PUSH(run->arena, others, *argument);
    Leaves leaves = run_leaves(run, instance);
    Term seen = describe_arguments(run, others, describe_instance(run, instance, leaves));
    Term event = record_call(run, call, seen, NO_TERM);
    EACH (leaf, leaves) {
        Sort sort = term_sort(terms, run_get_indexed(run, instance.index, leaf->cell));
        Term value = leaf->cell->parent == instance.cell
                         ? term_apply(terms, leaf->cell->name->text, SORT_OF(TYPE_ANY), event, 0)
                         : run_result(run, event, leaf->cell->id, sort);
        run_set_indexed(run, instance.index, leaf->cell, term_cast(terms, value, sort));
    }
    Term result = store_results(run, call, others, event);
    EACH (output, outputs)
        run_store(
            run, output->target,
            run_load(run, lvalue_of_member(run, instance, output->member), output->quad->type));
    return result;
}

Term call_opaque(Run *run, const Quad *call) {
    Lvalue instance = call->a ? run_lvalue(run, call->a) : (Lvalue){0};
    if (reaches_memory(run, call) ||
        (call->a && (instance.selector || instance.cell->sort.kind != TYPE_VOID)))
        return call_unknown(run, call);
    if (call->a)
        return call_opaque_block(run, call, instance);
    Arguments arguments = gather_arguments(run, call);
    Term event = record_call(run, call, describe_arguments(run, arguments, NO_TERM), NO_TERM);
    return store_results(run, call, arguments, event);
}

// Maps a cell of a summary, the instance or an in-out's target, to what it is in one call.
typedef struct Binder {
    const TermCell *from;
    Lvalue to;
} Binder;

typedef VECTOR(Binder) Binders;

static Lvalue bind(Run *run, Binders binders, const TermCell *cell) {
    EACH (binder, binders)
        if (cell_is_within(cell, binder->from))
            return (Lvalue){.cell = cell_moved(run->cells, cell, binder->from, binder->to.cell),
                            .index = binder->to.index};
    return (Lvalue){.cell = cell};
}

static bool overlap(const TermCell *a, const TermCell *b) {
    return cell_is_within(a, b) || cell_is_within(b, a);
}

static bool touches(Binders binders, CellList cells, const TermCell *cell) {
    EACH (touched, cells) {
        bool is_bound = false;
        EACH (binder, binders)
            is_bound |= cell_is_within(*touched, binder->from);
        if (!is_bound && overlap(*touched, cell))
            return true;
    }
    return false;
}

// A summary holds only if the instance and the in-outs overlap neither each other nor the globals
// that it uses.
static bool are_apart(const Summary *summary, Binders binders) {
    EACH (binder, binders) {
        const Lvalue *to = &binder->to;
        if (to->selector || to->part_bits || to->is_volatile || to->constant ||
            to->cell->sort.kind != binder->from->sort.kind ||
            touches(binders, summary->reads, to->cell) ||
            touches(binders, summary->writes, to->cell))
            return false;
        for (const Binder *other = binders.items; other < binder; other++)
            if (overlap(other->to.cell, to->cell))
                return false;
    }
    return true;
}

static Binders find_binders(Run *run, const Frame *frame, const Summary *summary) {
    Binders binders = {0};
    if (frame->self.cell)
        PUSH(run->arena, binders, (Binder){summary->self, frame->self});
    for (const Pou *pou = frame->pou; pou; pou = pou->base)
        EACH (pin, pou->scope.variables) {
            if ((*pin)->section != SECTION_IN_OUT)
                continue;
            Term address =
                run_load(run, lvalue_of_variable(run, frame, *pin), type_basic(TYPE_UDINT));
            const TermCell *target =
                executor_child(run->executor, cell_root(run->cells, ROOT_TARGETS), *pin);
            PUSH(run->arena, binders,
                 (Binder){target, lvalue_at(run, address, type_resolve((*pin)->type))});
        }
    return binders;
}

// The unknown function of all that the summary reads.
static Term apply_summary(Run *run, const Summary *summary, Binders binders) {
    Terms *terms = run->terms;
    Event event = {.callee = term_integer(terms, TYPE_UDINT, summary->self->id),
                   .memory = summary->uses_memory ? run_snapshot_memory(run) : NO_TERM};
    EACH (binder, binders)
        if (summary->takes_addresses || summary->uses_memory)
            event.arguments = term_pair(terms, lvalue_address(run, binder->to), event.arguments);
        else if (summary->names_instances)
            event.arguments = term_pair(terms, identify(run, binder->to), event.arguments);
    EACH (cell, summary->reads) {
        Lvalue source = bind(run, binders, *cell);
        Term value = run_get_indexed(run, source.index, source.cell);
        if ((*cell)->id == ROOT_WORLD)
            event.world = value;
        else
            event.arguments = term_pair(terms, value, event.arguments);
    }
    return summary->has_effects ? run_event(run, event) : event_as_term(terms, &event);
}

bool call_summary(Run *run, const Frame *frame, const Summary *summary) {
    Terms *terms = run->terms;
    Binders binders = find_binders(run, frame, summary);
    if (!are_apart(summary, binders))
        return false;
    EACH (binder, binders)
        if (executor_occupant_of(run->executor, binder->to.cell))
            return false;
    run_spend(run, summary->reads.count + summary->writes.count);
    run->scan.uses_summaries = true;
    run->scan.takes_addresses |= summary->takes_addresses;
    run->scan.names_instances |= summary->names_instances;
    run->scan.has_unknown_callee |= summary->has_unknown_callee;
    Term call = apply_summary(run, summary, binders);
    if (summary->may_fault)
        run_fault(run, term_cast(terms, call, SORT_OF(TYPE_BOOL)));
    EACH (cell, summary->writes)
        if ((*cell)->id == ROOT_MEMORY)
            run_forget_memory(run, call);
    EACH (cell, summary->writes) {
        Lvalue target = bind(run, binders, *cell);
        if ((*cell)->id != ROOT_MEMORY)
            run_set_indexed(run, target.index, target.cell,
                            run_result(run, call, (*cell)->id, (*cell)->sort));
    }
    return true;
}
