// Abstracts the instructions on the accumulators, each with what it does to the condition codes.
#include "backends/step5/abstractor.h"

#include <inttypes.h>

const char *abstract_accu(const Abstractor *abstractor, unsigned number) {
    const char *text = abstractor->accus[number].text;
    return text ? text : abstractor->names->accus[number];
}

// The second accumulator's text may name the first, so it goes first.
void abstract_settle_accus(Abstractor *abstractor, S5Live needed) {
    for (unsigned i = 2; i--;)
        abstract_settle(abstractor, &abstractor->accus[i], abstractor->names->accus[i],
                        needed & (S5Live)REGISTERS_ACCU1 << i);
}

static void load(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    const char *text = abstract_operand(abstractor, instruction->operand);
    abstractor->accus[1] = abstractor->accus[0];
    abstractor->accus[1].text = abstract_accu(abstractor, 0);
    abstractor->accus[0] = (Pending){
        .text = instruction->action == DO_LOAD ? text
                                               : arena_format(abstractor->arena, "BCD of %s", text),
        .source = instruction->operand};
    // A peripheral is read once, and an index or a data block may change.
    bool is_used_once =
        instruction[1].action == DO_TRANSFER && !abstractor->state[1].is_target &&
        !(s5_live_after(abstractor->routine, abstractor->index + 1) & REGISTERS_ACCU1);
    if (!abstractor->merges)
        abstract_settle_accus(abstractor, REGISTERS_ACCUS);
    else if ((s5_is_peripheral(instruction->operand) || instruction->is_indexed) && !is_used_once)
        abstract_settle_accus(abstractor, abstractor->after | REGISTER_ACCU1);
}

static void transfer(Abstractor *abstractor) {
    S5Operand target = abstractor->instruction->operand;
    abstract_before_write(abstractor);
    const Pending *accu = &abstractor->accus[0];
    bool is_byte = accu->text && (accu->source.kind == S5_KB || s5_bits(accu->source) == 8);
    abstract_add(abstractor,
                 abstract_actions(abstractor, "%s = %s%s", abstract_operand(abstractor, target),
                                  s5_bits(target) == 8 && !is_byte ? "low byte of " : "",
                                  abstract_accu(abstractor, 0)));
}

static const AbstractNode *codes(Abstractor *abstractor, const char *before, int sign,
                                 const char *after) {
    return abstract_actions(abstractor, "%s%s = %d AND %s = %d%s", before, abstractor->names->cc1,
                            sign > 0, abstractor->names->cc0, sign < 0, after);
}

static const char *test(Abstractor *abstractor, const char *relation, int64_t number) {
    return arena_format(abstractor->arena, "%s %s %" PRId64, abstractor->names->accus[0], relation,
                        number);
}

// The accumulator holds the exact result until an overflow wraps it.
static const AbstractNode *wrapped(Abstractor *abstractor, int64_t change, int sign) {
    const char *accu = abstractor->names->accus[0];
    const char *wrap = arena_format(abstractor->arena, "%s = %s %c %" PRId64 " AND ", accu, accu,
                                    change < 0 ? '-' : '+', change < 0 ? -change : change);
    return codes(abstractor, change ? wrap : "", sign, " AND OV = 1");
}

static void add_result_codes(Abstractor *abstractor, Op op, TypeKind type) {
    int64_t limit = type == TYPE_INT ? -(int64_t)INT16_MIN : -(int64_t)INT32_MIN;
    int64_t wrap = op == OP_MULTIPLY ? 0 : 2 * limit;
    const AbstractNode *negative = codes(abstractor, "", -1, " AND OV = 0");
    const AbstractNode *positive = codes(abstractor, "", 1, " AND OV = 0");
    const AbstractNode *below = wrapped(abstractor, wrap, wrap ? 1 : -1);
    if (op == OP_ADD)
        below = abstract_choice(abstractor, test(abstractor, "=", -wrap),
                                wrapped(abstractor, wrap, 0), below);
    if (type != TYPE_REAL && op != OP_NEGATE && op != OP_DIVIDE)
        negative = abstract_choice(abstractor, test(abstractor, "<", -limit), below, negative);
    if (type != TYPE_REAL)
        positive = abstract_choice(abstractor, test(abstractor, ">", limit - 1),
                                   wrapped(abstractor, -wrap, wrap ? -1 : 1), positive);
    const AbstractNode *rest = abstract_choice(
        abstractor, type == TYPE_REAL ? test(abstractor, ">", 0) : test(abstractor, ">=", 1),
        positive, codes(abstractor, "", 0, " AND OV = 0"));
    abstract_add(abstractor, abstract_choice(abstractor,
                                             type == TYPE_REAL ? test(abstractor, "<", 0)
                                                               : test(abstractor, "<=", -1),
                                             negative, rest));
}

// As in the paper, a value that is already in the first accumulator is seen to move to the second.
static void prepare_operands(Abstractor *abstractor) {
    if (abstractor->accus[1].text == abstractor->names->accus[0])
        abstract_settle_accus(abstractor, REGISTERS_ACCUS);
}

// The second accumulator must not name the first any longer, if that is about to change.
static void make_room(Abstractor *abstractor) {
    if (abstractor->accus[1].text == abstractor->names->accus[0])
        abstract_settle(abstractor, &abstractor->accus[1], abstractor->names->accus[1],
                        abstractor->after & REGISTERS_ACCU1 << 1);
}

static void set_result(Abstractor *abstractor, const char *text) {
    abstractor->accus[0] = (Pending){.text = text};
    abstract_settle(abstractor, &abstractor->accus[0], abstractor->names->accus[0], true);
}

static void compute(Abstractor *abstractor, Op op, TypeKind type) {
    const char *const *accus = abstractor->names->accus;
    prepare_operands(abstractor);
    set_result(abstractor, arena_format(abstractor->arena, "%s %s %s", abstract_accu(abstractor, 1),
                                        operations[op].symbol, abstract_accu(abstractor, 0)));
    if (abstractor->program->is_large) {
        abstractor->accus[1] = (Pending){0};
        if (!abstractor->merges ||
            abstractor->after & (REGISTERS_ACCU1 << 1 | REGISTERS_ACCU1 << 2))
            abstract_add(abstractor, abstract_actions(abstractor, "%s = %s AND %s = %s", accus[1],
                                                      accus[2], accus[2], accus[3]));
    }
    add_result_codes(abstractor, op, type);
}

static void compare(Abstractor *abstractor, Op op) {
    const char *left = abstract_accu(abstractor, 1);
    const char *right = abstract_accu(abstractor, 0);
    const char *rlo = abstractor->names->rlo;
    abstractor->has_finished = false;
    abstract_settle_logic(abstractor, 0);
    abstract_add(abstractor, abstract_choice(abstractor,
                                             arena_format(abstractor->arena, "%s %s %s", left,
                                                          operations[op].symbol, right),
                                             abstract_actions(abstractor, "%s = 1", rlo),
                                             abstract_actions(abstractor, "%s = 0", rlo)));
    const AbstractNode *unequal =
        abstract_choice(abstractor, arena_format(abstractor->arena, "%s < %s", left, right),
                        codes(abstractor, "", -1, ""), codes(abstractor, "", 1, ""));
    abstract_add(abstractor,
                 abstract_choice(abstractor,
                                 arena_format(abstractor->arena, "%s = %s", left, right),
                                 codes(abstractor, "", 0, ""), unequal));
}

static void add_bit_codes(Abstractor *abstractor, const char *condition, int if_true) {
    const RegisterNames *names = abstractor->names;
    abstract_add(abstractor, abstract_actions(abstractor, "%s = 0", names->cc0));
    abstract_add(abstractor,
                 abstract_choice(abstractor, condition,
                                 abstract_actions(abstractor, "%s = %d", names->cc1, if_true),
                                 abstract_actions(abstractor, "%s = %d", names->cc1, !if_true)));
}

// The bit that leaves last is tested first, while it is still there.
static void shift(Abstractor *abstractor, Op op, TypeKind type) {
    const S5Instruction *instruction = abstractor->instruction;
    const char *count = abstract_operand(abstractor, instruction->operand);
    bool is_left = op == OP_SHIFT_LEFT || op == OP_ROTATE_LEFT;
    int width = type == TYPE_INT ? 16 : 32;
    int steps = (int)instruction->operand.value;
    if (!steps && !instruction->is_indexed)
        return;
    const char *bit = !instruction->is_indexed ? arena_format(abstractor->arena, "%d",
                                                              is_left ? width - steps : steps - 1)
                      : is_left ? arena_format(abstractor->arena, "(%d - %s)", width, count)
                                : arena_format(abstractor->arena, "(%s - 1)", count);
    add_bit_codes(
        abstractor,
        arena_format(abstractor->arena, "bit %s of %s = 1", bit, abstract_accu(abstractor, 0)), 1);
    set_result(abstractor,
               arena_format(abstractor->arena, "%s %s %s by %s%s", abstract_accu(abstractor, 0),
                            op <= OP_SHIFT_RIGHT ? "shifted" : "rotated",
                            is_left ? "left" : "right", count,
                            instruction->action == DO_SHIFT_SIGNED ? " with its sign" : ""));
}

static void change(Abstractor *abstractor, Op op, TypeKind type) {
    const S5Instruction *instruction = abstractor->instruction;
    Arena *arena = abstractor->arena;
    const char *accu = abstract_accu(abstractor, 0);
    const char *operand = abstract_operand(abstractor, instruction->operand);
    if (instruction->action == DO_STEP_LOW_BYTE || instruction->action == DO_ADD_CONSTANT)
        set_result(abstractor,
                   arena_format(arena, "%s %s %s%s", accu, operations[op].symbol, operand,
                                instruction->action == DO_STEP_LOW_BYTE ? " in the low byte" : ""));
    else if (instruction->action == DO_CONVERT)
        set_result(abstractor,
                   arena_format(arena, "%s of %s",
                                instruction->mnemonic->names[abstractor->routine->block->dialect],
                                accu));
    else
        set_result(abstractor,
                   arena_format(arena, "inverse %s%s", accu, op == OP_NEGATE ? " + 1" : ""));
    if (op == OP_NEGATE)
        add_result_codes(abstractor, op, type);
}

static void exchange(Abstractor *abstractor) {
    const char *const *accus = abstractor->names->accus;
    abstract_settle_accus(abstractor, abstractor->state->live);
    abstract_add(abstractor,
                 abstractor->instruction->action == DO_SWAP
                     ? abstract_actions(abstractor, "Swap %s and %s", accus[0], accus[1])
                     : abstract_actions(abstractor, "%s = %s AND %s = %s", accus[3], accus[2],
                                        accus[2], accus[1]));
}

void abstract_words(Abstractor *abstractor) {
    const S5Instruction *instruction = abstractor->instruction;
    S5Action action = instruction->action;
    Op op = instruction->mnemonic->op;
    if (action == DO_LOAD || action == DO_LOAD_CODED) {
        load(abstractor);
    } else if (action == DO_TRANSFER) {
        transfer(abstractor);
    } else if (action == DO_SWAP || action == DO_PUSH) {
        exchange(abstractor);
    } else if (action == DO_COMPARE) {
        compare(abstractor, op);
    } else if (action == DO_COMPUTE) {
        compute(abstractor, op, s5_number_type(instruction));
    } else if (action == DO_WORD_LOGIC) {
        prepare_operands(abstractor);
        set_result(abstractor,
                   arena_format(abstractor->arena, "%s %s %s", abstract_accu(abstractor, 0),
                                instruction->mnemonic->names[abstractor->routine->block->dialect],
                                abstract_accu(abstractor, 1)));
        add_bit_codes(abstractor, test(abstractor, "=", 0), 0);
    } else {
        make_room(abstractor);
        (action == DO_SHIFT || action == DO_SHIFT_SIGNED ? shift : change)(
            abstractor, op, s5_number_type(instruction));
    }
}
