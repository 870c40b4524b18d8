// Gives an automaton Boolean inputs and outputs, and says where they only approximate the program.
#include "analysis/explore/automaton.h"

#include <string.h>

enum {
    MOST_VALUES_NAMED = 16, // an integer output that has more is shown as its bits
    MOST_LISTED = 8
};

// Inputs

bool *automaton_tested_conditions(Automaton *automaton, Arena *arena) {
    const Conditions *conditions = &automaton->model.conditions;
    bool *is_tested = NEW_ARRAY(arena, bool, conditions->list.count + 1);
    Arena scratch = {0};
    VECTOR(bool) is_seen = {0};
    VECTOR(Guard) stack = {0};
    const GuardDraft *drafts = guards_drafts(conditions->guards);
    EACH (move, automaton->moves) {
        Guard rest = move->guard;
        for (; guard_is_draft(rest); rest = drafts[rest - FIRST_DRAFT].rest)
            is_tested[drafts[rest - FIRST_DRAFT].variable] = true;
        PUSH(&scratch, stack, rest);
        while (stack.count) {
            Guard guard = POP(stack);
            while (is_seen.count <= (uint32_t)guard)
                PUSH(&scratch, is_seen, is_seen.count <= GUARD_TRUE);
            if (is_seen.items[guard])
                continue;
            is_seen.items[guard] = true;
            GuardNode node = guard_node(conditions->guards, guard);
            is_tested[node.variable] = true;
            PUSH(&scratch, stack, node.branches[0]);
            PUSH(&scratch, stack, node.branches[1]);
        }
    }
    arena_free(&scratch);
    return is_tested;
}

static int compare_conditions(const void *left, const void *right) {
    const Condition *a = *(const Condition *const *)left;
    const Condition *b = *(const Condition *const *)right;
    if ((a->kind == CONDITION_OTHER) != (b->kind == CONDITION_OTHER))
        return a->kind == CONDITION_OTHER ? 1 : -1;
    if (a->kind == CONDITION_OTHER)
        return COMPARE(a, b);
    const Quantity *first = a->quantity;
    const Quantity *second = b->quantity;
    if (first == second)
        return a->rank != b->rank ? COMPARE(a->rank, b->rank) : COMPARE(a, b);
    if (first->order != second->order)
        return COMPARE(first->order, second->order);
    int order = first->kind == QUANTITY_INPUT ? strverscmp(first->name, second->name) : 0;
    return order ? order : COMPARE(first->term, second->term);
}

// Names head columns, so no two may be alike.
static void name_columns(Automaton *automaton) {
    Arena *arena = &automaton->arena;
    Names names = {0};
    Map uses = {0};
    EACH (column, automaton->columns) {
        Condition *condition = &automaton->model.conditions.list.items[*column];
        uint64_t use =
            ++map_slot(arena, &uses, (uintptr_t)name_of(&names, condition->name)->key)->number;
        if (use > 1) {
            condition->name = arena_format(arena, "%s(%u)", condition->name, (unsigned)use);
            condition->denial = arena_format(arena, "!%s", condition->name);
        }
        PUSH(arena, automaton->inputs, condition->name);
    }
    names_free(&names);
}

// A BOOL input has its column even if nothing depends on it.
static void find_columns(Automaton *automaton) {
    Arena *arena = &automaton->arena;
    Conditions *conditions = &automaton->model.conditions;
    EACH (quantity, conditions->quantities)
        if ((*quantity)->kind == QUANTITY_INPUT && conditions->list.count < GUARD_VARIABLES &&
            sort_is(term_sort(conditions->terms, (*quantity)->term), CLASS_BOOL))
            conditions_compare(conditions, *quantity, CONDITION_FLAG, true);
    conditions_possible(conditions);
    const bool *is_tested = automaton_tested_conditions(automaton, arena);
    VECTOR(const Condition *) shown = {0};
    EACH (condition, conditions->list)
        if (is_tested[condition - conditions->list.items] ||
            (condition->kind == CONDITION_FLAG && condition->quantity->kind == QUANTITY_INPUT))
            PUSH(arena, shown, condition);
    SORT(shown, compare_conditions);
    automaton->column_of = NEW_ARRAY(arena, uint32_t, conditions->list.count + 1);
    EACH (condition, shown) {
        uint32_t variable = (uint32_t)(*condition - conditions->list.items);
        automaton->column_of[variable] = automaton->columns.count;
        PUSH(arena, automaton->columns, variable);
    }
}

// Outputs

Term automaton_output(const Automaton *automaton, uint32_t response, const StateField *field) {
    StateField shifted = {.word = field->word - automaton->model.state_words, .mask = field->mask};
    return state_field_get(&shifted, rows_get(&automaton->responses, response).items);
}

const char *automaton_output_text(Automaton *automaton, const StateField *field, Term value) {
    if (value == NO_TERM)
        return "any";
    if (value == TERM_TRUE || value == TERM_FALSE)
        return value == TERM_TRUE ? "1" : "0";
    return spell_value(&automaton->arena, field->type,
                       term_node(automaton->model.conditions.terms, value).constant);
}

static void add_output_signal(Automaton *automaton, OutputSignal signal, const char *suffix) {
    Arena *arena = &automaton->arena;
    PUSH(arena, automaton->output_signals, signal);
    PUSH(arena, automaton->outputs,
         arena_format(arena, "%s%s", spell_name(arena, signal.field->name), suffix));
}

static void add_output_signals(Automaton *automaton, StateField *field) {
    Arena *arena = &automaton->arena;
    const Terms *terms = automaton->model.conditions.terms;
    Map seen = {0};
    TermList values = {0};
    uint64_t bits = 0;
    for (uint32_t response = 0; response < rows_count(&automaton->responses); response++) {
        Term value = automaton_output(automaton, response, field);
        if (!map_slot(arena, &seen, value)->number++)
            PUSH(arena, values, value);
        bits |= term_node(terms, value).constant.bits;
    }
    field->was_untracked = map_find(&seen, NO_TERM);
    bool has_bits = values.count > MOST_VALUES_NAMED && type_is(field->type, CLASS_WHOLE);
    for (unsigned bit = 0; has_bits && bit < type_resolve(field->type)->bits && bits >> bit; bit++)
        add_output_signal(automaton, (OutputSignal){field, .mask = UINT64_C(1) << bit},
                          arena_format(arena, ".%u", bit));
    EACH (value, values)
        if (!has_bits || !*value)
            add_output_signal(
                automaton, (OutputSignal){.field = field, .value = *value},
                arena_format(arena, "=%s", automaton_output_text(automaton, field, *value)));
}

bool automaton_output_is_on(const Automaton *automaton, uint32_t response, uint32_t index) {
    const OutputSignal *signal = &automaton->output_signals.items[index];
    Term value = automaton_output(automaton, response, signal->field);
    if (!signal->mask)
        return value == signal->value;
    return term_node(automaton->model.conditions.terms, value).constant.bits & signal->mask;
}

// Abstractions

typedef enum Abstraction {
    ABSTRACT_RANGES,
    ABSTRACT_TIMERS,
    ABSTRACT_UNTRACKED,
    ABSTRACT_FOREIGN,
    ABSTRACT_FORMULAS,
    ABSTRACT_OUTPUTS,
    ABSTRACTION_COUNT
} Abstraction;

static const char *const explanations[ABSTRACTION_COUNT] = {
    "analogue inputs are abstracted to the ranges that the program tells apart",
    "timers are abstracted to inputs that say whether their time has passed",
    "tests of variables whose values are not tracked are abstracted to inputs",
    "the clock and the results of missing blocks are abstracted to inputs",
    "tests that are not plain ranges are abstracted to independent inputs",
    "outputs whose values are not tracked are abstracted to 'any'",
};

static const Abstraction abstraction_of[] = {[QUANTITY_INPUT] = ABSTRACT_RANGES,
                                             [QUANTITY_TIMER] = ABSTRACT_TIMERS,
                                             [QUANTITY_UNTRACKED] = ABSTRACT_UNTRACKED,
                                             [QUANTITY_FOREIGN] = ABSTRACT_FOREIGN};

static void explain(Automaton *automaton, Abstraction abstraction, Signals names) {
    Buffer text = {0};
    buffer_put(&text, explanations[abstraction]);
    for (uint32_t i = 0; i < names.count && i < MOST_LISTED; i++)
        buffer_format(&text, "%s %s", i ? "," : ":", names.items[i]);
    if (names.count > MOST_LISTED)
        buffer_format(&text, " and %u more", names.count - MOST_LISTED);
    PUSH(&automaton->arena, automaton->abstractions, buffer_finish(&text, &automaton->arena));
}

static void find_abstractions(Automaton *automaton) {
    Arena *arena = &automaton->arena;
    Signals names[ABSTRACTION_COUNT] = {0};
    EACH (column, automaton->columns) {
        const Condition *condition = &automaton->model.conditions.list.items[*column];
        if (condition->kind == CONDITION_OTHER)
            PUSH(arena, names[ABSTRACT_FORMULAS], condition->name);
        else if (condition->kind != CONDITION_FLAG || condition->quantity->kind != QUANTITY_INPUT)
            PUSH(arena, names[abstraction_of[condition->quantity->kind]], condition->name);
    }
    EACH (field, automaton->model.outputs)
        if (field->was_untracked)
            PUSH(arena, names[ABSTRACT_OUTPUTS], spell_name(arena, field->name));
    for (Abstraction abstraction = 0; abstraction < ABSTRACTION_COUNT; abstraction++)
        if (names[abstraction].count)
            explain(automaton, abstraction, names[abstraction]);
}

void automaton_name_signals(Automaton *automaton) {
    find_columns(automaton);
    name_columns(automaton);
    EACH (field, automaton->model.outputs)
        if (field->mask)
            add_output_signal(automaton, (OutputSignal){.field = field, .value = TERM_TRUE}, "");
        else
            add_output_signals(automaton, field);
    find_abstractions(automaton);
}
