// What the writers of machines share: labels that are spelled once, and text on its way out.
#ifndef BACKENDS_MACHINE_LABELS_H
#define BACKENDS_MACHINE_LABELS_H

#include "backends/machine/writers.h"

typedef void ResponseWriter(Buffer *out, Automaton *automaton, uint32_t response);

// The text of each response. It lives as long as the automaton.
const char **labels_of_responses(Automaton *automaton, ResponseWriter *write);
// The lamps as digits.
ResponseWriter labels_write_digits;
// Empties the buffer into the stream, if it has grown long or `is_last`; then it is also freed.
void labels_flush(Buffer *text, FILE *stream, bool is_last);

#endif
