// Gathers the writes of a POU and of all that it calls.
#include "passes/callees.h"

#include "ir/effects.h"

enum {
    MOST_QUADS = 100000, // in all those bodies; beyond that, anything may be written
    WRITTEN = 1          // the stamp of every write, since their order does not matter
};

typedef struct Gatherer {
    Arena *arena;
    Writes *writes;
    Map is_met;
    VECTOR(const Pou *) waiting;
} Gatherer;

static void gather_body(Gatherer *gatherer, const Body *body) {
    gatherer->writes->body = body;
    for (Value value = 1; value < body->quads.count; value++) {
        const Quad *quad = body_quad(body, value);
        writes_note_as(gatherer->writes, value, WRITTEN);
        if (quad->op == OP_CALL && quad->callee->writes_outside &&
            !map_slot(gatherer->arena, &gatherer->is_met, (uintptr_t)quad->callee)->number++)
            PUSH(gatherer->arena, gatherer->waiting, quad->callee);
    }
}

static Writes *gather(Arena *arena, const Pou *callee) {
    Gatherer gatherer = {.arena = arena, .writes = NEW(arena, Writes)};
    *gatherer.writes = writes_start(arena, NULL);
    PUSH(arena, gatherer.waiting, callee);
    bool is_known = true;
    for (uint32_t size = 0; is_known && gatherer.waiting.count;) {
        const Body *body = &POP(gatherer.waiting)->body;
        size += body->quads.count;
        is_known = body->blocks.count && size <= MOST_QUADS;
        if (is_known)
            gather_body(&gatherer, body);
    }
    gatherer.writes->outside = is_known ? NO_VALUE : WRITTEN;
    return gatherer.writes;
}

bool callee_may_write(Pass *pass, const Pou *callee, Value lvalue) {
    Writes *writes = map_get(&pass->callee_writes, callee);
    if (!writes) {
        writes = gather(&pass->callee_arena, callee);
        map_put(&pass->callee_arena, &pass->callee_writes, callee, writes);
    }
    writes->body = pass->body;
    return writes_latest(writes, lvalue) != NO_VALUE;
}

bool *callees_find_entangled(Arena *arena, const Project *project) {
    bool *is_entangled = NEW_ARRAY(arena, bool, project->pou_count);
    Pous pous = project_all_pous(arena, project);
    EACH (pou, pous)
        EACH (quad, (*pou)->body.quads)
            if (quad->op == OP_CALL && quad->callee->writes_outside)
                is_entangled[pou_unit(*pou)->id] = is_entangled[pou_unit(quad->callee)->id] = true;
    return is_entangled;
}
