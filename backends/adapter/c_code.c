// Writes IR as C, a statement for each quadruple, so that with --deploy pc the PC runs the very
// state machine that the PLC would. It covers what an adapter's expressions plausibly need, and
// reports the rest.
#include "backends/adapter/c_writer.h"

#include "ir/departures.h"

#include "ir/initial.h"

#include <inttypes.h>

typedef struct Coder {
    CWriter *writer;
    Buffer *out;   // the functions that are finished
    Map functions; // a POU to the end of its functions' names
    const Pou *pou;
    Buffer code; // of the function being written
} Coder;

// $1 to $3 are the operands, $T the result's type, $U its unsigned twin and $B its width.
// Sums go through uint64_t, since C does not let a signed one wrap.
static const struct {
    const char *whole, *real;
} templates[OP_COUNT] = {
    [OP_OR] = {"$1 | $2", NULL},
    [OP_XOR] = {"$1 ^ $2", NULL},
    [OP_AND] = {"$1 & $2", NULL},
    [OP_NOT] = {"~(uint64_t)$1", NULL},
    [OP_EQUAL] = {"$1 == $2", "$1 == $2"},
    [OP_NOT_EQUAL] = {"$1 != $2", "$1 != $2"},
    [OP_LESS] = {"$1 < $2", "$1 < $2"},
    [OP_LESS_EQUAL] = {"$1 <= $2", "$1 <= $2"},
    [OP_GREATER] = {"$1 > $2", "$1 > $2"},
    [OP_GREATER_EQUAL] = {"$1 >= $2", "$1 >= $2"},
    [OP_ADD] = {"(uint64_t)$1 + (uint64_t)$2", "$1 + $2"},
    [OP_SUBTRACT] = {"(uint64_t)$1 - (uint64_t)$2", "$1 - $2"},
    [OP_MULTIPLY] = {"(uint64_t)$1 * (uint64_t)$2", "$1 * $2"},
    [OP_DIVIDE] = {"!$2 ? 0 : $2 == ($T)-1 && $2 < 1 ? 0 - (uint64_t)$1 : (uint64_t)($1 / $2)",
                   "$1 / $2"},
    [OP_MODULO] = {"!$2 || ($2 == ($T)-1 && $2 < 1) ? 0 : $1 % $2", NULL},
    [OP_NEGATE] = {"0 - (uint64_t)$1", "-$1"},
    [OP_ABSOLUTE] = {"$1 < 1 ? 0 - (uint64_t)$1 : (uint64_t)$1", "$1 <= 0 ? 0 - $1 : $1"},
    [OP_SHIFT_LEFT] = {"(uint64_t)$2 < $B ? (uint64_t)$1 << $2 : 0", NULL},
    [OP_SHIFT_RIGHT] = {"(uint64_t)$2 < $B ? (uint64_t)($U)$1 >> $2 : 0", NULL},
    [OP_SELECT] = {"$1 ? $3 : $2", "$1 ? $3 : $2"},
    [OP_MINIMUM] = {"$2 < $1 ? $2 : $1", "$2 < $1 ? $2 : $1"},
    [OP_MAXIMUM] = {"$2 > $1 ? $2 : $1", "$2 > $1 ? $2 : $1"},
    [OP_LIMIT] = {"$2 > $3 || $1 > $3 ? $3 : $2 < $1 ? $1 : $2",
                  "$2 > $3 || $1 > $3 ? $3 : $2 < $1 ? $1 : $2"},
};

// `nearest` rounds a tie to even; this moves one that went towards zero to the other side.
#define NEAREST_AWAY_FROM_ZERO                                                                     \
    "nearest((double)$1) + ($1 > 0 && (double)$1 - (double)nearest((double)$1) == 0.5) - "         \
    "($1 < 0 && (double)nearest((double)$1) - (double)$1 == 0.5)"

static const char *rounding_template(const Semantics *semantics, const Type *to) {
    if (semantics->negative_real_to_unsigned_is_zero && !type_is_signed(to))
        return semantics->ties_round_away_from_zero ? "$1 < 0 ? 0 : " NEAREST_AWAY_FROM_ZERO
                                                    : "$1 < 0 ? 0 : nearest((double)$1)";
    return semantics->ties_round_away_from_zero ? NEAREST_AWAY_FROM_ZERO : "nearest((double)$1)";
}

static const char *conversion_template(const Semantics *semantics, const Type *from,
                                       const Type *to) {
    bool has_real = from->class == CLASS_REAL || to->class == CLASS_REAL;
    if (has_real && (from->kind == TYPE_TIME || to->kind == TYPE_TIME))
        return NULL;
    if (to->kind == TYPE_TIME)
        return semantics->time_converts_in_seconds ? "(uint64_t)$1 * 1000000000"
                                                   : "(uint64_t)$1 * 1000000";
    if (from->kind == TYPE_TIME)
        return semantics->time_converts_in_seconds ? "$1 / 1000000000" : "$1 / 1000000";
    if (to->kind == TYPE_BOOL)
        return "$1 != 0";
    bool rounds = from->class == CLASS_REAL && to->class != CLASS_REAL;
    return rounds ? rounding_template(semantics, to) : "$1";
}

static const char *template_of(const Semantics *semantics, const Body *body, const Quad *quad) {
    const Type *operand =
        body_quad(body, quad->op == OP_SELECT ? quad_operand(body, quad, 1) : quad->a)->type;
    if (quad_departures(semantics, body, quad) &
        (DEPARTS_LOWEST_BIT | DEPARTS_BIT_COPY | DEPARTS_HIGH_WORD))
        return NULL;
    if (quad_departures(semantics, body, quad) & DEPARTS_LOWER_LIMIT_WINS)
        return type_is(operand, CLASS_AGGREGATE | CLASS_STRING)
                   ? NULL
                   : "$2 > $1 ? ($2 < $3 ? $2 : $3) : $1";
    if (quad_departures(semantics, body, quad) & DEPARTS_COUNT_WRAPS)
        return quad->op == OP_SHIFT_LEFT ? "(uint64_t)$1 << ($2 & ($B > 32 ? 63 : 31))"
                                         : "(uint64_t)($U)$1 >> ($2 & ($B > 32 ? 63 : 31))";
    if (quad->op == OP_CONVERT)
        return conversion_template(semantics, operand, quad->type);
    if (quad->op == OP_NOT && operand->kind == TYPE_BOOL)
        return "!$1";
    if (operand->class == CLASS_AGGREGATE)
        return NULL;
    if (quad->op == OP_DIVIDE && operand->class == CLASS_REAL &&
        semantics->division_by_zero_yields_zero)
        return "$2 == 0 ? 0 : $1 / $2";
    return operand->class == CLASS_REAL ? templates[quad->op].real : templates[quad->op].whole;
}

static const char *refuse(Coder *coder, const Quad *quad, const char *what) {
    report_error(coder->writer->project->diagnostics, CODE_UNSUPPORTED, quad->location,
                 "with --deploy pc, an adapter cannot use %s", what);
    return "0";
}

static void write_operation(Coder *coder, const Quad *quad, Value value) {
    const Body *body = &coder->pou->body;
    const char *template = template_of(&coder->writer->project->semantics, body, quad);
    const char *type = c_type(coder->writer, quad->type, quad->location);
    if (!template)
        template = refuse(coder, quad,
                          arena_format(coder->writer->arena, "the operation '%s' on this type",
                                       operations[quad->op].name));
    buffer_format(&coder->code, "    v%u = (%s)(", value, type);
    for (; *template; template++) {
        if (*template != '$')
            buffer_put_char(&coder->code, *template);
        else if (*++template == 'T')
            buffer_put(&coder->code, type);
        else if (*template == 'U' || *template == 'B')
            buffer_format(&coder->code, *template == 'U' ? "uint%u_t" : "%u",
                          quad->type->bits < 8 && *template == 'U' ? 8 : quad->type->bits);
        else
            buffer_format(&coder->code, "v%u",
                          quad_operand(body, quad, (uint32_t)(*template - '1')));
    }
    buffer_put(&coder->code, ");\n");
}

static const char *lvalue_text(Coder *coder, Value lvalue) {
    const Body *body = &coder->pou->body;
    const Quad *quad = body_quad(body, lvalue);
    Arena *arena = coder->writer->arena;
    const Quad *index = body_quad(body, quad->b);
    if (quad_has_variable(quad) && quad->variable->section == SECTION_STATIC)
        return refuse(coder, quad, "a VAR_STAT");
    if (quad->op == OP_VARIABLE && quad->variable->owner &&
        quad->variable->section != SECTION_IN_OUT)
        return arena_format(arena, "self->%s", c_name(coder->writer, quad->variable->name));
    if (quad->op == OP_MEMBER)
        return arena_format(arena, "%s.%s", lvalue_text(coder, quad->a),
                            c_name(coder->writer, quad->variable->name));
    if (quad->op == OP_INDEX && index->op == OP_CONSTANT && body_quad(body, quad->a)->type->range)
        return arena_format(arena, "%s[%" PRIu64 "]", lvalue_text(coder, quad->a),
                            index->constant.bits -
                                body_quad(body, quad->a)->type->range->low.value.bits);
    return refuse(coder, quad,
                  "a global variable, an in-out, a pointer or an index that is not a number");
}

static void write_copy(Coder *coder, const Type *type, const char *to, const char *from) {
    if (type_resolve(type)->kind == TYPE_ARRAY)
        buffer_format(&coder->code, "    memcpy(%s, %s, sizeof %s);\n", to, from, to);
    else
        buffer_format(&coder->code, "    %s = %s;\n", to, from);
}

static const char *value_name(Coder *coder, Value value) {
    return arena_format(coder->writer->arena, "v%u", value);
}

static void write_load(Coder *coder, const Quad *quad, Value value) {
    const Quad *lvalue = body_quad(&coder->pou->body, quad->a);
    const Variable *variable = lvalue->op == OP_VARIABLE ? lvalue->variable : NULL;
    Constant constant;
    if (variable && (variable->flags & VARIABLE_CONSTANT) && !variable_is_pin(variable) &&
        variable->initial && initial_find_constant(initial_source_of(variable), NULL, &constant))
        write_copy(coder, quad->type, value_name(coder, value),
                   c_constant(coder->writer, quad->type, constant.value));
    else if (lvalue->op == OP_PART)
        buffer_format(&coder->code, "    v%u = (%s)((uint64_t)%s >> %" PRIu64 "%s);\n", value,
                      c_type(coder->writer, quad->type, quad->location),
                      lvalue_text(coder, lvalue->a), lvalue->constant.bits * quad->type->bits,
                      quad->type->kind == TYPE_BOOL ? " & 1" : "");
    else
        write_copy(coder, quad->type, value_name(coder, value), lvalue_text(coder, quad->a));
}

static void write_store(Coder *coder, const Quad *quad) {
    const Body *body = &coder->pou->body;
    const Quad *lvalue = body_quad(body, quad->a);
    if (lvalue->op != OP_PART) {
        write_copy(coder, lvalue->type, lvalue_text(coder, quad->a), value_name(coder, quad->b));
        return;
    }
    const char *whole = lvalue_text(coder, lvalue->a);
    uint64_t shift = lvalue->constant.bits * lvalue->type->bits;
    buffer_format(&coder->code,
                  "    %s = (%s)(((uint64_t)%s & %#" PRIx64 "U) | (uint64_t)v%u << %" PRIu64 ");\n",
                  whole, c_type(coder->writer, body_quad(body, lvalue->a)->type, quad->location),
                  whole, ~(UINT64_MAX >> (64 - lvalue->type->bits) << shift), quad->b, shift);
}

static const char *function_of(Coder *caller, Pou *pou, const char *name);

// A function gets its variables afresh for each call, and is otherwise run like a block.
static void write_call(Coder *coder, const Quad *call, Value value) {
    const Body *body = &coder->pou->body;
    Pou *callee = call->callee;
    if (callee->owner || !callee->body.blocks.count) {
        refuse(coder, call, "a method, or something whose definition is missing");
        return;
    }
    const char *name = function_of(coder, callee, NULL);
    const char *instance =
        call->a ? lvalue_text(coder, call->a) : arena_format(coder->writer->arena, "call%u", value);
    if (!call->a)
        buffer_format(&coder->code, "    start_%s(&%s);\n", name, instance);
    for (const Quad *link = body_quad(body, call->b); link->op == OP_ARGUMENT;
         link = body_quad(body, link->b)) {
        if (link->variable->section != SECTION_INPUT)
            refuse(coder, call, "an in-out or an output as an argument");
        write_copy(coder, link->variable->type,
                   arena_format(coder->writer->arena, "%s.%s", instance,
                                c_name(coder->writer, link->variable->name)),
                   value_name(coder, link->a));
    }
    buffer_format(&coder->code, "    run_%s(&%s, now);\n", name, instance);
    if (callee->result) {
        write_copy(coder, call->type, value_name(coder, value),
                   arena_format(coder->writer->arena, "%s.%s", instance,
                                c_name(coder->writer, callee->result->name)));
        buffer_format(&coder->code, "    (void)v%u;\n", value);
    }
}

static void write_exit(Coder *coder, const Block *block) {
    const Quad *exit = block_exit(&coder->pou->body, block);
    const Type *type = body_quad(&coder->pou->body, exit->a)->type;
    for (uint32_t i = 0; i + 1 < block->edge_count; i++) {
        const Edge *edge = &block->edges[i];
        if (exit->op == OP_BRANCH)
            buffer_format(&coder->code, "    if (v%u)\n        goto block%u;\n", exit->a,
                          edge->target);
        for (uint32_t j = 0; j < edge->label_count; j++)
            buffer_format(
                &coder->code,
                "    if ((uint64_t)v%u - (uint64_t)%s <= %" PRIu64 "U)\n        goto block%u;\n",
                exit->a, c_constant(coder->writer, type, edge->labels[j].low.value),
                edge->labels[j].high.value.bits - edge->labels[j].low.value.bits, edge->target);
    }
    if (block->edge_count)
        buffer_format(&coder->code, "    goto block%u;\n",
                      block->edges[block->edge_count - 1].target);
    else
        buffer_put(&coder->code, "    return;\n");
}

static void write_quad(Coder *coder, Value value) {
    const Quad *quad = body_quad(&coder->pou->body, value);
    if (quad->op == OP_CONSTANT)
        write_copy(coder, quad->type, value_name(coder, value),
                   c_constant(coder->writer, quad->type, quad->constant));
    else if (quad->op == OP_CLOCK)
        write_copy(coder, quad->type, value_name(coder, value), "now");
    else if (quad->op == OP_LOAD)
        write_load(coder, quad, value);
    else if (quad->op == OP_STORE)
        write_store(coder, quad);
    else if (quad->op == OP_CALL)
        write_call(coder, quad, value);
    else if (quad->type->kind != TYPE_VOID && quad_form(quad) != FORM_LVALUE)
        write_operation(coder, quad, value);
}

// Writes the statements that give zeroed memory its initial value.
typedef struct InitialWriter {
    InitialVisitor visitor;
    Coder *coder;
    const char *path; // in C
    const Type *type;
} InitialWriter;

static void write_initial(Coder *coder, const char *path, InitialSource source);

// There is no INITIAL_ADDRESS to write, since c_declaration refuses pointers.
static void write_initial_value(InitialVisitor *visitor, const Initial *value) {
    const InitialWriter *self = (const InitialWriter *)visitor;
    if (value->kind == INITIAL_CONSTANT)
        write_copy(self->coder, self->type, self->path,
                   c_constant(self->coder->writer, self->type, value->constant.value));
}

static void write_initial_member(InitialVisitor *visitor, const Variable *member,
                                 InitialSource source) {
    const InitialWriter *self = (const InitialWriter *)visitor;
    CWriter *writer = self->coder->writer;
    bool is_of_method = member->owner && member->owner->owner;
    if (member->section != SECTION_EXTERNAL && !is_of_method)
        write_initial(
            self->coder,
            arena_format(writer->arena, "%s.%s", self->path, c_name(writer, member->name)), source);
}

static void write_initial_elements(InitialVisitor *visitor, uint64_t first, uint64_t count,
                                   InitialSource source) {
    const InitialWriter *self = (const InitialWriter *)visitor;
    CWriter *writer = self->coder->writer;
    const char *cast = c_declaration(writer, source.type, "(*)", self->type->location);
    for (uint64_t i = first; i < first + count; i++)
        write_initial(self->coder,
                      arena_format(writer->arena, "((%s)%s)[%" PRIu64 "]", cast, self->path, i),
                      source);
}

static void write_initial(Coder *coder, const char *path, InitialSource source) {
    InitialWriter self = {{write_initial_value, write_initial_member, write_initial_elements, NULL},
                          coder,
                          path,
                          type_resolve(source.type)};
    initial_walk(source, &self.visitor);
}

static void write_values(Coder *coder) {
    const Body *body = &coder->pou->body;
    for (Value value = 1; value < body->quads.count; value++) {
        const Quad *quad = body_quad(body, value);
        if (quad->op == OP_CALL && !quad->a && quad->callee->body.blocks.count)
            buffer_format(&coder->code, "    %s call%u;\n",
                          c_type(coder->writer, quad->callee->type, quad->location), value);
        if (quad->type->kind != TYPE_VOID && quad_form(quad) != FORM_LVALUE)
            buffer_format(
                &coder->code, "    %s;\n",
                c_declaration(coder->writer, quad->type, value_name(coder, value), quad->location));
    }
    // A constant index is written into its lvalue, and its value is not needed.
    EACH (quad, body->quads)
        if (quad->op == OP_INDEX)
            buffer_format(&coder->code, "    (void)&v%u;\n", quad->b);
}

// A block's VAR_TEMPs are members of its C structure, but start afresh in each call.
static void reset_temporaries(Coder *coder) {
    EACH (variable, coder->pou->scope.variables) {
        if ((*variable)->section != SECTION_TEMP || variable_is_temporary(*variable))
            continue;
        const char *path = arena_format(coder->writer->arena, "self->%s",
                                        c_name(coder->writer, (*variable)->name));
        buffer_format(&coder->code, "    memset(&%s, 0, sizeof %s);\n", path, path);
        write_initial(coder, path, initial_source_of(*variable));
    }
}

static void write_functions(Coder *coder, const char *name, bool needs_start) {
    const Pou *pou = coder->pou;
    const char *type = c_type(coder->writer, pou->type, pou->location);
    if (needs_start) {
        buffer_format(&coder->code,
                      "static void start_%s(%s *self) {\n    memset(self, 0, sizeof *self);\n",
                      name, type);
        write_initial(coder, "(*self)", (InitialSource){pou->type, true, NULL});
        buffer_put(&coder->code, "}\n\n");
    }
    buffer_format(&coder->code, "static void run_%s(%s *self, int64_t now) {\n", name, type);
    write_values(coder);
    buffer_put(&coder->code, "    (void)self;\n    (void)now;\n");
    if (!needs_start)
        reset_temporaries(coder);
    for (BlockId id = 0; id < pou->body.blocks.count; id++) {
        const Block *block = body_block(&pou->body, id);
        if (id != ENTRY_BLOCK)
            buffer_format(&coder->code, "block%u:\n", id);
        for (Value value = block->first; value + 1 < block->end; value++)
            write_quad(coder, value);
        write_exit(coder, block);
    }
    buffer_put(&coder->code, "}\n\n");
}

// Callees are finished, and so written, before their callers.
static const char *function_of(Coder *caller, Pou *pou, const char *name) {
    const char *known = map_get(&caller->functions, pou);
    if (known)
        return known;
    bool needs_start = name || pou->kind == POU_FUNCTION;
    name =
        name ? name
             : arena_format(caller->writer->arena, "callee_%s", c_name(caller->writer, pou->name));
    Coder coder = {caller->writer, caller->out, caller->functions, pou, {0}};
    write_functions(&coder, name, needs_start);
    buffer_put(caller->out, buffer_text(&coder.code));
    buffer_free(&coder.code);
    caller->functions = coder.functions;
    map_put(caller->writer->arena, &caller->functions, pou, name);
    return name;
}

void c_write_block(Buffer *out, CWriter *writer, Pou *pou) {
    function_of(&(Coder){.writer = writer, .out = out}, pou, "block");
}
