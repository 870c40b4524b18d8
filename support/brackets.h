// Bounds the nesting of JSON and DOT before a library parses them.
#ifndef SUPPORT_BRACKETS_H
#define SUPPORT_BRACKETS_H

#include "support/diagnostics.h"

// Counts [ ] and { } outside double quotes in a decoded file. False after a [limit] error.
bool brackets_check_depth(const Source *source, Diagnostics *diagnostics);

#endif
