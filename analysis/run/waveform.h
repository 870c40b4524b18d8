// Writes the values of probes as a value change dump (VCD), which GTKWave shows.
#ifndef ANALYSIS_RUN_WAVEFORM_H
#define ANALYSIS_RUN_WAVEFORM_H

#include "analysis/run/probe.h"

#include <stdio.h>

typedef struct Waveform {
    FILE *stream;
    Runtime *runtime;
    Probes probes;
    Buffer *last; // each probe's value as it was last written
    Buffer value;
    int64_t time; // of the last sample, in microseconds
} Waveform;

// Writes the declarations.
Waveform waveform_start(FILE *stream, const Prober *prober, Probes probes);
// Writes what has changed. A scan at the same time as the last is put a microsecond later.
void waveform_sample(Waveform *waveform, int64_t nanoseconds);
void waveform_free(Waveform *waveform);

#endif
