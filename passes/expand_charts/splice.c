// Copies a chart's guards, durations and actions into the body that is being built.
#include "passes/expand_charts/expansion.h"

#include "ir/clone.h"
#include "passes/chart_cases/model.h"

// A body that is being copied in, whose RETURNs become jumps to its end.
typedef struct Splicing {
    Expansion *expansion;
    Clone clone;
    BlockId end;      // NO_BLOCK if the body returns only from its last block
    Variable *result; // where several returns leave their value
} Splicing;

static void copy_return(Splicing *splicing, Value returned) {
    Builder *builder = splicing->clone.builder;
    const Unit *unit = splicing->expansion->unit;
    if (returned && !splicing->result)
        splicing->result =
            project_generate_variable(unit->project, unit->pou, "result",
                                      builder_quad(builder, returned)->type, SECTION_TEMP);
    if (returned)
        build_write(builder, splicing->result, returned);
    build_jump(builder, splicing->end);
}

static void copy_block(Splicing *splicing, BlockId id) {
    Clone *clone = &splicing->clone;
    const Block *block = clone_enter(clone, id);
    clone->builder->location = block_exit(clone->from, block)->location;
    for (Value value = block->first; value < block->end; value++) {
        Quad quad = clone_get(clone, value);
        if (!clone->values[value] && splicing->expansion->cases)
            clone->values[value] =
                ask_timer(splicing->expansion, clone->from, body_quad(clone->from, value));
        if (clone->values[value] || quad.op == OP_NOTHING)
            continue;
        if (quad.op != OP_RETURN)
            clone_put(clone, value, quad);
        else if (splicing->end != NO_BLOCK)
            copy_return(splicing, quad.a);
    }
}

static Value copy_body(Expansion *expansion, const Body *body, Value state) {
    Builder *builder = expansion->builder;
    BlockId end = body_returns_only_at_end(body) ? NO_BLOCK : builder_new_block(builder, HINT_JOIN);
    Splicing splicing = {expansion,
                         clone_start(expansion->unit->scratch, builder, body, CLONE_IN_OPEN_BLOCK),
                         end, NULL};
    splicing.clone.values[ACTION_STATE] = state;
    for (BlockId id = ENTRY_BLOCK; id < body->blocks.count; id++)
        copy_block(&splicing, id);
    if (end == NO_BLOCK)
        return splicing.clone.values[LAST(body->quads).a];
    builder_enter(builder, end);
    return splicing.result ? build_read(builder, splicing.result) : NO_VALUE;
}

Value splice_body(Expansion *expansion, const Body *body, Value state) {
    if (expansion->unit->model && !body_is_constant(body))
        return model_stand_in(expansion, body, state);
    SourceLocation location = expansion->builder->location;
    Value result = copy_body(expansion, body, state);
    expansion->builder->location = location;
    return result;
}
