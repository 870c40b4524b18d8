// Draws the edit automaton of a Mealy machine.
#ifndef BACKENDS_EDIT_AUTOMATON_H
#define BACKENDS_EDIT_AUTOMATON_H

#include "analysis/enforce/enforcer.h"

// Appends DOT, and returns the number of edges.
uint64_t edit_automaton_write(Buffer *out, const Machine *machine, Tolerance tolerance);

#endif
