// Reads files into a project.
#ifndef DRIVER_LOAD_H
#define DRIVER_LOAD_H

#include "backends/adapter/adapter.h"
#include "driver/formats.h"
#include "frontends/step5/step5.h"
#include "ir/twins.h"
#include "passes/mapping/mapping.h"

typedef struct Dialect Dialect;
typedef struct Questions Questions;

// Zeroed, everything is found from the files.
typedef struct LoadSettings {
    From from;
    const Semantics *semantics;
    bool has_default_semantics; // they were given for many projects, not for this one
    bool has_arbitrary_order;   // nobody chose the order of the files
    const char *pou;            // keep only this POU and what it needs
    const char *encoding;       // iconv's name for the code page of text that is not UTF-8
    Step5Settings step5;
    Words defines, undefines;  // for conditional compilation: NAME, or for the first NAME=VALUE
    Words libraries;           // files and folders whose declarations are used but not written
    const char *first_library; // a folder of library/ to search before those of the semantics
    bool makes_stubs;          // for what is opaque; see passes/stubs/stubs.h
    bool retains_only_marked;  // rather than all that survives a power cut on the source's runtime
    bool keeps_step_times;     // count the T of each step of a chart, even if nothing reads it
    bool has_local_flags, names_types; // see passes/owners.h
    // Refuse what its compiler would, and read a file that names no runtime under its semantics.
    const Dialect *dialect;
    bool adds_wiring;      // to the project's adapter; see driver/wiring.h
    Deployment deployment; // that the wiring is for
    WantedViews views;
    uint32_t threads;     // for all stages; 0 for one on each processor
    TwinDetectors *twins; // unless NULL, gets the edge detectors of which one stands for two
    bool keeps_twins;     // they stay two, for a proof
    // New names and addresses, or NULL. Loading applies them, so of two programs that are compared
    // only the first may be loaded with them.
    const Mapping *mapping;
    // Properties to add to the project, whose charts are then expanded; or NULL.
    Questions *questions;
} LoadSettings;

// The files of one project. They belong to the Diagnostics, and may be loaded more than once.
typedef VECTOR(Source *) SourceList;

// NULL after a [usage] error.
const Semantics *load_find_semantics(const char *name, Diagnostics *diagnostics);
// False after a [usage] error. Loading checks the settings too.
bool load_check_settings(const LoadSettings *settings, Diagnostics *diagnostics);

// Adds the files to the list. False if one could not be opened.
bool load_open_files(SourceList *sources, Words paths, Diagnostics *diagnostics);
// Opens the files that a project lists, which join the sources of `diagnostics`. Checks nothing.
void load_open_listed(Source *source, Diagnostics *diagnostics);
// Reads and checks the files. After errors in the input it still returns what could be read; NULL
// means a mistake in the settings or the map.
Project *load_sources(const LoadSettings *settings, SourceList sources, Diagnostics *diagnostics);
Project *load_source(const LoadSettings *settings, Source *source, Diagnostics *diagnostics);
// What `pou` in the settings does, for a project that was loaded whole. False after a [usage]
// error.
bool load_select_pou(Project *project, const char *name);
// Opens and loads. NULL also if a file could not be opened.
Project *load_files(const LoadSettings *settings, Words paths, Diagnostics *diagnostics);

#endif
