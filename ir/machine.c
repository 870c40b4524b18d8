// Builds Mealy machines, and spells their cubes.
#include "ir/machine.h"

#include <assert.h>
#include <string.h>

Cube cube_new(Arena *arena, uint32_t signals) {
    uint32_t words = bits_word_count(signals);
    BitWord *bits = NEW_ARRAY(arena, BitWord, 2 * words);
    return (Cube){bits, bits + words};
}

void cube_fix(Cube cube, uint32_t signal, bool value) {
    bits_set(cube.fixed, signal, true);
    bits_set(cube.values, signal, value);
}

char cube_digit(Cube cube, uint32_t signal) {
    if (cube.fixed && !bits_get(cube.fixed, signal))
        return '-';
    return bits_get(cube.values, signal) ? '1' : '0';
}

void cube_write_digits(Buffer *out, Cube cube, uint32_t signals) {
    char *digits = memset(buffer_reserve(out, signals), '-', signals);
    for (uint32_t word = 0; word < bits_word_count(signals); word++)
        for (BitWord fixed = cube.fixed ? cube.fixed[word] : ~(BitWord)0; fixed;
             fixed &= fixed - 1) {
            uint32_t signal = 64 * word + (uint32_t)__builtin_ctzll(fixed);
            if (signal < signals)
                digits[signal] = (char)('0' + bits_get(cube.values, signal));
        }
    out->length += signals;
}

bool cube_read_digits(Cube cube, const char *digits, uint32_t signals) {
    if (strspn(digits, "01-") != signals || digits[signals])
        return false;
    for (uint32_t i = 0; i < signals; i++)
        if (digits[i] != '-')
            cube_fix(cube, i, digits[i] == '1');
    return true;
}

void cube_write_product(Buffer *out, Cube cube, Signals signals) {
    size_t start = out->length;
    for (uint32_t i = 0; i < signals.count; i++)
        if (cube_digit(cube, i) != '-')
            buffer_format(out, "%s%s%s", out->length > start ? " & " : "",
                          cube_digit(cube, i) == '0' ? "!" : "", signals.items[i]);
    buffer_put(out, out->length > start ? "" : "true");
}

const char *cube_text(Arena *arena, Cube cube, Signals signals) {
    Buffer text = {0};
    for (uint32_t i = 0; i < signals.count; i++)
        if (cube_digit(cube, i) != '-')
            buffer_format(&text, "%s%s=%c", text.length ? " " : "", signals.items[i],
                          cube_digit(cube, i));
    buffer_put(&text, text.length ? "" : "(any)");
    return buffer_finish(&text, arena);
}

void machine_number_signals(Machine *machine, Signals *signals, char letter, uint32_t count) {
    while (signals->count < count)
        PUSH(&machine->arena, *signals,
             arena_format(&machine->arena, "%c%u", letter, signals->count + 1));
}

uint32_t machine_add_state(Machine *machine, const char *name, SourceLocation location) {
    MachineState state = {.name = arena_text(&machine->arena, name, strlen(name)),
                          .location = location};
    PUSH(&machine->arena, machine->states, state);
    return machine->states.count - 1;
}

MachineTransition *machine_add_transition(Machine *machine, uint32_t from, uint32_t to,
                                          SourceLocation location) {
    assert(from < machine->states.count);
    Arena *arena = &machine->arena;
    MachineTransition transition = {cube_new(arena, machine->inputs.count),
                                    cube_new(arena, machine->outputs.count), to,
                                    .location = location};
    PUSH(arena, machine->states.items[from].transitions, transition);
    return &LAST(machine->states.items[from].transitions);
}

const MachineTransition *machine_step(const Machine *machine, uint32_t state,
                                      const BitWord *inputs) {
    uint32_t words = bits_word_count(machine->inputs.count);
    EACH (transition, machine->states.items[state].transitions)
        if (cube_holds(transition->inputs, inputs, words))
            return transition;
    return NULL;
}

void machine_free(Machine *machine) {
    arena_free(&machine->arena);
    *machine = (Machine){0};
}
