// What a worker process sends to its parent. Both are the same program, so they agree on the order
// and the layout of the fields.
#ifndef SRC_MIGRATE_MESSAGE_H
#define SRC_MIGRATE_MESSAGE_H

#include "support/diagnostics.h"

typedef struct Message {
    const char *next; // the texts that are taken point into it
} Message;

void message_put_number(Buffer *out, uint32_t number);
// The text may be NULL.
void message_put_text(Buffer *out, const char *text);
// With the lines of the sources that they point at.
void message_put_diagnostics(Buffer *out, Diagnostics *diagnostics);

void message_take_bytes(Message *message, void *bytes, size_t size);
uint32_t message_take_number(Message *message);
const char *message_take_text(Message *message);
// Adds them to `diagnostics`, which the message must live as long as.
void message_take_diagnostics(Message *message, Diagnostics *diagnostics);

#endif
