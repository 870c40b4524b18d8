// The table that holds each term once, and the terms that need no normalising.
#include "analysis/terms/term.h"

#include "ir/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Terms *terms_new(void) {
    Terms *terms = memory_resize(NULL, sizeof(Terms));
    *terms = (Terms){0};
    cells_start(&terms->cells);
    PUSH(&terms->arena, terms->nodes, (TermNode){.op = OP_NOTHING, .sort = SORT_OF(TYPE_VOID)});
    PUSH(&terms->arena, terms->signatures, 0);
    term_integer(terms, TYPE_BOOL, 0);
    term_integer(terms, TYPE_BOOL, 1);
    return terms;
}

void terms_free(Terms *terms) {
    cells_free(&terms->cells);
    arena_free(&terms->arena);
    free(terms->slots);
    free(terms);
}

static uint32_t hash_node(const TermNode *node) {
    uint64_t head = (uint64_t)node->operands[0] << 32 | (uint32_t)node->op << 16 |
                    (uint32_t)node->sort.kind << 8 | node->sort.rank;
    uint64_t rest = (uint64_t)node->operands[1] << 32 | node->operands[2];
    return (uint32_t)hash_mix(hash_mix(hash_mix(0, head), rest), node->constant.bits);
}

static void grow(Terms *terms) {
    TermSlot *old = terms->slots;
    uint32_t old_count = terms->slot_count;
    terms->slot_count = old_count ? old_count * 2 : 256;
    terms->slots = memory_resize(NULL, terms->slot_count * sizeof(TermSlot));
    memset(terms->slots, 0, terms->slot_count * sizeof(TermSlot));
    uint32_t mask = terms->slot_count - 1;
    for (uint32_t i = 0; i < old_count; i++) {
        uint32_t at = old[i].hash;
        while (old[i].term && terms->slots[at & mask].term)
            at++;
        if (old[i].term)
            terms->slots[at & mask] = old[i];
    }
    free(old);
}

// See Terms.signatures.
static uint64_t signature_of(const Terms *terms, Term term, const TermNode *node) {
    if (node->op == OP_CONSTANT && (term == TERM_TRUE || !node->constant.bits))
        return term == TERM_TRUE ? UINT64_MAX : 0;
    if (!term_op_is_bitwise(node->op))
        return hash_mix(hash_mix(0, term), 0);
    const uint64_t *known = terms->signatures.items;
    return term_op_on_bits(node->op, known[node->operands[0]], known[node->operands[1]],
                           known[node->operands[2]]);
}

Term term_intern(Terms *terms, TermNode node) {
    static_assert(sizeof(TermNode) == 24, "nodes are compared as bytes, so they have no padding");
    if (terms->nodes.count >= terms->slot_count / 4 * 3)
        grow(terms);
    uint32_t hash = hash_node(&node);
    for (uint32_t at = hash;; at++) {
        TermSlot *slot = &terms->slots[at & (terms->slot_count - 1)];
        if (!slot->term) {
            *slot = (TermSlot){hash, terms->nodes.count};
            PUSH(&terms->arena, terms->nodes, node);
            PUSH(&terms->arena, terms->signatures, signature_of(terms, slot->term, &node));
            return slot->term;
        }
        const void *other = &terms->nodes.items[slot->term];
        if (slot->hash == hash && memcmp(other, (const void *)&node, sizeof node) == 0)
            return slot->term;
    }
}

Term term_make(Terms *terms, unsigned op, Sort sort, Term a, Term b, Term c) {
    return term_intern(terms, (TermNode){.op = (uint16_t)op, .sort = sort, .operands = {a, b, c}});
}

static const Text *intern_text(Terms *terms, const Text *text) {
    if (!text_length(text))
        return NULL;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < text->length; i++)
        hash = hash_mix(hash, text->units[i] + 1U);
    for (hash >>= 1;; hash++) {
        MapValue *slot = map_slot(&terms->arena, &terms->texts, hash);
        if (!slot->pointer)
            slot->pointer = (Text *)text_copy(&terms->arena, text);
        if (text_compare(slot->pointer, text) == 0)
            return slot->pointer;
    }
}

Term term_constant(Terms *terms, TypeKind kind, Scalar value) {
    Sort sort = SORT_OF(kind);
    if (sort_is(sort, CLASS_STRING))
        value = (Scalar){.text = intern_text(terms, value.text)};
    else if (sort_is(sort, CLASS_REAL) && isnan(value.real))
        value.real = NAN;
    value = type_wrap(type_basic(kind), value);
    return term_intern(terms, (TermNode){.op = OP_CONSTANT, .sort = sort, .constant = value});
}

Term term_integer(Terms *terms, TypeKind kind, int64_t value) {
    return term_constant(terms, kind, (Scalar){.integer = value});
}

Term term_symbol_at(Terms *terms, const TermCell *cell, uint32_t moment) {
    TermNode node = {.op = TERM_SYMBOL, .sort = cell->sort};
    node.cell = cell;
    node.operands[0] = moment ? term_integer(terms, TYPE_UDINT, moment) : NO_TERM;
    return term_intern(terms, node);
}

Term term_symbol(Terms *terms, const TermCell *cell) {
    return term_symbol_at(terms, cell, 0);
}

Term term_apply(Terms *terms, const char *name, Sort sort, Term a, Term b) {
    TermNode node = {.op = TERM_APPLY, .sort = sort, .operands = {a, b}};
    node.name = name_of(&terms->cells.names, name)->key;
    return term_intern(terms, node);
}

Term term_pair(Terms *terms, Term item, Term rest) {
    return term_make(terms, TERM_PAIR, SORT_OF(TYPE_ANY), item, rest, NO_TERM);
}

Term term_cast(Terms *terms, Term value, Sort sort) {
    TermNode node = term_node(terms, value);
    if (sort_equal(node.sort, sort))
        return value;
    bool is_boxed =
        node.op == TERM_APPLY && node.sort.kind == TYPE_ANY && name_is(node.name, "(as)");
    if (is_boxed && sort_equal(term_sort(terms, node.operands[0]), sort))
        return node.operands[0];
    return term_apply(terms, "(as)", sort, value, NO_TERM);
}
