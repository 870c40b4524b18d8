// What an expansion asks of a CASE, and of a model, which is a chart that is expanded only to be
// proved.
#ifndef PASSES_CHART_CASES_MODEL_H
#define PASSES_CHART_CASES_MODEL_H

#include "passes/expand_charts/expansion.h"

// A flag or a timer. The two forms get the same one if they ask under the same text.
Variable *model_variable(Model *model, const Type *type, Section section, const char *text);
// The model's own variable for one of the project's.
Variable *model_copy(Model *model, const Variable *original);
// What splice_body does in a model: it appends unknown functions of all that the body can see.
Value model_stand_in(Expansion *expansion, const Body *body, Value state);

// What stands for a read or a comparison of a T that the CASE does without. Otherwise NO_VALUE.
Value ask_timer(Expansion *expansion, const Body *body, const Quad *quad);

// Whether the body names no variable, calls nothing and does not read the clock.
bool body_is_constant(const Body *body);

#endif
