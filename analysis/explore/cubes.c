// Writes a guard as disjoint cubes. The paths of its BDD are such cubes; where they are few, taking
// the widest cube first, again and again, often gives fewer.
#include "analysis/explore/automaton.h"

#include <string.h>

enum {
    MOST_PATHS_IMPROVED = 64,
    MOST_PATHS = 1 << 20, // of all the guards that are not one cube
    CUBES_PER_MOVE = 2    // of those that the budget allows
};

static const Guards *guards_of(const Automaton *automaton) {
    return automaton->model.conditions.guards;
}

static void cube_free_signal(Cube cube, uint32_t signal) {
    bits_set(cube.fixed, signal, false);
    bits_set(cube.values, signal, false);
}

static Cube copy_cube(const Automaton *automaton, Arena *arena, Cube cube) {
    size_t size = bits_word_count(automaton->columns.count) * sizeof(BitWord);
    return (Cube){arena_copy(arena, cube.fixed, size), arena_copy(arena, cube.values, size)};
}

Guard automaton_cube_guard(const Automaton *automaton, Cube cube) {
    const Guards *guards = guards_of(automaton);
    Guard guard = GUARD_TRUE;
    for (uint32_t column = automaton->columns.count; column--;)
        if (bits_get(cube.fixed, column))
            guard = guard_and(guards, guard,
                              guard_literal(guards, automaton->columns.items[column],
                                            bits_get(cube.values, column)));
    return guard;
}

// Frees each signal that can be freed without the cube taking in anything of `outside`.
static void widen(const Automaton *automaton, Cube cube, Guard outside) {
    for (uint32_t column = 0; column < automaton->columns.count; column++) {
        bool value = bits_get(cube.values, column);
        if (!bits_get(cube.fixed, column))
            continue;
        cube_free_signal(cube, column);
        if (guard_and(guards_of(automaton), automaton_cube_guard(automaton, cube), outside))
            cube_fix(cube, column, value);
    }
}

Cube automaton_shorten(const Automaton *automaton, Arena *arena, Cube cube, Guard guard) {
    Cube copy = copy_cube(automaton, arena, cube);
    widen(automaton, copy,
          guard_unless(guards_of(automaton), automaton->model.conditions.possible, guard));
    return copy;
}

typedef struct Walk {
    const Automaton *automaton;
    Arena *arena;
    Cube path;
    Cubes cubes;
    uint32_t most;
} Walk;

// The depth is at most GUARD_VARIABLES.
static void walk_paths(Walk *walk, Guard guard) {
    if (guard == GUARD_TRUE)
        PUSH(walk->arena, walk->cubes, copy_cube(walk->automaton, walk->arena, walk->path));
    if (guard <= GUARD_TRUE || walk->cubes.count > walk->most)
        return;
    GuardNode node = guard_node(guards_of(walk->automaton), guard);
    uint32_t column = walk->automaton->column_of[node.variable];
    for (int value = 1; value >= 0; value--) {
        cube_fix(walk->path, column, value);
        walk_paths(walk, node.branches[value]);
    }
    cube_free_signal(walk->path, column);
}

// It stops once there are more than `most`.
static Cubes paths_of(const Automaton *automaton, Arena *arena, Guard guard, uint32_t most) {
    Walk walk = {automaton, arena, cube_new(arena, automaton->columns.count), .most = most};
    walk_paths(&walk, guard);
    return walk.cubes;
}

static Cube widest(const Automaton *automaton, Cubes cubes) {
    Cube best = cubes.items[0];
    int fewest = GUARD_VARIABLES + 1;
    EACH (cube, cubes) {
        int fixed = 0;
        for (uint32_t i = 0; i < bits_word_count(automaton->columns.count); i++)
            fixed += __builtin_popcountll(cube->fixed[i]);
        if (fixed < fewest) {
            best = *cube;
            fewest = fixed;
        }
    }
    return best;
}

static Cubes improve(Automaton *automaton, Guard guard, Cubes paths) {
    const Guards *guards = guards_of(automaton);
    Arena scratch = {0};
    Cubes cubes = {0};
    while (guard && cubes.count < paths.count) {
        Cube cube = widest(automaton, paths_of(automaton, &scratch, guard, MOST_PATHS_IMPROVED));
        widen(automaton, cube, guard_not(guards, guard));
        PUSH(&automaton->arena, cubes, copy_cube(automaton, &automaton->arena, cube));
        guard = guard_unless(guards, guard, automaton_cube_guard(automaton, cube));
    }
    arena_free(&scratch);
    return cubes.count < paths.count ? cubes : paths;
}

// Most guards are one cube, which is quicker to read off than to look up.
static bool read_only_cube(Automaton *automaton, Guard guard) {
    size_t size = bits_word_count(automaton->columns.count) * sizeof(BitWord);
    memset(automaton->only_cube.fixed, 0, size);
    memset(automaton->only_cube.values, 0, size);
    const GuardDraft *drafts = guards_drafts(guards_of(automaton));
    while (guard_is_draft(guard)) {
        GuardDraft draft = drafts[guard - FIRST_DRAFT];
        uint32_t column = automaton->column_of[draft.variable];
        bits_set(automaton->only_cube.fixed, column, true);
        bits_set(automaton->only_cube.values, column, draft.value);
        guard = draft.rest;
    }
    while (guard > GUARD_TRUE) {
        GuardNode node = guard_node(guards_of(automaton), guard);
        if (node.branches[0] && node.branches[1])
            return false;
        cube_fix(automaton->only_cube, automaton->column_of[node.variable], node.branches[1]);
        guard = node.branches[0] | node.branches[1];
    }
    return true;
}

Cubes automaton_cover(Automaton *automaton, Guard guard) {
    if (read_only_cube(automaton, guard))
        return (Cubes){.items = &automaton->only_cube, .count = 1};
    return *(const Cubes *)map_find(&automaton->covers, (uint64_t)guard)->pointer;
}

bool automaton_cover_all(Automaton *automaton) {
    Arena *arena = &automaton->arena;
    uint32_t paths_left = MOST_PATHS;
    automaton->only_cube = cube_new(arena, automaton->columns.count);
    EACH (move, automaton->moves) {
        if (guard_is_draft(move->guard) || read_only_cube(automaton, move->guard)) {
            automaton->cube_count++;
            continue;
        }
        MapValue *cover = map_slot(arena, &automaton->covers, (uint64_t)move->guard);
        if (!cover->pointer) {
            Cubes cubes = paths_of(automaton, arena, move->guard, paths_left);
            if (cubes.count > paths_left)
                return automaton_give_up(automaton, "its guards need over a million products");
            paths_left -= cubes.count;
            if (cubes.count > 2 && cubes.count <= MOST_PATHS_IMPROVED)
                cubes = improve(automaton, move->guard, cubes);
            cover->pointer = arena_copy(arena, &cubes, sizeof cubes);
        }
        automaton->cube_count += ((const Cubes *)cover->pointer)->count;
    }
    if (automaton->cube_count > (uint64_t)CUBES_PER_MOVE * automaton->options.most_transitions ||
        guards_overflowed(guards_of(automaton)))
        return automaton_give_up(automaton, "its guards are too complicated");
    return true;
}
