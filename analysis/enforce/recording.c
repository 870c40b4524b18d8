// Reads a recording from CSV, whose columns are matched by name, or hands it to the VCD reader.
#include "analysis/enforce/recording.h"

#include <inttypes.h>
#include <string.h>

#define NO_COLUMN UINT32_MAX

const char *recording_signal_name(const Recording *recording, uint32_t signal) {
    const Machine *machine = recording->machine;
    return signal < machine->inputs.count ? machine->inputs.items[signal]
                                          : machine->outputs.items[signal - machine->inputs.count];
}

uint32_t recording_find_signal(const Recording *recording, const char *name) {
    const Name *key = name_find(&recording->names, name);
    const MapValue *found = key ? map_find(&recording->signals_by_name, (uintptr_t)key) : NULL;
    return found ? (uint32_t)found->number : NO_SIGNAL;
}

// The outputs of a tour are headed `expect:NAME`, and a tour is a recording too.
static uint32_t signal_of_column(const Recording *recording, const char *name) {
    static const char prefix[] = "expect:";
    if (strncasecmp(name, prefix, strlen(prefix)) == 0)
        name += strlen(prefix);
    return recording_find_signal(recording, name);
}

static bool is_time_column(const char *name) {
    return strncasecmp(name, "time", strlen("time")) == 0 ||
           strncasecmp(name, "zeit", strlen("zeit")) == 0 || strcasecmp(name, "t") == 0;
}

static unsigned recognise_column(const char *name, void *context) {
    return signal_of_column(context, name) != NO_SIGNAL || is_time_column(name);
}

static void report_missing(Recording *recording, uint32_t signal) {
    Suggestion suggestion = {.wanted = recording_signal_name(recording, signal)};
    EACH (cell, recording->csv.header)
        if (signal_of_column(recording, cell->text) == NO_SIGNAL)
            suggestion_offer(&suggestion, cell->text);
    lines_fail(recording->lines, CODE_CSV, lines_place(recording->lines, 0),
               "row %" PRIu64 ": there is no column for the %s '%s'%s", recording->lines->number,
               signal < recording->machine->inputs.count ? "input" : "output", suggestion.wanted,
               suggestion_text(&suggestion, &recording->arena));
}

static void match_column(Recording *recording, uint32_t column) {
    Csv *csv = &recording->csv;
    const char *name = csv->header.items[column].text;
    uint32_t signal = signal_of_column(recording, name);
    if (signal != NO_SIGNAL && recording->columns[signal] != NO_COLUMN)
        csv_fail(csv, column, "column %u has this name too", recording->columns[signal] + 1);
    else if (signal != NO_SIGNAL)
        recording->columns[signal] = column;
    else if (recording->time_column == NO_COLUMN && is_time_column(name))
        recording->time_column = column;
    else if (*name)
        report_warning(recording->lines->diagnostics, CODE_CSV, csv_place(csv, column),
                       "the machine has no signal '%.60s', so this column is not checked", name);
}

static const char *example_header(Recording *recording) {
    enum {
        SHOWN = 8
    };
    Buffer text = {0};
    for (uint32_t i = 0; i < recording->signal_count && i <= SHOWN; i++)
        buffer_format(&text, "%s%s", i ? "," : "",
                      i < SHOWN ? recording_signal_name(recording, i) : "...");
    return buffer_finish(&text, &recording->arena);
}

static bool open_csv(Recording *recording) {
    Csv *csv = &recording->csv;
    if (!csv_read_header(csv, recognise_column, recording, example_header(recording)))
        return false;
    recording->columns = NEW_ARRAY(&recording->arena, uint32_t, recording->signal_count + 1);
    for (uint32_t i = 0; i < recording->signal_count; i++)
        recording->columns[i] = NO_COLUMN;
    for (uint32_t i = 0; i < csv->header.count; i++)
        match_column(recording, i);
    for (uint32_t i = 0; i < recording->signal_count; i++)
        if (recording->columns[i] == NO_COLUMN)
            report_missing(recording, i);
    return !recording->lines->has_failed;
}

// A VCD starts with a keyword such as $date. sigrok may put a line of its own before that.
static bool is_vcd(Lines *lines) {
    while (lines_next(lines)) {
        size_t blanks = 0;
        while (blanks < lines->length && strchr(" \t", lines->text[blanks]))
            blanks++;
        if (blanks < lines->length && (lines->length < 5 || memcmp(lines->text, "META ", 5) != 0)) {
            lines_repeat(lines);
            return lines->text[blanks] == '$';
        }
    }
    return false;
}

bool recording_open(Recording *recording, Lines *lines, const Machine *machine) {
    *recording = (Recording){.lines = lines,
                             .machine = machine,
                             .signal_count = machine->inputs.count + machine->outputs.count,
                             .csv.lines = lines,
                             .time_column = NO_COLUMN};
    Arena *arena = &recording->arena;
    recording->inputs = NEW_ARRAY(arena, BitWord, bits_word_count(machine->inputs.count));
    recording->outputs = NEW_ARRAY(arena, BitWord, bits_word_count(machine->outputs.count));
    for (uint32_t i = 0; i < recording->signal_count; i++) {
        const Name *name = name_of(&recording->names, recording_signal_name(recording, i));
        map_slot(arena, &recording->signals_by_name, (uintptr_t)name->key)->number = i;
    }
    return is_vcd(lines) ? vcd_open(recording) : open_csv(recording);
}

bool recording_next(Recording *recording) {
    if (recording->vcd)
        return vcd_next(recording);
    Csv *csv = &recording->csv;
    if (!csv_read_row(csv))
        return false;
    for (uint32_t i = 0; i < recording->signal_count; i++) {
        bool value = false;
        if (!csv_read_boolean(csv, recording->columns[i], &value))
            return false;
        recording_set(recording, i, value);
    }
    recording->row = recording->lines->number;
    if (recording->time_column != NO_COLUMN) {
        const CsvCell *time = &csv->row.items[recording->time_column];
        recording->time.length = 0;
        buffer_append(&recording->time, time->text, time->length);
    }
    return true;
}

Place recording_place(Recording *recording) {
    if (recording->row == recording->lines->number && recording->lines->length)
        return lines_place(recording->lines, 0);
    Place place = lines_file_place(recording->lines);
    place.line = recording->row > 1 && recording->row < UINT32_MAX ? (uint32_t)recording->row : 0;
    return place;
}

void recording_close(Recording *recording) {
    if (recording->vcd)
        vcd_free(recording->vcd);
    csv_free(&recording->csv);
    buffer_free(&recording->time);
    names_free(&recording->names);
    arena_free(&recording->arena);
}
