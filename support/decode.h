// Decodes an input file, and says so where its code page had to be guessed and looks wrong.
#ifndef SUPPORT_DECODE_H
#define SUPPORT_DECODE_H

#include "support/diagnostics.h"

// As source_decode, in the code page that the user or the file has `given`, or if that is NULL in
// the format's `usual` one.
void decode_source(Diagnostics *diagnostics, Source *source, const char *given, const char *usual);

#endif
