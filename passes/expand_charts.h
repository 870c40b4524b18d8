// Turns charts into plain quadruples, as the project's semantics say that charts evolve.
// Needs: no POU with a chart has errors. Leaves: no charts; actions that only their chart used are
// folded into it. docs/charts.md shows the result.
#ifndef PASSES_EXPAND_CHARTS_H
#define PASSES_EXPAND_CHARTS_H

#include "ir/project.h"

// A step keeps its T only if something needs it, or if the project's `keeps_step_times` is set.
void expand_charts(Project *project);

#endif
