// Connects a POU's inputs and outputs to the interpreter, and keeps copies of its state.
#include "analysis/testing/rig.h"

#include "analysis/run/probe.h"

#include <math.h>
#include <string.h>

enum {
    BYTES_PER_STEP = 32 // that can be copied in the time of one instruction
};

static void connect(Rig *rig, RigPorts *ports, RigPorts wanted, unsigned classes) {
    EACH (port, wanted) {
        Cell cell = runtime_find(rig->runtime, port->name, NULL);
        if (cell.type && type_is(cell.type, classes))
            PUSH(&rig->arena, *ports, (RigPort){port->name, port->declared, cell, port->is_echo});
    }
}

static RigPorts ports_of(Arena *arena, Probes probes) {
    RigPorts ports = {0};
    EACH (probe, probes)
        PUSH(arena, ports, (RigPort){.name = probe->name, .declared = probe->cell.type});
    return ports;
}

static void add_declared_inputs(const Prober *prober, Probes *inputs, const Scope *scope) {
    EACH (variable, scope->variables)
        if ((*variable)->section == SECTION_INPUT ||
            (variable_area(*variable) == ADDRESS_INPUT && (*variable)->section != SECTION_EXTERNAL))
            probes_add(prober, inputs, (*variable)->name->text);
}

static Wiring declared_wiring(Rig *rig, Project *project, const Pou *pou) {
    Prober prober = {rig->runtime, project, &rig->arena};
    Probes inputs = {0};
    for (; pou; pou = pou->base)
        add_declared_inputs(&prober, &inputs, &pou->scope);
    add_declared_inputs(&prober, &inputs, &project->globals);
    return (Wiring){ports_of(&rig->arena, inputs),
                    ports_of(&rig->arena, probes_by_default(&prober, inputs))};
}

static bool is_input(const Rig *rig, Cell cell) {
    EACH (input, rig->inputs)
        if (input->cell.address == cell.address && input->cell.bit == cell.bit)
            return true;
    return false;
}

static bool lies_within(Cell part, Cell whole) {
    return part.type->bits < whole.type->bits && part.address >= whole.address &&
           part.address < whole.address + whole.type->bits / 8U;
}

// Inputs are written from left to right. Where %IX0.0 is a bit of %IW0, the word must come first,
// or it would wipe out the bit.
static void put_wholes_first(RigPorts inputs) {
    for (uint32_t at = 1; at < inputs.count; at++) {
        RigPort whole = inputs.items[at];
        uint32_t first = 0;
        while (first < at && !lies_within(inputs.items[first].cell, whole.cell))
            first++;
        memmove(inputs.items + first + 1, inputs.items + first, (at - first) * sizeof whole);
        inputs.items[first] = whole;
    }
}

static bool reads_clock(Arena *arena, const Project *project) {
    Pous pous = project_all_pous(arena, project);
    EACH (pou, pous)
        EACH (quad, (*pou)->body.quads)
            if (quad->op == OP_CLOCK)
                return true;
    return false;
}

bool rig_open(Rig *rig, Project *project, const Pou *pou, const Wiring *wiring) {
    *rig = (Rig){.runtime = runtime_new(project, pou), .start = START_COLD};
    if (!rig->runtime) {
        report_error(project->diagnostics, CODE_LIMIT, pou->location,
                     "the variables need more than the limit of 1 GiB");
        return false;
    }
    runtime_inspect(rig->runtime, &rig->inspector);
    Wiring wanted = wiring ? *wiring : declared_wiring(rig, project, pou);
    connect(rig, &rig->inputs, wanted.inputs, CLASS_ELEMENTARY | CLASS_ENUMERATION);
    put_wholes_first(rig->inputs);
    connect(rig, &rig->outputs, wanted.outputs, CLASS_SCALAR);
    rig->initial_inputs = NEW_ARRAY(&rig->arena, Scalar, rig->inputs.count + 1);
    for (uint32_t i = 0; i < rig->inputs.count; i++)
        if (rig->inputs.items[i].cell.type->class != CLASS_STRING)
            rig->initial_inputs[i] = runtime_get(rig->runtime, rig->inputs.items[i].cell);
    DrivenBits bits = runtime_driven_bits(rig->runtime, &rig->arena);
    EACH (bit, bits)
        if (!is_input(rig, bit->cell))
            PUSH(&rig->arena, rig->system_bits, *bit);
    rig->uses_clock = reads_clock(&rig->arena, project) || rig->system_bits.count;
    rig->restarter = restarter_new(rig->runtime, &rig->arena);
    runtime_state(rig->runtime, &rig->state_size);
    rig->state_size++;
    return true;
}

void rig_close(Rig *rig) {
    runtime_free(rig->runtime);
    arena_free(&rig->arena);
}

void rig_drop_echoes(Rig *rig) {
    while (rig->outputs.count && LAST(rig->outputs).is_echo)
        rig->outputs.count--;
}

void rig_change_input(Rig *rig, Scalar *inputs, uint32_t index, Scalar value) {
    Cell whole = rig->inputs.items[index].cell;
    inputs[index] = value;
    for (uint32_t i = index + 1; i < rig->inputs.count; i++)
        if (lies_within(rig->inputs.items[i].cell, whole)) {
            runtime_set(rig->runtime, whole, value);
            inputs[i] = runtime_get(rig->runtime, rig->inputs.items[i].cell);
        }
}

bool rig_scan(Rig *rig, const Scalar *inputs, int64_t clock) {
    for (uint32_t i = 0; i < rig->inputs.count; i++)
        runtime_set(rig->runtime, rig->inputs.items[i].cell, inputs[i]);
    runtime_set_clock(rig->runtime, clock);
    runtime_drive_bits(rig->runtime, rig->system_bits, rig->start);
    rig->start = START_NONE;
    bool is_done = runtime_scan(rig->runtime);
    rig->work += runtime_steps_taken(rig->runtime) + rig->state_size / BYTES_PER_STEP +
                 rig->inputs.count + rig->outputs.count;
    return is_done;
}

const char *rig_explain_stop(Rig *rig) {
    const Stop *stop = runtime_stop(rig->runtime);
    return arena_format(&rig->arena, "%s%s", stop->text,
                        stop->kind == STOP_OPAQUE ? "; see --library and --stubs" : "");
}

void rig_restart(Rig *rig, Start start) {
    restarter_restart(&rig->restarter, start);
    rig->start = start;
}

// A state is the interpreter's memory, and then a byte for the kind of start.

void rig_save(Rig *rig, uint8_t *state) {
    size_t size;
    const uint8_t *memory = runtime_state(rig->runtime, &size);
    memcpy(state, memory, size);
    state[size] = (uint8_t)rig->start;
}

void rig_restore(Rig *rig, const uint8_t *state) {
    size_t size;
    uint8_t *memory = runtime_state(rig->runtime, &size);
    memcpy(memory, state, size);
    rig->start = state[size];
}

bool rig_is_in(Rig *rig, const uint8_t *state) {
    size_t size;
    const uint8_t *memory = runtime_state(rig->runtime, &size);
    return memcmp(memory, state, size) == 0;
}

static uint64_t fingerprint(const Type *type, Scalar value) {
    if (type->class == CLASS_REAL)
        return isnan(value.real) ? 1 : (Scalar){.real = (float)value.real + 0.0}.bits;
    if (type->class != CLASS_STRING)
        return value.bits;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < text_length(value.text); i++)
        hash = hash_mix(hash + 1, value.text->units[i]);
    return hash;
}

void rig_fingerprint_outputs(Rig *rig, uint64_t *fingerprints) {
    EACH (output, rig->outputs)
        *fingerprints++ = fingerprint(output->cell.type, runtime_get(rig->runtime, output->cell));
}
