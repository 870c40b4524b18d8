// Runs numbered tasks side by side on threads.
#ifndef SUPPORT_PARALLEL_H
#define SUPPORT_PARALLEL_H

#include <stdint.h>

typedef void ParallelTask(void *context, uint32_t number);

// How many processors this process may use.
uint32_t processor_count(void);

// Runs tasks 0 to `count` - 1, starting them in that order, and returns when all are done. It uses
// at most so many threads, of which the caller's is one; 0 means one for each processor.
//
// For a result that is the same on any machine, let neither the tasks nor what they do depend on
// `threads`, and give each its own place for its results.
void parallel_run(uint32_t threads, uint32_t count, ParallelTask *task, void *context);

#endif
