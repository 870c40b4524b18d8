// Finds the strongly connected components of an automaton, by Tarjan's method on an explicit stack.
#include "analysis/explore/automaton.h"

typedef struct Visit {
    uint32_t state, next_move;
    uint32_t number, lowest; // its place in the order of visits, and the lowest that it leads to
} Visit;

uint32_t *automaton_find_components(const Automaton *automaton, Arena *arena) {
    uint32_t *components = NEW_ARRAY(arena, uint32_t, automaton_state_count(automaton));
    uint32_t *numbers = NEW_ARRAY(arena, uint32_t, automaton_state_count(automaton));
    VECTOR(Visit) path = {0};
    Numbers unplaced = {0};
    uint32_t visits = numbers[0] = 1;
    PUSH(arena, path, (Visit){0, 0, 1, 1});
    PUSH(arena, unplaced, 0);
    while (path.count) {
        Visit *visit = &LAST(path);
        Moves moves = automaton_moves(automaton, visit->state);
        if (visit->next_move == moves.count) {
            while (visit->lowest == visit->number && !components[visit->state])
                components[POP(unplaced)] = visit->number;
            if (--path.count && visit->lowest < LAST(path).lowest)
                LAST(path).lowest = visit->lowest;
            continue;
        }
        uint32_t target = moves.items[visit->next_move++].target;
        if (!numbers[target]) {
            numbers[target] = ++visits;
            PUSH(arena, path, (Visit){target, 0, visits, visits});
            PUSH(arena, unplaced, target);
        } else if (!components[target] && numbers[target] < visit->lowest) {
            visit->lowest = numbers[target];
        }
    }
    return components;
}
