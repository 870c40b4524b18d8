// The table of runtimes and their choices. A choice that a row leaves out is zero.
#include "ir/semantics.h"

#include "support/memory.h"

#include <stddef.h>
#include <string.h>

static const Semantics table[] = {
    {
        .name = "iec",
        .libraries = "standard step5 step7",
        .drops_open_operands = true,
        .division_clears_eno = true,
    },
    {
        .name = "beremiz",
        .libraries = "standard step5 step7",
        .disabled_call_yields_zero = true,
        .intermediate_width = WIDTH_C_INT,
        .address_unit = ADDRESS_UNIT_NONE,
        .modulo_keeps_eno = true,
        .diagram_order = DIAGRAM_ORDER_BY_SINK,
        .branches_follow_the_file = true,
        .rereads_variables = true,
        .drops_open_operands = true,
        .division_clears_eno = true,
        .box_on_eno_is_guarded = true,
        .all_true_branches_fire = true,
        .initial_steps_are_not_entered = true,
        .associations_are_events = true,
        .action_order = ACTIONS_IN_CHART_ORDER,
        .condition_blocks = CONDITION_BLOCKS_AS_ACTION,
        .division_by_zero_yields_zero = true,
        .bad_selector = BAD_SELECTOR_YIELDS_ZERO,
        .lower_limit_wins = true,
        .shift_count_wraps = true,
        .negative_real_to_unsigned_is_zero = true,
        .time_converts_in_seconds = true,
        .counters_stop_at_preset = true,
        .counters_stop_at_zero = true,
    },
    {
        .name = "codesys",
        .libraries = "codesys standard step5 step7",
        .strings_hold_bytes = true,
        .libraries_lend_names = true,
        .any_inputs_are_described = true,
        .functions_may_recur = true,
        .constant_inputs_can_be_written = true,
        .conditions_may_assign = true,
        .enumerations_mix = true,
        .enumerations_start_at_zero = true,
        .plain_string_length = STRING_HOLDS_80,
        .xor_ranks_with_or = true,
        .selection_is_lazy = true,
        .intermediate_width = WIDTH_32_BITS,
        .address_unit = ADDRESS_UNIT_OWN_SIZE,
        .wires_overrule_numbers = true,
        .transitions_fire_next_scan = true,
        .actions_get_final_scan = true,
        .actions_are_public = true,
        .charts_have_flags = true,
        .action_order = ACTIONS_BY_NAME,
        .bad_selector = BAD_SELECTOR_TAKES_LAST,
        .shift_count_wraps = true,
        .ties_round_away_from_zero = true,
        .time_is_unsigned = true,
        .f_trig_starts_quiet = true,
        .counters_hold_words = true,
        .counters_stop_at_zero = true,
    },
    {
        .name = "control-expert",
        .libraries = "control-expert standard step5 step7",
        .open_arrays_start_at_zero = true,
        .addresses_hold_numbers = true,
        .address_unit = ADDRESS_UNIT_WORD,
        .diagram_order = DIAGRAM_ORDER_FORWARD,
        .forbids_wire_loops = true,
        .division_clears_eno = true,
        .condition_blocks = CONDITION_BLOCKS_WHILE_ENABLED,
        .division_by_zero_yields_zero = true,
        .bad_index_takes_first = true,
        .retains_everything = true,
        .conversions_copy_bits = true,
        .time_is_unsigned = true,
    },
    {
        .name = "s7",
        .libraries = "scl standard step5 step7",
        .converts_freely = true,
        .converts_by_shape = true,
        .address_unit = ADDRESS_UNIT_BYTE,
        .byte_order = HIGH_BYTE_FIRST,
        .drops_open_operands = true,
        .division_clears_eno = true,
        .real_and_dword_share_bits = true,
        .f_trig_starts_quiet = true,
    },
};

typedef enum ChoiceStage {
    STAGE_READING, // the reader builds it into the IR, so no output needs to record it
    STAGE_LASTING  // it decides what the IR, or the ST that is written, means
} ChoiceStage;

typedef struct ChoiceRow {
    const char *name;
    const char *const *values; // their spellings, ending in NULL
    size_t offset;
    bool is_flag; // a bool; otherwise an enum, which is stored as an unsigned
    ChoiceStage stage;
} ChoiceRow;

static const char *const flags[] = {"false", "true", NULL};
static const char *const diagram_orders[] = {"by_network", "by_sink", "forward", NULL};
static const char *const condition_blocks[] = {"every_scan", "while_enabled", "as_action", NULL};
static const char *const action_orders[] = {"pulses_first", "in_chart_order", "by_name", NULL};
static const char *const bad_selectors[] = {"stops", "yields_zero", "takes_last", NULL};
static const char *const widths[] = {"of_type", "32", "64", "c_int", NULL};
static const char *const string_lengths[] = {"254", "80", NULL};
static const char *const address_units[] = {"unknown", "byte", "own_size", "word", "none", NULL};
static const char *const byte_orders[] = {"low_first", "high_first", NULL};

#define VALUES_OF_bool flags
#define VALUES_OF_IntermediateWidth widths
#define VALUES_OF_StringLength string_lengths
#define VALUES_OF_AddressUnit address_units
#define VALUES_OF_ByteOrder byte_orders
#define VALUES_OF_DiagramOrder diagram_orders
#define VALUES_OF_ConditionBlocks condition_blocks
#define VALUES_OF_ActionOrder action_orders
#define VALUES_OF_BadSelector bad_selectors

static const ChoiceRow choices[] = {
#define CHOICE(type, member, stage)                                                                \
    {#member, VALUES_OF_##type, offsetof(Semantics, member), sizeof(type) != sizeof(unsigned),     \
     STAGE_##stage},
#include "ir/choices.def"
#undef CHOICE
};

static bool spells(const char *text, size_t length, const char *word) {
    return strncmp(text, word, length) == 0 && !word[length];
}

static const Semantics *row_named(const char *text, size_t length) {
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (spells(text, length, table[i].name))
            return &table[i];
    return NULL;
}

const Semantics *semantics_named(const char *name) {
    return row_named(name, strlen(name));
}

const Semantics *semantics_row(size_t index) {
    return index < COUNT_OF(table) ? &table[index] : NULL;
}

bool semantics_are_general(const Semantics *semantics) {
    return strcmp(semantics->name, table->name) == 0;
}

uint32_t semantics_string_length(const Semantics *semantics) {
    return semantics->plain_string_length == STRING_HOLDS_80 ? 80 : DEFAULT_STRING_LENGTH;
}

static const ChoiceRow *choice_named(const char *text, size_t length) {
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (spells(text, length, choices[i].name))
            return &choices[i];
    return NULL;
}

static unsigned value_of(const Semantics *semantics, const ChoiceRow *choice) {
    const void *member = (const char *)semantics + choice->offset;
    return choice->is_flag ? *(const bool *)member : *(const unsigned *)member;
}

static void set_value(Semantics *semantics, const ChoiceRow *choice, unsigned value) {
    void *member = (char *)semantics + choice->offset;
    if (choice->is_flag)
        *(bool *)member = value;
    else
        *(unsigned *)member = value;
}

bool semantics_find_choice(const Semantics *semantics, const char *text, size_t length,
                           unsigned *value) {
    const ChoiceRow *choice = choice_named(text, length);
    if (choice)
        *value = value_of(semantics, choice);
    return choice != NULL;
}

static bool differ_lastingly(const Semantics *a, const Semantics *b, const ChoiceRow *choice) {
    return choice->stage == STAGE_LASTING && value_of(a, choice) != value_of(b, choice);
}

bool semantics_agree(const Semantics *a, const Semantics *b) {
    for (size_t i = 0; i < COUNT_OF(choices); i++)
        if (differ_lastingly(a, b, &choices[i]))
            return false;
    return strcmp(a->name, b->name) == 0;
}

void semantics_write(Buffer *out, const Semantics *semantics) {
    const Semantics *row = semantics_named(semantics->name);
    buffer_put(out, semantics->name);
    for (const ChoiceRow *choice = choices; choice < choices + COUNT_OF(choices); choice++)
        if (differ_lastingly(semantics, row, choice))
            buffer_format(out, " %s=%s", choice->name, choice->values[value_of(semantics, choice)]);
}

// The word is `choice=value`.
static bool read_override(const char *word, size_t length, Semantics *semantics) {
    size_t name_length = strcspn(word, "=");
    const ChoiceRow *choice = name_length < length ? choice_named(word, name_length) : NULL;
    for (unsigned value = 0; choice && choice->values[value]; value++) {
        if (spells(word + name_length + 1, length - name_length - 1, choice->values[value])) {
            set_value(semantics, choice, value);
            return true;
        }
    }
    return false;
}

bool semantics_read(const char *text, Semantics *semantics) {
    size_t length = strcspn(text, " ");
    const Semantics *row = row_named(text, length);
    if (!row)
        return false;
    *semantics = *row;
    for (text += length; *(text += strspn(text, " ")); text += length) {
        length = strcspn(text, " ");
        if (!read_override(text, length, semantics))
            return false;
    }
    return true;
}
