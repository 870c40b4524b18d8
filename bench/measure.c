// measure OUT COMMAND...: runs a command with its output going to OUT, and prints its wall and CPU
// time in seconds and its peak memory in bytes. A child's peak is never below its parent's size,
// which is why the driver does not measure by itself.
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (double)moment.tv_sec + (double)moment.tv_nsec / 1e9;
}

static double seconds(struct timeval span) {
    return (double)span.tv_sec + (double)span.tv_usec / 1e6;
}

int main(int count, char **arguments) {
    int output = count > 2 ? open(arguments[1], O_WRONLY | O_CREAT | O_TRUNC, 0666) : -1;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t child;
    int status;
    struct rusage usage;
    double start = now();
    if (output < 0 || posix_spawnp(&child, arguments[2], &actions, NULL, arguments + 2, environ) ||
        wait4(child, &status, 0, &usage) < 0) {
        fputs("measure: cannot run the command\n", stderr);
        return 2;
    }
    printf("%f %f %ld\n", now() - start, seconds(usage.ru_utime) + seconds(usage.ru_stime),
           usage.ru_maxrss * 1024);
    return status != 0;
}
