// Names values and conditions in a way that .aut, KISS2 and DOT can all carry.
#include "analysis/explore/conditions.h"

#include "ir/literal.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    LONGEST_FORMULA = 80 // longer ones are cut
};

const char *spell_name(Arena *arena, const char *text) {
    Buffer name = {0};
    for (; *text; text++)
        if (isascii(*text) && isgraph(*text) && !strchr("\"\\#&|!~/,", *text))
            buffer_put_char(&name, *text);
        else
            buffer_format(&name, "$%02X", (unsigned char)*text);
    return buffer_finish(&name, arena);
}

const char *spell_value(Arena *arena, const Type *type, Scalar value) {
    type = type_resolve(type);
    Buffer literal = {0};
    if (type->class & (CLASS_BOOL | CLASS_BITS))
        buffer_format(&literal, "%" PRIu64, value.bits);
    else
        literal_write(&literal, type, value);
    const char *text = buffer_finish(&literal, arena);
    const char *prefix_end = type->class == CLASS_STRING ? NULL : strchr(text, '#');
    return spell_name(arena, prefix_end ? prefix_end + 1 : text);
}

// An opaque result goes by the name of its pin.
static const char *foreign_name(const Terms *terms, TermNode node) {
    if (name_is(node.name, "(as)") && term_is(terms, node.operands[0], TERM_APPLY))
        node = term_node(terms, node.operands[0]);
    const char *name = node.name->text;
    return *name != '(' ? name : "unknown";
}

const char *spell_path(Arena *arena, const Terms *terms, Term term) {
    int64_t indices[UINT8_MAX + 1];
    uint32_t first = COUNT_OF(indices);
    TermNode node = term_node(terms, term);
    for (; node.op == TERM_READ && first; node = term_node(terms, node.operands[0]))
        indices[--first] = term_node(terms, node.operands[1]).constant.integer;
    if (node.op != TERM_SYMBOL)
        return foreign_name(terms, node);
    if (node.cell->id == ROOT_CLOCK)
        return "TIME()";
    Buffer written = {0};
    Buffer path = {0};
    cell_write(&written, node.cell, indices + first, (uint32_t)COUNT_OF(indices) - first);
    for (const char *at = buffer_text(&written); *at; at++)
        buffer_append(&path, *at == ',' ? "][" : at, *at == ',' ? 2 : 1);
    buffer_free(&written);
    return buffer_finish(&path, arena);
}

static void write_formula(Conditions *conditions, Buffer *out, Term term, uint32_t depth);

static void write_operation(Conditions *conditions, Buffer *out, TermNode node, uint32_t depth) {
    const Operation *operation = node.op < OP_COUNT ? &operations[node.op] : NULL;
    bool is_infix = operation && operation->symbol && strchr("+-*<=", *operation->symbol);
    if (node.op == OP_EQUAL && term_is(conditions->terms, node.operands[0], OP_CONSTANT))
        node = (TermNode){.op = OP_EQUAL, .operands = {node.operands[1], node.operands[0]}};
    bool has_brackets = depth || !is_infix;
    if (node.op == OP_CONVERT)
        buffer_format(out, "TO_%s", type_text(&conditions->arena, type_basic(node.sort.kind)));
    else if (!is_infix)
        buffer_put(out, !operation            ? "AT"
                        : operation->function ? operation->function
                                              : operation->name);
    buffer_put(out, has_brackets ? "(" : "");
    buffer_put(out, node.op == OP_NEGATE ? "-" : "");
    for (uint32_t i = 0; i < TERM_ARITY && node.operands[i]; i++) {
        buffer_put(out, !i ? "" : is_infix ? operation->symbol : ";");
        write_formula(conditions, out, node.operands[i], depth + 1);
    }
    buffer_put(out, has_brackets ? ")" : "");
}

// Each level writes something, so the length bounds the depth.
static void write_formula(Conditions *conditions, Buffer *out, Term term, uint32_t depth) {
    Arena *arena = &conditions->arena;
    TermNode node = term_node(conditions->terms, term);
    if (out->length > LONGEST_FORMULA)
        return;
    if (node.op == OP_CONSTANT && node.sort.kind < TYPE_VOID)
        buffer_put(out, spell_value(arena, type_basic(node.sort.kind), node.constant));
    else if (term_is_quantity(conditions->terms, term))
        buffer_put(out, spell_name(arena, conditions_quantity(conditions, term)->name));
    else if (node.op == TERM_ELAPSED || node.op == TERM_CUT)
        write_formula(conditions, out, node.operands[0], depth);
    else
        write_operation(conditions, out, node, depth);
}

static void spell_other(Conditions *conditions, Condition *condition) {
    Buffer formula = {0};
    write_formula(conditions, &formula, condition->term, 0);
    if (formula.length > LONGEST_FORMULA) {
        formula.length = LONGEST_FORMULA;
        buffer_put(&formula, "...");
    }
    condition->name = buffer_finish(&formula, &conditions->arena);
    condition->denial = arena_format(&conditions->arena, "!(%s)", condition->name);
}

void spell_condition(Conditions *conditions, Condition *condition) {
    Arena *arena = &conditions->arena;
    const Quantity *quantity = condition->quantity;
    if (condition->kind == CONDITION_OTHER) {
        spell_other(conditions, condition);
        return;
    }
    const char *name = spell_name(arena, quantity->name);
    if (condition->kind == CONDITION_FLAG) {
        condition->name = name;
        condition->denial = arena_format(arena, "!%s", name);
        return;
    }
    const char *value =
        spell_value(arena, quantity->type, quantity_value(quantity, condition->rank));
    const char *holds = condition->kind == CONDITION_EQUAL ? "=" : ">=";
    const char *fails = condition->kind == CONDITION_EQUAL ? "<>" : "<";
    if (condition->kind == CONDITION_AT_LEAST &&
        type_is(quantity->type, CLASS_REAL | CLASS_TEMPORAL)) {
        // `>2.0` reads better than `>=2.0000002`.
        const char *below =
            spell_value(arena, quantity->type, quantity_value(quantity, condition->rank - 1));
        if (strlen(below) < strlen(value))
            value = below, holds = ">", fails = "<=";
    }
    condition->name = arena_format(arena, "%s%s%s", name, holds, value);
    condition->denial = arena_format(arena, "%s%s%s", name, fails, value);
}
