// Runs numbered tasks side by side on threads.
#include "support/parallel.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum {
    MOST_THREADS = 64,
    // What a main thread usually has, and what the limits on nesting allow for.
    STACK_BYTES = 8 * 1024 * 1024
};

typedef struct Crew {
    ParallelTask *task;
    void *context;
    uint32_t count;
    atomic_uint_fast32_t next;
    locale_t locale; // the caller's, which decides how numbers are read and written
} Crew;

uint32_t processor_count(void) {
    cpu_set_t processors;
    bool is_known = sched_getaffinity(0, sizeof processors, &processors) == 0;
    return is_known ? (uint32_t)CPU_COUNT(&processors) : 1;
}

static void *work(void *argument) {
    Crew *crew = argument;
    uselocale(crew->locale);
    for (uint_fast32_t number; (number = atomic_fetch_add(&crew->next, 1)) < crew->count;)
        crew->task(crew->context, (uint32_t)number);
    return nullptr;
}

// Returns how many it could start. The others' tasks fall to those that run.
static uint32_t start_helpers(Crew *crew, pthread_t *helpers, uint32_t wanted) {
    pthread_attr_t attributes;
    if (!wanted || pthread_attr_init(&attributes) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    uint32_t count = 0;
    while (count < wanted && pthread_create(&helpers[count], &attributes, work, crew) == 0)
        count++;
    pthread_attr_destroy(&attributes);
    return count;
}

void parallel_run(uint32_t threads, uint32_t count, ParallelTask *task, void *context) {
    if (!threads && count > 1)
        threads = processor_count();
    threads = threads < count ? threads : count;
    threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    Crew crew = {.task = task, .context = context, .count = count, .locale = uselocale(nullptr)};
    pthread_t helpers[MOST_THREADS];
    uint32_t started = start_helpers(&crew, helpers, threads ? threads - 1 : 0);
    work(&crew);
    while (started)
        pthread_join(helpers[--started], nullptr);
}
