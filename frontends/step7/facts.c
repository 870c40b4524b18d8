// Finds what holds at each instruction whichever way leads there, for analyses whose facts are
// bits.
#include "frontends/step7/program.h"

#include <string.h>

typedef struct Finder {
    const StlRoutine *routine;
    S7Facts facts;
    Arena scratch;
    uint64_t **at_labels;
    bool has_changed;
} Finder;

static size_t size_of(const Finder *finder) {
    return finder->facts.word_count * sizeof(uint64_t);
}

static void arrive(Finder *finder, uint32_t index) {
    const uint64_t *now = finder->facts.now;
    uint64_t **known = &finder->at_labels[index];
    if (!*known) {
        *known = arena_copy(&finder->scratch, now, size_of(finder));
        finder->has_changed = true;
    }
    for (uint32_t i = 0; i < finder->facts.word_count; i++) {
        finder->has_changed |= ((*known)[i] & ~now[i]) != 0;
        (*known)[i] &= now[i];
    }
}

static void run_round(Finder *finder, bool is_last) {
    const StlRoutine *routine = finder->routine;
    S7Facts facts = finder->facts;
    memset(facts.now, 0, size_of(finder));
    finder->has_changed = false;
    bool is_open = true;
    for (uint32_t i = 0; i < routine->code.count; i++) {
        if (is_open && routine->states[i].is_target)
            arrive(finder, i);
        if (finder->at_labels[i])
            memcpy(facts.now, finder->at_labels[i], size_of(finder));
        else if (!is_open)
            continue;
        facts.follow(facts.context, i, is_last);
        StlSuccessors next = stl_successors(routine, i);
        for (uint32_t target = next.first; next.jumps && target <= next.last; target++)
            arrive(finder, target);
        is_open = next.falls_through;
    }
}

void s7_follow_facts(const S7Block *block, S7Facts facts) {
    Finder finder = {.routine = &block->routine, .facts = facts};
    finder.at_labels = NEW_ARRAY(&finder.scratch, uint64_t *, block->code.count);
    do
        run_round(&finder, false);
    while (finder.has_changed);
    run_round(&finder, true);
    arena_free(&finder.scratch);
}
