// Reads the rows of a CSV recording as the values of a rig's ports, with their time.
#include "analysis/enforce/recording.h"

#include "analysis/run/trace_value.h"
#include "ir/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

// The unit that ends a name such as "time_s" or "Time [us]"; milliseconds if there is none.
static double unit_of(const char *name) {
    static const struct {
        const char *name;
        int64_t length;
    } units[] = {
        {"s", SECOND}, {"sec", SECOND}, {"seconds", SECOND}, {"us", MICROSECOND}, {"ns", 1}};
    size_t end = strlen(name);
    while (end && !isalpha((uint8_t)name[end - 1]))
        end--;
    size_t start = end;
    while (start && isalpha((uint8_t)name[start - 1]))
        start--;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strlen(units[i].name) == end - start &&
            strncasecmp(units[i].name, name + start, end - start) == 0)
            return (double)units[i].length;
    return (double)MILLISECOND;
}

static bool read_moment(Recording *recording, TypeKind kind, Scalar *time) {
    return trace_read_value(&recording->csv, recording->time_column, type_basic(kind),
                            &recording->row_arena, time);
}

// A number, a literal such as T#5s, a time of day, or a date with one.
static bool read_time(Recording *recording) {
    Csv *csv = &recording->csv;
    uint32_t column = recording->time_column;
    const char *text = csv->row.items[column].text;
    Scalar time = {0};
    if (strchr(text, ':'))
        return read_moment(recording, strchr(text, '-') ? TYPE_LDT : TYPE_LTOD, &time) &&
               recording_set_clock(recording, time.integer, true);
    if (strchr(text, '#'))
        return read_moment(recording, TYPE_TIME, &time) &&
               recording_set_clock(recording, time.integer, false);
    if (!read_moment(recording, TYPE_LREAL, &time))
        return false;
    long double nanoseconds =
        roundl((long double)time.real * unit_of(csv->header.items[column].text));
    if (!(fabsl(nanoseconds) < LATEST_TIME))
        return csv_fail(csv, column, "this time is out of range");
    return recording_set_clock(recording, (int64_t)nanoseconds, false);
}

bool recording_set_clock(Recording *recording, int64_t time, bool is_of_calendar) {
    if (!recording->has_clock && (is_of_calendar || time < 0))
        recording->clock_origin = time;
    int64_t clock = 0;
    bool overflows = __builtin_sub_overflow(time, recording->clock_origin, &clock);
    if (overflows || clock < recording->clock || clock > LATEST_TIME)
        return lines_fail(recording->lines, CODE_CSV, lines_location(recording->lines, 0),
                          clock < recording->clock ? "the clock cannot go backwards"
                                                   : "this time is out of range");
    recording->has_clock = true;
    recording->clock = clock;
    return true;
}

// Each text is kept once, so that equal strings are equal numbers.
Scalar recording_keep_text(Recording *recording, const Text *text) {
    if (!text_length(text))
        return (Scalar){0};
    uint64_t hash = 0;
    for (uint32_t i = 0; i < text->length; i++)
        hash = hash_mix(hash + 1, text->units[i]);
    MapValue *kept = map_slot(&recording->arena, &recording->texts, hash >> 1);
    if (!kept->pointer)
        kept->pointer = (Text *)text_copy(&recording->arena, text);
    return (Scalar){.text = kept->pointer};
}

bool recording_read_values(Recording *recording) {
    Csv *csv = &recording->csv;
    arena_reset(&recording->row_arena);
    if (recording_start(recording) == START_COLD)
        memcpy(recording->values, recording->rig->initial_inputs,
               recording->input_count * sizeof(Scalar));
    for (uint32_t i = 0; i < recording->signal_count; i++) {
        const Type *type = recording_port(recording, i)->cell.type;
        Scalar *value = &recording->values[i];
        recording->is_given[i] = csv->row.items[recording->columns[i]].length > 0;
        if (!recording->is_given[i])
            continue;
        if (!trace_read_value(csv, recording->columns[i], type, &recording->row_arena, value))
            return false;
        if (type->class == CLASS_STRING)
            *value = recording_keep_text(recording, value->text);
    }
    return !recording->rig->uses_clock || read_time(recording);
}
