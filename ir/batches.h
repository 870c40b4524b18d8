// Cuts a list of POUs into runs of about equal work, as tasks for support/parallel.h.
#ifndef IR_BATCHES_H
#define IR_BATCHES_H

#include "ir/pou.h"

typedef VECTOR(Pous) Batches;

// Each batch is a part of `units`, and large enough to be worth a thread unless it is the last. So
// a small project is one batch, and starts no thread.
Batches batches_of(Arena *arena, Pous units);

#endif
