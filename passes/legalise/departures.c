// Finds the operations that the target would compute otherwise than the source, and spells them
// out.
#include "passes/legalise/computing.h"

#include "ir/clone.h"
#include "ir/effects.h"
#include "ir/evaluate.h"
#include "ir/unknown.h"

#include <math.h>

typedef struct Respelling {
    Speller speller;
    Pou *pou;
    Semantics source; // by which the POU computes
    const Intervals *intervals;
    bool *may_be_skipped; // by value: it is part of an input of SEL or MUX
} Respelling;

// Constants

// An operation on constants needs no spelling: it stays if both runtimes agree, and else becomes
// its result. NO_VALUE if that cannot be done.
static Value spell_on_constants(Respelling *respelling, Quad quad) {
    Speller *speller = &respelling->speller;
    Operand operands[2];
    uint32_t count = 0;
    for (Operands each = operands_of(speller->builder->body, &quad); each.value;
         operands_next(&each)) {
        const Quad *operand = builder_quad(speller->builder, each.value);
        if (count == COUNT_OF(operands) || operand->op != OP_CONSTANT)
            return NO_VALUE;
        operands[count++] = (Operand){operand->type, operand->constant};
    }
    Scalar ours;
    Scalar theirs;
    if (evaluate(&(Evaluator){&respelling->source, speller->scratch}, quad.op, quad.type, operands,
                 count, &ours) ||
        (quad.type->class == CLASS_REAL && !isfinite(ours.real)))
        return NO_VALUE;
    Fault fault = evaluate(&(Evaluator){speller->target, speller->scratch}, quad.op, quad.type,
                           operands, count, &theirs);
    return !fault && theirs.bits == ours.bits ? build_quad(speller->builder, quad)
                                              : build_constant(speller->builder, quad.type, ours);
}

// Selections and indices

// A K that picks no input is made to pick the last, which may be a zero that is added for it.
static Value spell_multiplex(Speller *speller, Quad quad, Departures ours, Departures theirs) {
    Builder *builder = speller->builder;
    Numbers operands = {0};
    for (Operands each = operands_of(builder->body, &quad); each.value; operands_next(&each))
        PUSH(speller->scratch, operands, each.value);
    if ((ours & DEPARTS_SELECTS_ZERO) && !type_is(quad.type, CLASS_SCALAR)) {
        report_error(speller->project->diagnostics, CODE_UNSUPPORTED, quad.location,
                     "%s's MUX does not yield zero for a K that picks no input; use a CASE",
                     speller->dialect->title);
        return NO_VALUE;
    }
    if (ours & DEPARTS_SELECTS_ZERO)
        PUSH(speller->scratch, operands, build_constant(builder, quad.type, (Scalar){0}));
    if (!(theirs & DEPARTS_SELECTS_LAST)) {
        Value selector = operands.items[0];
        Value last = spell_constant_like(speller, selector, operands.count - 2);
        operands.items[0] = build_binary(builder, OP_MINIMUM, selector, last);
        if (type_is_signed(spelled_type(speller, selector)))
            operands.items[0] = spell_select(
                speller, spell_with_number(speller, OP_LESS, selector, 0), operands.items[0], last);
    }
    return build_operation(builder, OP_MULTIPLEX, quad.type, operands.items, operands.count);
}

// Runtimes agree on LIMIT unless its limits cross, or the value is NaN.
static bool limits_are_in_order(const Respelling *respelling, const Body *body, const Quad *quad) {
    Value lower = quad->a, upper = quad_operand(body, quad, 2);
    const Quad *low = body_quad(body, lower), *high = body_quad(body, upper);
    if (type_is(quad->type, CLASS_TEMPORAL) && low->op == OP_CONSTANT && high->op == OP_CONSTANT)
        return low->constant.integer <= high->constant.integer;
    return type_is(quad->type, CLASS_LOGICAL) &&
           respelling->intervals[lower].held.high <= respelling->intervals[upper].held.low;
}

static Value spell_limit(Speller *speller, Quad quad, Departures ours) {
    Builder *builder = speller->builder;
    Value lower = quad.a, value = quad_operand(builder->body, &quad, 1),
          upper = quad_operand(builder->body, &quad, 2);
    if (!(ours & DEPARTS_LOWER_LIMIT_WINS))
        return build_binary(builder, OP_MINIMUM, build_binary(builder, OP_MAXIMUM, value, lower),
                            upper);
    Value is_above = build_binary(builder, OP_GREATER, value, lower);
    return spell_select(speller, is_above, lower, build_binary(builder, OP_MINIMUM, upper, value));
}

static Value spell_bound(Speller *speller, Value array, Op bound, const Type *type) {
    const Range *range = spelled_type(speller, array)->range;
    if (!range)
        return build(speller->builder, bound, type, array,
                     build_integer(speller->builder, type_basic(TYPE_DINT), 1));
    return build_constant(speller->builder, type,
                          (bound == OP_LOWER_BOUND ? range->low : range->high).value);
}

static Value spell_index(Speller *speller, Quad quad) {
    Builder *builder = speller->builder;
    const Type *array = spelled_type(speller, quad.a);
    const Type *type = spelled_type(speller, quad.b);
    if (array->kind != TYPE_ARRAY || !type_is(type, CLASS_WHOLE))
        return NO_VALUE;
    if (range_is_unknown(array->range) || (!array->range && array->is_row)) {
        report_warning(
            speller->project->diagnostics, CODE_SEMANTICS, quad.location,
            "an index outside this array means its first element, which it does not on %s",
            speller->dialect->title);
        return NO_VALUE;
    }
    type = type_for_bounds(type, array);
    Value arguments[] = {build_convert(builder, quad.b, type), NO_VALUE, NO_VALUE};
    arguments[1] = spell_bound(speller, quad.a, OP_LOWER_BOUND, type);
    arguments[2] = spell_bound(speller, quad.a, OP_UPPER_BOUND, type);
    quad.b = spell_helper(speller, HELPER_INDEX_OR_FIRST, arguments);
    return build_quad(builder, quad);
}

// Shifts

static bool count_is_in_range(const Respelling *respelling, const Quad *quad) {
    return interval_is_within(respelling->intervals[quad->b].held,
                              (ValueRange){0, quad->type->bits - 1});
}

// Whether the source gives 0 for some count that the target would wrap.
static bool needs_guard(const Respelling *respelling, const Body *body, const Quad *quad) {
    return operation_has(quad->op, OP_IS_SHIFT) && !respelling->source.shift_count_wraps &&
           quad_departures(respelling->speller.target, body, quad) &&
           !count_is_in_range(respelling, quad);
}

// The guard goes by the type's own width, as the width at which a count wraps is the processor's.
static Value spell_shift(Speller *speller, Quad quad, ValueRange count, Departures ours) {
    Builder *builder = speller->builder;
    if (ours & DEPARTS_COUNT_WRAPS) {
        unsigned mask = shift_count_mask(quad.type->bits);
        quad.b = count.low == count.high
                     ? spell_constant_like(speller, quad.b, (unsigned)count.low & mask)
                     : spell_with_number(speller, OP_AND, quad.b, mask);
        return build_quad(builder, quad);
    }
    Value zero = build_constant(builder, quad.type, (Scalar){0});
    if (!intervals_meet(count, (ValueRange){0, quad.type->bits - 1}))
        return zero;
    Value fits = count.low < 0 ? spell_with_number(speller, OP_GREATER_EQUAL, quad.b, 0) : NO_VALUE;
    if (count.high >= quad.type->bits) {
        Value is_small = spell_with_number(speller, OP_LESS, quad.b, quad.type->bits);
        fits = fits ? build_binary(builder, OP_AND, fits, is_small) : is_small;
    }
    return spell_select(speller, fits, zero, build_quad(builder, quad));
}

// A call that must run whichever input is chosen gets a statement of its own.
static Value spell_eager_call(Respelling *respelling, Quad quad) {
    Builder *builder = respelling->speller.builder;
    Variable *result = project_generate_variable(respelling->speller.project, respelling->pou,
                                                 EAGER_PURPOSE, quad.type, SECTION_TEMP);
    build_write(builder, result, build_quad(builder, quad));
    return build_read(builder, result);
}

static bool *find_skippable(Arena *arena, const Respelling *respelling, const Body *body) {
    bool *may_be_skipped = NEW_ARRAY(arena, bool, body->quads.count);
    for (Value value = body->quads.count; --value;) {
        const Quad *quad = body_quad(body, value);
        // A shift that gets a guard becomes an input of a SEL.
        may_be_skipped[quad->a] |= may_be_skipped[value] || needs_guard(respelling, body, quad);
        may_be_skipped[quad->b] |=
            may_be_skipped[value] || quad->op == OP_SELECT || quad->op == OP_MULTIPLEX;
    }
    return may_be_skipped;
}

// Arithmetic

static Value spell_division(Speller *speller, Quad quad, Departures ours) {
    Value arguments[] = {quad.a, quad.b};
    if (ours & DEPARTS_ZERO_QUOTIENT)
        return spell_helper(speller, HELPER_DIVIDE_OR_ZERO, arguments);
    // Where the source stops, the target may do as it likes.
    return quad.type->class == CLASS_REAL ? spell_helper(speller, HELPER_DIVIDE_IEEE, arguments)
                                          : build_quad(speller->builder, quad);
}

static void warn_of_negative_time(const Respelling *respelling, const Quad *quad) {
    const Speller *speller = &respelling->speller;
    if (respelling->pou->provenance == PROVENANCE_USER &&
        !respelling->pou->traits.is_mostly_generated &&
        (quad->op == OP_SUBTRACT || quad->op == OP_NEGATE) &&
        builder_quad(speller->builder, quad->a)->op != OP_CLOCK)
        report_warning(speller->project->diagnostics, CODE_SEMANTICS, quad->location,
                       "%s has no negative TIME, so a result below zero wraps to 49 days here; "
                       "compare before subtracting",
                       speller->dialect->title);
}

static Value spell_arithmetic(Respelling *respelling, Quad quad, Departures ours,
                              Departures differing) {
    Speller *speller = &respelling->speller;
    Value result = differing & DEPARTS_ZERO_QUOTIENT ? spell_division(speller, quad, ours)
                                                     : build_quad(speller->builder, quad);
    if (differing & ~ours & DEPARTS_TIME_WRAPS)
        warn_of_negative_time(respelling, &quad);
    if (!(differing & ours & DEPARTS_TIME_WRAPS))
        return result;
    return spell_unsigned_time(
        speller, result, unsigned_time_stays_near(quad.op, spelled_type(speller, quad.a)->kind));
}

// Bodies

static Departures differences(const Respelling *respelling, const Body *body, const Quad *quad) {
    Departures differing = quad_departures(&respelling->source, body, quad) ^
                           quad_departures(respelling->speller.target, body, quad);
    const Departures by_range = DEPARTS_ZERO_QUOTIENT | DEPARTS_SELECTS_ZERO | DEPARTS_SELECTS_LAST;
    bool is_generic =
        type_is_generic(quad->type) || type_is_generic(body_quad(body, quad->b)->type);
    if ((differing & by_range) &&
        (is_generic || quad_stays_in_range(body, respelling->intervals, quad)))
        differing &= ~by_range;
    if (differing & DEPARTS_COUNT_WRAPS && (is_generic || count_is_in_range(respelling, quad)))
        return 0;
    if (quad->op == OP_LIMIT && (is_generic || limits_are_in_order(respelling, body, quad)))
        return 0;
    return differing;
}

static Value respell(Clone *clone, Value value, Quad quad, void *context) {
    Respelling *respelling = context;
    Speller *speller = &respelling->speller;
    const Semantics *target = speller->target;
    const Quad *old = body_quad(clone->from, value);
    speller->builder = clone->builder;
    if (quad.op == OP_CALL && target->selection_is_lazy && respelling->may_be_skipped[value] &&
        !call_is_pure(clone->from, old) && !type_is_generic(quad.type))
        return spell_eager_call(respelling, quad);
    if (quad.op == OP_INDEX && respelling->source.bad_index_takes_first &&
        !target->bad_index_takes_first &&
        !quad_stays_in_range(clone->from, respelling->intervals, old))
        return spell_index(speller, quad);
    Departures differing = differences(respelling, clone->from, old);
    if (!differing)
        return NO_VALUE;
    Departures ours = quad_departures(&respelling->source, clone->from, old);
    if (quad.op == OP_MULTIPLEX)
        return ours ? spell_multiplex(speller, quad, ours, ours ^ differing) : NO_VALUE;
    if (quad.op == OP_LIMIT)
        return spell_limit(speller, quad, ours);
    Value constant = spell_on_constants(respelling, quad);
    if (constant)
        return constant;
    if (differing & DEPARTS_COUNT_WRAPS)
        return spell_shift(speller, quad, respelling->intervals[old->b].held, ours);
    return quad.op == OP_CONVERT
               ? spell_conversion(speller, quad.a, respelling->intervals[old->a].held, quad.type)
               : spell_arithmetic(respelling, quad, ours, differing);
}

static bool has_selection(const Body *body) {
    EACH (quad, body->quads)
        if (quad->op == OP_SELECT || quad->op == OP_MULTIPLEX)
            return true;
    return false;
}

// The first conversion that a translation leaves to the processor's way of rounding, or NULL.
// Where the source rounds ties away from zero, the spelling of that is right on any processor.
static const Quad *find_plain_rounding(const Project *project, Pous pous) {
    const Semantics ties_away = {.ties_round_away_from_zero = true};
    EACH (pou, pous)
        EACH (quad, (*pou)->body.quads)
            if (pou_is_written(pou_unit(*pou)) && quad->op == OP_CONVERT &&
                (quad_departures(&ties_away, &(*pou)->body, quad) &
                 ~quad_departures(&project->semantics, &(*pou)->body, quad) & DEPARTS_TIES_AWAY))
                return quad;
    return NULL;
}

static void warn_of_processor(const Project *project, const Dialect *dialect, Pous pous) {
    const Quad *rounding = find_plain_rounding(project, pous);
    if (rounding)
        report_warning(project->diagnostics, CODE_SEMANTICS, rounding->location,
                       "the source rounds 2.5 to 2, but some processors of %s give 3; check each "
                       "conversion from a real, such as this one",
                       dialect->title);
}

void legalise_departures(Project *project, const Dialect *dialect, const Semantics *target) {
    bool stays = semantics_agree(&project->semantics, target);
    if (stays && !target->selection_is_lazy)
        return;
    Arena scratch = {0};
    Pous pous = project_all_pous(&scratch, project);
    if (!stays && dialect->ties_depend_on_processor)
        warn_of_processor(project, dialect, pous);
    EACH (each, pous) {
        Pou *pou = *each;
        if (!pou_is_written(pou_unit(pou)) || !pou->body.blocks.count ||
            (stays && !has_selection(&pou->body)))
            continue;
        Arena own = {0};
        Respelling respelling = {{project, dialect, target, NULL, &scratch},
                                 pou,
                                 pou_semantics(project, pou),
                                 body_intervals(&own, &pou->body),
                                 NULL};
        respelling.may_be_skipped = find_skippable(&own, &respelling, &pou->body);
        body_rebuild(&project->arena, &pou->body, respell, &respelling);
        arena_free(&own);
    }
    arena_free(&scratch);
}
