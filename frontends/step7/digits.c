// Warns where an instruction takes for BCD what may have a digit above 9. An S7 stops there, or
// runs OB 121, while the ST goes on. BTI and BTD do that, and the preset of a timer or counter.
//
// What was made as BCD is trusted: a constant with good digits, an S5TIME, a part of a DT, and the
// result of LC, ITB or DTB, also after it is masked, shifted or given a time base.
#include "frontends/step7/program.h"

// The facts: which accumulators are trusted.
enum : uint64_t {
    FIRST_ACCU = 1 << 0,
    SECOND_ACCU = 1 << 1
};

typedef struct Checker {
    S7Program *program;
    S7Block *block;
    uint64_t trusted;
    bool has_warned;
} Checker;

// An S5TIME is trusted when it is read, so it is checked when it is written.
static bool takes_digits(const S7Block *block, const S7Instruction *instruction) {
    StlOperation operation = s7_machine_instruction(block, instruction)->operation;
    const S7Variable *variable = instruction->place.variable;
    if (operation.action == DO_TRANSFER)
        return instruction->place.kind == PLACE_VARIABLE && variable->type->kind == S7_S5TIME &&
               !variable->type->is_inferred;
    return stl_takes_preset(operation.action) ||
           (operation.action == DO_CONVERT && operation.op == OP_FROM_BCD);
}

// The highest digit is a sign or a time base.
static bool has_good_digits(uint32_t bits, uint32_t width) {
    for (uint32_t shift = 0; shift < (width == 32 ? 28 : 12); shift += 4)
        if ((bits >> shift & 0xF) > 9)
            return false;
    return true;
}

static bool is_declared_as_digits(S7Program *program, const S7Place *place) {
    const S7Variable *variable = place->variable;
    if (place->kind == PLACE_ADDRESS)
        variable = s7_variable_around(program->arena, s7_extent_of(place));
    else if (place->kind == PLACE_COMPUTED)
        return false;
    for (; variable; variable = variable->outer) {
        const S7Type *type =
            variable->type->kind == S7_ARRAY ? variable->type->element : variable->type;
        if (type->kind == S7_S5TIME || type == program->elementary_types[TYPE_DT])
            return true;
    }
    return false;
}

static bool is_trusted_operand(const Checker *checker, uint32_t index) {
    const StlInstruction *instruction = &checker->block->routine.code.items[index];
    if (instruction->is_constant)
        return has_good_digits(instruction->amount, instruction->operand_bits);
    return is_declared_as_digits(checker->program, &checker->block->code.items[index].place);
}

static bool is_trusted_result(const Checker *checker, uint32_t index) {
    const StlInstruction *instruction = &checker->block->routine.code.items[index];
    StlOperation operation = instruction->operation;
    bool first = checker->trusted & FIRST_ACCU;
    switch (operation.action) {
    case DO_CONVERT:
        return operation.op == OP_TO_BCD;
    case DO_REVERSE_BYTES:
        return first;
    case DO_SHIFT:
        return first && instruction->is_constant && instruction->amount % 4 == 0;
    case DO_WORD_LOGIC: {
        bool other = instruction->has_operand ? is_trusted_operand(checker, index)
                                              : checker->trusted & SECOND_ACCU;
        // Clearing bits makes no digit larger.
        return operation.op == OP_AND ? first || other : first && other;
    }
    default:
        return false;
    }
}

static void warn(Checker *checker, const S7Statement *statement) {
    checker->has_warned = true;
    s7_warn(checker->program, checker->block, CODE_BCD, statement->location,
            "'%s' needs BCD. If it or a later one in %s finds a digit above 9, an S7 stops or "
            "runs OB 121, but the ST goes on with the digit's value",
            statement->text, checker->block->name->text);
}

static void follow(void *context, uint32_t index, bool is_last_round) {
    Checker *checker = context;
    const S7Instruction *instruction = &checker->block->code.items[index];
    StlAction action = s7_machine_instruction(checker->block, instruction)->operation.action;
    uint64_t first = checker->trusted & FIRST_ACCU, second = checker->trusted & SECOND_ACCU;
    if (is_last_round && !first && !checker->has_warned &&
        takes_digits(checker->block, instruction))
        warn(checker, instruction->statement);
    if (action == DO_LOAD || action == DO_LOAD_CODED)
        checker->trusted =
            first << 1 | (action == DO_LOAD_CODED || is_trusted_operand(checker, index));
    else if (action == DO_SWAP)
        checker->trusted = first << 1 | second >> 1;
    else if (stl_group(action) == GROUP_MOVE || stl_is_call(action) ||
             (action == DO_TRANSFER_ADDRESS &&
              !stl_has_operand(&checker->block->routine.code.items[index])))
        checker->trusted = 0;
    else if (stl_actions[action].writes & REGISTER_ACCU1)
        checker->trusted = second | is_trusted_result(checker, index);
}

void s7_check_digits(S7Program *program, S7Block *block) {
    bool is_needed = false;
    EACH (instruction, block->code)
        is_needed |= takes_digits(block, instruction);
    Checker checker = {.program = program, .block = block};
    if (is_needed && !block->has_errors)
        s7_follow_facts(block, (S7Facts){&checker.trusted, 1, follow, &checker});
}
