// Sketches of terms, and how alike they are.
#include "analysis/terms/sketch.h"

enum {
    SKETCHED_TERMS = 48
};

// False if it has the term already.
static bool add(Sketch *sketch, Term term) {
    uint64_t hash = hash_mix(hash_mix(0, term), 0);
    uint64_t *word = &sketch->words[hash / 64 % SKETCH_WORDS];
    uint64_t before = *word;
    *word |= UINT64_C(1) << hash % 64;
    return *word != before;
}

Sketch sketch_of(const Terms *terms, Term first, Term second) {
    Sketch sketch = {};
    Term queue[5 * SKETCHED_TERMS] = {first, second};
    uint32_t count = 2;
    for (uint32_t next = 0, added = 0; next < count && added < SKETCHED_TERMS; next++) {
        TermNode node = term_node(terms, queue[next]);
        bool counts = !term_is_tuple(terms, queue[next]) && node.op != OP_NOT;
        if (!queue[next] || (counts && !add(&sketch, queue[next])))
            continue;
        added += counts;
        for (uint32_t i = 0; i < TERM_ARITY && node.operands[i] && count < COUNT_OF(queue); i++)
            queue[count++] = node.operands[i];
    }
    return sketch;
}

double sketch_likeness(const Sketch *a, const Sketch *b) {
    int both = 0;
    int either = 0;
    for (uint32_t i = 0; i < SKETCH_WORDS; i++) {
        both += __builtin_popcountll(a->words[i] & b->words[i]);
        either += __builtin_popcountll(a->words[i] | b->words[i]);
    }
    return either ? (double)both / either : 0;
}
