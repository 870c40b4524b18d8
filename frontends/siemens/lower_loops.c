// Lowers LOOP, which counts accumulator 1 down. Nearly all loops keep the count in a variable:
//
//           L 10                    FOR Count := 10 TO 1 BY -1 DO
//     next: T #Count                    ...
//           ...                     END_FOR;
//           L #Count                Count := 1;
//           LOOP next
//
// So the transfer at the head is moved to each way into it, and the accumulator needs no temporary.
// A count of 0 means 65,536 passes, so only a constant count makes a FOR, and any other a REPEAT.
#include "frontends/siemens/internal.h"

static Value keeper_of(StlLowerer *lowerer) {
    const StlInstruction *head = lowerer->instruction;
    if (stl_action(lowerer) != DO_TRANSFER || head->status || head->operand_bits > 16 ||
        head->also_writes || lowerer->state->zone || lowerer->state->live & REGISTER_HIGH1 ||
        !stl_heads_loop(lowerer->routine, lowerer->index))
        return NO_VALUE;
    Value lvalue = lowerer->program->reader->plain_lvalue(lowerer);
    return stl_is_fixed(lowerer->builder->body, lvalue) &&
                   type_is(stl_type(lowerer, lvalue), CLASS_WHOLE)
               ? lvalue
               : NO_VALUE;
}

static Value read_counter(StlLowerer *lowerer, const StlLabel *label) {
    return stl_as(lowerer, build_load(lowerer->builder, stl_name_again(lowerer, label->counter)),
                  TYPE_INT);
}

static void write_counter(StlLowerer *lowerer, const StlLabel *label, Value count) {
    count = stl_as(lowerer, count, stl_type(lowerer, label->counter)->kind);
    build_store(lowerer->builder, stl_name_again(lowerer, label->counter), count);
}

// A FOR counts in a plain INT, and a REPEAT in anything of 16 bits.
static Value counter_for(StlLowerer *lowerer, const StlLabel *label) {
    const Quad *keeper = lowered(lowerer->lowering, label->keeper);
    if (label->is_for ? keeper->op == OP_VARIABLE && keeper->type->kind == TYPE_INT
                      : keeper->type->bits == 16)
        return label->keeper;
    return build_variable(lowerer->builder, lowering_variable(lowerer->lowering, "Count",
                                                              type_basic(TYPE_INT), SECTION_TEMP));
}

// A FOR is left from its head, so what follows it finds only the registers that pass there.
static bool can_leave_from_head(StlLowerer *lowerer) {
    const StlState *head = lowerer->state;
    const StlState *end = &lowerer->routine->states[head->last_jumper];
    StlLive needed = end[1].live & ~(StlLive)REGISTERS_ACCU1;
    return !(needed & ~stl_passed_to(lowerer, lowerer->index)) && !(needed & REGISTERS_LOGIC) &&
           end->string == head->string && end->has_or == head->has_or;
}

// Both edges lead into the body, until its end shows that the loop is a FOR.
static void test_counter(StlLowerer *lowerer, const StlLabel *label) {
    Builder *builder = lowerer->builder;
    Value operands[] = {read_counter(lowerer, label), stl_integer(lowerer, TYPE_INT, 1),
                        stl_integer(lowerer, TYPE_INT, -1)};
    BlockId body = builder_new_block(builder, HINT_NONE);
    build_branch(
        builder,
        build_operation(builder, OP_WITHIN, type_basic(TYPE_BOOL), operands, COUNT_OF(operands)),
        body, body);
    builder_enter(builder, body);
}

bool stl_enter_loop(StlLowerer *lowerer, StringState string) {
    Builder *builder = lowerer->builder;
    Value keeper = keeper_of(lowerer);
    if (!keeper)
        return false;
    StlLabel *label = stl_label(lowerer, lowerer->index);
    label->keeper = keeper;
    StlLive passed = stl_passed_to(lowerer, lowerer->index);
    label->types = stl_general_types(lowerer, passed);
    stl_store_registers(lowerer, passed, string, label->types);
    Value start = stl_accu(lowerer, 0, TYPE_INT);
    uint32_t passes = stl_is_constant(lowerer, start) ? stl_constant_bits(lowerer, start) : 0;
    uint32_t most = stl_type(lowerer, keeper)->bits == 8 ? UINT8_MAX : INT16_MAX;
    label->is_for = passes && passes <= most && can_leave_from_head(lowerer);
    label->counter = counter_for(lowerer, label);
    write_counter(lowerer, label, start);
    builder_enter(builder, label->block);
    if (label->is_for)
        test_counter(lowerer, label);
    label->first = builder->body->quads.count;
    stl_take_passed(lowerer, lowerer->index);
    lowerer->registers.accus[0].value = read_counter(lowerer, label);
    return true;
}

// Whether accumulator 1 holds just what the variable does.
static bool holds_keeper(const StlLowerer *lowerer, const StlLabel *label) {
    const Body *body = lowerer->builder->body;
    StlAccu accu = lowerer->registers.accus[0];
    const Quad *load = body_quad(body, accu.value);
    return !accu.upper && load->op == OP_LOAD && stl_are_same(body, load->a, label->keeper) &&
           !stl_may_change(body, accu.value, label->keeper);
}

static void close_for(StlLowerer *lowerer, const StlLabel *label) {
    Builder *builder = lowerer->builder;
    uint32_t head = lowerer->instruction->target;
    BlockId after = builder_new_block(builder, HINT_JOIN);
    stl_store_registers(lowerer, stl_passed_to(lowerer, head), lowerer->state->string,
                        label->types);
    builder_enter(builder, builder_new_block(builder, HINT_STEP));
    write_counter(lowerer, label, stl_apply(lowerer, OP_ADD, read_counter(lowerer, label), -1));
    build_jump(builder, label->block);
    body_block(builder->body, label->block)->hint = HINT_FOR;
    body_block(builder->body, label->block)->edges[1].target = after;
    builder_enter(builder, after);
    stl_take_passed(lowerer, head);
}

static void drop_test(StlLowerer *lowerer, const StlLabel *label) {
    Block *head = body_block(lowerer->builder->body, label->block);
    Quad *exit = block_exit(lowerer->builder->body, head);
    exit->op = OP_JUMP;
    exit->a = NO_VALUE;
    head->edge_count = 1;
}

static void close_repeat(StlLowerer *lowerer, const StlLabel *label) {
    write_counter(lowerer, label, stl_apply(lowerer, OP_SUBTRACT, read_counter(lowerer, label), 1));
    stl_jump_if(lowerer, stl_apply(lowerer, OP_NOT_EQUAL, read_counter(lowerer, label), 0),
                lowerer->state->string);
}

static void count_in_accumulator(StlLowerer *lowerer, const StlLabel *label) {
    Builder *builder = lowerer->builder;
    StringState string = lowerer->state->string;
    Value count = stl_apply(lowerer, OP_SUBTRACT, stl_accu(lowerer, 0, TYPE_INT), 1);
    if (label->counter != label->keeper) {
        write_counter(lowerer, label, count);
        count = read_counter(lowerer, label);
    }
    stl_set_result(lowerer, count);
    if (!label->counter)
        stl_store_count(lowerer);
    Value goes_on = stl_apply(lowerer, OP_NOT_EQUAL, stl_accu(lowerer, 0, TYPE_INT), 0);
    if (!label->counter || label->counter != label->keeper) {
        stl_jump_if(lowerer, goes_on, string);
        return;
    }
    BlockId after = build_if(builder, goes_on);
    write_counter(lowerer, label, count);
    stl_go_to(lowerer, lowerer->instruction->target, string);
    builder_enter(builder, after);
}

void stl_lower_loop(StlLowerer *lowerer) {
    const StlLabel *label = stl_label(lowerer, lowerer->instruction->target);
    bool is_kept = label->keeper && holds_keeper(lowerer, label);
    bool counts_itself = is_kept && label->keeper == label->counter;
    bool is_for = label->is_for && is_kept &&
                  !stl_may_change(lowerer->builder->body, label->first, label->keeper);
    if (label->is_for && !is_for)
        drop_test(lowerer, label);
    if (!is_for && !counts_itself) {
        count_in_accumulator(lowerer, label);
        return;
    }
    (is_for ? close_for : close_repeat)(lowerer, label);
    if (counts_itself) // the last count, which is 0, never reached the transfer
        write_counter(lowerer, label, stl_integer(lowerer, TYPE_INT, 1));
    lowerer->registers.accus[0] = (StlAccu){0};
}

bool stl_store_count(StlLowerer *lowerer) {
    uint32_t head = lowerer->instruction->target;
    StlLive passed = stl_passed_to(lowerer, head);
    StlTypes types = stl_general_types(lowerer, passed);
    if (head > lowerer->index || (passed & REGISTERS_ACCUS) != REGISTER_ACCU1 ||
        stl_width(type_basic(types.of[0])) == 32 || stl_needs(lowerer, REGISTER_HIGH1))
        return false;
    stl_store_registers(lowerer, REGISTER_ACCU1, lowerer->state->string, types);
    stl_load_registers(lowerer, REGISTER_ACCU1, types);
    return true;
}
