// Which globals a call can write. ir/effects.h takes a call that writes any global to write all of
// them, and so cannot tell that `f` is still TRUE in `IF f THEN Feed(); END_IF; IF f THEN ...`.
#ifndef PASSES_CALLEES_H
#define PASSES_CALLEES_H

#include "passes/pass.h"

// Whether the callee, or anything that it calls, may write an lvalue of the pass's body. It does
// not look at the call's own instance and arguments.
bool callee_may_write(Pass *pass, const Pou *callee, Value lvalue);

// For each top-level POU, by its id: whether callee_may_write may read its bodies, or may read
// another's on its behalf. Passes must take those one after the other.
bool *callees_find_entangled(Arena *arena, const Project *project);

#endif
