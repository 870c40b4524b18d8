// Reads a recording from CSV, whose columns are matched by name, or hands it to the VCD reader.
#include "analysis/enforce/recording.h"

#include "analysis/run/trace.h"

#include <inttypes.h>
#include <string.h>

#define NO_COLUMN UINT32_MAX

// The outputs of a tour are headed `expect:NAME`, and a tour is a recording too.
static uint32_t signal_of_column(const Recording *recording, const char *name) {
    const char *expected = trace_expected_name(name);
    return recording_find_signal(recording, expected ? expected : name);
}

static bool is_time_column(const char *name) {
    return strncasecmp(name, "time", strlen("time")) == 0 ||
           strncasecmp(name, "zeit", strlen("zeit")) == 0 || strcasecmp(name, "t") == 0;
}

static const char *const start_names[] = {TRACE_RESTART_COLUMN, TRACE_POWER_CUT_COLUMN};

// An index into start_names, or their number.
static uint32_t start_of_column(const char *name) {
    uint32_t index = 0;
    while (index < COUNT_OF(start_names) && strcasecmp(name, start_names[index]) != 0)
        index++;
    return index;
}

static unsigned recognise_column(const char *name, void *context) {
    return signal_of_column(context, name) != NO_SIGNAL || is_time_column(name);
}

static void report_missing(Recording *recording, uint32_t signal) {
    Suggestion suggestion = {.wanted = recording_signal_name(recording, signal)};
    EACH (cell, recording->csv.header)
        if (signal_of_column(recording, cell->text) == NO_SIGNAL)
            suggestion_offer(&suggestion, cell->text);
    lines_fail(recording->lines, CODE_CSV, lines_location(recording->lines, 0),
               "row %" PRIu64 ": there is no column for the %s '%s'%s", recording->lines->number,
               signal < recording->input_count ? "input" : "output", suggestion.wanted,
               suggestion_text(&suggestion, &recording->arena));
}

// Of two columns for an in-out, the second or the one with `expect:` holds the output.
static uint32_t signal_to_match(const Recording *recording, const char *name) {
    uint32_t signal = signal_of_column(recording, name);
    bool is_output = signal != NO_SIGNAL && recording->namesakes[signal] != NO_SIGNAL &&
                     (recording->columns[signal] != NO_COLUMN || trace_expected_name(name));
    return is_output ? recording->namesakes[signal] : signal;
}

// A single column for an in-out serves as both. Returns whether there is one.
static bool share_columns(Recording *recording) {
    bool has_shared = false;
    for (uint32_t i = 0; i < recording->input_count; i++) {
        uint32_t output = recording->namesakes[i];
        if (output != NO_SIGNAL && recording->columns[output] == NO_COLUMN) {
            recording->columns[output] = recording->columns[i];
            has_shared = true;
        }
    }
    return has_shared;
}

static void match_column(Recording *recording, uint32_t column) {
    Csv *csv = &recording->csv;
    const char *name = csv->header.items[column].text;
    uint32_t signal = signal_to_match(recording, name);
    bool is_taken = signal != NO_SIGNAL && recording->columns[signal] != NO_COLUMN;
    if (is_taken && signal < recording->input_count && trace_expected_name(name))
        signal = NO_SIGNAL;
    if (signal != NO_SIGNAL && is_taken)
        csv_fail(csv, column, "column %u has this name too", recording->columns[signal] + 1);
    else if (signal != NO_SIGNAL)
        recording->columns[signal] = column;
    else if (start_of_column(name) < COUNT_OF(start_names))
        recording->start_columns[start_of_column(name)] = column;
    else if (recording->time_column == NO_COLUMN && is_time_column(name))
        recording->time_column = column;
    else if (*name)
        report_warning(recording->lines->diagnostics, CODE_CSV, csv_location(csv, column),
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

static void allow_plain_rows(Recording *recording) {
    if (recording->rig || !recording->signal_count ||
        !strchr(CSV_SEPARATORS, recording->csv.separator))
        return;
    recording->bits = NEW_ARRAY(&recording->arena, SignalBit, recording->csv.header.count);
    for (uint32_t i = 0; i < recording->signal_count; i++)
        recording->bits[recording->columns[i]] = recording_bit(recording, i);
    for (uint32_t i = 0; i < COUNT_OF(start_names); i++)
        if (recording->start_columns[i] != NO_COLUMN)
            recording->bits[recording->start_columns[i]] =
                (SignalBit){&recording->starts, (BitWord)1 << i};
}

// Only the program knows what a power cut keeps.
static bool has_machine_columns(Recording *recording) {
    bool *is_found = NEW_ARRAY(&recording->arena, bool, recording->signal_count + 1);
    EACH (cell, recording->csv.header) {
        uint32_t signal = signal_of_column(recording, cell->text);
        if (strcasecmp(cell->text, TRACE_POWER_CUT_COLUMN) == 0)
            return false;
        if (signal != NO_SIGNAL)
            is_found[signal] = true;
    }
    for (uint32_t i = 0; i < recording->signal_count; i++)
        if (!is_found[recording_find_signal(recording, recording_signal_name(recording, i))])
            return false;
    return true;
}

static void check_special_columns(Recording *recording) {
    if (recording->rig && recording->rig->uses_clock && recording->time_column == NO_COLUMN)
        lines_fail(recording->lines, CODE_CSV, lines_location(recording->lines, 0),
                   "the program has timers, so the recording needs a column " TRACE_TIME_COLUMN);
    else if (!recording->rig && recording->start_columns[1] != NO_COLUMN)
        csv_fail(&recording->csv, recording->start_columns[1],
                 "a machine does not tell what a power cut keeps; give the program instead");
}

// Whether an input that the program writes has a second column, for what it holds after the scan.
static bool has_echoes(Recording *recording) {
    bool *is_found = NEW_ARRAY(&recording->arena, bool, recording->signal_count + 1);
    EACH (cell, recording->csv.header) {
        uint32_t signal = signal_of_column(recording, cell->text);
        if (signal == NO_SIGNAL || recording->namesakes[signal] == NO_SIGNAL)
            continue;
        if (is_found[signal] && recording_port(recording, recording->namesakes[signal])->is_echo)
            return true;
        is_found[signal] = true;
    }
    return false;
}

// The machine's signals if the header has them all, and otherwise the rig's ports.
static void choose_by_header(Recording *recording, Rig *rig) {
    if (has_echoes(recording))
        return;
    rig_drop_echoes(rig);
    if (recording->machine)
        recording_choose_signals(recording, NULL);
    recording_choose_signals(recording,
                             recording->machine && has_machine_columns(recording) ? NULL : rig);
}

static bool open_csv(Recording *recording, Rig *rig) {
    Csv *csv = &recording->csv;
    if (!csv_read_header(csv, recognise_column, recording, example_header(recording)))
        return false;
    if (rig)
        choose_by_header(recording, rig);
    recording->columns = NEW_ARRAY(&recording->arena, uint32_t, recording->signal_count + 1);
    for (uint32_t i = 0; i < recording->signal_count; i++)
        recording->columns[i] = NO_COLUMN;
    for (uint32_t i = 0; i < csv->header.count; i++)
        match_column(recording, i);
    bool has_shared = share_columns(recording);
    for (uint32_t i = 0; i < recording->signal_count; i++)
        if (recording->columns[i] == NO_COLUMN)
            report_missing(recording, i);
    if (!recording->lines->has_failed)
        check_special_columns(recording);
    if (recording->lines->has_failed)
        return false;
    if (!has_shared)
        allow_plain_rows(recording);
    return true;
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

void recording_choose_signals(Recording *recording, const Rig *rig) {
    Arena *arena = &recording->arena;
    const Machine *machine = recording->machine;
    uint32_t inputs = rig ? rig->inputs.count : machine->inputs.count;
    uint32_t outputs = rig ? rig->outputs.count : machine->outputs.count;
    recording->rig = rig;
    recording->input_count = inputs;
    recording->signal_count = inputs + outputs;
    recording->inputs = NEW_ARRAY(arena, BitWord, bits_word_count(inputs));
    recording->outputs = NEW_ARRAY(arena, BitWord, bits_word_count(outputs));
    recording->values = NEW_ARRAY(arena, Scalar, inputs + outputs + 1);
    recording->is_given = NEW_ARRAY(arena, bool, inputs + outputs + 1);
    if (rig)
        memcpy(recording->values, rig->initial_inputs, inputs * sizeof(Scalar));
    recording->signals_by_name = (Map){0};
    recording->namesakes = NEW_ARRAY(arena, uint32_t, inputs + outputs + 1);
    for (uint32_t i = 0; i < recording->signal_count; i++) {
        const Name *name = name_of(&recording->names, recording_signal_name(recording, i));
        uint32_t first = recording_find_signal(recording, name->text);
        recording->namesakes[i] = NO_SIGNAL;
        if (first == NO_SIGNAL)
            map_slot(arena, &recording->signals_by_name, (uintptr_t)name->key)->number = i;
        else
            recording->namesakes[first] = i;
    }
}

bool recording_open(Recording *recording, Lines *lines, const Machine *machine, Rig *rig) {
    *recording = (Recording){.lines = lines,
                             .machine = machine,
                             .csv.lines = lines,
                             .time_column = NO_COLUMN,
                             .start_columns = {NO_COLUMN, NO_COLUMN}};
    bool is_waveform = is_vcd(lines);
    if (is_waveform && rig)
        rig_drop_echoes(rig);
    recording_choose_signals(recording, rig);
    return is_waveform ? vcd_open(recording, rig) : open_csv(recording, rig);
}

static void set_time(Recording *recording, CsvCell cell) {
    recording->time.length = 0;
    buffer_append(&recording->time, cell.text, cell.length);
}

// Nearly every row has a bare digit for each signal, and no blank or quote in its other fields.
// Such a line is read without copying, several times faster than as CSV. False for any other.
static bool read_plain_row(Recording *recording) {
    const char separator = recording->csv.separator;
    const char *at = recording->lines->text;
    const char *const end = at + recording->lines->length;
    const SignalBit *const last = recording->bits + recording->csv.header.count - 1;
    CsvCell time = {0};
    const SignalBit *bit = recording->bits;
    for (;; bit++, at++) {
        const char *start = at;
        if (!bit->word) {
            while (at != end && *at != separator && *at > '"')
                at++;
            if (bit - recording->bits == recording->time_column)
                time = (CsvCell){.text = start, .length = (uint32_t)(at - start)};
        } else if (at < end && csv_is_bit(*at)) {
            signal_bit_set(*bit, *at++ & 1);
        } else {
            return false;
        }
        if (at == end || bit == last || *at != separator)
            break;
    }
    if (at != end || bit != last)
        return false;
    if (time.text)
        set_time(recording, time);
    return true;
}

static bool read_bits(Recording *recording) {
    for (uint32_t i = 0; i < recording->signal_count; i++) {
        bool value = false;
        if (!csv_read_boolean(&recording->csv, recording->columns[i], &value))
            return false;
        signal_bit_set(recording_bit(recording, i), value);
    }
    return true;
}

static bool read_starts(Recording *recording) {
    recording->starts = 0;
    for (uint32_t i = 0; i < COUNT_OF(start_names); i++) {
        uint32_t column = recording->start_columns[i];
        bool value = false;
        if (column != NO_COLUMN && recording->csv.row.items[column].length &&
            !csv_read_boolean(&recording->csv, column, &value))
            return false;
        recording->starts |= (BitWord)value << i;
    }
    return true;
}

static bool read_row(Recording *recording) {
    Csv *csv = &recording->csv;
    if (!csv_read_row(csv) || !read_starts(recording) ||
        !(recording->rig ? recording_read_values : read_bits)(recording))
        return false;
    if (recording->time_column != NO_COLUMN)
        set_time(recording, csv->row.items[recording->time_column]);
    return true;
}

bool recording_next(Recording *recording) {
    if (recording->vcd)
        return vcd_next(recording);
    if (!lines_next(recording->lines))
        return false;
    if (!recording->bits || !read_plain_row(recording)) {
        lines_repeat(recording->lines);
        if (!read_row(recording))
            return false;
    }
    recording->row = recording->lines->number;
    return true;
}

SourceLocation recording_location(Recording *recording) {
    if (recording->row == recording->lines->number && recording->lines->length)
        return lines_location(recording->lines, 0);
    SourceLocation location = lines_file_location(recording->lines);
    location.line =
        recording->row > 1 && recording->row < UINT32_MAX ? (uint32_t)recording->row : 0;
    return location;
}

void recording_close(Recording *recording) {
    if (recording->vcd)
        vcd_free(recording->vcd);
    csv_free(&recording->csv);
    buffer_free(&recording->time);
    names_free(&recording->names);
    arena_free(&recording->row_arena);
    arena_free(&recording->arena);
}
