// Follows every path of an adapter from Idle back to Idle.
#ifndef ANALYSIS_ADAPTER_PATHS_H
#define ANALYSIS_ADAPTER_PATHS_H

#include "ir/adapter.h"

// Reports, with the path, each operation that cannot return to Idle or leaves a handshake variable
// set.
void check_adapter_paths(Project *project);

#endif
