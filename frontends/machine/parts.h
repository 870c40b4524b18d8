// What the readers of Mealy machines share.
#ifndef FRONTENDS_MACHINE_PARTS_H
#define FRONTENDS_MACHINE_PARTS_H

#include "frontends/machine/machine.h"

bool kiss2_read(const Source *source, Machine *machine, Diagnostics *diagnostics);
bool dot_read(const Source *source, Machine *machine, Diagnostics *diagnostics);

// Names signals that the file does not name: i1, i2 and so on, for the letter 'i'.
void signals_number(Machine *machine, Signals *signals, char letter, uint32_t count);
// Fixes the signals as digits such as "01-" say. False if they are not `count` such digits.
bool cube_read_digits(Cube cube, const char *digits, uint32_t count);

#endif
