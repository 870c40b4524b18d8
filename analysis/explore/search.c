// Finds the reachable states. In each, the inputs are split only as far as the next state and the
// outputs tell them apart, so the work follows the number of moves and not that of input vectors.
//
// For `motor := (motor OR start) AND NOT stop`, with motor off the circuit gives the next motor the
// guard `start & !stop`. That is one choice and so two moves, to motor on under that guard and to
// motor off under its opposite. With motor on the guard is `!stop`, and no new state turns up.
#include "analysis/explore/automaton.h"

#include <string.h>

enum {
    MOST_WORDS = 64 * 1024 * 1024, // of all situations, or all responses
    MOST_ENUMERATED = 64,          // values of an input that is stored or put out
    MOST_COUNTED = 64,             // computed values of one variable, where steps are shown
    MANY_MOVES = 1 << 14,          // from which on guards are drafts where they can be
    WORK_BETWEEN_REPORTS = 1 << 20
};

// A field whose next value depends on the inputs.
typedef struct Choice {
    const StateField *field;
    Guard guard;       // of a BOOL: its guard or the opposite, whichever has the lower number
    bool is_inverted;  // `guard` is the opposite
    uint32_t variable; // that the guard tests first
    Cases cases;       // of anything else
} Choice;

// A choice being made, together with those after it that have the same guard.
typedef struct Level {
    uint32_t choice, option;
    Guard guard;
} Level;

typedef struct Search {
    Arena arena;
    Automaton *automaton;
    Model *model;
    Guards *guards;
    uint32_t width; // of a situation
    uint32_t *row, *normalised;
    uint32_t own_response;    // of the state being expanded, where steps are shown
    Numbers latest_responses; // by target
    VECTOR(Choice) choices;
    VECTOR(Level) levels;
    bool makes_drafts; // for the state being expanded
    Map stored_forms;  // a value to its stored_form
    Map values_seen;   // a field's word and a value
    uint32_t *counts;  // of those, by word
    uint64_t work;
    bool must_restart; // a variable is now tracked differently, so the states found are stale
    const char *failure;
} Search;

// Values

static int compare_elements(const void *a, const void *b) {
    return COMPARE(((const Case *)a)->value, ((const Case *)b)->value);
}

static Term stored_form(Search *search, Term value);

// Puts an array's writes in the order of their indices, each once, so that equal arrays are equal
// terms.
static Term stored_form_of_array(Search *search, Term array) {
    Terms *terms = search->model->conditions.terms;
    Map elements = {0};
    Cases indices = {0};
    TermNode node = term_node(terms, array);
    for (; node.op == TERM_WRITE; node = term_node(terms, array = node.operands[0])) {
        if (!term_is(terms, node.operands[1], OP_CONSTANT))
            return NO_TERM;
        if (map_find(&elements, node.operands[1]))
            continue;
        map_slot(&search->arena, &elements, node.operands[1])->number = node.operands[2];
        PUSH(&search->arena, indices, (Case){.value = node.operands[1]});
    }
    if (node.op != TERM_FILL)
        return NO_TERM;
    SORT(indices, compare_elements);
    EACH (index, indices) {
        Term element = stored_form(search, term_image(&elements, index->value));
        if (!element)
            return NO_TERM;
        if (element != node.operands[0])
            array = term_write(terms, array, index->value, element);
    }
    return array;
}

// The value depends on inputs and is stored. Those of the inputs that have few values are from now
// on followed one value at a time.
static void enumerate_inputs(Search *search, Term value) {
    Conditions *conditions = &search->model->conditions;
    Quantities mentioned = conditions_mentioned(conditions, &search->arena, value);
    EACH (each, mentioned) {
        Quantity *quantity = *each;
        if (quantity->kind == QUANTITY_INPUT && quantity_is_ordered(quantity) &&
            quantity->highest - quantity->lowest < MOST_ENUMERATED && !quantity->is_enumerated &&
            term_is(conditions->terms, quantity->term, TERM_SYMBOL) &&
            !term_sort(conditions->terms, quantity->term).rank)
            search->must_restart = quantity->is_enumerated = true;
    }
}

// What a field holds for a value: the value if it is known, and otherwise NO_TERM.
static Term stored_form(Search *search, Term value) {
    Terms *terms = search->model->conditions.terms;
    if (term_is(terms, value, OP_CONSTANT) || term_is(terms, value, TERM_ELAPSED))
        return value;
    const MapValue *known = map_find(&search->stored_forms, value);
    if (known)
        return (Term)known->number;
    Term result = term_sort(terms, value).rank ? stored_form_of_array(search, value) : NO_TERM;
    if (!result)
        enumerate_inputs(search, value);
    map_slot(&search->arena, &search->stored_forms, value)->number = result;
    return result;
}

// Choices

static Cases stored_form_of_cases(Search *search, const StateField *field, Cases cases,
                                  Arena *scratch) {
    Terms *terms = search->model->conditions.terms;
    Cases settled = {0};
    EACH (each, cases) {
        Term value = field->is_dropped ? NO_TERM : stored_form(search, each->value);
        if (!field->before && value && term_is(terms, value, TERM_ELAPSED))
            value = NO_TERM;
        uint32_t i = 0;
        while (i < settled.count && settled.items[i].value != value)
            i++;
        if (i == settled.count)
            PUSH(scratch, settled, (Case){GUARD_FALSE, value});
        settled.items[i].guard = guard_or(search->guards, settled.items[i].guard, each->guard);
    }
    return settled;
}

static void add_choices(Search *search, StateFields fields, Arena *scratch) {
    const Circuit *circuit = &search->model->circuit;
    EACH (field, fields) {
        const Gate *gate = &circuit->gates.items[field->after];
        if (gate->is_truth && gate->truth <= GUARD_TRUE) {
            state_field_set(field, search->row, gate->truth ? TERM_TRUE : TERM_FALSE);
            continue;
        }
        Choice choice = {.field = field};
        if (gate->is_truth) {
            Guard opposite = guard_not(search->guards, gate->truth);
            choice.is_inverted = opposite < gate->truth;
            choice.guard = choice.is_inverted ? opposite : gate->truth;
            choice.variable = guard_node(search->guards, gate->truth).variable;
        } else {
            choice.cases =
                stored_form_of_cases(search, field, circuit_cases(circuit, gate), scratch);
        }
        if (choice.cases.count == 1)
            state_field_set(field, search->row, choice.cases.items[0].value);
        else
            PUSH(&search->arena, search->choices, choice);
    }
}

// Late variables come first, since a BDD grows most cheaply at its top.
static int compare_choices(const void *left, const void *right) {
    const Choice *a = left;
    const Choice *b = right;
    if (a->variable != b->variable)
        return COMPARE(b->variable, a->variable);
    if (a->guard != b->guard)
        return COMPARE(a->guard, b->guard);
    return a->field->word != b->field->word ? COMPARE(a->field->word, b->field->word)
                                            : COMPARE(a->field->mask, b->field->mask);
}

// As where parallel branches wait for an input each. Every combination of those is a move.
static bool are_single_inputs(const Search *search) {
    EACH (choice, search->choices)
        if (choice->guard != guard_literal(search->guards, choice->variable, true))
            return false;
    return true;
}

// Sets the row for the level's next option. Returns its guard and the choice that follows.
static Level take_option(Search *search, Level *level) {
    const Choice *choices = search->choices.items;
    const Choice *first = &choices[level->choice];
    uint32_t option = level->option++;
    Level next = {.choice = level->choice};
    if (!first->guard) {
        state_field_set(first->field, search->row, first->cases.items[option].value);
        next.guard = guard_and(search->guards, level->guard, first->cases.items[option].guard);
        next.choice++;
        return next;
    }
    if (search->makes_drafts)
        next.guard = guard_draft(search->guards, first->variable, !option, level->guard);
    else
        next.guard =
            (option ? guard_unless : guard_and)(search->guards, level->guard, first->guard);
    for (; next.choice < search->choices.count && choices[next.choice].guard == first->guard;
         next.choice++)
        state_field_set(choices[next.choice].field, search->row,
                        choices[next.choice].is_inverted == option ? TERM_TRUE : TERM_FALSE);
    return next;
}

// States

// Where steps are shown, a variable that keeps taking new values is no longer tracked.
static void count_values(Search *search, StateFields fields, const uint32_t *row) {
    EACH (field, fields) {
        if (field->mask)
            continue;
        Term value = row[field->word];
        if (value < search->model->last_written ||
            map_slot(&search->arena, &search->values_seen, (uint64_t)field->word << 32 | value)
                ->number++)
            continue;
        if (++search->counts[field->word] > MOST_COUNTED)
            search->must_restart = field->is_dropped = true;
    }
}

static uint32_t add_situation(Search *search) {
    Rows *situations = &search->automaton->situations;
    uint32_t *row = memcpy(search->normalised, search->row, search->width * sizeof *row);
    timers_normalise(search->model, row);
    uint32_t known = rows_count(situations);
    uint32_t index = rows_intern(situations, row, search->width);
    if (index == known && search->automaton->options.model.shows_steps) {
        count_values(search, search->model->state, row);
        count_values(search, search->model->outputs, row);
    }
    return index;
}

static uint32_t add_response(Search *search) {
    const Model *model = search->model;
    return rows_intern(&search->automaton->responses, search->row + model->state_words,
                       model->words - model->state_words);
}

// Outputs mostly follow from the state, so the response is likely to be the last one that came with
// this target.
static uint32_t add_response_on_way_to(Search *search, uint32_t target) {
    const Model *model = search->model;
    Numbers *latest = &search->latest_responses;
    while (latest->count <= target)
        PUSH(&search->arena, *latest, UINT32_MAX);
    if (!rows_hold_at(&search->automaton->responses, latest->items[target],
                      search->row + model->state_words, model->words - model->state_words))
        latest->items[target] = add_response(search);
    return latest->items[target];
}

// Whether the states still to be expanded would, at the rate so far, pass the limit by far.
static bool is_hopeless(const Automaton *automaton) {
    uint64_t moves = automaton->moves.count;
    uint64_t most = automaton->options.most_transitions;
    return moves > most / 16 &&
           moves * rows_count(&automaton->situations) / automaton->first_move.count > most * 4;
}

static bool is_over_budget(const Search *search) {
    const Automaton *automaton = search->automaton;
    return rows_count(&automaton->situations) > automaton->options.most_states ||
           automaton->moves.count > automaton->options.most_transitions || is_hopeless(automaton) ||
           automaton->situations.words.count > MOST_WORDS ||
           automaton->responses.words.count > MOST_WORDS;
}

static void add_moves(Search *search, Guard possible) {
    Automaton *automaton = search->automaton;
    search->makes_drafts =
        automaton->moves.count >= MANY_MOVES && possible == GUARD_TRUE && are_single_inputs(search);
    search->levels.count = 0;
    PUSH(&search->arena, search->levels, (Level){.guard = possible});
    while (search->levels.count) {
        Level *level = &LAST(search->levels);
        if (level->choice == search->choices.count) {
            uint32_t target = add_situation(search);
            uint32_t response = automaton->options.model.shows_steps
                                    ? search->own_response
                                    : add_response_on_way_to(search, target);
            PUSH(&automaton->arena, automaton->moves,
                 (Move){POP(search->levels).guard, response, target});
            if (is_over_budget(search))
                return;
            continue;
        }
        const Choice *choice = &search->choices.items[level->choice];
        if (level->option == (choice->guard ? 2 : choice->cases.count)) {
            search->levels.count--;
            continue;
        }
        Level next = take_option(search, level);
        if (next.guard)
            PUSH(&search->arena, search->levels, next);
    }
}

static void run_circuit(Search *search, uint32_t state) {
    Model *model = search->model;
    memcpy(search->row, rows_get(&search->automaton->situations, state).items,
           search->width * sizeof *search->row);
    EACH (field, model->state) {
        Gate *gate = &model->circuit.gates.items[field->before];
        Term value = state_field_get(field, search->row);
        gate->given = value ? value : gate->term;
    }
    circuit_run(&model->circuit);
}

static void expand(Search *search, uint32_t state, Arena *scratch) {
    Automaton *automaton = search->automaton;
    Model *model = search->model;
    run_circuit(search, state);
    if (automaton->options.model.shows_steps)
        search->own_response = add_response(search);
    Guard possible = conditions_possible(&model->conditions);
    const Gate *gates = model->circuit.gates.items;
    automaton->may_fault |= guard_and(search->guards, gates[model->faults].truth, possible) != 0;
    if (guard_and(search->guards, gates[model->unfinished].truth, possible))
        search->failure = "a loop may need more than 64 passes";
    if (model->conditions.failure)
        search->failure = model->conditions.failure;
    search->choices.count = 0;
    add_choices(search, model->state, scratch);
    add_choices(search, model->outputs, scratch);
    SORT(search->choices, compare_choices);
    if (!search->failure)
        add_moves(search, possible);
    PUSH(&automaton->arena, automaton->first_move, automaton->moves.count);
    if (guards_overflowed(search->guards))
        search->failure = "its guards are too complicated";
}

static void start_from_row(Search *search) {
    Automaton *automaton = search->automaton;
    rows_clear(&automaton->situations);
    rows_clear(&automaton->responses);
    automaton->moves.count = automaton->first_move.count = 0;
    PUSH(&automaton->arena, automaton->first_move, 0);
    add_situation(search);
}

// If a chart's first scan only runs the actions of its initial steps, the machine starts after it.
static void skip_start_up(Search *search) {
    const Automaton *automaton = search->automaton;
    if (automaton->moves.count != 1)
        return;
    const uint32_t *before = rows_get(&automaton->situations, 0).items;
    const uint32_t *after = rows_get(&automaton->situations, LAST(automaton->moves).target).items;
    EACH (step, search->model->steps) {
        const StateField *activity = &search->model->state.items[step->activity];
        if (state_field_get(activity, before) != state_field_get(activity, after))
            return;
    }
    memcpy(search->row, after, search->width * sizeof *after);
    start_from_row(search);
}

static void set_initial(Search *search, StateFields fields) {
    EACH (field, fields)
        state_field_set(field, search->row,
                        field->is_dropped || !field->initial ? NO_TERM
                                                             : stored_form(search, field->initial));
}

static void report_progress(Search *search) {
    const Automaton *automaton = search->automaton;
    uint32_t done = automaton_state_count(automaton);
    if (done)
        search->work +=
            search->model->circuit.gates.count + automaton_moves(automaton, done - 1).count;
    if (search->work < WORK_BETWEEN_REPORTS || !automaton->options.progress)
        return;
    search->work = 0;
    automaton->options.progress(done, rows_count(&automaton->situations),
                                automaton->options.context);
}

static void search_once(Search *search) {
    Automaton *automaton = search->automaton;
    Arena scratch = {0};
    set_initial(search, search->model->state);
    set_initial(search, search->model->outputs);
    start_from_row(search);
    if (automaton->options.model.shows_steps) {
        expand(search, 0, &scratch);
        skip_start_up(search);
    }
    while (automaton_state_count(automaton) < rows_count(&automaton->situations) &&
           !search->failure && !search->must_restart && !is_over_budget(search)) {
        expand(search, automaton_state_count(automaton), &scratch);
        arena_reset(&scratch);
        report_progress(search);
    }
    arena_free(&scratch);
    Guard possible = conditions_possible(&search->model->conditions);
    EACH (move, automaton->moves)
        move->guard = guard_within(search->guards, move->guard, possible);
}

// The time of an inactive step is forgotten, unless that turns out to matter.
static void keep_times_that_matter(Search *search) {
    Model *model = search->model;
    if (!model->timers.count)
        return;
    const bool *is_tested = automaton_tested_conditions(search->automaton, &search->arena);
    Map tested = {0};
    for (uint32_t i = 0; i < model->conditions.list.count; i++) {
        const Quantity *quantity = model->conditions.list.items[i].quantity;
        if (is_tested[i] && quantity)
            map_slot(&search->arena, &tested, quantity->term);
    }
    EACH (step, model->steps)
        if (step->timer && !step->keeps_time &&
            map_find(&tested,
                     model->circuit.gates.items[model->state.items[step->time].before].term))
            search->must_restart = step->keeps_time = true;
}

bool automaton_search(Automaton *automaton) {
    Model *model = &automaton->model;
    Search search = {.automaton = automaton,
                     .model = model,
                     .guards = model->conditions.guards,
                     .width =
                         automaton->options.model.shows_steps ? model->words : model->state_words};
    search.row = NEW_ARRAY(&search.arena, uint32_t, model->words + 1);
    search.normalised = NEW_ARRAY(&search.arena, uint32_t, model->words + 1);
    search.counts = NEW_ARRAY(&search.arena, uint32_t, model->words + 1);
    do {
        search.must_restart = model->conditions.has_new_marks = automaton->may_fault = false;
        search_once(&search);
        if (!search.must_restart && !is_over_budget(&search))
            keep_times_that_matter(&search);
    } while (!search.failure && (search.must_restart || model->conditions.has_new_marks));
    if (!search.failure && is_over_budget(&search))
        search.failure = automaton_explain_size(automaton);
    arena_free(&search.arena);
    return !search.failure || automaton_give_up(automaton, search.failure);
}
