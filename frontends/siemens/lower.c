// Lowers a routine instruction by instruction, and keeps its comments and empty lines.
#include "frontends/siemens/internal.h"

#include "ir/use.h"

#include <assert.h>

static void put_comment(StlLowerer *lowerer, const char *text, uint16_t flags) {
    lower_comment(lowerer->lowering, (Comment){text, flags});
}

void stl_close_if(StlLowerer *lowerer) {
    if (lowerer->after_if != NO_BLOCK)
        builder_enter(lowerer->builder, lowerer->after_if);
    lowerer->after_if = NO_BLOCK;
}

static const char *text_of(const StlLowerer *lowerer, uint32_t index) {
    return lowerer->program->reader->text(lowerer, index);
}

static void lower_other(StlLowerer *lowerer) {
    lowerer->program->reader->other(lowerer);
}

static void lower_action(StlLowerer *lowerer) {
    static void (*const by_group[])(StlLowerer *lowerer) = {
        [GROUP_CHECK] = stl_lower_logic,       [GROUP_BIT] = stl_lower_logic,
        [GROUP_BANK] = stl_drive_bank,         [GROUP_MOVE] = stl_lower_move,
        [GROUP_TRANSFER] = stl_lower_transfer, [GROUP_COMPUTE] = stl_lower_computation,
        [GROUP_ADDRESS] = stl_lower_address,   [GROUP_ZONE] = stl_lower_zone,
        [GROUP_JUMP] = stl_lower_jump,         [GROUP_CALL] = stl_lower_call,
        [GROUP_END] = stl_lower_end,           [GROUP_OTHER] = lower_other};
    StlAction action = stl_action(lowerer);
    StlGroup group = stl_group(action);
    assert(group != GROUP_LAYOUT);
    // Whatever else ends a logic string sets STA.
    if (stl_needs(lowerer, REGISTER_STA) && stl_actions[action].writes & REGISTER_FIRST &&
        group != GROUP_BANK)
        lowerer->registers.sta = build_bool(lowerer->builder, true);
    by_group[group](lowerer);
}

// Writes the empty line that is due, and the comment if there is one.
static void lead_with(StlLowerer *lowerer, const char *comment) {
    if (comment || lowerer->has_gap)
        put_comment(lowerer, comment, lowerer->has_gap ? COMMENT_SPACED : 0);
    lowerer->has_gap = false;
}

// The block's BE ends the search.
static bool is_empty_segment(const StlInstruction *heading) {
    const StlInstruction *next = heading + 1;
    while (stl_is_layout(next->operation.action) && next->operation.action != DO_SEGMENT &&
           !next->comment)
        next++;
    return next->operation.action == DO_SEGMENT ||
           (next->operation.action == DO_END && !next->comment);
}

// A segment's number leads back to the old listing, but only if the block has several.
static void lower_layout(StlLowerer *lowerer, const StlInstruction *instruction) {
    const char *text = instruction->comment;
    const char *word = lowerer->program->segment_word;
    if (instruction->operation.action == DO_SEGMENT && lowerer->has_segments &&
        (text || !is_empty_segment(instruction)))
        text = arena_format(lowerer->lowering->scratch, "%s %u%s%s", word ? word : "Network",
                            instruction->amount, text ? ": " : "", text ? text : "");
    // An empty line is kept where it parts two statements.
    lowerer->has_gap |=
        instruction->operation.action == DO_SEGMENT
            ? lowerer->previous != DO_NOTHING
            : instruction->operation.action == DO_BLANK &&
                  (stl_is_write(lowerer->previous) || stl_is_call(lowerer->previous) ||
                   lowerer->previous == DO_RETURN_IF);
    if (text)
        lead_with(lowerer, text);
}

// Comments between a jump and the next label are about what follows that label. So is a heading
// that stands right before one, unless the label is a loop's.
static uint32_t preamble_start(const StlLowerer *lowerer, uint32_t label) {
    const StlRoutine *routine = lowerer->routine;
    uint32_t start = label;
    for (uint32_t at = label; at-- && !routine->states[at].is_target;) {
        StlAction action = routine->code.items[at].operation.action;
        if (!stl_is_layout(action))
            break;
        if (!stl_is_reached(&routine->states[at]) ||
            (action == DO_SEGMENT && routine->states[label].last_jumper < label))
            start = at;
    }
    return start;
}

// Where the comments start that the next label takes; past the code if no label follows them.
static uint32_t next_preamble(const StlLowerer *lowerer) {
    const StlRoutine *routine = lowerer->routine;
    uint32_t at = lowerer->index + 1;
    while (!routine->states[at].is_target &&
           stl_is_layout(routine->code.items[at].operation.action))
        at++;
    return routine->states[at].is_target ? preamble_start(lowerer, at) : routine->code.count;
}

static void enter_label(StlLowerer *lowerer, uint32_t index) {
    stl_enter_label(lowerer);
    stl_finish_edge(lowerer);
    lowerer->operands.count = 0;
    lowerer->previous = DO_JUMP;
    lowerer->has_gap = false;
    for (uint32_t i = preamble_start(lowerer, index); i < index; i++)
        lower_layout(lowerer, &lowerer->routine->code.items[i]);
}

static void lower_instruction(StlLowerer *lowerer, uint32_t index) {
    const StlInstruction *instruction = lowerer->instruction;
    StlAction action = instruction->operation.action;
    bool is_empty = (action == DO_NOTHING || action == DO_BLANK) && !instruction->comment;
    bool shares_if = action == DO_SET || action == DO_RESET || is_empty;
    if (!shares_if || lowerer->state->is_target)
        stl_close_if(lowerer);
    lowerer->builder->location = instruction->location;
    if (lowerer->state->is_target)
        enter_label(lowerer, index);
    if (stl_is_layout(action)) {
        if (lowerer->state->is_target || !index || !stl_is_layout(instruction[-1].operation.action))
            lowerer->preamble = next_preamble(lowerer);
        if (index < lowerer->preamble)
            lower_layout(lowerer, instruction);
        return;
    }
    lowerer->after = stl_live_after(lowerer->routine, index);
    // A call that waits for the next instruction takes its comment as an expression does.
    bool is_inner = stl_is_part_of_expression(action) || stl_drive_waits(lowerer);
    bool is_trailing = stl_is_write(action) && !is_inner;
    // Opening a data block leaves no statement for its comment to be about.
    const char *comment = instruction->comment && action == DO_OPEN_DATA
                              ? arena_format(lowerer->lowering->scratch, "%s: %s",
                                             text_of(lowerer, index), instruction->comment)
                              : instruction->comment;
    lowerer->has_gap &= action != DO_END && action != DO_JUMP && lowerer->after_if == NO_BLOCK;
    lead_with(lowerer, is_trailing || is_inner ? NULL : comment);
    if (stl_is_in_vain(lowerer->program, lowerer->routine, index))
        put_comment(lowerer,
                    arena_format(lowerer->lowering->scratch, NEVER_USED_PREFIX "%s",
                                 text_of(lowerer, index)),
                    0);
    Value first = lowerer->builder->body->quads.count;
    lower_action(lowerer);
    lowerer->previous = action;
    if (is_inner)
        stl_comment_on_operand(lowerer, first);
    else
        lowerer->operands.count = 0;
    if (instruction->comment && is_trailing)
        put_comment(lowerer, instruction->comment, COMMENT_TRAILING);
    // A set or reset opens its data block whatever the RLO is.
    if (instruction->opens && lowerer->after & REGISTER_DB) {
        stl_close_if(lowerer);
        lowerer->registers.db = stl_integer(lowerer, TYPE_INT, instruction->opens);
    }
}

// Unreachable code after this instruction is kept as a comment, which goes in front of it.
static void note_dead_code(StlLowerer *lowerer, uint32_t index) {
    const StlRoutine *routine = lowerer->routine;
    Buffer text = {0};
    uint32_t end = index + 1;
    while (end < routine->code.count && !stl_is_reached(&lowerer->routine->states[end]))
        end++;
    end = end < routine->code.count ? preamble_start(lowerer, end) : end;
    for (uint32_t at = index + 1; at < end; at++) {
        const StlInstruction *dead = &routine->code.items[at];
        bool is_code = !stl_is_layout(dead->operation.action) && dead->operation.action != DO_END;
        if (is_code || dead->comment)
            buffer_format(&text, "%s\n%s%s%s",
                          text.length ? "" : "Never reached:", is_code ? text_of(lowerer, at) : "",
                          is_code && dead->comment ? "  " : "", dead->comment ? dead->comment : "");
    }
    if (text.length) {
        stl_close_if(lowerer);
        put_comment(lowerer, buffer_text(&text), 0);
    }
    buffer_free(&text);
}

static void lower_entry(StlLowerer *lowerer) {
    stl_update_timers(lowerer);
    for (unsigned i = 0; i < REGISTER_COUNT; i++) {
        Variable *pin = stl_own_register_pin(lowerer, i, SECTION_INPUT);
        if (pin)
            stl_set_register(lowerer, i, build_read(lowerer->builder, pin));
    }
    lowerer->program->reader->enter(lowerer);
}

StlLowerer stl_lowerer(Lowering *lowering, const StlProgram *program, void *context) {
    return (StlLowerer){.lowering = lowering,
                        .builder = &lowering->builder,
                        .program = program,
                        .context = context,
                        .after_if = NO_BLOCK};
}

void stl_lower_routine(Lowering *lowering, const StlProgram *program, const StlRoutine *routine,
                       void *context) {
    StlLowerer lowerer = stl_lowerer(lowering, program, context);
    lowerer.routine = routine;
    lowerer.labels = NEW_ARRAY(lowering->scratch, StlLabel *, routine->code.count);
    lowerer.brackets = NEW_ARRAY(lowering->scratch, StlLogic, routine->code.count);
    EACH (instruction, routine->code)
        lowerer.has_segments |=
            instruction->operation.action == DO_SEGMENT && instruction->amount > 1;
    lowering->builder.location = lowering->pou->location;
    lower_entry(&lowerer);
    for (; lowerer.index < routine->code.count; lowerer.index++) {
        lowerer.instruction = &routine->code.items[lowerer.index];
        lowerer.state = &routine->states[lowerer.index];
        if (!stl_is_reached(lowerer.state))
            continue;
        stl_store_edge(&lowerer);
        note_dead_code(&lowerer, lowerer.index);
        lower_instruction(&lowerer, lowerer.index);
    }
}
