// The choices in which PLC runtimes differ. Code asks for a choice, never for a vendor.
#ifndef IR_SEMANTICS_H
#define IR_SEMANTICS_H

#include <stdbool.h>

// In which order the blocks, boxes and coils of a diagram run, where the file does not number them.
typedef enum DiagramOrder {
    // A network at a time. Each box and coil, from the top, first runs the blocks that it needs.
    DIAGRAM_ORDER_BY_NETWORK,
    // The same across the whole sheet, so that networks interleave; unneeded blocks come last.
    DIAGRAM_ORDER_BY_SINK,
    // A network at a time. Each block, once it has run, runs those that were waiting only for it.
    DIAGRAM_ORDER_FORWARD
} DiagramOrder;

// When the blocks run that are drawn in front of a chart's transitions.
typedef enum ConditionBlocks {
    CONDITION_BLOCKS_EVERY_SCAN,
    CONDITION_BLOCKS_WHILE_ENABLED,
    // As an action that the first initial step stores, so that transitions see them a scan late.
    CONDITION_BLOCKS_AS_ACTION
} ConditionBlocks;

// In which order the statements of a chart's active actions run.
typedef enum ActionOrder {
    ACTIONS_PULSES_FIRST, // those with only P0, those with only P1, then the rest in chart order
    ACTIONS_IN_CHART_ORDER,
    ACTIONS_BY_NAME
} ActionOrder;

// What MUX yields when K picks no input.
typedef enum BadSelector {
    BAD_SELECTOR_STOPS,
    BAD_SELECTOR_YIELDS_ZERO,
    BAD_SELECTOR_TAKES_LAST
} BadSelector;

typedef struct Semantics {
    const char *name;

    // Text
    // `x := F(EN := FALSE)` sets x to zero, rather than leaving it alone.
    bool disabled_call_yields_zero;
    // %MW1 is an INT and %MD1 a DINT rather than bit strings, and %MW1.2 is a bit of %MW1.
    bool addresses_hold_numbers;
    // s[0] is the first BYTE of a string, rather than s[1] its first CHAR.
    bool strings_hold_bytes;

    // Diagrams
    DiagramOrder diagram_order;
    // Execution numbers that contradict the wires are left-overs, and the wires decide.
    bool wires_overrule_numbers;
    // A box or contact is read afresh for each thing that it feeds, rather than once.
    bool rereads_variables;
    bool forbids_wire_loops;    // rather than reading the previous scan's output
    bool drops_open_operands;   // open last inputs of AND, ADD and so on; otherwise they are zero
    bool division_clears_eno;   // DIV and MOD by zero count as disabled, if EN or ENO is wired
    bool box_on_eno_is_guarded; // a box on ENO is written only while ENO is true, like any other

    // Charts
    // Transitions are tested after the actions, rather than before, and move tokens a scan later.
    bool transitions_fire_next_scan;
    bool all_true_branches_fire; // of a selection without priorities, rather than the leftmost
    // They give no pulse at start-up, and can be left before their actions have run.
    bool initial_steps_are_not_entered;
    // They overwrite each other as their steps come and go, rather than being ORed with R winning.
    bool associations_are_events;
    bool actions_get_final_scan;   // once more after they end
    bool actions_are_public;       // other POUs may call them, so one that no step runs is kept
    bool branches_follow_the_file; // in the order of its elements, rather than from the left
    ActionOrder action_order;
    ConditionBlocks condition_blocks;

    // Running
    // Otherwise a real follows IEEE 754, and an integer or a duration stops the program.
    bool division_by_zero_yields_zero;
    // An index outside an array means its first element, rather than stopping the program.
    bool bad_index_takes_first;
    BadSelector bad_selector;
    bool ties_round_away_from_zero;         // from real to integer, rather than to even
    bool negative_real_to_unsigned_is_zero; // rather than wrapping
    bool time_converts_in_seconds;          // TIME and TOD to and from numbers; else milliseconds
    bool counters_stop_at_preset;           // counting up, rather than at the end of their type
    bool counters_stop_at_zero;             // counting down
} Semantics;

// "iec", "beremiz", "codesys" or "control-expert"; NULL for any other name.
const Semantics *semantics_named(const char *name);

#endif
