// Draws the cues of a search.
#include "analysis/testing/dice.h"

#include "analysis/system/simulator.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_EDGES = 256, // of one input
    MOST_HALVINGS = 64
};

void dice_start(Dice *dice, Bench *bench, Arena *arena) {
    *dice = (Dice){.bench = bench,
                   .arena = arena,
                   .edges = NEW_ARRAY(arena, Scalars, bench->rig.inputs.count + 1)};
    Pous pous = project_all_pous(arena, bench->coverage->project);
    EACH (pou, pous)
        EACH (quad, (*pou)->body.quads) {
            if (quad->op == OP_CONSTANT && quad->type->kind != TYPE_BOOL &&
                bench->slips.sites[(*pou)->id].by_block)
                PUSH(arena, dice->constants, (Operand){quad->type, quad->constant});
        }
}

uint32_t dice_below(Dice *dice, uint32_t count) {
    return (uint32_t)(hash_mix(hash_mix(0, ++dice->seed), 1) >> 8) % count;
}

static bool one_in(Dice *dice, uint32_t count) {
    return dice_below(dice, count) == 0;
}

// Values. A time counts in milliseconds here.

static double number_of(const Type *type, Scalar value) {
    return scalar_as_number(type, value) /
           (type->class == CLASS_DURATION ? (double)MILLISECOND : 1);
}

Scalar port_value_near(const RigPort *input, double number) {
    const Type *type = input->cell.type;
    const Type *declared = input->declared;
    while (declared->kind == TYPE_ALIAS && !declared->range)
        declared = declared->base;
    if (type->class == CLASS_REAL)
        return type_wrap(type, (Scalar){.real = fmin(fmax(number, -1e30), 1e30)});
    if (type->class == CLASS_DURATION)
        return (Scalar){.integer = (int64_t)fmin(fmax(number, 0), (double)DAY / MILLISECOND) *
                                   MILLISECOND};
    double span = ldexp(1, (type->bits < 62 ? type->bits : 62) - type_is_signed(type));
    double low = type_is_signed(type) ? -span : 0;
    double high = span - 1;
    if (declared->kind == TYPE_ALIAS) {
        low = fmax(low, scalar_as_number(type, declared->range->low.value));
        high = fmin(high, scalar_as_number(type, declared->range->high.value));
    }
    return (Scalar){.integer = (int64_t)fmin(fmax(floor(number), low), high)};
}

static double rounded(double number) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", number);
    return strtod(text, NULL);
}

// The number itself, or one just beside it.
static Scalar value_around(Dice *dice, const RigPort *input, double number) {
    double side = (double)dice_below(dice, 3) - 1;
    if (input->cell.type->class != CLASS_REAL)
        return port_value_near(input, number + side);
    return port_value_near(input, rounded(number + side * (number != 0 ? number * 5e-5 : 0.01)));
}

static Scalar any_number(Dice *dice, const RigPort *input) {
    static const uint32_t ranges[] = {2, 4, 10, 100, 1000, 40000, UINT32_MAX};
    const Operand *constant = dice->constants.count
                                  ? &dice->constants.items[dice_below(dice, dice->constants.count)]
                                  : NULL;
    if (constant && type_is(constant->type, CLASS_NUMBER | CLASS_DURATION) && one_in(dice, 2))
        return value_around(dice, input, number_of(constant->type, constant->value));
    double number = dice_below(dice, ranges[dice_below(dice, COUNT_OF(ranges))]);
    if (input->cell.type->class == CLASS_REAL && one_in(dice, 2))
        number /= 8;
    if (input->cell.type->class == CLASS_DURATION)
        number *= 10;
    return port_value_near(input, one_in(dice, 8) ? -number : number);
}

static Scalar any_other(Dice *dice, const Type *type) {
    Scalar value = simulator_random_value(&dice->seed, dice->arena, type);
    const Operand *constant = dice->constants.count
                                  ? &dice->constants.items[dice_below(dice, dice->constants.count)]
                                  : NULL;
    if (constant && type_same(constant->type, type) && one_in(dice, 2))
        value = constant->value;
    bool fits = type->class != CLASS_STRING || text_length(value.text) <= type_string_length(type);
    return fits ? value : (Scalar){0};
}

// Edges

static int sign_in(Readings readings, uint32_t index, const Quad *quad) {
    enum {
        NOT_COMPARED = 2
    };
    if (index >= readings.count || readings.items[index].quad != quad)
        return NOT_COMPARED;
    return COMPARE(readings.items[index].gap, 0);
}

static Readings try_value(Dice *dice, const Standing *standing, Scalar *inputs, uint32_t index,
                          Scalar value, unsigned slot) {
    rig_change_input(&dice->bench->rig, inputs, index, value);
    return rig_try_scan(&dice->bench->rig, standing->states, inputs,
                        standing->clock + timing_row_length(&dice->bench->options), slot);
}

// One of the comparisons that come out differently; the number of readings if there is none.
static uint32_t pick_difference(Dice *dice, Readings near, Readings far) {
    uint32_t picked = near.count;
    uint32_t found = 0;
    for (uint32_t i = 0; i < near.count && i < far.count; i++) {
        const Quad *quad = near.items[i].quad;
        if (far.items[i].quad != quad)
            break;
        if (sign_in(near, i, quad) != sign_in(far, i, quad) && one_in(dice, ++found))
            picked = i;
    }
    return picked;
}

// Bisects between the input's value and `far` for where some comparison changes. That finds the
// limit of `raw * 0.25 > 22.0` as well as that of `level >= 800`.
static Scalar find_edge(Dice *dice, const Standing *standing, Scalar *inputs, uint32_t index,
                        Scalar far) {
    const RigPort *input = &dice->bench->rig.inputs.items[index];
    const Type *type = input->cell.type;
    Scalar near = inputs[index];
    Readings first = try_value(dice, standing, inputs, index, near, 0);
    uint32_t at = pick_difference(dice, first, try_value(dice, standing, inputs, index, far, 1));
    if (at == first.count)
        return far;
    const Quad *quad = first.items[at].quad;
    for (uint32_t i = 0; i < MOST_HALVINGS; i++) {
        Scalar middle =
            port_value_near(input, number_of(type, near) / 2 + number_of(type, far) / 2);
        if (middle.bits == near.bits || middle.bits == far.bits)
            break;
        Readings tried = try_value(dice, standing, inputs, index, middle, 1);
        *(sign_in(tried, at, quad) == sign_in(first, at, quad) ? &near : &far) = middle;
    }
    Scalars *edges = &dice->edges[index];
    if (edges->count == MOST_EDGES)
        edges->items[dice_below(dice, MOST_EDGES)] = far;
    else
        PUSH(dice->arena, *edges, far);
    return one_in(dice, 2) ? far : value_around(dice, input, number_of(type, far));
}

// Cues

static Scalar other_value(Dice *dice, const Standing *standing, Scalar *inputs, uint32_t index) {
    const RigPort *input = &dice->bench->rig.inputs.items[index];
    const Type *type = input->cell.type;
    Scalars edges = dice->edges[index];
    if (type->kind == TYPE_BOOL)
        return (Scalar){.bits = inputs[index].bits ^ 1};
    if (!type_is(type, CLASS_NUMBER | CLASS_DURATION))
        return any_other(dice, type);
    if (type->class == CLASS_BITS && one_in(dice, 2))
        return (Scalar){.bits = inputs[index].bits ^ UINT64_C(1) << dice_below(dice, type->bits)};
    if (edges.count && one_in(dice, 2))
        return value_around(dice, input,
                            number_of(type, edges.items[dice_below(dice, edges.count)]));
    if (one_in(dice, edges.count < 8 ? 3 : 12))
        return find_edge(dice, standing, inputs, index, any_number(dice, input));
    return any_number(dice, input);
}

static void change_input(Dice *dice, const Standing *standing, Scalar *inputs, uint32_t index) {
    if (index >= MOST_DEFAULTS || !(dice->frozen >> index & 1))
        rig_change_input(&dice->bench->rig, inputs, index,
                         other_value(dice, standing, inputs, index));
}

static const Scalar *changed_inputs(Dice *dice, const Standing *standing) {
    uint32_t count = dice->bench->rig.inputs.count;
    Scalar *inputs = arena_copy(dice->arena, standing->inputs, count * sizeof(Scalar));
    if (dice->bench->options.changes_one_input || one_in(dice, 2)) {
        change_input(dice, standing, inputs, dice_below(dice, count));
        return inputs;
    }
    uint32_t rarity = one_in(dice, 2) ? 2 : 2 + count / 3;
    for (uint32_t i = 0; i < count; i++)
        if (one_in(dice, rarity))
            change_input(dice, standing, inputs, i);
    return inputs;
}

static Cue any_wait(Dice *dice) {
    static const int64_t pauses[] = {100 * MILLISECOND, 250 * MILLISECOND, SECOND, MINUTE, HOUR};
    static const int sides[] = {-1, -1, 0, 0, 1};
    bool may_pass = !dice->bench->options.hold; // a bench cannot jump over a deadline
    if (one_in(dice, 8))
        return (Cue){.wait = WAIT_PAUSE, .amount = pauses[dice_below(dice, COUNT_OF(pauses))]};
    return (Cue){.wait = WAIT_DEADLINE,
                 .side = sides[dice_below(dice, COUNT_OF(sides))],
                 .amount = may_pass && one_in(dice, 4) ? dice_below(dice, 8) : 0};
}

// Going back to the inputs before makes a pulse of the last change.
Cue dice_cue(Dice *dice, const Standing *standing, const Scalar *earlier) {
    bool has_inputs = dice->bench->rig.inputs.count > 0;
    bool waits = dice->bench->rig.uses_clock && (!has_inputs || one_in(dice, 3));
    Cue cue = waits ? any_wait(dice) : (Cue){0};
    bool may_change = has_inputs && !(waits && dice->bench->options.hold);
    if (!may_change || (waits ? !one_in(dice, 5) : one_in(dice, 5)))
        cue.inputs = standing->inputs;
    else
        cue.inputs = one_in(dice, 5) ? earlier : changed_inputs(dice, standing);
    return cue;
}
