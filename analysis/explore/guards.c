// Wraps BuDDy, which is loaded on first use and kept from printing or exiting.
#include "analysis/explore/guards.h"

#include "config.h"
#include "support/dynamic.h"
#include "support/vector.h"

#include <bdd.h>
#include <stdlib.h>
#include <string.h>

// BuDDy exports this, but declares it only in a header of its own.
extern int *bddrefstack;

// clang-format off
#define BUDDY_SYMBOLS(X) \
    X(bdd_init) X(bdd_done) X(bdd_isrunning) X(bdd_error_hook) X(bdd_gbc_hook) X(bdd_setvarnum) \
    X(bdd_setmaxnodenum) X(bdd_setmaxincrease) X(bdd_setcacheratio) X(bdd_getnodenum) \
    X(bdd_addref) X(bdd_ithvar) X(bdd_nithvar) X(bdd_not) X(bdd_apply) \
    X(bdd_constrain) X(bdd_exist) X(bdd_var) X(bdd_low) X(bdd_high) X(bddrefstack)
// clang-format on
DYNAMIC_LIBRARY(Buddy, buddy_load, BUDDY_SYMBOLS)

enum {
    FIRST_NODES = 4 * GUARD_VARIABLES,
    NODES_PER_CACHE_ENTRY = 32,
    // BuDDy may grow this far beyond our limit, so that a full table is always seen as one.
    SPARE_NODES = 4096
};

struct Guards {
    Buddy buddy;
    int most_nodes;
    Arena arena;
    VECTOR(GuardDraft) drafts;
};

static bool start(const Buddy *buddy, int most_nodes) {
    if (buddy->bdd_isrunning() ||
        buddy->bdd_init(FIRST_NODES, FIRST_NODES / NODES_PER_CACHE_ENTRY) < 0)
        return false;
    buddy->bdd_error_hook(NULL);
    buddy->bdd_gbc_hook(NULL);
    buddy->bdd_setmaxnodenum(most_nodes + SPARE_NODES);
    buddy->bdd_setmaxincrease(most_nodes);
    buddy->bdd_setcacheratio(NODES_PER_CACHE_ENTRY);
    if (buddy->bdd_setvarnum(GUARD_VARIABLES) < 0)
        return false;
    // Its collector can read entries of this stack that are reserved but not yet written.
    memset(*buddy->bddrefstack, 0, sizeof(int) * 2 * GUARD_VARIABLES);
    return true;
}

Guards *guards_open(uint32_t most_nodes, Diagnostics *diagnostics) {
    Guards guards = {.most_nodes = (int)most_nodes};
    if (!buddy_load(&guards.buddy, BDD_SONAME, diagnostics))
        return NULL;
    if (start(&guards.buddy, guards.most_nodes))
        return memcpy(memory_resize(NULL, sizeof guards), &guards, sizeof guards);
    report_error(diagnostics, CODE_LIMIT, (SourceLocation){0}, "BuDDy is in use or out of memory");
    return NULL;
}

void guards_close(Guards *guards) {
    if (!guards)
        return;
    guards->buddy.bdd_done();
    arena_free(&guards->arena);
    free(guards);
}

bool guards_overflowed(const Guards *guards) {
    return guards->buddy.bdd_getnodenum() + (int)guards->drafts.count > guards->most_nodes;
}

static Guard keep(const Guards *guards, BDD result) {
    return result < 0 ? GUARD_FALSE : guards->buddy.bdd_addref(result);
}

static Guard apply(const Guards *guards, Guard a, Guard b, int operation) {
    return keep(guards, guards->buddy.bdd_apply(guard_unique(guards, a), guard_unique(guards, b),
                                                operation));
}

Guard guard_literal(const Guards *guards, uint32_t variable, bool value) {
    return (value ? guards->buddy.bdd_ithvar : guards->buddy.bdd_nithvar)((int)variable);
}

Guard guard_not(const Guards *guards, Guard a) {
    return a <= GUARD_TRUE ? !a : keep(guards, guards->buddy.bdd_not(guard_unique(guards, a)));
}

Guard guard_and(const Guards *guards, Guard a, Guard b) {
    if (a <= GUARD_TRUE)
        return a ? b : GUARD_FALSE;
    if (b <= GUARD_TRUE)
        return b ? a : GUARD_FALSE;
    return apply(guards, a, b, bddop_and);
}

Guard guard_or(const Guards *guards, Guard a, Guard b) {
    return a && b ? apply(guards, a, b, bddop_or) : a | b;
}

Guard guard_xor(const Guards *guards, Guard a, Guard b) {
    return a && b ? apply(guards, a, b, bddop_xor) : a | b;
}

Guard guard_unless(const Guards *guards, Guard a, Guard b) {
    return guard_and(guards, a, a ? guard_not(guards, b) : GUARD_FALSE);
}

Guard guard_within(const Guards *guards, Guard a, Guard care) {
    return care == GUARD_TRUE
               ? a
               : keep(guards, guards->buddy.bdd_constrain(guard_unique(guards, a),
                                                          guard_unique(guards, care)));
}

Guard guard_exists(const Guards *guards, Guard a, Guard variables) {
    return keep(guards, guards->buddy.bdd_exist(guard_unique(guards, a), variables));
}

GuardNode guard_node(const Guards *guards, Guard guard) {
    const Buddy *buddy = &guards->buddy;
    if (guard_is_draft(guard)) {
        GuardDraft draft = guards->drafts.items[guard - FIRST_DRAFT];
        return (GuardNode){draft.variable, {draft.rest * !draft.value, draft.rest * draft.value}};
    }
    return (GuardNode){(uint32_t)buddy->bdd_var(guard),
                       {buddy->bdd_low(guard), buddy->bdd_high(guard)}};
}

Guard guard_draft(Guards *guards, uint32_t variable, bool value, Guard rest) {
    PUSH(&guards->arena, guards->drafts, (GuardDraft){(uint16_t)variable, value, rest});
    return FIRST_DRAFT + (Guard)guards->drafts.count - 1;
}

const GuardDraft *guards_drafts(const Guards *guards) {
    return guards->drafts.items;
}

// The depth is at most GUARD_VARIABLES.
Guard guard_unique(const Guards *guards, Guard guard) {
    if (!guard_is_draft(guard))
        return guard;
    GuardDraft draft = guards->drafts.items[guard - FIRST_DRAFT];
    return apply(guards, guard_literal(guards, draft.variable, draft.value), draft.rest, bddop_and);
}
