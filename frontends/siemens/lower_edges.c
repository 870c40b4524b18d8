// Lowers FP and FN. The processor stores the RLO in the edge's memory bit at once. Where nothing
// can tell, the store waits for the statement that uses the edge, which then needs no temporary:
//
//     A  I 0.0                IF I0_0 AND NOT M1_0 THEN
//     FP M 1.0                    Q4_0 := TRUE;
//     S  Q 4.0                END_IF;
//                             M1_0 := I0_0;
#include "frontends/siemens/internal.h"

Value stl_lower_edge(StlLowerer *lowerer) {
    Builder *builder = lowerer->builder;
    const StlReader *reader = lowerer->program->reader;
    Value now = stl_rlo(lowerer);
    Value before = stl_read(lowerer);
    stl_end_string(lowerer, lowerer->instruction->operation.op == OP_GREATER
                                ? stl_both(lowerer, now, build_not(builder, before))
                                : stl_both(lowerer, build_not(builder, now), before));
    Value lvalue = reader->plain_lvalue(lowerer);
    if (lvalue && stl_type(lowerer, lvalue)->kind == TYPE_BOOL)
        lowerer->edge =
            (StlEdge){lvalue, now, lowerer->instruction->store_at, lowerer->instruction->location};
    else
        reader->write(lowerer, now);
    return now;
}

static bool can_wait(StlLowerer *lowerer) {
    const StlInstruction *instruction = lowerer->instruction;
    StlAction action = stl_action(lowerer);
    StlGroup group = stl_group(action);
    bool is_used = stl_is_write(lowerer->previous) && lowerer->previous != DO_EDGE;
    if (lowerer->state->is_target || action == DO_EDGE || instruction->is_indexed)
        return false;
    if (group == GROUP_LAYOUT)
        return !is_used || (action == DO_NOTHING && !instruction->comment);
    if (group != GROUP_BIT &&
        (is_used || !(stl_is_part_of_expression(action) || group == GROUP_BANK)))
        return false;
    if (!instruction->has_operand || instruction->is_constant || instruction->bank)
        return true;
    Value operand =
        instruction->status ? NO_VALUE : lowerer->program->reader->plain_lvalue(lowerer);
    return operand && stl_are_apart(lowerer->builder->body, operand, lowerer->edge.lvalue);
}

void stl_finish_edge(StlLowerer *lowerer) {
    if (!lowerer->edge.lvalue)
        return;
    stl_close_if(lowerer);
    SourceLocation location = lowerer->builder->location;
    lowerer->builder->location = lowerer->edge.location;
    build_store(lowerer->builder, lowerer->edge.lvalue, lowerer->edge.rlo);
    lowerer->builder->location = location;
    lowerer->edge.lvalue = NO_VALUE;
}

void stl_store_edge(StlLowerer *lowerer) {
    if (lowerer->edge.lvalue && !lowerer->edge.store_at && !can_wait(lowerer))
        stl_finish_edge(lowerer);
}
