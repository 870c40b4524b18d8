// Lists the slips of a program, and says what each does to a value.
#include "analysis/testing/slips.h"

#include "ir/clone.h"
#include "ir/evaluate.h"

#include <math.h>

enum {
    MOST_MIXUPS = 3000
};

// What is written in place of an operation by mistake.
static const Op confusions[OP_COUNT][3] = {
    [OP_AND] = {OP_OR},
    [OP_OR] = {OP_AND, OP_XOR},
    [OP_XOR] = {OP_OR},
    [OP_EQUAL] = {OP_LESS_EQUAL, OP_GREATER_EQUAL},
    [OP_NOT_EQUAL] = {OP_LESS, OP_GREATER},
    [OP_LESS] = {OP_LESS_EQUAL, OP_NOT_EQUAL},
    [OP_LESS_EQUAL] = {OP_LESS, OP_EQUAL},
    [OP_GREATER] = {OP_GREATER_EQUAL, OP_NOT_EQUAL},
    [OP_GREATER_EQUAL] = {OP_GREATER, OP_EQUAL},
    [OP_ADD] = {OP_SUBTRACT},
    [OP_SUBTRACT] = {OP_ADD},
    [OP_MULTIPLY] = {OP_ADD},
    [OP_DIVIDE] = {OP_MULTIPLY},
    [OP_MODULO] = {OP_DIVIDE},
    [OP_MINIMUM] = {OP_MAXIMUM},
    [OP_MAXIMUM] = {OP_MINIMUM},
};

// Separating

// A constant is copied, and a BOOL passed through a conversion that changes nothing.
static Value separate(Builder *builder, const Quad *old, Value value) {
    if (old->op == OP_CONSTANT && old->type->class != CLASS_STRING)
        return build_quad(builder, *old);
    bool is_truth = old->type->kind == TYPE_BOOL && quad_form(old) != FORM_LVALUE;
    return is_truth ? build(builder, OP_CONVERT, old->type, value, NO_VALUE) : value;
}

static Value separate_operands(Clone *clone, Value value, Quad quad, void *context) {
    const uint32_t *uses = context;
    const Quad *old = body_quad(clone->from, value);
    if (old->a && uses[old->a] > 1)
        quad.a = separate(clone->builder, body_quad(clone->from, old->a), quad.a);
    if (old->b && uses[old->b] > 1)
        quad.b = separate(clone->builder, body_quad(clone->from, old->b), quad.b);
    return clone_put(clone, value, quad);
}

static bool has_slips(const Pou *pou) {
    return pou_unit(pou)->provenance == PROVENANCE_USER && pou->body.blocks.count;
}

void slips_separate_uses(Project *project) {
    Arena scratch = {0};
    Pous pous = project_all_pous(&scratch, project);
    EACH (pou, pous)
        if (has_slips(*pou))
            body_rebuild(&project->arena, &(*pou)->body, separate_operands,
                         body_count_uses(&scratch, &(*pou)->body));
    arena_free(&scratch);
}

// Seeding

typedef struct Seeder {
    Slips *slips;
    const Coverage *coverage;
    int64_t least_time;
    const Pou *pou;
    const uint32_t *uses;
    SlipList *list; // of the present block
    Value value;
    unsigned topic; // of the slips that are being added
} Seeder;

static SlipTopic topic_of(const Type *type) {
    if (type->kind == TYPE_BOOL)
        return TOPIC_LOGIC;
    return type->class == CLASS_DURATION ? TOPIC_TIMES : TOPIC_NUMBERS;
}

static void add(Seeder *seeder, SlipKind kind, double amount, Op op) {
    Arena *arena = &seeder->slips->arena;
    Slip *slip = NEW(arena, Slip);
    *slip = (Slip){.kind = kind,
                   .topic = seeder->topic | (seeder->pou ? 0 : TOPIC_DEFAULTS),
                   .op = op,
                   .amount = amount,
                   .pou = seeder->pou,
                   .value = seeder->value};
    PUSH(arena, *seeder->list, slip);
    PUSH(arena, seeder->slips->all, slip);
}

static void add_both_ways(Seeder *seeder, SlipKind kind, double amount) {
    add(seeder, kind, amount, OP_NOTHING);
    add(seeder, kind, kind == SLIP_OFFSET ? -amount : 1 / amount, OP_NOTHING);
}

// The smallest error cannot always be seen, as when a limit lies between two steps of a sensor. So
// a constant has larger ones too.
static void seed_number(Seeder *seeder, const Quad *quad) {
    seeder->topic = topic_of(quad->type);
    bool is_constant = quad->op == OP_CONSTANT;
    bool is_real = quad->type->class == CLASS_REAL;
    if (quad->type->class == CLASS_DURATION)
        add_both_ways(seeder, SLIP_OFFSET, (double)seeder->least_time);
    else
        add_both_ways(seeder, SLIP_OFFSET, is_real && is_constant ? 0.1 : 1);
    if (is_constant && !quad->constant.bits)
        return;
    if (is_real)
        add_both_ways(seeder, SLIP_SCALED, 1.0001);
    if (is_constant || is_real)
        add_both_ways(seeder, SLIP_SCALED, 1.02);
    if (is_constant || quad->type->class == CLASS_DURATION)
        add_both_ways(seeder, SLIP_SCALED, 2);
}

static void seed_value(Seeder *seeder, const Quad *quad) {
    seeder->topic = TOPIC_LOGIC;
    if (type_is(quad->type, CLASS_NUMBER | CLASS_DURATION | CLASS_ENUMERATION))
        seed_number(seeder, quad);
    for (unsigned truth = 0; truth <= 1 && quad->type->kind == TYPE_BOOL; truth++)
        if (quad->op != OP_CONSTANT || quad->constant.bits != truth)
            add(seeder, SLIP_STUCK, truth, OP_NOTHING);
}

static void seed_operation(Seeder *seeder, const Body *body, const Quad *quad) {
    const Type *type = body_quad(body, quad->a)->type;
    if (!type_is(type, CLASS_LOGICAL | CLASS_NUMBER | CLASS_DURATION) ||
        type != body_quad(body, quad->b)->type)
        return;
    seeder->topic = topic_of(type);
    for (const Op *op = confusions[quad->op]; *op != OP_NOTHING; op++)
        add(seeder, SLIP_OPERATION, 0, *op);
}

// The interpreter builds a constant index into its code, and a mark's TRUE is no user's.
static bool is_fixed(const Seeder *seeder, const Body *body, const Quad *quad) {
    const SlipSite *site = &seeder->slips->sites[seeder->pou->id];
    const Quad *user = body_quad(body, site->only_user[seeder->value]);
    return quad->op == OP_CONSTANT &&
           (user->op == OP_INDEX ||
            coverage_mark_of(seeder->coverage, body, user) < seeder->coverage->marks.count);
}

static void seed_quad(Seeder *seeder, const Body *body, const Quad *quad) {
    if (!quad_is_inspectable(body, quad) || is_fixed(seeder, body, quad))
        return;
    if (quad->op == OP_STORE) {
        bool is_mark =
            coverage_mark_of(seeder->coverage, body, quad) < seeder->coverage->marks.count;
        seeder->topic = is_mark ? TOPIC_MARKS : TOPIC_LOGIC;
        add(seeder, is_mark ? SLIP_MARK : SLIP_OMITTED, 0, OP_NOTHING);
        return;
    }
    if (!seeder->uses[seeder->value])
        return;
    bool is_leaf = quad_form(quad) != FORM_PURE ||
                   (operations[quad->op].flags & OP_IS_COMPARISON) ||
                   (quad->op == OP_CONVERT && quad->type->kind == TYPE_BOOL);
    if (is_leaf)
        seed_value(seeder, quad);
    if (quad_form(quad) == FORM_PURE)
        seed_operation(seeder, body, quad);
}

static Value *find_only_users(Arena *arena, const Body *body, const uint32_t *uses) {
    Value *users = NEW_ARRAY(arena, Value, body->quads.count);
    EACH (block, body->blocks)
        for (Value user = block->first; user < block->end; user++) {
            const Quad *quad = body_quad(body, user);
            Value operands[] = {quad->a, quad->b};
            for (size_t i = 0; i < COUNT_OF(operands); i++)
                if (operands[i] && operands[i] >= block->first && uses[operands[i]] == 1)
                    users[operands[i]] = user;
        }
    return users;
}

static void seed_pou(Seeder *seeder, const Pou *pou) {
    Arena *arena = &seeder->slips->arena;
    const Body *body = &pou->body;
    SlipSite *site = &seeder->slips->sites[pou->id];
    seeder->pou = pou;
    seeder->uses = body_count_uses(arena, body);
    site->only_user = find_only_users(arena, body, seeder->uses);
    site->by_block = NEW_ARRAY(arena, SlipList, body->blocks.count);
    EACH (block, body->blocks) {
        seeder->list = &site->by_block[block - body->blocks.items];
        for (seeder->value = block->first; seeder->value < block->end; seeder->value++)
            seed_quad(seeder, body, body_quad(body, seeder->value));
    }
}

static void seed_defaults(Seeder *seeder, const Rig *rig) {
    seeder->pou = NULL;
    seeder->list = &seeder->slips->of_defaults;
    for (seeder->value = 0; seeder->value < rig->inputs.count; seeder->value++)
        if (rig_has_default(rig, seeder->value))
            seed_number(seeder, &(Quad){.op = OP_CONSTANT,
                                        .type = rig->inputs.items[seeder->value].cell.type,
                                        .constant = rig->initial_inputs[seeder->value]});
}

Slips slips_seed(const Coverage *coverage, const Rig *rig, int64_t least_time) {
    Slips slips = {.runtime = rig->runtime};
    slips.sites = NEW_ARRAY(&slips.arena, SlipSite, coverage->project->pou_count + 1);
    Seeder seeder = {.slips = &slips, .coverage = coverage, .least_time = least_time};
    Pous pous = project_all_pous(&slips.arena, coverage->project);
    EACH (pou, pous)
        if (has_slips(*pou))
            seed_pou(&seeder, *pou);
    seed_defaults(&seeder, rig);
    return slips;
}

// A use of a BOOL variable that is known to matter: it was caught being stuck at TRUE.
static bool marks_use_of_flag(const Slip *slip) {
    if (slip->kind != SLIP_STUCK || slip->amount == 0 || !slip->is_caught)
        return false;
    const Body *body = &slip->pou->body;
    const Quad *quad = body_quad(body, slip->value);
    return (quad->op == OP_CONVERT ? body_quad(body, quad->a) : quad)->op == OP_LOAD;
}

static void add_flags(Arena *arena, RigPorts *flags, RigPorts ports) {
    EACH (port, ports)
        if (port->cell.type->kind == TYPE_BOOL && !port->is_echo)
            PUSH(arena, *flags, *port);
}

static BlockId block_of_value(const Body *body, Value value) {
    BlockId id = 0;
    while (body_block(body, id)->end <= value)
        id++;
    return id;
}

bool slips_add_mixups(Slips *slips, const Rig *rig) {
    RigPorts flags = {0};
    add_flags(&slips->arena, &flags, rig->inputs);
    uint32_t inputs = flags.count;
    add_flags(&slips->arena, &flags, rig->outputs);
    SlipList uses = {0};
    EACH (slip, slips->all)
        if (marks_use_of_flag(*slip))
            PUSH(&slips->arena, uses, *slip);
    if ((uint64_t)uses.count * flags.count > MOST_MIXUPS)
        return false;
    EACH (use, uses) {
        const Pou *pou = (*use)->pou;
        Seeder seeder = {.slips = slips, .pou = pou, .value = (*use)->value, .topic = TOPIC_MIXUPS};
        seeder.list = &slips->sites[pou->id].by_block[block_of_value(&pou->body, seeder.value)];
        EACH (flag, flags) {
            add(&seeder, SLIP_MIXUP, 0, OP_NOTHING);
            LAST(slips->all)->other = flag->cell;
            LAST(slips->all)->is_other_written = flag >= flags.items + inputs;
        }
    }
    return true;
}

// Applying

// Does `op` in place of a quadruple with one or two operands, of which `changed` has another value.
static Scalar recompute(const Inspection *inspection, const Quad *quad, Op op, Value changed,
                        Scalar value) {
    Value values[] = {quad->a, quad->b};
    Operand operands[COUNT_OF(values)];
    uint32_t count = quad->b ? 2 : 1;
    for (uint32_t i = 0; i < count; i++)
        operands[i] =
            (Operand){body_quad(&inspection->pou->body, values[i])->type,
                      values[i] == changed ? value : inspection_value(inspection, values[i])};
    Scalar result = {0};
    evaluate(&(Evaluator){inspection->semantics, NULL}, op, quad->type, operands, count, &result);
    return result;
}

Scalar slip_shift(const Slip *slip, const Type *type, Scalar value) {
    double change = slip->kind == SLIP_OFFSET ? slip->amount
                                              : scalar_as_number(type, value) * (slip->amount - 1);
    if (type->class == CLASS_REAL)
        value.real += change;
    else if (fabs(change) < (double)INT64_MAX)
        value.bits += (uint64_t)(int64_t)change;
    return type_wrap(type, value);
}

Scalar slip_apply(const Slips *slips, const Slip *slip, const Inspection *inspection,
                  Scalar value) {
    const Quad *quad = body_quad(&inspection->pou->body, slip->value);
    switch (slip->kind) {
    case SLIP_STUCK:
        return (Scalar){.bits = slip->amount != 0};
    case SLIP_OPERATION:
        return recompute(inspection, quad, slip->op, NO_VALUE, value);
    case SLIP_MIXUP:
        return runtime_get(slips->runtime, slip->other);
    case SLIP_OMITTED:
        return inspection_value(inspection, slip->value);
    default:
        return slip_shift(slip, quad->type, value);
    }
}

static bool can_recompute(const Body *body, const Quad *quad) {
    return quad_form(quad) == FORM_PURE && quad_is_inspectable(body, quad) &&
           quad_is_inspectable(body, body_quad(body, quad->a)) &&
           (!quad->b || quad_is_inspectable(body, body_quad(body, quad->b)));
}

// Follows the wrong value up its expression, where an AND or a comparison may swallow it.
bool slip_is_provoked(const Slips *slips, const Slip *slip, const Inspection *inspection) {
    const Body *body = &inspection->pou->body;
    const Value *users = slips->sites[slip->pou->id].only_user;
    Value at = slip->value;
    if (slip->kind == SLIP_MARK)
        return true;
    Scalar right =
        inspection_value(inspection, slip->kind == SLIP_OMITTED ? body_quad(body, at)->b : at);
    Scalar wrong = slip->is_other_written ? (Scalar){.bits = !right.bits}
                                          : slip_apply(slips, slip, inspection, right);
    while (wrong.bits != right.bits && can_recompute(body, body_quad(body, users[at]))) {
        const Quad *user = body_quad(body, users[at]);
        wrong = recompute(inspection, user, user->op, at, wrong);
        right = inspection_value(inspection, at = users[at]);
    }
    return wrong.bits != right.bits;
}
