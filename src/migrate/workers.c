// Runs numbered jobs in worker processes. A worker takes job after job, so that it loads libraries
// only once, and is replaced if it dies.
#include "src/migrate/workers.h"

#include "src/reporting.h"
#include "support/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_WORKERS = 256,
    BAR_WIDTH = 30
};

typedef struct Pool {
    const Work *work;
    Arena *arena;
    Reply *replies;
    uint32_t size, started, finished;
    // By worker. Each that has a socket is busy with its job.
    struct pollfd sockets[MOST_WORKERS];
    pid_t processes[MOST_WORKERS];
    uint32_t jobs[MOST_WORKERS];
    bool shows_progress;
} Pool;

static bool transfer(int socket, void *bytes, size_t length, bool is_sending) {
    for (char *at = bytes; length;) {
        ssize_t count =
            is_sending ? send(socket, at, length, MSG_NOSIGNAL) : recv(socket, at, length, 0);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        at += count > 0 ? count : 0;
        length -= count > 0 ? (size_t)count : 0;
    }
    return true;
}

// The life of a worker. Its standard error is dropped: what it printed as it crashed would land
// among the parent's diagnostics, which may be one JSON document.
[[noreturn]] static void serve(const Pool *pool, int socket) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (uint32_t i = 0; i < pool->size; i++)
        if (pool->sockets[i].fd >= 0)
            close(pool->sockets[i].fd);
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere >= 0)
        dup2(nowhere, STDERR_FILENO);
    Buffer reply = {0};
    for (uint32_t job; transfer(socket, &job, sizeof job, false); reply.length = 0) {
        pool->work->run(pool->work->context, job, &reply);
        if (!transfer(socket, &reply.length, sizeof reply.length, true) ||
            !transfer(socket, reply.data, reply.length, true))
            break;
    }
    _exit(EXIT_SUCCESS);
}

static bool start_worker(Pool *pool, uint32_t worker) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    pool->sockets[worker].fd = ends[0];
    pool->processes[worker] = fork();
    if (pool->processes[worker] == 0)
        serve(pool, ends[1]);
    close(ends[1]);
    if (pool->processes[worker] > 0)
        return true;
    close(ends[0]);
    pool->sockets[worker].fd = -1;
    return false;
}

static int stop_worker(Pool *pool, uint32_t worker) {
    int ending = 0;
    close(pool->sockets[worker].fd);
    pool->sockets[worker].fd = -1;
    waitpid(pool->processes[worker], &ending, 0);
    return ending;
}

// If the job cannot be sent, the worker is dead, which reading its reply will show.
static void give_job(Pool *pool, uint32_t worker) {
    bool is_running = pool->sockets[worker].fd >= 0;
    if (pool->started == pool->work->job_count) {
        if (is_running)
            stop_worker(pool, worker);
    } else if (is_running || start_worker(pool, worker)) {
        pool->jobs[worker] = pool->started++;
        transfer(pool->sockets[worker].fd, &pool->jobs[worker], sizeof(uint32_t), true);
    }
}

static void show_progress(const Pool *pool) {
    uint32_t total = pool->work->job_count;
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)pool->finished * BAR_WIDTH / total);
    fprintf(stderr, "\r%s [%-*s] %u/%u", pool->work->label, BAR_WIDTH, bar, pool->finished, total);
}

static void take_reply(Pool *pool, uint32_t worker) {
    Reply *reply = &pool->replies[pool->jobs[worker]];
    int socket = pool->sockets[worker].fd;
    size_t length = 0;
    char *bytes = transfer(socket, &length, sizeof length, false)
                      ? arena_allocate(pool->arena, length)
                      : NULL;
    if (bytes && transfer(socket, bytes, length, false))
        reply->message.next = bytes;
    else
        reply->ending = stop_worker(pool, worker);
    pool->finished++;
}

static uint32_t pool_size(uint64_t limit) {
    limit = limit ? limit : processor_count();
    return limit < MOST_WORKERS ? (uint32_t)limit : MOST_WORKERS;
}

static void run_pool(Pool *pool) {
    for (uint32_t i = 0; i < pool->size; i++)
        pool->sockets[i] = (struct pollfd){.fd = -1, .events = POLLIN};
    for (uint32_t i = 0; i < pool->size; i++)
        give_job(pool, i);
    while (pool->finished < pool->started) {
        if (pool->shows_progress)
            show_progress(pool);
        if (poll(pool->sockets, pool->size, -1) < 0)
            continue;
        for (uint32_t i = 0; i < pool->size; i++)
            if (pool->sockets[i].revents) {
                take_reply(pool, i);
                give_job(pool, i);
            }
    }
}

Reply *workers_run(const Work *work, uint64_t limit, Diagnostics *diagnostics) {
    Pool pool = {.work = work,
                 .arena = &diagnostics->arena,
                 .replies = NEW_ARRAY(&diagnostics->arena, Reply, work->job_count),
                 .size = pool_size(limit),
                 .shows_progress = reporting_has_terminal()};
    pool.size = pool.size < work->job_count ? pool.size : work->job_count;
    // The parent of plcc may have left SIGCHLD ignored, and waitpid could then not tell how a
    // worker died.
    signal(SIGCHLD, SIG_DFL);
    run_pool(&pool);
    int cause = errno;
    if (pool.shows_progress)
        fputs("\r\033[K", stderr);
    if (pool.finished == work->job_count)
        return pool.replies;
    report_error(diagnostics, CODE_IO, (SourceLocation){0}, "cannot start a process: %s",
                 strerror(cause));
    return NULL;
}
