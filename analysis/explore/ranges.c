// Splits the values of a quantity into the intervals that its conditions tell apart.
#include "analysis/explore/conditions.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define RANK_OF_ZERO (UINT64_C(1) << 63)

static const Type *stored_type(const Quantity *quantity) {
    return type_basic(sort_kind_of(quantity->type));
}

static bool has_sign(const Type *type) {
    return type_is_signed(type) || (type->class & CLASS_TEMPORAL);
}

bool quantity_is_ordered(const Quantity *quantity) {
    return stored_type(quantity)->class & (CLASS_BOOL | CLASS_NUMBER | CLASS_TEMPORAL);
}

// The bits of a real's magnitude are in the order of its value.
Rank quantity_rank(const Quantity *quantity, Scalar value) {
    const Type *type = stored_type(quantity);
    if (type->class != CLASS_REAL)
        return has_sign(type) ? value.bits ^ RANK_OF_ZERO : value.bits;
    uint64_t magnitude = value.bits & ~RANK_OF_ZERO;
    if (type->kind == TYPE_REAL) {
        float single = fabsf((float)value.real);
        uint32_t bits;
        memcpy(&bits, &single, sizeof bits);
        magnitude = bits;
    }
    return value.real < 0 ? RANK_OF_ZERO - magnitude : RANK_OF_ZERO + magnitude;
}

Scalar quantity_value(const Quantity *quantity, Rank rank) {
    const Type *type = stored_type(quantity);
    if (type->class != CLASS_REAL)
        return (Scalar){.bits = has_sign(type) ? rank ^ RANK_OF_ZERO : rank};
    Scalar value = {.bits = rank < RANK_OF_ZERO ? RANK_OF_ZERO - rank : rank - RANK_OF_ZERO};
    if (type->kind == TYPE_REAL) {
        uint32_t bits = (uint32_t)value.bits;
        float single;
        memcpy(&single, &bits, sizeof single);
        value.real = single;
    }
    value.real = rank < RANK_OF_ZERO ? -value.real : value.real;
    return value;
}

static void set_bounds(Quantity *quantity, Scalar low, Scalar high) {
    quantity->lowest = quantity_rank(quantity, low);
    quantity->highest = quantity_rank(quantity, high);
}

static void bound_by_enumerators(Quantity *quantity, const Type *type) {
    quantity->lowest = UINT64_MAX;
    quantity->highest = 0;
    EACH (enumerator, type->enumerators) {
        Rank rank = quantity_rank(quantity, enumerator->value.value);
        quantity->lowest = rank < quantity->lowest ? rank : quantity->lowest;
        quantity->highest = rank > quantity->highest ? rank : quantity->highest;
    }
}

void quantity_find_bounds(Quantity *quantity) {
    const Type *stored = stored_type(quantity);
    const Type *type = quantity->type;
    while (type->kind == TYPE_ALIAS && !type->range)
        type = type->base;
    if (!quantity_is_ordered(quantity))
        return;
    double largest = stored->kind == TYPE_REAL ? FLT_MAX : DBL_MAX;
    uint64_t ones = UINT64_MAX >> (64 - stored->bits + has_sign(stored));
    bool may_be_negative = has_sign(stored) && quantity->kind != QUANTITY_TIMER;
    if (type->kind == TYPE_ALIAS)
        set_bounds(quantity, type->range->low.value, type->range->high.value);
    else if (type->enumerators.count)
        bound_by_enumerators(quantity, type);
    else if (stored->class == CLASS_REAL)
        set_bounds(quantity, (Scalar){.real = -largest}, (Scalar){.real = largest});
    else
        set_bounds(quantity, (Scalar){.bits = may_be_negative ? ~ones : 0}, (Scalar){.bits = ones});
}

Guard quantity_guard(const Conditions *conditions, const Quantity *quantity, Rank rank) {
    Guard guard = GUARD_TRUE;
    for (uint32_t i = quantity->conditions.count; i--;) {
        uint32_t variable = quantity->conditions.items[i];
        bool holds = condition_holds(&conditions->list.items[variable], rank);
        guard = guard_and(conditions->guards, guard_literal(conditions->guards, variable, holds),
                          guard);
    }
    return guard;
}

static int compare_intervals(const void *a, const void *b) {
    return COMPARE(((const Interval *)a)->low, ((const Interval *)b)->low);
}

// Gives the quantity an interval at each value at which one starts, in no order.
static void find_starts(Conditions *conditions, Quantity *quantity) {
    Arena *arena = &conditions->arena;
    quantity->intervals.count = 0;
    EACH (enumerator, type_resolve(quantity->type)->enumerators)
        PUSH(arena, quantity->intervals,
             (Interval){.low = quantity_rank(quantity, enumerator->value.value)});
    if (quantity->intervals.count)
        return;
    PUSH(arena, quantity->intervals, (Interval){.low = quantity->lowest});
    EACH (variable, quantity->conditions) {
        const Condition *condition = &conditions->list.items[*variable];
        PUSH(arena, quantity->intervals, (Interval){.low = condition->rank});
        if (condition->kind == CONDITION_EQUAL && condition->rank < quantity->highest)
            PUSH(arena, quantity->intervals, (Interval){.low = condition->rank + 1});
    }
}

// Returns which answers to its conditions some value gives.
static Guard split(Conditions *conditions, Quantity *quantity) {
    find_starts(conditions, quantity);
    SORT(quantity->intervals, compare_intervals);
    bool is_enumeration = type_is(quantity->type, CLASS_ENUMERATION);
    Interval *intervals = quantity->intervals.items;
    Guard possible = GUARD_FALSE;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < quantity->intervals.count; i++) {
        Rank low = intervals[i].low;
        bool is_last = i + 1 == quantity->intervals.count;
        if (!is_last && intervals[i + 1].low == low)
            continue;
        Rank high = is_last ? quantity->highest : intervals[i + 1].low - 1;
        Guard guard = quantity_guard(conditions, quantity, low);
        intervals[kept++] = (Interval){low, is_enumeration ? low : high, guard};
        possible = guard_or(conditions->guards, possible, guard);
    }
    quantity->intervals.count = kept;
    quantity->is_split = true;
    return possible;
}

Guard conditions_possible(Conditions *conditions) {
    while (conditions->unsplit.count)
        conditions->possible = guard_and(conditions->guards, conditions->possible,
                                         split(conditions, POP(conditions->unsplit)));
    return conditions->possible;
}
