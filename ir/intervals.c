// Works out the intervals in one pass over a body, from operands to their users.
#include "ir/intervals.h"

#include "ir/address.h"
#include "ir/effects.h"
#include "ir/pou.h"

// What a FOR loop's counter holds, up to the quadruple that steps it.
typedef struct Counter {
    const Variable *variable;
    ValueRange interval;
    Value until;
    const Variable *indexes; // the ARRAY[*] over whose bounds it runs, or NULL
} Counter;

typedef struct Survey {
    Arena *arena;
    const Body *body;
    Intervals *intervals;
    ValueRange *sources;      // by block: the first and the last block that leads to it
    VECTOR(Counter) counters; // of the loops around the quadruple in hand
} Survey;

// More than any type holds.
static const ValueRange anything = {-((Bound)1 << 66), (Bound)1 << 66};

ValueRange interval_of_type(const Type *type) {
    type = type_resolve(type);
    if (!type_is(type, CLASS_LOGICAL | CLASS_ENUMERATION))
        return anything;
    Bound count = (Bound)1 << type->bits;
    return type_is_signed(type) ? (ValueRange){-count / 2, count / 2 - 1}
                                : (ValueRange){0, count - 1};
}

// The bounds of an ARRAY[*] are DINTs.
const Type *type_for_bounds(const Type *index, const Type *array) {
    const Type *usual = type_basic(TYPE_DINT);
    ValueRange bounds = array->range ? interval_of_range(array->range) : interval_of_type(usual);
    if (!type_is(index, CLASS_WHOLE))
        return type_basic(TYPE_LINT);
    if (interval_is_within(bounds, interval_of_type(index)))
        return index;
    return index->bits < 32 && interval_is_within(bounds, interval_of_type(usual))
               ? usual
               : type_basic(TYPE_LINT);
}

static Bound least(Bound a, Bound b) {
    return a < b ? a : b;
}

static Bound greatest(Bound a, Bound b) {
    return a > b ? a : b;
}

static ValueRange hull(ValueRange a, ValueRange b) {
    return (ValueRange){least(a.low, b.low), greatest(a.high, b.high)};
}

static Bound magnitude(ValueRange a) {
    return greatest(-a.low, a.high);
}

static ValueRange only(const Type *type, Scalar value) {
    Bound number = type_is_signed(type) ? (Bound)value.integer : (Bound)value.bits;
    return (ValueRange){number, number};
}

// Operations

static ValueRange product(ValueRange a, ValueRange b) {
    const Bound largest = (Bound)1 << 63;
    if (magnitude(a) > largest || magnitude(b) > largest)
        return anything;
    Bound corners[] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
    return (ValueRange){
        least(least(corners[0], corners[1]), least(corners[2], corners[3])),
        greatest(greatest(corners[0], corners[1]), greatest(corners[2], corners[3]))};
}

// A divisor of zero gives zero, if anything.
static ValueRange quotient(ValueRange a, ValueRange b) {
    if (b.low > 0)
        return (ValueRange){a.low / (a.low < 0 ? b.low : b.high),
                            a.high / (a.high < 0 ? b.high : b.low)};
    if (b.low == 0)
        return hull(a, (ValueRange){0, 0});
    Bound largest = magnitude(a) / (b.high < 0 ? -b.high : 1);
    return (ValueRange){-largest, largest};
}

static ValueRange remainder_of(ValueRange a, ValueRange b) {
    Bound largest = greatest(magnitude(b) - 1, 0);
    return (ValueRange){greatest(least(a.low, 0), -largest), least(greatest(a.high, 0), largest)};
}

static ValueRange masked(ValueRange a, ValueRange b, ValueRange all) {
    if (a.low >= 0 && b.low >= 0)
        return (ValueRange){0, least(a.high, b.high)};
    return a.low >= 0 || b.low >= 0 ? (ValueRange){0, a.low >= 0 ? a.high : b.high} : all;
}

static ValueRange combined(ValueRange a, ValueRange b, ValueRange all) {
    if (a.low < 0 || b.low < 0)
        return all;
    Bound ones = 0;
    while (ones < greatest(a.high, b.high))
        ones = 2 * ones + 1;
    return (ValueRange){0, ones};
}

// A negative number is shifted as its bits, so only a count of at least one says anything of it.
static ValueRange shifted_right(const Type *type, ValueRange a, ValueRange count, ValueRange all) {
    Bound largest = a.low < 0 ? ((Bound)1 << type->bits) - 1 : a.high;
    // On some runtimes a large count wraps, and may become 0.
    if (count.low < 1 || count.high >= type->bits)
        return a.low < 0 ? all : (ValueRange){0, largest};
    return (ValueRange){0, largest >> least(count.low, 64)};
}

static ValueRange minimum(ValueRange a, ValueRange b) {
    return (ValueRange){least(a.low, b.low), least(a.high, b.high)};
}

static ValueRange maximum(ValueRange a, ValueRange b) {
    return (ValueRange){greatest(a.low, b.low), greatest(a.high, b.high)};
}

// If the limits cross, some runtimes give the lower one.
static ValueRange limited(ValueRange lower, ValueRange value, ValueRange upper) {
    ValueRange usual = minimum(maximum(value, lower), upper);
    return lower.high <= upper.low ? usual : hull(usual, lower);
}

static ValueRange operand(const Survey *survey, const Quad *quad, uint32_t index) {
    return survey->intervals[quad_operand(survey->body, quad, index)].held;
}

// A MUX whose K picks no input may yield zero.
static ValueRange selected(const Survey *survey, const Quad *quad) {
    ValueRange all = quad->op == OP_SELECT ? operand(survey, quad, 1) : (ValueRange){0, 0};
    Operands each = operands_of(survey->body, quad);
    for (operands_next(&each); each.value; operands_next(&each))
        all = hull(all, survey->intervals[each.value].held);
    return all;
}

// The counter that a quadruple reads, or NULL.
static const Counter *counter_read(const Survey *survey, const Quad *load) {
    const Quad *lvalue = body_quad(survey->body, load->a);
    if (load->op == OP_LOAD && lvalue->op == OP_VARIABLE && type_same(lvalue->type, load->type))
        EACH (counter, survey->counters)
            if (counter->variable == lvalue->variable)
                return counter;
    return NULL;
}

static ValueRange loaded(const Survey *survey, const Quad *load, ValueRange all) {
    const Quad *lvalue = body_quad(survey->body, load->a);
    const Variable *variable = lvalue->op == OP_VARIABLE ? lvalue->variable : NULL;
    if (!variable || variable->address || !type_same(variable->type, load->type))
        return all;
    if ((variable->flags & VARIABLE_CONSTANT) && !variable_is_pin(variable) && variable->initial &&
        variable->initial->kind == INITIAL_CONSTANT)
        return only(load->type, variable->initial->constant.value);
    const Counter *counter = counter_read(survey, load);
    return counter ? counter->interval : all;
}

static ValueRange compute(const Survey *survey, const Quad *quad, ValueRange all) {
    ValueRange a = survey->intervals[quad->a].held;
    ValueRange b = survey->intervals[quad->b].held;
    switch (quad->op) {
    case OP_CONSTANT:
        return only(quad->type, quad->constant);
    case OP_LOAD:
        return loaded(survey, quad, all);
    case OP_CONVERT:
        return quad->type->kind == TYPE_BOOL ? all : a;
    case OP_ADD:
        return (ValueRange){a.low + b.low, a.high + b.high};
    case OP_SUBTRACT:
        return (ValueRange){a.low - b.high, a.high - b.low};
    case OP_MULTIPLY:
        return product(a, b);
    case OP_DIVIDE:
        return quotient(a, b);
    case OP_MODULO:
        return remainder_of(a, b);
    case OP_NEGATE:
        return (ValueRange){-a.high, -a.low};
    case OP_ABSOLUTE:
        return (ValueRange){0, magnitude(a)};
    case OP_AND:
        return masked(a, b, all);
    case OP_OR:
    case OP_XOR:
        return combined(a, b, all);
    case OP_SHIFT_RIGHT:
        return shifted_right(quad->type, a, b, all);
    case OP_MINIMUM:
        return minimum(a, b);
    case OP_MAXIMUM:
        return maximum(a, b);
    case OP_LIMIT:
        return limited(a, operand(survey, quad, 1), operand(survey, quad, 2));
    case OP_SELECT:
    case OP_MULTIPLEX:
        return selected(survey, quad);
    default:
        return all;
    }
}

// FOR loops. Their hints carry no meaning, so the shape of the loop is checked.

static const Variable *variable_at(const Body *body, Value lvalue) {
    const Quad *quad = body_quad(body, lvalue);
    return quad->op == OP_VARIABLE ? quad->variable : NULL;
}

static const Variable *variable_read(const Body *body, Value value) {
    const Quad *quad = body_quad(body, value);
    return quad->op == OP_LOAD ? variable_at(body, quad->a) : NULL;
}

// The ARRAY[*] whose first dimension has this bound, or NULL. A narrow type may not hold a bound.
static const Variable *array_bounded_by(const Body *body, Value value, Op bound) {
    const Quad *quad = body_quad(body, value), *dimension = body_quad(body, quad->b);
    bool is_bound = quad->op == bound && quad->type->bits >= 32 && type_is_signed(quad->type) &&
                    dimension->op == OP_CONSTANT && dimension->constant.integer == 1;
    return is_bound ? variable_at(body, quad->a) : NULL;
}

// For `FOR i := LOWER_BOUND(a, 1) TO UPPER_BOUND(a, 1)`, that array. No array is taken to reach the
// end of a DINT, where the counter would wrap.
static const Variable *array_run_over(const Body *body, Value first, Value last, Bound step) {
    const Variable *array = array_bounded_by(body, first, OP_LOWER_BOUND);
    return step == 1 && array == array_bounded_by(body, last, OP_UPPER_BOUND) ? array : NULL;
}

// The store to the counter that ends a block but for comments and a jump, or NO_VALUE.
static Value closing_store(const Body *body, const Block *block, const Variable *counter) {
    Value value = block->end - 2;
    while (value > block->first && body_quad(body, value)->op == OP_COMMENT)
        value--;
    const Quad *quad = body_quad(body, value);
    bool is_store = value >= block->first && quad->op == OP_STORE && block->edge_count == 1;
    return is_store && variable_at(body, quad->a) == counter ? value : NO_VALUE;
}

// An in-out may stand for the counter, but an element of one cannot.
static bool lvalue_may_be(const Body *body, Value lvalue, const Variable *counter) {
    const Quad *last = body_quad(body, lvalue);
    if (last->op == OP_INDEX && type_is_elementary(last->type) && variable_at(body, last->a) &&
        body_quad(body, last->a)->type->kind == TYPE_ARRAY)
        return false;
    for (const Quad *step = body_quad(body, lvalue);; step = body_quad(body, step->a)) {
        const Variable *variable = quad_has_variable(step) ? step->variable : NULL;
        if (variable && (variable == counter || variable->section == SECTION_IN_OUT))
            return true;
        if (step->op == OP_VARIABLE || step->op == OP_THIS || step->op == OP_DEREFERENCE)
            return step->op != OP_VARIABLE;
    }
}

static bool may_write(const Body *body, const Quad *quad, const Variable *counter) {
    if (quad->op == OP_CALL)
        return quad->callee->provenance != PROVENANCE_STANDARD && !call_is_pure(body, quad);
    bool lends = quad->op == OP_ARGUMENT && quad_form(body_quad(body, quad->a)) == FORM_LVALUE;
    return (quad->op == OP_STORE || lends) && lvalue_may_be(body, quad->a, counter);
}

// Whether the blocks after the head are entered only through its test, and leave the counter alone.
static bool is_undisturbed(const Survey *survey, BlockId head, BlockId last, Counter counter) {
    const Body *body = survey->body;
    const Block *test = body_block(body, head);
    if (test->edges[1].target > head && test->edges[1].target <= last)
        return false;
    for (BlockId id = head + 1; id <= last; id++) {
        const Block *block = body_block(body, id);
        if (!interval_is_within(survey->sources[id], (ValueRange){head, last}))
            return false;
        for (uint32_t i = 0; id < last && i < block->edge_count; i++)
            if (block->edges[i].target == head)
                return false;
    }
    for (Value value = test->first; value < counter.until; value++)
        if (may_write(body, body_quad(body, value), counter.variable))
            return false;
    return true;
}

static void note_counter(Survey *survey, BlockId head) {
    const Body *body = survey->body;
    const Block *block = body_block(body, head);
    const Quad *test = body_quad(body, block_exit(body, block)->a);
    ValueRange sources = survey->sources[head];
    if (test->op != OP_WITHIN || block_exit(body, block)->op != OP_BRANCH ||
        test->a < block->first || sources.low != (Bound)head - 1 || sources.high <= head)
        return;
    const Variable *variable = variable_read(body, test->a);
    if (!variable || variable->address || variable->storage ||
        !type_is(variable->type, CLASS_WHOLE) || variable->section == SECTION_IN_OUT ||
        (variable->flags & VARIABLE_VOLATILE))
        return;
    Value start = closing_store(body, body_block(body, head - 1), variable);
    Value next = closing_store(body, body_block(body, (BlockId)sources.high), variable);
    const Quad *sum = body_quad(body, body_quad(body, next)->b);
    if (!start || !next || sum->op != OP_ADD || variable_read(body, sum->a) != variable ||
        sum->a < block->first)
        return;
    const Quad *increment = body_quad(body, sum->b);
    ValueRange step = operand(survey, test, 2);
    ValueRange end = operand(survey, test, 1);
    ValueRange first = survey->intervals[body_quad(body, start)->b].held;
    if (increment->op != OP_CONSTANT ||
        !interval_is_within(step, only(increment->type, increment->constant)))
        return;
    Counter counter = {
        variable,
        step.low < 0 ? (ValueRange){end.low, first.high} : (ValueRange){first.low, end.high}, next,
        array_run_over(body, body_quad(body, start)->b, quad_operand(body, test, 1), step.low)};
    ValueRange stepped = {counter.interval.low + step.low, counter.interval.high + step.low};
    if (counter.interval.low <= counter.interval.high &&
        (counter.indexes || interval_is_within(stepped, interval_of_type(variable->type))) &&
        is_undisturbed(survey, head, (BlockId)sources.high, counter))
        PUSH(survey->arena, survey->counters, counter);
}

static ValueRange *find_sources(Arena *arena, const Body *body) {
    ValueRange *sources = NEW_ARRAY(arena, ValueRange, body->blocks.count);
    for (BlockId id = 0; id < body->blocks.count; id++)
        sources[id] = (ValueRange){NO_BLOCK, -1};
    for (BlockId id = 0; id < body->blocks.count; id++)
        for (uint32_t i = 0; i < body_block(body, id)->edge_count; i++) {
            ValueRange *target = &sources[body_block(body, id)->edges[i].target];
            *target = hull(*target, (ValueRange){id, id});
        }
    return sources;
}

const Intervals *body_intervals(Arena *arena, const Body *body) {
    Survey survey = {.arena = arena,
                     .body = body,
                     .intervals = NEW_ARRAY(arena, Intervals, body->quads.count),
                     .sources = find_sources(arena, body)};
    for (BlockId id = 0; id < body->blocks.count; id++) {
        const Block *block = body_block(body, id);
        for (Value value = block->first; value < block->end; value++) {
            while (survey.counters.count && LAST(survey.counters).until <= value)
                survey.counters.count--;
            const Quad *quad = body_quad(body, value);
            ValueRange all = interval_of_type(quad->type);
            ValueRange exact =
                type_is(quad->type, CLASS_LOGICAL) ? compute(&survey, quad, all) : all;
            const Counter *counter = counter_read(&survey, quad);
            survey.intervals[value] = (Intervals){
                interval_is_within(exact, all) ? exact : all, exact,
                counter ? counter->indexes : array_bounded_by(body, value, OP_LOWER_BOUND)};
        }
        if (block->hint == HINT_FOR)
            note_counter(&survey, id);
    }
    return survey.intervals;
}

bool quad_stays_in_range(const Body *body, const Intervals *intervals, const Quad *quad) {
    const Quad *first = body_quad(body, quad->a);
    if (quad->op == OP_INDEX && intervals[quad->b].indexes)
        return intervals[quad->b].indexes == variable_at(body, quad->a);
    if (quad->op == OP_INDEX)
        return first->type->kind == TYPE_ARRAY && first->type->range &&
               interval_is_within(intervals[quad->b].held, interval_of_range(first->type->range));
    if (quad->op == OP_MULTIPLEX)
        return intervals[quad->a].held.low >= 0 && intervals[quad->a].held.high < UINT16_MAX &&
               quad_operand(body, quad, (uint32_t)intervals[quad->a].held.high + 1);
    const Quad *divisor = body_quad(body, quad->b);
    if (divisor->op == OP_CONSTANT && divisor->type->class == CLASS_REAL)
        return divisor->constant.real != 0;
    // A whole number that is not zero does not become the real zero.
    bool is_whole_as_real = divisor->op == OP_CONVERT && divisor->type->class == CLASS_REAL &&
                            type_is(body_quad(body, divisor->a)->type, CLASS_INTEGER);
    return !intervals_meet(intervals[is_whole_as_real ? divisor->a : quad->b].held,
                           (ValueRange){0, 0});
}
