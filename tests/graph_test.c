// Dominators, against their definition.
#include "ir/builder.h"
#include "ir/graph.h"
#include "tests/testing.h"

enum {
    SEEDS = 40,
    BLOCKS = 150
};

// Mostly a line, so that the tree is deep, with jumps of any length in both directions.
static void draw_graph(Arena *arena, Body *body, Random *random) {
    Builder builder = builder_start(arena, body);
    for (BlockId id = 1; id <= BLOCKS; id++)
        builder_new_block(&builder, HINT_NONE);
    uint32_t rarity = 1 + random_below(random, 12), reach = 2 + random_below(random, 60);
    for (BlockId id = 1; id < BLOCKS; id++) {
        builder_enter(&builder, id);
        uint32_t length = random_below(random, reach);
        BlockId ahead = id + length < BLOCKS ? id + length + 1 : BLOCKS;
        BlockId target = random_below(random, 4) ? ahead : id - length % id;
        if (!random_below(random, rarity))
            build_branch(&builder, build_bool(&builder, true), id + 1, target);
    }
    builder_enter(&builder, BLOCKS);
    builder_finish(&builder);
}

static void reach_without(const Body *body, BlockId id, BlockId avoided, bool *is_reached) {
    if (id == avoided || is_reached[id])
        return;
    is_reached[id] = true;
    const Block *block = body_block(body, id);
    for (uint32_t i = 0; i < block->edge_count; i++)
        reach_without(body, block->edges[i].target, avoided, is_reached);
}

START_TEST(a_block_dominates_what_cannot_be_reached_without_it) {
    Arena arena = {0};
    Body body = {0};
    draw_graph(&arena, &body, &(Random){(uint64_t)_i});
    const GraphNode *graph = graph_analyse(&arena, &body);
    uint32_t wrong = 0;
    for (BlockId a = 0; a < body.blocks.count; a++) {
        bool *is_reached = NEW_ARRAY(&arena, bool, body.blocks.count);
        reach_without(&body, ENTRY_BLOCK, a, is_reached);
        for (BlockId b = 0; b < body.blocks.count; b++)
            wrong += graph_dominates(graph, a, b) == is_reached[b];
    }
    ck_assert_uint_eq(wrong, 0);
    arena_free(&arena);
}
END_TEST

Suite *graph_suite(void) {
    return suite_add_loop(suite_create("graph"),
                          a_block_dominates_what_cannot_be_reached_without_it, SEEDS);
}
