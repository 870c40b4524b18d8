// Lowers a diagram step by step in the order of its schedule, with its jumps, labels and comments.
#include "frontends/check/standard.h"
#include "frontends/network/internal.h"

// Jumps

static void run_exit(DiagramLowering *lowerer, const Element *exit) {
    Builder *builder = builder_of(lowerer);
    diagram_close_if(lowerer);
    // A jump without a wire or without a label has been reported already.
    if (!pin_is_used(pin_of(lowerer, exit->first_pin)) || lowerer->diagram->faults.count)
        return;
    Value condition = diagram_read_condition(lowerer, exit->first_pin);
    builder->location = exit->location;
    BlockId rest = condition ? build_if(builder, condition) : NO_BLOCK;
    Value end =
        exit->kind == ELEMENT_JUMP
            ? build_jump(builder, lower_jump_target(lowerer->lowering, exit->name, exit->location))
            : build_return(builder, NO_VALUE);
    if (exit->kind == ELEMENT_RETURN)
        builder_quad(builder, end)->flags |= QUAD_EXPLICIT;
    if (condition)
        builder_enter(builder, rest);
}

static void start_segment(DiagramLowering *lowerer) {
    lowerer->segment++;
    lowerer->epoch++;
}

void diagram_lower_step(DiagramLowering *lowerer, ElementId id) {
    const Element *element = element_of(lowerer, id);
    if (element_is_block(element)) {
        diagram_lower_block(lowerer, id);
    } else if (element_is_exit(element)) {
        run_exit(lowerer, element);
    } else if (element->kind == ELEMENT_LABEL) {
        diagram_close_if(lowerer);
        lower_label(lowerer->lowering, element->name, element->location);
        lower_comment(
            lowerer->lowering,
            (Comment){arena_format(lowerer->arena, "%s:", element->name->text), COMMENT_SPACED});
        start_segment(lowerer);
    } else if (element_is_sink(lowerer->diagram, element)) {
        diagram_store(lowerer, element->expression, element->first_pin);
    } else if (element->kind == ELEMENT_CONTACT && !lowerer->semantics->rereads_variables) {
        diagram_close_if(lowerer);
        diagram_read_output(lowerer, element->first_pin + 1);
    }
}

// Comments

static bool is_label(const DiagramLowering *lowerer, uint32_t step) {
    const Numbers *steps = &lowerer->schedule.steps;
    return step < steps->count && element_of(lowerer, steps->items[step])->kind == ELEMENT_LABEL;
}

// Returns whether the step starts a network that has a number.
static bool write_number(DiagramLowering *lowerer, uint32_t step) {
    const Schedule *schedule = &lowerer->schedule;
    const ElementId *steps = schedule->steps.items;
    if (!lowerer->network_numbers || step == schedule->steps.count)
        return false;
    ElementId network = schedule->networks[steps[step]];
    if (!lowerer->network_numbers[network] ||
        (step > 0 && network == schedule->networks[steps[step - 1]]))
        return false;
    const char *text = arena_format(lowerer->arena, "%s %u",
                                    lowerer->diagram->language == LANGUAGE_LD ? "Rung" : "Network",
                                    lowerer->network_numbers[network]);
    bool follows_label = is_label(lowerer, step) || (step > 0 && is_label(lowerer, step - 1));
    diagram_close_if(lowerer);
    lower_comment(lowerer->lowering, (Comment){text, step && !follows_label ? COMMENT_SPACED : 0});
    return true;
}

// Writes what stands above a step: an empty line between networks, the number, and comments.
static void write_captions(DiagramLowering *lowerer, uint32_t step, const Caption **next) {
    const Schedule *schedule = &lowerer->schedule;
    const ElementId *steps = schedule->steps.items;
    bool is_spaced = !write_number(lowerer, step) && step > 0 && !is_label(lowerer, step) &&
                     (step == schedule->steps.count ||
                      schedule->networks[steps[step]] != schedule->networks[steps[step - 1]]);
    for (; *next && *next != lowerer->captions.items + lowerer->captions.count &&
           (*next)->step == step;
         ++*next) {
        const Element *element = (*next)->element;
        diagram_close_if(lowerer);
        builder_of(lowerer)->location = element->location;
        lower_comment(lowerer->lowering,
                      (Comment){element->comment, is_spaced ? COMMENT_SPACED : 0});
        if ((*next)->is_close_call)
            lower_comment(lowerer->lowering,
                          (Comment){"plcc: this may be about a neighbour", COMMENT_TRAILING});
        is_spaced = false;
    }
    // A label brings its own empty line, and belongs to what follows it.
    if (is_spaced && step < schedule->steps.count && !is_label(lowerer, step - 1)) {
        diagram_close_if(lowerer);
        lower_comment(lowerer->lowering, (Comment){NULL, COMMENT_SPACED});
    }
}

// The whole diagram

void diagram_switch_body(DiagramLowering *lowerer, Lowering *lowering) {
    lowerer->lowering = lowering;
    start_segment(lowerer);
}

static void run_steps(DiagramLowering *lowerer, StepLowering *run) {
    const Caption *caption = lowerer->captions.items;
    bool writes_captions = !lowerer->is_trial && !lowerer->was_lowered;
    for (uint32_t i = 0; i <= lowerer->schedule.steps.count; i++) {
        // Before a label, they would end up in the code that a jump passes over.
        if (writes_captions && !is_label(lowerer, i))
            write_captions(lowerer, i, &caption);
        if (i == lowerer->schedule.steps.count)
            break;
        ElementId step = lowerer->schedule.steps.items[i];
        uint32_t reported = lowerer->lowering->diagnostics->list.count;
        builder_of(lowerer)->location = element_of(lowerer, step)->location;
        run(lowerer, step);
        if (writes_captions && is_label(lowerer, i))
            write_captions(lowerer, i, &caption);
        lowerer->has_run[step] = true;
        diagram_blame(lowerer->diagram, step, reported);
        lowerer->epoch += lowerer->semantics->rereads_variables || lowerer->has_read_back;
        lowerer->has_read_back = false;
    }
    diagram_close_if(lowerer);
}

// The trial
//
// Some wires need a variable before their type is known: a wire that is read before its function
// has run, and one whose type follows only from its uses. A diagram that may have such a wire is
// first lowered into a body that is thrown away.

// Whether a function's wires may need a variable, and their type may follow from their use alone.
static bool may_need_trial(DiagramLowering *lowerer, ElementId id) {
    const Element *block = element_of(lowerer, id);
    const Callee *callee = &block_state(lowerer, id)->callee;
    bool is_enabled = false;
    uint32_t wired_outputs = 0, outputs = 0;
    EACH_PIN (each, block) {
        const Pin *pin = pin_of(lowerer, each);
        is_enabled |= pin->role == PIN_ENABLE && pin_is_used(pin);
        outputs += pin->role == PIN_OUTPUT;
        wired_outputs += pin->role == PIN_OUTPUT && (pin->peer_count || pin->modifiers);
    }
    if (callee->standard)
        return wired_outputs && (lowerer->holds_all || lowerer->semantics->keeps_disabled_links ||
                                 (is_enabled && callee->standard->op == OP_MULTIPLEX));
    return callee->pou && callee->pou->kind != POU_BLOCK && pou_is_opaque(callee->pou) &&
           wired_outputs && (is_enabled || outputs > 1 || lowerer->holds_all);
}

static void note_types(DiagramLowering *lowerer, const Body *trial) {
    EACH (step, lowerer->schedule.steps) {
        if (!lowerer->blocks[*step])
            continue;
        lowerer->blocks[*step]->segment = 0;
        EACH_PIN (id, element_of(lowerer, *step)) {
            const Type *type = body_quad(trial, lowerer->pins[id].value)->type;
            if (is_definite_type(type) && !pin_is_input(pin_of(lowerer, id)))
                map_slot(lowerer->arena, &lowerer->types, id)->pointer = (void *)type;
            lowerer->pins[id].value = NO_VALUE;
        }
    }
}

static void add_holders(DiagramLowering *lowerer) {
    EACH (output, lowerer->wanted) {
        bool is_eno = pin_is_eno(lowerer->diagram, pin_of(lowerer, *output));
        const Type *fallback = type_basic(is_eno ? TYPE_BOOL : TYPE_INTEGER_LITERAL);
        MapValue *holder = map_slot(lowerer->arena, &lowerer->holders, *output);
        if (!holder->pointer)
            holder->pointer = diagram_new_variable(lowerer, *output, fallback, SECTION_LOCAL);
    }
}

// Finds the outputs that need a holder, and the types of those that may need any variable.
static void run_trial(DiagramLowering *lowerer, StepLowering *run) {
    bool is_needed = lowerer->schedule.reads_back;
    EACH (step, lowerer->schedule.steps)
        if (element_of(lowerer, *step)->kind == ELEMENT_BLOCK)
            is_needed |= may_need_trial(lowerer, *step);
    if (!is_needed)
        return;
    Diagnostics *diagnostics = lowerer->lowering->diagnostics;
    uint32_t reported = diagnostics->list.count;
    Body body = {0};
    Lowering inner = lowering_open(lowerer->lowering, &body);
    inner.must_guess = true;
    DiagramLowering trial = *lowerer;
    trial.is_trial = true;
    trial.warned = (Map){0};
    trial.has_run = NEW_ARRAY(lowerer->arena, bool, lowerer->diagram->elements.count);
    diagram_switch_body(&trial, &inner);
    run_steps(&trial, run);
    diagnostics_truncate(diagnostics, reported);
    lowerer->wanted = trial.wanted;
    lowerer->segment = trial.segment;
    lowerer->epoch = trial.epoch;
    note_types(lowerer, &body);
    add_holders(lowerer);
}

// Entry points

void diagram_lower_steps(DiagramLowering *lowerer, Lowering *lowering, StepLowering *run) {
    lowerer->lowering = lowering;
    if (!lowerer->was_lowered)
        run_trial(lowerer, run);
    diagram_switch_body(lowerer, lowering);
    run_steps(lowerer, run);
    if (!lowerer->was_lowered)
        diagram_list_unwired(lowerer);
    lowerer->was_lowered = true;
}

DiagramLowering *diagram_start_lowering(Lowering *lowering, const Diagram *diagram) {
    Arena *arena = lowering->scratch;
    DiagramLowering *lowerer = NEW(arena, DiagramLowering);
    *lowerer = (DiagramLowering){
        .lowering = lowering,
        .diagram = diagram,
        .semantics = &lowering->project->semantics,
        .arena = arena,
        .schedule = diagram_schedule(arena, diagram, &lowering->project->semantics),
        .pins = NEW_ARRAY(arena, PinState, diagram->pins.count),
        .blocks = NEW_ARRAY(arena, BlockState *, diagram->elements.count),
        .has_run = NEW_ARRAY(arena, bool, diagram->elements.count)};
    lowerer->captions = diagram_captions(arena, diagram, &lowerer->schedule);
    lowerer->network_numbers = diagram_number_networks(arena, diagram, &lowerer->schedule);
    diagram_report_faults(lowerer);
    return lowerer;
}

static void lower_diagram(Lowering *lowering, const void *data) {
    diagram_lower_steps(diagram_start_lowering(lowering, data), lowering, diagram_lower_step);
}

BodySyntax diagram_body(const Diagram *diagram) {
    return (BodySyntax){.language = diagram->language,
                        .lower = lower_diagram,
                        .fill_view = diagram_fill_view,
                        .data = diagram};
}

const Diagram *body_diagram(const BodySyntax *body) {
    return body->lower == lower_diagram ? body->data : NULL;
}
