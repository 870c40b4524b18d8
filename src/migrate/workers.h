// Runs numbered jobs in worker processes, so that one that crashes takes no other with it.
#ifndef SRC_MIGRATE_WORKERS_H
#define SRC_MIGRATE_WORKERS_H

#include "src/migrate/message.h"

typedef struct Work {
    const char *label; // of the progress bar
    uint32_t job_count;
    void (*run)(const void *context, uint32_t job, Buffer *reply); // in a worker
    const void *context;
} Work;

typedef struct Reply {
    Message message; // its `next` is NULL if the worker died,
    int ending;      // and this is then what waitpid said
} Reply;

// A reply for each job, in the diagnostics' arena; or NULL after an error, if no process can be
// started. A limit of 0 means a worker for each processor.
Reply *workers_run(const Work *work, uint64_t limit, Diagnostics *diagnostics);

#endif
