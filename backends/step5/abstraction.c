// Builds the abstraction of a routine: its labels, jumps, calls and ends.
#include "backends/step5/abstractor.h"

static const RegisterNames register_names[S5_DIALECT_COUNT] = {
    {{"AKKU1", "AKKU2", "AKKU3", "AKKU4"}, "VKE", "ERAB", "ODER", "ANZ1", "ANZ0"},
    {{"ACCU1", "ACCU2", "ACCU3", "ACCU4"}, "RLO", "ERAB", "ORBIT", "CC1", "CC0"}};

bool abstract_is_shown(const Project *project, const S5Routine *routine) {
    return routine->states && !routine->block->is_absent &&
           project_find_pou(project, routine->name);
}

const char *abstract_label(Arena *arena, const S5Routine *routine, uint32_t index) {
    const S5Instruction *instruction = &routine->block->code.items[index];
    return instruction->label ? instruction->label
                              : arena_format(arena, "%04X", instruction->address);
}

static AbstractNode *new_node(Abstractor *abstractor, AbstractNode node) {
    return arena_copy(abstractor->arena, &node, sizeof node);
}

const AbstractNode *abstract_actions(Abstractor *abstractor, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_format_list(abstractor->arena, format, arguments);
    va_end(arguments);
    return new_node(abstractor, (AbstractNode){.actions = text});
}

const AbstractNode *abstract_choice(Abstractor *abstractor, const char *condition,
                                    const AbstractNode *then, const AbstractNode *otherwise) {
    return new_node(abstractor,
                    (AbstractNode){.condition = condition, .then = then, .otherwise = otherwise});
}

void abstract_add(Abstractor *abstractor, const AbstractNode *node) {
    PUSH(abstractor->arena, abstractor->lines,
         (AbstractLine){.node = node, .index = abstractor->index});
}

void abstract_settle(Abstractor *abstractor, Pending *pending, const char *name, bool is_needed) {
    if (pending->text && pending->text != name && is_needed)
        abstract_add(abstractor, abstract_actions(abstractor, "%s = %s", name, pending->text));
    *pending = (Pending){0};
}

const char *abstract_operand(Abstractor *abstractor, S5Operand operand) {
    S5Dialect dialect = abstractor->routine->block->dialect;
    const char *text = operand.kind == S5_FORMAL
                           ? operand.name
                           : s5_operand_text(abstractor->arena, operand, dialect, "");
    if (!abstractor->instruction->is_indexed)
        return text;
    return operand.value ? arena_format(abstractor->arena, "%s[OR INDEX]", text)
                         : arena_format(abstractor->arena, "%s[INDEX]",
                                        s5_kinds[operand.kind].names[dialect]);
}

static bool may_change(const Abstractor *abstractor, const Pending *accu) {
    const S5Instruction *instruction = abstractor->instruction;
    if (!accu->text || s5_area(accu->source) == AREA_CONSTANTS || !accu->source.kind)
        return false;
    return instruction->is_indexed || instruction->operand.kind == S5_FORMAL ||
           accu->source.kind == S5_FORMAL || s5_overlap(accu->source, instruction->operand);
}

void abstract_before_write(Abstractor *abstractor) {
    if (abstractor->instruction->action == DO_TRANSFER &&
        (abstractor->after & REGISTERS_LOGIC || abstractor->brackets.count))
        abstract_settle_logic(abstractor, abstractor->after & REGISTER_RLO);
    if ((abstractor->after & REGISTERS_ACCU1 && may_change(abstractor, &abstractor->accus[0])) ||
        (abstractor->after & REGISTERS_ACCU1 << 1 && may_change(abstractor, &abstractor->accus[1])))
        abstract_settle_accus(abstractor, abstractor->after | abstractor->state->live);
}

// `first` is what holds on the way to a label that may be reached with the string open or ended.
static void settle(Abstractor *abstractor, S5Live needed, uint8_t first) {
    abstract_settle_accus(abstractor, needed);
    abstract_settle_logic(abstractor, needed);
    if (needed & REGISTER_FIRST && first != S5_EITHER)
        abstract_add(abstractor, abstract_actions(abstractor, "%s = %d", abstractor->names->first,
                                                  first == S5_NO));
}

static const char *call_text(Abstractor *abstractor) {
    const S5Call *call = abstractor->instruction->call;
    Buffer text = {0};
    buffer_format(&text, "Call %s", abstract_operand(abstractor, abstractor->instruction->operand));
    for (uint32_t i = 0; call && i < call->arguments.count; i++)
        buffer_format(&text, "%s%s = %s%s", i ? ", " : " (", call->arguments.items[i].name,
                      abstract_operand(abstractor, call->arguments.items[i].actual),
                      i + 1 == call->arguments.count ? ")" : "");
    return buffer_finish(&text, abstractor->arena);
}

static const char *code_condition(Abstractor *abstractor) {
    const RegisterNames *names = abstractor->names;
    Op op = abstractor->instruction->mnemonic->op;
    if (abstractor->instruction->action != DO_JUMP_ON_CODES)
        return abstractor->instruction->action == DO_JUMP_ON_OVERFLOW ? "OV = 1" : "OS = 1";
    if (op == OP_NOT_EQUAL)
        return arena_format(abstractor->arena, "%s <> %s", names->cc1, names->cc0);
    return arena_format(abstractor->arena, "%s = %d AND %s = %d", names->cc1, op == OP_GREATER,
                        names->cc0, op == OP_LESS);
}

// Each entry of the list is one word.
static const AbstractNode *jump_list(Abstractor *abstractor) {
    const AbstractNode *node = NULL;
    for (uint32_t target = abstractor->instruction->target; target > abstractor->index; target--)
        node = abstract_choice(
            abstractor, arena_format(abstractor->arena, "INDEX = %u", target - abstractor->index),
            new_node(abstractor, (AbstractNode){.exit = EXIT_JUMP, .target = target}), node);
    return node;
}

static void leave(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    S5Action action = instruction->action;
    bool is_on_rlo = action == DO_JUMP_IF || action == DO_CALL_IF || action == DO_RETURN_IF;
    const char *condition = is_on_rlo ? abstract_take_rlo(abstractor, false) : NULL;
    settle(abstractor,
           (s5_is_call(action) ? abstractor->state->live | abstractor->after : abstractor->after) &
               ~(S5Live)(is_on_rlo ? REGISTER_RLO : 0),
           s5_first_after(instruction, abstractor->state));
    abstractor->has_finished &= s5_is_jump(action);
    AbstractNode *taken = new_node(
        abstractor, (AbstractNode){.actions = s5_is_call(action) ? call_text(abstractor) : NULL,
                                   .exit = s5_is_jump(action)   ? EXIT_JUMP
                                           : s5_is_call(action) ? EXIT_NONE
                                                                : EXIT_END,
                                   .target = instruction->target});
    const AbstractNode *set = abstract_actions(abstractor, "%s = 1", abstractor->names->rlo);
    if (is_on_rlo)
        taken->actions = taken->actions ? arena_format(abstractor->arena, "%s AND %s", set->actions,
                                                       taken->actions)
                                        : set->actions;
    if (action == DO_JUMP_ON_STORED)
        taken->actions = "OS = 0";
    if (action >= DO_JUMP_ON_CODES && action <= DO_JUMP_ON_STORED)
        condition = code_condition(abstractor);
    abstract_add(abstractor,
                 action == DO_JUMP && instruction->is_indexed ? jump_list(abstractor)
                 : condition ? abstract_choice(abstractor, condition, taken, is_on_rlo ? set : NULL)
                             : taken);
}

static void abstract_other(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    S5Action action = instruction->action;
    const char *operand =
        instruction->mnemonic ? abstract_operand(abstractor, instruction->operand) : "";
    settle(abstractor, abstractor->after & ~(S5Live)REGISTERS_STRING, S5_EITHER);
    if (action == DO_OPEN_DATA || action == DO_INDEX)
        abstract_add(
            abstractor,
            abstract_actions(abstractor, action == DO_INDEX ? "INDEX = %s" : "Open %s", operand));
    else
        abstract_add(
            abstractor,
            abstract_actions(
                abstractor, "%s%s", action == DO_UNTRANSLATED ? "NOT TRANSLATED: " : "",
                s5_instruction_text(abstractor->arena, abstractor->routine->block, instruction)));
}

static void enter_label(Abstractor *abstractor) {
    const S5State *state = abstractor->state;
    uint32_t before = abstractor->index - 1;
    if (abstractor->index && s5_is_reached(state - 1) &&
        s5_successors(abstractor->routine->block, before).falls_through)
        settle(abstractor, state->live, s5_first_after(abstractor->instruction - 1, state - 1));
    abstractor->has_finished = state->has_or && state->live & REGISTER_OR;
    PUSH(abstractor->arena, abstractor->lines,
         (AbstractLine){.is_target = true, .index = abstractor->index});
}

static void abstract_instruction(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    S5Action action = instruction->action;
    const char *comment = instruction->comment;
    if (abstractor->state->is_target)
        enter_label(abstractor);
    if (action == DO_SEGMENT && (comment || instruction->operand.value > 1))
        comment = arena_format(abstractor->arena, "Segment %u%s%s", instruction->operand.value,
                               comment ? ": " : "", comment ? comment : "");
    if (comment)
        PUSH(abstractor->arena, abstractor->lines,
             (AbstractLine){.comment = comment, .index = abstractor->index});
    if (s5_is_layout(action))
        return;
    if (action <= DO_ENABLE)
        abstract_logic(abstractor);
    else if (action <= DO_CONVERT)
        abstract_words(abstractor);
    else if (action <= DO_RETURN_IF)
        leave(abstractor);
    else
        abstract_other(abstractor);
}

Abstraction abstract_routine(Arena *arena, const S5Program *program, const S5Routine *routine,
                             bool merges) {
    Abstractor abstractor = {.arena = arena,
                             .program = program,
                             .routine = routine,
                             .names = &register_names[routine->block->dialect],
                             .merges = merges};
    for (; abstractor.index < routine->block->code.count; abstractor.index++) {
        abstractor.instruction = &routine->block->code.items[abstractor.index];
        abstractor.state = &routine->states[abstractor.index];
        if (!s5_is_reached(abstractor.state))
            continue;
        abstractor.after = s5_live_after(routine, abstractor.index);
        abstract_instruction(&abstractor);
    }
    return abstractor.lines;
}
