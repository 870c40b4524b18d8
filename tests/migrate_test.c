// The worker processes of plcc migrate, and the layout of its drawings.
#include "backends/report/layering.h"
#include "src/migrate/workers.h"
#include "tests/testing.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    JOBS = 20,
    KILLED = 3,
    EXHAUSTED = 4,
    LONG_REPLY = 1 << 20, // more than a socket holds
    TILES = 40
};

static void square_or_die(const void *context, uint32_t job, Buffer *reply) {
    (void)context;
    if (job == KILLED)
        raise(SIGKILL);
    if (job == EXHAUSTED)
        _exit(3);
    message_put_number(reply, job * job);
    buffer_repeat(reply, 'x', job == JOBS - 1 ? LONG_REPLY : 0);
}

START_TEST(a_dead_worker_loses_only_its_job) {
    Diagnostics diagnostics = {0};
    Reply *replies =
        workers_run(&(Work){"", JOBS, square_or_die, NULL}, (uint64_t)_i, &diagnostics);
    for (uint32_t job = 0; job < JOBS; job++)
        if (job == KILLED || job == EXHAUSTED)
            ck_assert_ptr_null(replies[job].message.next);
        else
            ck_assert_uint_eq(message_take_number(&replies[job].message), (uint64_t)job * job);
    ck_assert_int_eq(WTERMSIG(replies[KILLED].ending), SIGKILL);
    ck_assert_int_eq(WEXITSTATUS(replies[EXHAUSTED].ending), 3);
    ck_assert_int_eq(replies[JOBS - 1].message.next[LONG_REPLY - 1], 'x');
    diagnostics_free(&diagnostics);
}
END_TEST

static bool overlap(const Tile *a, const Tile *b) {
    return a->along < b->along + b->length && b->along < a->along + a->length &&
           a->across < b->across + b->breadth && b->across < a->across + a->breadth;
}

START_TEST(tiles_never_overlap_and_links_lead_forwards) {
    Arena arena = {0};
    Random random = {(uint64_t)_i};
    Tile tiles[TILES] = {0};
    for (Tile *tile = tiles; tile < tiles + TILES; tile++) {
        *tile = (Tile){.length = 1 + (int32_t)random_below(&random, 50),
                       .breadth = 1 + (int32_t)random_below(&random, 50)};
        for (uint32_t count = random_below(&random, 3); count; count--)
            PUSH(
                &arena, tile->links,
                (TileLink){.to = random_below(&random, TILES),
                           .from_offset = (int32_t)random_below(&random, (uint32_t)tile->breadth)});
    }
    tiles_lay_out(tiles, TILES, 10);
    for (const Tile *tile = tiles; tile < tiles + TILES; tile++) {
        EACH (link, tile->links)
            ck_assert(link->is_backward || tiles[link->to].along >= tile->along + tile->length);
        for (const Tile *other = tiles; other < tile; other++)
            ck_assert(!overlap(tile, other));
    }
    arena_free(&arena);
}
END_TEST

Suite *migrate_suite(void) {
    Suite *suite = suite_add_loop(suite_create("migrate"), a_dead_worker_loses_only_its_job, 4);
    return suite_add_loop(suite, tiles_never_overlap_and_links_lead_forwards, 10);
}
