// Writes an automaton as text. The results can be larger than memory, so they go to a stream.
#ifndef BACKENDS_MACHINE_WRITERS_H
#define BACKENDS_MACHINE_WRITERS_H

#include "analysis/explore/automaton.h"

#include <stdio.h>

typedef struct AutStyle {
    bool has_action_first; // only where a state's moves all have one response
    char separator;        // between the terms of a guard
} AutStyle;

// False after an error, with nothing written.
bool machine_write_aut(FILE *stream, Automaton *automaton, AutStyle style);
// A CSV that says what each number of the .aut means.
void machine_write_state_map(FILE *stream, const Automaton *automaton, AutStyle style);
void machine_write_kiss2(FILE *stream, Automaton *automaton);
// With `expands`, an edge for each vector of the inputs, of which there must be fewer than 64.
void machine_write_dot(FILE *stream, Automaton *automaton, bool expands);
// DOT for people: one edge between two states, with each of its cases on lines of its own.
void machine_write_picture(Buffer *out, Automaton *automaton);

#endif
