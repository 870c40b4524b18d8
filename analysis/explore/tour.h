// A transition tour: scans that take every transition of a machine, as a CSV for `plcc run`.
#ifndef ANALYSIS_EXPLORE_TOUR_H
#define ANALYSIS_EXPLORE_TOUR_H

#include "analysis/explore/automaton.h"

#include <stdio.h>

// A transition is a cube of a move. Each row is tried in the interpreter first, and what cannot be
// brought about is reported in a warning. False after an error.
bool tour_write(FILE *stream, Automaton *automaton, bool changes_one_input);

#endif
