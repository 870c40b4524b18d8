// Random diagrams, and a plain interpreter of them that shares nothing with the compiler.
#ifndef TESTS_RANDOM_DIAGRAM_H
#define TESTS_RANDOM_DIAGRAM_H

#include "ir/semantics.h"
#include "tests/testing.h"

typedef struct Drawing Drawing;

// If `is_independent`, no variable is read that is also written, and none is written twice, so
// that the order of execution cannot show. Jumps come only with `has_jumps`.
Drawing *drawing_new(Arena *arena, Random *random, const Semantics *semantics, bool is_independent,
                     bool has_jumps);
// Writes it for tests/data/network/draw, with its elements in a random order.
void drawing_write(const Drawing *drawing, Random *random, Buffer *out);
// Writes a trace of random inputs, and what `plcc run` must print for it if the sinks run from the
// top and each reads afresh. Jumps are not followed.
void drawing_trace(Drawing *drawing, Random *random, Buffer *inputs, Buffer *outputs);

#endif
