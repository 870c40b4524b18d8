// Finds out how an XML file is encoded, whatever it claims.
#ifndef FRONTENDS_XML_ENCODING_H
#define FRONTENDS_XML_ENCODING_H

#include "support/diagnostics.h"

// Leaves the source as UTF-8 with plain line ends. Bytes that are not UTF-8 are read in
// `code_page`, or if that is NULL in the declared encoding, or else in Windows-1252.
// Returns the length of the byte-order mark that is left.
size_t xml_decode(Diagnostics *diagnostics, Source *source, const char *code_page);

#endif
