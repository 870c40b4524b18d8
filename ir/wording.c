// Finds words for what a value holds or feeds, and makes a variable's name of them.
#include "ir/wording.h"

#include "ir/identifier.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    NAME_LIMIT = 32,   // Control Expert allows no more
    PHRASE_LIMIT = 29, // leaves room for a number
    HOP_LIMIT = 32     // how far a value is followed towards what it feeds
};

// How an operation reads between two operands, and after one: a_minus_b, a_scaled. With two
// operands, the second form is for one that is a constant.
static const struct {
    const char *between, *after;
} phrases[OP_COUNT] = {
    [OP_OR] = {.between = "or"},
    [OP_XOR] = {.between = "xor"},
    [OP_AND] = {"and", "masked"},
    [OP_EQUAL] = {.between = "is"},
    [OP_NOT_EQUAL] = {.between = "is_not"},
    [OP_LESS] = {.between = "below"},
    [OP_LESS_EQUAL] = {.between = "at_most"},
    [OP_GREATER] = {.between = "above"},
    [OP_GREATER_EQUAL] = {.between = "at_least"},
    [OP_ADD] = {.between = "plus"},
    [OP_SUBTRACT] = {.between = "minus"},
    [OP_MULTIPLY] = {"times", "scaled"},
    [OP_DIVIDE] = {"per", "scaled"},
    [OP_MODULO] = {.between = "mod"},
    [OP_MULTIPLY_TIME] = {"times", "scaled"},
    [OP_DIVIDE_TIME] = {"per", "scaled"},
    [OP_NEGATE] = {.after = "negated"},
    [OP_ABSOLUTE] = {.after = "absolute"},
    [OP_SQUARE_ROOT] = {.after = "root"},
    [OP_SHIFT_LEFT] = {.after = "shifted"},
    [OP_SHIFT_RIGHT] = {.after = "shifted"},
    [OP_ROTATE_LEFT] = {.after = "rotated"},
    [OP_ROTATE_RIGHT] = {.after = "rotated"},
    [OP_MINIMUM] = {.after = "limited"},
    [OP_MAXIMUM] = {.after = "limited"},
    [OP_LIMIT] = {.after = "limited"},
    [OP_TRUNCATE] = {.after = "truncated"},
    [OP_TO_BCD] = {.after = "as_BCD"},
    [OP_FROM_BCD] = {.after = "from_BCD"},
    [OP_LENGTH] = {.after = "length"},
};

static const Quad *quad_at(const Worder *worder, Value value) {
    return body_quad(worder->body, value);
}

static const char *join(const Worder *worder, const char *first, const char *second) {
    return first && second ? arena_format(worder->arena, "%s_%s", first, second) : NULL;
}

// Operands

static const char *words_for_number(const Worder *worder, const Quad *quad) {
    bool is_plain =
        quad->op == OP_CONSTANT && type_is(quad->type, CLASS_WHOLE) && quad->constant.integer >= 0;
    return is_plain ? arena_format(worder->arena, "%" PRId64, quad->constant.integer) : NULL;
}

// Of a long path only the last two names are kept. The parser bounds the depth of the recursion.
static const char *words_for_lvalue(const Worder *worder, const Quad *quad) {
    const Quad *outer = quad_at(worder, quad->a);
    const char *words = NULL;
    switch (quad->op) {
    case OP_VARIABLE:
        return variable_has_local_name(quad->variable) ? NULL : quad->variable->name->text;
    case OP_MEMBER:
        words = outer->op == OP_MEMBER ? outer->variable->name->text
                                       : words_for_operand(worder, quad->a);
        return words ? join(worder, words, quad->variable->name->text) : quad->variable->name->text;
    case OP_INDEX:
        words = words_for_number(worder, quad_at(worder, quad->b));
        return join(worder, words_for_operand(worder, quad->a), words ? words : "item");
    case OP_PART:
        words = arena_format(worder->arena, "%s%" PRIu64, quad->type->bits == 1 ? "bit" : "part",
                             quad->constant.bits);
        return join(worder, words_for_operand(worder, quad->a), words);
    default:
        return quad->a ? words_for_operand(worder, quad->a) : NULL;
    }
}

const char *words_for_operand(const Worder *worder, Value value) {
    const Quad *quad = quad_at(worder, value);
    for (uint32_t hops = 0; hops < HOP_LIMIT && (quad->op == OP_CONVERT || quad->op == OP_LOAD);
         hops++)
        quad = quad_at(worder, quad->a);
    return quad_form(quad) == FORM_LVALUE ? words_for_lvalue(worder, quad) : NULL;
}

// An operand, or NOT of one.
static const char *words_for_term(const Worder *worder, Value value) {
    const Quad *quad = quad_at(worder, value);
    return quad->op == OP_NOT ? join(worder, "not", words_for_operand(worder, quad->a))
                              : words_for_operand(worder, value);
}

// What a value holds

// The one operand that is not a constant, or NO_VALUE.
static Value sole_variable_operand(const Worder *worder, const Quad *quad) {
    Value sole = NO_VALUE;
    for (Operands each = operands_of(worder->body, quad); each.value; operands_next(&each)) {
        if (quad_at(worder, each.value)->op == OP_CONSTANT)
            continue;
        if (sole)
            return NO_VALUE;
        sole = each.value;
    }
    return sole;
}

static bool is_history_of(const Body *body, const Quad *history, const Quad *signal) {
    if (history->op != OP_LOAD || signal->op != OP_LOAD)
        return false;
    history = lvalue_root(body, history->a);
    signal = lvalue_root(body, signal->a);
    if (history->op != OP_VARIABLE || signal->op != OP_VARIABLE ||
        !(history->variable->flags & VARIABLE_GENERATED))
        return false;
    const char *text = history->variable->name->text, *end = strstr(text, "_history");
    const Name *name = signal->variable->name;
    return end && (text_is_address(name->text) || strncmp(text, name->text, name->length) == 0);
}

bool quad_is_edge_test(const Body *body, const Quad *quad) {
    const Quad *first = body_quad(body, quad->a), *second = body_quad(body, quad->b);
    if (quad->op != OP_AND || (first->op == OP_NOT) == (second->op == OP_NOT))
        return false;
    return first->op == OP_NOT ? is_history_of(body, second, body_quad(body, first->a))
                               : is_history_of(body, body_quad(body, second->a), first);
}

static Wording wording_of_edge(const Worder *worder, const Quad *test) {
    const Quad *first = quad_at(worder, test->a);
    bool falls = first->op == OP_NOT;
    return (Wording){words_for_operand(worder, falls ? first->a : test->a),
                     falls ? "fall" : "rise"};
}

static Wording wording_of_pair(const Worder *worder, const Quad *quad) {
    if (quad_is_edge_test(worder->body, quad))
        return wording_of_edge(worder, quad);
    const char *first = words_for_term(worder, quad->a), *second = words_for_term(worder, quad->b);
    if (quad->op == OP_MULTIPLY && first && second && strcmp(first, second) == 0)
        return (Wording){first, "squared"};
    second = second ? second : words_for_number(worder, quad_at(worder, quad->b));
    const char *aspect = join(worder, phrases[quad->op].between, second);
    bool fits = first && aspect && strlen(first) + strlen(aspect) < PHRASE_LIMIT;
    return (Wording){fits ? first : NULL, aspect};
}

Wording wording_of_contents(const Worder *worder, Value value) {
    const Quad *quad = quad_at(worder, value);
    if (quad->op == OP_LOAD)
        return (Wording){words_for_operand(worder, value), "old"};
    if (quad->op == OP_CALL)
        return (Wording){quad->callee->name->text, "result"};
    if (quad->op == OP_NOT)
        return (Wording){.subject = words_for_term(worder, value)};
    if (quad->op == OP_CONVERT && type_is_elementary(quad->type))
        return (Wording){words_for_operand(worder, value),
                         join(worder, "as", type_kind_name(quad->type->kind))};
    Value sole = phrases[quad->op].after ? sole_variable_operand(worder, quad) : NO_VALUE;
    // 1 / x is no scaled x, and SHL(1, n) no shifted n.
    bool is_subject = sole == quad->a || operation_has(quad->op, OP_COMMUTES | OP_IS_SELECTION);
    if (sole && is_subject)
        return (Wording){words_for_operand(worder, sole), phrases[quad->op].after};
    return phrases[quad->op].between ? wording_of_pair(worder, quad) : (Wording){0};
}

// What a value feeds

static bool gives_name(const Quad *user) {
    return user->op == OP_STORE || (user->op == OP_ARGUMENT && user->variable);
}

static void note_user(Worder *worder, Value operand, Value user) {
    Value *best = &worder->users[operand];
    if (!*best || (gives_name(quad_at(worder, user)) && !gives_name(quad_at(worder, *best))))
        *best = user;
}

static const Quad *user_of(Worder *worder, const Quad *quad) {
    const Body *body = worder->body;
    if (!worder->users) {
        worder->users = NEW_ARRAY(worder->arena, Value, body->quads.count);
        for (Value value = 1; value < body->quads.count; value++) {
            note_user(worder, quad_at(worder, value)->a, value);
            note_user(worder, quad_at(worder, value)->b, value);
        }
        worder->users[NO_VALUE] = NO_VALUE;
    }
    return quad_at(worder, worder->users[quad - body->quads.items]);
}

// The variable that a store writes, or the instance or function that a call runs.
static const char *words_for_effect(const Worder *worder, const Quad *effect) {
    bool names_callee = effect->op == OP_CALL && (!effect->a || effect->callee->owner);
    return names_callee ? effect->callee->name->text : words_for_operand(worder, effect->a);
}

// The first store or call that a test decides on, or NULL.
static const Quad *first_effect_after(const Worder *worder, const Quad *test) {
    const Quad *end = worder->body->quads.items + worder->body->quads.count;
    for (const Quad *quad = test; quad != end && quad - test < HOP_LIMIT; quad++)
        if (quad->op == OP_STORE || quad->op == OP_CALL)
            return quad;
    return NULL;
}

Wording wording_of_use(Worder *worder, Value value) {
    const Quad *quad = quad_at(worder, value), *user = user_of(worder, quad);
    bool is_truth = quad->type->kind == TYPE_BOOL;
    const char *aspect = is_truth ? "condition" : "term";
    if (gives_name(user))
        aspect = user->op == OP_STORE ? "new" : user->variable->name->text;
    for (uint32_t hops = 0; hops < HOP_LIMIT; hops++, user = user_of(worder, user)) {
        bool decides = user->op == OP_SWITCH || (user->op == OP_BRANCH && is_truth);
        const Quad *effect = decides ? first_effect_after(worder, user) : user;
        if (effect && quad_form(effect) == FORM_EFFECT)
            return (Wording){words_for_effect(worder, effect),
                             user->op == OP_SWITCH ? "selector" : aspect};
    }
    return (Wording){0};
}

// After the first variable or call in a longer expression: `SHL(raw AND 16#FF, 1)` is raw_shifted.
static Wording wording_of_first_operand(const Worder *worder, Value value) {
    const Quad *quad = quad_at(worder, value);
    const char *aspect = phrases[quad->op].after ? phrases[quad->op].after : "term";
    aspect = quad->type->kind == TYPE_BOOL ? "condition" : aspect;
    for (uint32_t hops = 0; hops < HOP_LIMIT && quad_form(quad) == FORM_PURE; hops++) {
        bool skips_constant = quad->b && quad_at(worder, quad->a)->op == OP_CONSTANT;
        Value operand = skips_constant ? quad->b : quad->a;
        const char *subject = words_for_operand(worder, operand);
        if (subject)
            return (Wording){subject, aspect};
        quad = quad_at(worder, operand);
    }
    return quad->op == OP_CALL ? (Wording){quad->callee->name->text, aspect} : (Wording){0};
}

Wording wording_of_value(Worder *worder, Value value) {
    Wording wording = wording_of_contents(worder, value);
    wording = wording.subject ? wording : wording_of_use(worder, value);
    return wording.subject ? wording : wording_of_first_operand(worder, value);
}

// Names

// What is too long is cut after a word, unless that loses half of it.
static void append_words(Buffer *out, const char *words, size_t limit) {
    if (words)
        identifier_append(out, words, strlen(words),
                          (IdentifierStyle){ACCENTS_STRIPPED, .before_digit = "N_"});
    if (out->length <= limit)
        return;
    const char *gap = memrchr(out->data, '_', limit + 1);
    out->length = gap && (size_t)(gap - out->data) >= limit / 2 ? (size_t)(gap - out->data) : limit;
}

// A block may not declare a name that its base has, so the names in one that extends another end in
// the number of its ancestors.
static const char *spell(Arena *arena, const Pou *pou, Wording wording, uint32_t attempt) {
    Buffer tail = {0}, name = {0};
    append_words(&tail, wording.aspect, NAME_LIMIT * 2 / 3);
    const char *aspect = buffer_text(&tail);
    uint32_t ancestors = 0;
    for (const Pou *base = pou->owner ? NULL : pou->base; base; base = base->base)
        ancestors++;
    const char *number = attempt ? arena_format(arena, "_%u", attempt + 1) : "";
    const char *level = ancestors ? arena_format(arena, "_ext%u", ancestors) : "";
    const char *end = arena_format(arena, "%s%s%s%s", *aspect ? "_" : "", aspect, level, number);
    append_words(&name, wording.subject, strlen(end) < NAME_LIMIT ? NAME_LIMIT - strlen(end) : 1);
    buffer_put(&name, name.length ? "" : "value");
    buffer_put(&name, end);
    buffer_free(&tail);
    return buffer_finish(&name, arena);
}

static bool has_enumerator(const Type *type, const Name *name) {
    EACH (enumerator, type->enumerators)
        if (name_equal(enumerator->name, name))
            return true;
    return false;
}

// The names that project_name_is_taken does not see, and that a variable of the POU would hide or
// clash with: enumerators, lists of globals, and the variables of the blocks that extend it.
static bool is_near(const Project *project, const Pou *unit, const Name *name) {
    EACH (type, project->types)
        if (has_enumerator(*type, name))
            return true;
    EACH (variable, unit->scope.variables)
        if (has_enumerator((*variable)->type, name))
            return true;
    EACH (list, project->global_lists)
        if (name_equal((*list)->name, name))
            return true;
    EACH (pou, project->pous)
        if ((*pou)->base && pou_derives_from(*pou, unit) &&
            project_name_is_taken(project, *pou, name))
            return true;
    return false;
}

static bool is_free(const Project *project, const Dialect *dialect, const Pou *pou,
                    const char *name) {
    if (!dialect_accepts_name(dialect, NAME_OF_VARIABLE, name, strlen(name)))
        return false;
    const Name *known = name_find(&project->names, name);
    if (!known)
        return true;
    bool shares_scope = dialect->programs_share_names && pou_unit(pou)->kind == POU_PROGRAM;
    return !shares_scope && !project_name_is_taken(project, pou, known) &&
           !is_near(project, pou_unit(pou), known);
}

uint64_t wording_key(const char *text) {
    uint64_t key = 0;
    for (; *text; text++)
        key = hash_mix(key, (uint64_t)tolower((uint8_t)*text));
    return key;
}

const char *wording_next_name(const NameSource *source, Wording wording) {
    const char *name = spell(source->arena, source->pou, wording, 0);
    MapValue *attempt = map_slot(source->arena, source->attempts, wording_key(name));
    do
        name = spell(source->arena, source->pou, wording, (uint32_t)attempt->number++);
    while (!is_free(source->project, source->dialect, source->pou, name));
    return name;
}
