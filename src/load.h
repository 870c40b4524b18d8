// Reads files into a project, as every subcommand does first.
#ifndef SRC_LOAD_H
#define SRC_LOAD_H

#include "ir/project.h"
#include "src/options.h"

// Reads and checks the files, and keeps only what --pou needs. After errors in the input it still
// returns what could be read; NULL means wrong usage or a file that could not be opened.
Project *load_project(const Options *options, Words paths, Diagnostics *diagnostics);
// The same for files that are already open or in memory.
Project *load_source(const Options *options, Source *source, Diagnostics *diagnostics);
Project *load_sources(const Options *options, Source *const *sources, uint32_t count,
                      Diagnostics *diagnostics);

#endif
