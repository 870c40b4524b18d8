// Turns Jansson's documents into text.
#include "support/json.h"

#include "support/memory.h"

static int append(const char *text, size_t length, void *out) {
    buffer_append(out, text, length);
    return 0;
}

void buffer_put_json(Buffer *out, json_t *document) {
    if (json_dump_callback(document, append, out, JSON_INDENT(2)) != 0)
        memory_exhausted();
    buffer_put_char(out, '\n');
    json_decref(document);
}
