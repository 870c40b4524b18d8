// Opens and closes the lowering of a body, and keeps its labels and comments.
#include "frontends/check/internal.h"

#include "ir/graph.h"

#include <string.h>

struct Label {
    const Name *name;
    BlockId block;
    Place place; // of the first mention
    bool is_placed;
};

Lowering lowering_start(Reader *reader, Pou *pou, const Context *context) {
    return (Lowering){.reader = reader,
                      .project = reader->project,
                      .diagnostics = reader->diagnostics,
                      .pou = pou,
                      .syntax = pou ? map_get(&reader->syntax_of_pou, pou) : NULL,
                      .context = context,
                      .scratch = &reader->arena};
}

Lowering lowering_open(const Lowering *outer, Body *body) {
    Lowering inner = lowering_start(outer->reader, outer->pou, outer->context);
    inner.scratch = outer->scratch;
    inner.builder = builder_start(&outer->project->arena, body);
    inner.builder.place = outer->builder.place;
    return inner;
}

Value lowering_error_value(Lowering *lowering) {
    return build_constant(&lowering->builder, type_basic(TYPE_ERROR), (Scalar){0});
}

Value lowering_fail(Lowering *lowering, Code code, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_format_list(lowering->scratch, format, arguments);
    va_end(arguments);
    report_error(lowering->diagnostics, code, place, "%s", text);
    return lowering->builder.body ? lowering_error_value(lowering) : NO_VALUE;
}

const char *describe_type(Lowering *lowering, const Type *type) {
    if (type->kind == TYPE_INTEGER_LITERAL || type->kind == TYPE_REAL_LITERAL)
        return type->kind == TYPE_INTEGER_LITERAL ? "an integer" : "a real number";
    return type->is_predefined ? type->name->text : type_text(lowering->scratch, type);
}

const char *describe_expression(Lowering *lowering, const Expression *expression) {
    Buffer text = {0};
    expression_write(&text, expression);
    return buffer_finish(&text, lowering->scratch);
}

Variable *lowering_variable(Lowering *lowering, const char *what, const Type *type,
                            Section section) {
    if (type->kind == TYPE_INTEGER_LITERAL || type->kind == TYPE_REAL_LITERAL)
        type = type_basic(type->kind == TYPE_INTEGER_LITERAL ? TYPE_DINT : TYPE_LREAL);
    return project_generate_variable(lowering->project, lowering->pou, what, type, section);
}

Variable *lowering_bind(Lowering *lowering, const Name *name, Variable *variable) {
    Scope *scope =
        &(lowering->pou->kind == POU_ACTION ? lowering->pou->owner : lowering->pou)->scope;
    Variable *before = scope_find(scope, name);
    map_put(&lowering->project->arena, &scope->by_name, name->key, variable);
    return before;
}

// Slips a comment in front of the exit that is the body's last quadruple.
static void put_before_exit(Builder *builder, BlockId block, Remark remark) {
    Quad exit = POP(builder->body->quads);
    builder->block = block;
    build_remark(builder, (Remark){remark.text, remark.flags & (uint16_t)~REMARK_TRAILING});
    build_quad(builder, exit);
    builder->block = NO_BLOCK;
}

void lower_kept_remark(Lowering *lowering, Remark remark) {
    Builder *builder = &lowering->builder;
    if (builder->block != NO_BLOCK)
        build_remark(builder, remark);
    else if (remark.text)
        put_before_exit(builder, builder->latest_block, remark);
}

void lower_remark(Lowering *lowering, Remark remark) {
    if (remark.text)
        remark.text = arena_text(&lowering->project->arena, remark.text, strlen(remark.text));
    lower_kept_remark(lowering, remark);
}

static Label *find_label(Lowering *lowering, const Name *name, Place place) {
    Label *label = map_get(&lowering->labels_by_name, name->key);
    if (label)
        return label;
    label = NEW(lowering->scratch, Label);
    *label = (Label){name, builder_new_block(&lowering->builder, HINT_NONE), place, false};
    body_block(lowering->builder.body, label->block)->label = name;
    map_put(lowering->scratch, &lowering->labels_by_name, name->key, label);
    PUSH(lowering->scratch, lowering->labels, label);
    return label;
}

BlockId lower_jump_target(Lowering *lowering, const Name *label, Place place) {
    return find_label(lowering, label, place)->block;
}

void lower_label(Lowering *lowering, const Name *label, Place place) {
    Label *found = find_label(lowering, label, place);
    if (found->is_placed)
        lowering_fail(lowering, CODE_DUPLICATE, place, "the label '%s' is placed twice",
                      label->text);
    else
        builder_enter(&lowering->builder, found->block);
    found->is_placed = true;
}

static void place_missing_labels(Lowering *lowering) {
    EACH (label, lowering->labels) {
        if ((*label)->is_placed)
            continue;
        builder_enter(&lowering->builder, (*label)->block);
        lowering_fail(lowering, CODE_UNDECLARED, (*label)->place, "there is no label '%s'",
                      (*label)->name->text);
    }
}

// Gives the literals that nothing typed their default, and finds what an error left behind.
static bool settle_all(Lowering *lowering) {
    bool is_whole = true;
    for (Value value = lowering->builder.body->quads.count; value-- > 1;) {
        TypeKind kind = lowered_type(lowering, value)->kind;
        if (kind == TYPE_INTEGER_LITERAL || kind == TYPE_REAL_LITERAL)
            is_whole &= adopt_type(lowering, value, default_type(lowering, value));
        is_whole &= kind != TYPE_ERROR;
    }
    return is_whole;
}

// Warns of code that cannot run, and returns the comments that stand in it.
static Remarks review_unreachable(Lowering *lowering) {
    const Body *body = lowering->builder.body;
    const bool *is_reachable = body_reachable(lowering->scratch, body);
    Remarks orphans = {0};
    if (!memchr(is_reachable, false, body->blocks.count))
        return orphans;
    const BlockId *blocks = body_blocks_of_values(lowering->scratch, body);
    bool has_warned = false;
    for (Value value = 1; value < body->quads.count; value++) {
        const Quad *quad = body_quad(body, value);
        has_warned &= !is_reachable[blocks[value]];
        if (is_reachable[blocks[value]] || body_block(body, blocks[value])->hint == HINT_STEP)
            continue;
        if (quad->op == OP_REMARK && quad->remark)
            PUSH(lowering->scratch, orphans, (Remark){quad->remark, quad->flags & REMARK_PRAGMA});
        if (!has_warned && (quad->op == OP_STORE || quad->op == OP_CALL)) {
            report_warning(lowering->diagnostics, CODE_UNREACHABLE, quad->place,
                           "this can never run, and is left out of any translation");
            has_warned = true;
        }
    }
    return orphans;
}

void lowering_close(Lowering *inner) {
    Builder *builder = &inner->builder;
    place_missing_labels(inner);
    if (!settle_all(inner))
        inner->pou->has_errors = true;
    if (builder->block != NO_BLOCK)
        build_return(builder, NO_VALUE);
    Remarks orphans = builder->body->blocks.count > 1 ? review_unreachable(inner) : (Remarks){0};
    builder_finish(builder);
    EACH (orphan, orphans)
        put_before_exit(builder, builder->body->blocks.count - 1, *orphan);
    body_sweep(builder->body);
}
