// Abstracts logic strings, and the instructions that use their result.
#include "backends/step5/abstractor.h"

#include <string.h>

enum {
    LONGEST_TERM = 200 // characters; a longer one is assigned to the RLO and continued from there
};

static Pending value_of(Pending pending, const char *name) {
    return pending.text ? pending : (Pending){.text = name};
}

static Pending combined(Abstractor *abstractor, Pending left, Op op, Pending right) {
    bool brackets_left = op == OP_AND && left.op == OP_OR;
    bool brackets_right = op == OP_AND && right.op == OP_OR;
    return (Pending){
        .text = arena_format(abstractor->arena, "%s%s%s %s %s%s%s", brackets_left ? "(" : "",
                             left.text, brackets_left ? ")" : "", operations[op].symbol,
                             brackets_right ? "(" : "", right.text, brackets_right ? ")" : ""),
        .op = op};
}

static const char *saved_name(Abstractor *abstractor, const char *name,
                              const OpenBracket *bracket) {
    return arena_format(abstractor->arena, "%s%d", name,
                        (int)(bracket - abstractor->brackets.items) + 1);
}

// Each is settled before those that its text may name.
static void settle_string(Abstractor *abstractor, bool needs_group) {
    const RegisterNames *names = abstractor->names;
    EACH (bracket, abstractor->brackets) {
        abstract_settle(abstractor, &bracket->finished,
                        saved_name(abstractor, names->finished, bracket), true);
        abstract_settle(abstractor, &bracket->group, saved_name(abstractor, names->rlo, bracket),
                        true);
    }
    abstract_settle(abstractor, &abstractor->finished, names->finished, abstractor->has_finished);
    abstract_settle(abstractor, &abstractor->group, names->rlo, needs_group);
}

static void set_group(Abstractor *abstractor, Pending value) {
    abstractor->group = value;
    if (!abstractor->merges || strlen(value.text) > LONGEST_TERM)
        settle_string(abstractor, true);
}

static Pending whole_rlo(Abstractor *abstractor) {
    Pending group = value_of(abstractor->group, abstractor->names->rlo);
    if (!abstractor->has_finished || abstractor->state->first == S5_YES)
        return abstractor->has_finished
                   ? value_of(abstractor->finished, abstractor->names->finished)
                   : group;
    return combined(abstractor, value_of(abstractor->finished, abstractor->names->finished), OP_OR,
                    group);
}

void abstract_settle_logic(Abstractor *abstractor, S5Live needed) {
    bool had_finished = abstractor->has_finished;
    if (had_finished && needed & REGISTER_RLO) {
        settle_string(abstractor, true);
        abstractor->group = combined(abstractor, (Pending){.text = abstractor->names->finished},
                                     OP_OR, (Pending){.text = abstractor->names->rlo});
    }
    settle_string(abstractor, needed & REGISTER_RLO);
    if (!had_finished && needed & REGISTER_OR)
        abstract_add(abstractor,
                     abstract_actions(abstractor, "%s = 0", abstractor->names->finished));
}

const char *abstract_take_rlo(Abstractor *abstractor, bool is_needed_later) {
    if (abstractor->has_finished)
        abstractor->group = whole_rlo(abstractor);
    abstractor->has_finished = false;
    abstractor->finished = (Pending){0};
    Pending taken = abstractor->group;
    bool is_kept = is_needed_later || !abstractor->merges || abstractor->brackets.count;
    settle_string(abstractor, is_kept);
    return is_kept || !taken.text ? abstractor->names->rlo : taken.text;
}

static void combine(Abstractor *abstractor, Op op, Pending checked, uint8_t first) {
    const RegisterNames *names = abstractor->names;
    Pending before = value_of(abstractor->group, names->rlo);
    if (first == S5_EITHER) {
        Pending test = {.text = arena_format(abstractor->arena, "%s%s", op == OP_AND ? "NOT " : "",
                                             names->first)};
        before = combined(abstractor, test, op == OP_AND ? OP_OR : OP_AND, before);
    }
    Pending result = first == S5_YES ? checked : combined(abstractor, before, op, checked);
    if (op == OP_OR && abstractor->has_finished) {
        result =
            combined(abstractor, value_of(abstractor->finished, names->finished), OP_OR, result);
        abstractor->has_finished = false;
    }
    set_group(abstractor, result);
}

static void open_bracket(Abstractor *abstractor) {
    const RegisterNames *names = abstractor->names;
    OpenBracket bracket = {.has_group = abstractor->state->first != S5_YES,
                           .has_finished = abstractor->has_finished};
    if (bracket.has_group)
        bracket.group = value_of(abstractor->group, names->rlo);
    if (bracket.has_finished)
        bracket.finished = value_of(abstractor->finished, names->finished);
    PUSH(abstractor->arena, abstractor->brackets, bracket);
    if (abstractor->has_finished && abstractor->after & REGISTER_RLO)
        abstractor->group = whole_rlo(abstractor);
    abstractor->has_finished = false;
    if (!abstractor->merges)
        settle_string(abstractor, abstractor->after & REGISTER_RLO);
}

static void close_bracket(Abstractor *abstractor) {
    const RegisterNames *names = abstractor->names;
    uint32_t opening = abstractor->state->bracket - 1;
    Pending inner = whole_rlo(abstractor);
    if (!abstractor->brackets.count)
        PUSH(abstractor->arena, abstractor->brackets, (OpenBracket){.has_group = true});
    const OpenBracket *bracket = &POP(abstractor->brackets);
    bool was_settled = (bracket->has_group && !bracket->group.text) ||
                       (bracket->has_finished && !bracket->finished.text);
    abstractor->group = value_of(bracket->group, saved_name(abstractor, names->rlo, bracket));
    abstractor->finished =
        value_of(bracket->finished, saved_name(abstractor, names->finished, bracket));
    abstractor->has_finished = bracket->has_finished;
    combine(abstractor, abstractor->routine->block->code.items[opening].mnemonic->op, inner,
            abstractor->routine->states[opening].first);
    // The next bracket will use the same names.
    if (was_settled)
        settle_string(abstractor, true);
}

static void start_group(Abstractor *abstractor) {
    abstractor->finished = whole_rlo(abstractor);
    abstractor->has_finished = true;
    abstractor->group = (Pending){0};
    bool needs_rlo = abstractor->after & REGISTER_RLO;
    if (!abstractor->merges || needs_rlo || strlen(abstractor->finished.text) > LONGEST_TERM)
        settle_string(abstractor, false);
    if (needs_rlo)
        set_group(abstractor, (Pending){.text = abstractor->names->finished});
}

static void use_result(Abstractor *abstractor, const char *operand) {
    S5Action action = abstractor->instruction->action;
    const char *rlo = abstract_take_rlo(abstractor, abstractor->after & REGISTER_RLO);
    abstract_before_write(abstractor);
    const AbstractNode *on = abstract_actions(abstractor, "%s = 1", operand);
    const AbstractNode *off = abstract_actions(abstractor, "%s = 0", operand);
    const char *name =
        abstractor->instruction->mnemonic->names[abstractor->routine->block->dialect];
    if (action <= DO_RESET)
        abstract_add(abstractor, abstract_choice(abstractor, rlo, action == DO_RESET ? off : on,
                                                 action == DO_ASSIGN ? off : NULL));
    else if (action <= DO_FORCE_OFF)
        abstract_add(abstractor, action == DO_FORCE_ON ? on : off);
    else if (action <= DO_PRESET)
        abstract_add(abstractor, abstract_actions(abstractor, "%s %s (%s, %s)", name, operand, rlo,
                                                  abstract_accu(abstractor, 0)));
    else
        abstract_add(abstractor, abstract_actions(abstractor, "%s %s (%s)", name, operand, rlo));
}

void abstract_logic(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    S5Action action = instruction->action;
    const char *operand = abstract_operand(abstractor, instruction->operand);
    Pending checked = {.text = action == DO_CHECK_NOT || action == DO_TEST_NOT
                                   ? arena_format(abstractor->arena, "NOT %s", operand)
                                   : operand};
    if (action == DO_CHECK || action == DO_CHECK_NOT) {
        combine(abstractor, instruction->mnemonic->op, checked, abstractor->state->first);
    } else if (action == DO_TEST || action == DO_TEST_NOT) {
        abstractor->has_finished = false;
        set_group(abstractor, checked);
    } else if (action == DO_OR_GROUP) {
        start_group(abstractor);
    } else if (action == DO_OPEN_BRACKET) {
        open_bracket(abstractor);
    } else if (action == DO_CLOSE_BRACKET) {
        close_bracket(abstractor);
    } else {
        use_result(abstractor, operand);
    }
}
