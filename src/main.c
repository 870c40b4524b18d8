// The plcc program: runs a command line and prints its diagnostics.
#include "src/commands.h"
#include "src/reporting.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

[[noreturn]] void memory_exhausted(void) {
    fputs("plcc: error: out of memory [limit]\n", stderr);
    _Exit(STATUS_UNDECIDED);
}

int main(int count, char **arguments) {
    Diagnostics diagnostics = {0};
    Options options = {0};
    // Without the signal, a file that outgrows `ulimit -f` is a failed write like any other.
    signal(SIGXFSZ, SIG_IGN);
    Status status = commands_run(arguments + (count > 0), &options, &diagnostics);
    reporting_print(&options, &diagnostics);
    diagnostics_free(&diagnostics);
    return (int)status;
}
