// Walks through a diagram in two orders, noting which write each read sees, and compares the notes.
#include "frontends/network/divergence.h"

enum {
    VISITS_PER_ELEMENT = 16
};

// The writers that an element saw first and last. A sink's `last` is its variable's final writer.
typedef struct Seen {
    ElementId first, last;
    uint32_t step; // from 1, in which it was last read
} Seen;

typedef struct Rehearsal {
    Arena *arena;
    const Diagram *diagram;
    bool rereads;
    Map writers; // a variable's key to the element that wrote it last
    Seen *seen;
    Numbers stack;
    uint64_t visits_left;
} Rehearsal;

// The same for the same path of names; an array counts as one variable.
static uint64_t variable_key(const Expression *path) {
    uint64_t key = 0;
    for (; path; path = path->left)
        key = path->name ? hash_mix(key, (uintptr_t)path->name->key) : 0;
    return key >> 1;
}

static ElementId writer_of(const Rehearsal *rehearsal, const Expression *path) {
    for (; path && path->kind != EXPRESSION_LITERAL; path = path->left) {
        const MapValue *writer = map_find(&rehearsal->writers, variable_key(path));
        if (writer)
            return (ElementId)writer->number;
    }
    return NO_ELEMENT;
}

static void read_sources(Rehearsal *rehearsal, ElementId reader, uint32_t step) {
    const Diagram *diagram = rehearsal->diagram;
    Peers each = element_sources(diagram, diagram_element(diagram, reader));
    for (; each.next != each.end && rehearsal->visits_left; each.next++, rehearsal->visits_left--) {
        const Element *source = pin_element(diagram, *each.next);
        Seen *seen = &rehearsal->seen[element_id(diagram, source)];
        bool is_fresh = rehearsal->rereads || source->kind == ELEMENT_READ_WRITE;
        if (element_is_block(source) || (is_fresh ? seen->step == step : seen->step != 0))
            continue;
        if (source->kind != ELEMENT_COIL)
            seen->last = writer_of(rehearsal, source->expression);
        seen->first = seen->step ? seen->first : seen->last;
        seen->step = step;
        if (element_is_relay(source))
            PUSH(rehearsal->arena, rehearsal->stack, element_id(diagram, source));
    }
}

static bool writes_variable(const Diagram *diagram, const Element *element) {
    return element->kind != ELEMENT_EXECUTE && element->expression &&
           (element_is_block(element) || element_is_sink(diagram, element));
}

// NULL if it takes too long.
static const Seen *rehearse(Arena *arena, const Diagram *diagram, Numbers steps, bool rereads) {
    Rehearsal rehearsal = {.arena = arena,
                           .diagram = diagram,
                           .rereads = rereads,
                           .seen = NEW_ARRAY(arena, Seen, diagram->elements.count),
                           .visits_left = VISITS_PER_ELEMENT * (uint64_t)diagram->pins.count};
    for (uint32_t i = 0; i < steps.count; i++) {
        const Element *element = diagram_element(diagram, steps.items[i]);
        read_sources(&rehearsal, steps.items[i], i + 1);
        while (rehearsal.stack.count)
            read_sources(&rehearsal, POP(rehearsal.stack), i + 1);
        if (writes_variable(diagram, element))
            map_slot(arena, &rehearsal.writers, variable_key(element->expression))->number =
                steps.items[i];
    }
    EACH (step, steps) {
        const Element *element = diagram_element(diagram, *step);
        if (element->kind == ELEMENT_WRITE || element->kind == ELEMENT_COIL)
            rehearsal.seen[*step].last = writer_of(&rehearsal, element->expression);
    }
    return rehearsal.visits_left ? rehearsal.seen : NULL;
}

ElementId diagram_find_divergence(const Diagram *diagram, const Schedule *schedule,
                                  const Semantics *semantics) {
    Arena arena = {0};
    Semantics by_sink = *semantics;
    by_sink.diagram_order = DIAGRAM_ORDER_BY_SINK;
    const Seen *ours = rehearse(&arena, diagram, schedule->steps, semantics->rereads_variables);
    const Seen *theirs =
        rehearse(&arena, diagram, diagram_schedule(&arena, diagram, &by_sink).steps, true);
    const Element *topmost = NULL;
    for (ElementId id = 1; ours && theirs && id < diagram->elements.count; id++) {
        const Element *element = diagram_element(diagram, id);
        bool differs = ours[id].first != theirs[id].first || ours[id].last != theirs[id].last;
        if (differs && (!topmost || element_compare(element, topmost) < 0))
            topmost = element;
    }
    arena_free(&arena);
    return topmost ? element_id(diagram, topmost) : NO_ELEMENT;
}
