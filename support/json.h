// Turns Jansson's documents into text.
#ifndef SUPPORT_JSON_H
#define SUPPORT_JSON_H

#include "support/buffer.h"

#include <jansson.h>

// Appends the document, indented and with a last line end, and frees it.
void buffer_put_json(Buffer *out, json_t *document);

#endif
