// The input files of a run, and locations in them.
#ifndef SUPPORT_SOURCE_H
#define SUPPORT_SOURCE_H

#include "support/buffer.h"
#include "support/vector.h"

// A zeroed location is nowhere. Line 0 means the whole file, and column 0 the whole line.
typedef struct SourceLocation {
    uint32_t line;
    uint16_t column; // in bytes from 1, and 0 past 65,535
    uint16_t file;   // a Source's number
} SourceLocation;

typedef struct Source {
    const char *path;
    const char *bytes; // a zero follows them, but until source_decode they may hold others
    size_t length;
    uint16_t number;    // from 1
    uint16_t listed_in; // the number of the project file that had it opened, or 0
    bool is_mapped;
    bool is_decoded;
    const struct Source *undecoded; // then has the bytes as they were in the file
    uint32_t lines_before; // if it is an excerpt of a streamed file: the lines left out above
    Numbers line_starts;   // filled when a line is first asked for
} Source;

// A zeroed set is empty.
typedef struct Sources {
    Arena arena;
    VECTOR(Source *) files;
} Sources;

// Opens a file, or standard input for "-". On failure NULL with errno set: EFBIG past the limit.
Source *source_open(Sources *sources, const char *path);
// Adds text that is in memory, taking over the buffer. NULL if there are too many files.
Source *source_adopt(Sources *sources, const char *path, Buffer *contents);
Source *source_from_text(Sources *sources, const char *path, const char *text, size_t length);
void sources_free(Sources *sources);

// Turns the bytes into terminated UTF-8 with LF line ends and no byte-order mark. Bytes that are
// neither marked nor valid UTF-8 are read in `code_page`, such as "CP1252".
void source_decode(Source *source, const char *code_page);
// The bytes as they were before any decoding.
const char *source_original(const Source *source, size_t *length);
// Tells that a streaming reader is done with the first `length` bytes, which then cost no memory
// if the file is large.
void source_consumed(const Source *source, size_t length);

Source *source_at(const Sources *sources, SourceLocation location);
// The text of a location's line without its line end, or NULL.
const char *source_line(Sources *sources, SourceLocation location, size_t *length);
// A location's column as people count it: in characters, from 1.
size_t source_column(Sources *sources, SourceLocation location);

static inline SourceLocation location_in(const Source *source, uint32_t line, size_t column) {
    return (SourceLocation){line, column <= UINT16_MAX ? (uint16_t)column : 0, source->number};
}

int location_compare(SourceLocation a, SourceLocation b);

#endif
