// The table of input formats.
#ifndef SRC_FORMATS_H
#define SRC_FORMATS_H

#include "frontends/reader.h"
#include "src/options.h"

// False, after a [usage] error, if --from names no format.
bool formats_check_option(const Options *options, Diagnostics *diagnostics);
// Finds the file's format from its content, and hands it to that format's reader.
void formats_read(Reader *reader, Source *source, const Options *options);
void formats_write_help(Buffer *out);

#endif
