// Reads a recording, row by row, from CSV or from a VCD: as the Boolean signals of a machine if it
// has them all, and otherwise as the values of a program's inputs and outputs.
#ifndef ANALYSIS_ENFORCE_RECORDING_H
#define ANALYSIS_ENFORCE_RECORDING_H

#include "analysis/enforce/enforcer.h"
#include "analysis/testing/rig.h"
#include "support/csv.h"
#include "support/map.h"

typedef struct Vcd Vcd;

// Where a signal is in the latest vector.
typedef struct SignalBit {
    BitWord *word; // NULL for no signal
    BitWord mask;
} SignalBit;

// Signals are numbered through the inputs, then the outputs.
typedef struct Recording {
    Lines *lines;
    const Machine *machine; // NULL for a program that has none
    const Rig *rig;         // NULL unless the signals are its ports
    uint32_t input_count, signal_count;
    BitWord *inputs, *outputs; // the latest vector
    Buffer time;               // of that vector, as the file gives it; empty if it gives none
    uint64_t row;              // the line that it starts in
    // With a rig, in place of the bits. A value that a row does not give stays as it was.
    Scalar *values;
    bool *is_given;
    int64_t clock;

    Arena arena, row_arena;
    Map texts;
    int64_t clock_origin;
    bool has_clock;
    Names names;
    Map signals_by_name;
    uint32_t *namesakes; // for an input that the program also writes, its output; else NO_SIGNAL
    Csv csv;
    uint32_t *columns; // of each signal
    SignalBit *bits;   // of each column, for read_plain_row; NULL if that cannot be used
    uint32_t time_column;
    uint32_t start_columns[2]; // for a cold start and a power cut
    BitWord starts;            // a bit for each of those
    Vcd *vcd;                  // NULL for CSV
} Recording;

// Reads the header, and finds every signal in it. One of `machine` and `rig` may be NULL. The rig
// loses its echoes unless the recording has them. False after an error.
bool recording_open(Recording *recording, Lines *lines, const Machine *machine, Rig *rig);
// False at the end, and after an error: see `lines->has_failed`.
bool recording_next(Recording *recording);
// What came before the latest vector. With both in one row, the cold start counts.
static inline Start recording_start(const Recording *recording) {
    static const Start starts[] = {START_NONE, START_COLD, START_WARM, START_COLD};
    return starts[recording->starts];
}

// Of the latest vector.
SourceLocation recording_location(Recording *recording);
void recording_close(Recording *recording);

// For the readers of the two formats.

#define NO_SIGNAL UINT32_MAX

// Makes the signals those of the machine, or with a rig its ports.
void recording_choose_signals(Recording *recording, const Rig *rig);

// values.c
bool recording_read_values(Recording *recording);
// A calendar's time, or one below zero, counts from the first row. False after an error.
bool recording_set_clock(Recording *recording, int64_t time, bool is_of_calendar);
Scalar recording_keep_text(Recording *recording, const Text *text);

bool vcd_open(Recording *recording, const Rig *rig);
bool vcd_next(Recording *recording);
void vcd_free(Vcd *vcd);

static inline const RigPort *recording_port(const Recording *recording, uint32_t signal) {
    return signal < recording->input_count
               ? &recording->rig->inputs.items[signal]
               : &recording->rig->outputs.items[signal - recording->input_count];
}

static inline const char *recording_signal_name(const Recording *recording, uint32_t signal) {
    if (recording->rig)
        return recording_port(recording, signal)->name;
    const Machine *machine = recording->machine;
    return signal < machine->inputs.count ? machine->inputs.items[signal]
                                          : machine->outputs.items[signal - machine->inputs.count];
}

static inline uint32_t recording_find_signal(const Recording *recording, const char *name) {
    const Name *key = name_find(&recording->names, name);
    const MapValue *found = key ? map_find(&recording->signals_by_name, (uintptr_t)key) : NULL;
    return found ? (uint32_t)found->number : NO_SIGNAL;
}

static inline SignalBit recording_bit(const Recording *recording, uint32_t signal) {
    uint32_t inputs = recording->input_count;
    BitWord *words = signal < inputs ? recording->inputs : recording->outputs;
    uint32_t bit = signal < inputs ? signal : signal - inputs;
    return (SignalBit){words + bit / 64, (BitWord)1 << bit % 64};
}

static inline void signal_bit_set(SignalBit bit, bool value) {
    *bit.word = (*bit.word & ~bit.mask) | (bit.mask & -(BitWord)value);
}

#endif
