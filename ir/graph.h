// The shape of a body's control flow: the order of blocks, predecessors and dominators.
#ifndef IR_GRAPH_H
#define IR_GRAPH_H

#include "ir/body.h"

// Which blocks the entry leads to.
bool *body_reachable(Arena *arena, const Body *body);

// Drops unreachable blocks and renumbers the rest, so that every edge that closes no loop points
// forwards. Within that rule the blocks keep their layout. Values are renumbered too.
void body_normalise(Body *body);

typedef struct GraphNode {
    BlockId *predecessors; // in ascending order, once for each edge
    uint32_t predecessor_count;
    BlockId dominator;             // the nearest; the entry is its own
    bool is_loop_head;             // an edge points back at it
    uint32_t tree_first, tree_end; // its subtree in a walk of the dominator tree
} GraphNode;

// One node for each block of a normalised body.
GraphNode *graph_analyse(Arena *arena, const Body *body);

// Whether every path to `b` passes `a`. A block dominates itself.
static inline bool graph_dominates(const GraphNode *graph, BlockId a, BlockId b) {
    return graph[a].tree_first <= graph[b].tree_first && graph[b].tree_first < graph[a].tree_end;
}

// The block of each value.
BlockId *body_blocks_of_values(Arena *arena, const Body *body);

#endif
