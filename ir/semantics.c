// The table of runtimes and their choices. A choice that a row leaves out is zero.
#include "ir/semantics.h"

#include "support/memory.h"

#include <string.h>

static const Semantics table[] = {
    {
        .name = "iec",
        .drops_open_operands = true,
        .division_clears_eno = true,
    },
    {
        .name = "beremiz",
        .disabled_call_yields_zero = true,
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
        .negative_real_to_unsigned_is_zero = true,
        .time_converts_in_seconds = true,
        .counters_stop_at_preset = true,
        .counters_stop_at_zero = true,
    },
    {
        .name = "codesys",
        .strings_hold_bytes = true,
        .wires_overrule_numbers = true,
        .transitions_fire_next_scan = true,
        .actions_get_final_scan = true,
        .actions_are_public = true,
        .action_order = ACTIONS_BY_NAME,
        .bad_selector = BAD_SELECTOR_TAKES_LAST,
        .ties_round_away_from_zero = true,
        .counters_stop_at_zero = true,
    },
    {
        .name = "control-expert",
        .addresses_hold_numbers = true,
        .diagram_order = DIAGRAM_ORDER_FORWARD,
        .forbids_wire_loops = true,
        .division_clears_eno = true,
        .condition_blocks = CONDITION_BLOCKS_WHILE_ENABLED,
        .division_by_zero_yields_zero = true,
        .bad_index_takes_first = true,
    },
};

const Semantics *semantics_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(table[i].name, name) == 0)
            return &table[i];
    return NULL;
}
