// Draws an adapter's execution model in DOT.
#include "backends/adapter/adapter.h"

#include "support/graphviz.h"

static void write_line(Buffer *out, const char *text) {
    dot_write_text(out, text);
    buffer_put(out, "\\l");
}

// Opens an edge's label with what makes it fire. The caller adds the assignments and closes it.
static void open_edge(Buffer *out, const char *from, const char *to, const char *cause,
                      const char *detail) {
    buffer_format(out, "    \"%s\" -> \"%s\" [label=\"%s", from, to, cause);
    write_line(out, detail);
}

static void write_assignments(Buffer *out, AdapterSteps steps, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++) {
        buffer_put(out, "  ");
        write_line(out, steps.items[i].text);
    }
}

static void write_deadline(Buffer *out, const AdapterOperation *operation, const Name *state) {
    open_edge(out, state->text, "Exception_Handling", "", "deadline");
    write_assignments(out, operation->exception_steps, 0, operation->exception_steps.count);
    buffer_put(out, "\", style=dashed, color=gray50, fontcolor=gray40];\n");
}

static void write_sync(Buffer *out, const AdapterOperation *operation, uint32_t first_wait) {
    const char *state = operation->sync_state->text;
    open_edge(out, "Idle", state, "collision with ", operation->trigger);
    write_assignments(out, operation->steps, 0, first_wait);
    buffer_put(out, "\"];\n");
    open_edge(out, state, operation->steps.items[first_wait].state->text, "", "withdrawn");
    buffer_put(out, "\"];\n");
    write_deadline(out, operation, operation->sync_state);
}

static void write_operation(Buffer *out, const AdapterOperation *operation) {
    AdapterSteps steps = operation->steps;
    const AdapterStep *wait = NULL;
    for (uint32_t first = 0, end = 0; first <= steps.count; first = ++end) {
        while (end < steps.count && steps.items[end].kind == ADAPTER_ASSIGN)
            end++;
        open_edge(out, wait ? wait->state->text : "Idle",
                  end < steps.count ? steps.items[end].state->text : "Idle", wait ? "" : "on ",
                  wait ? wait->text : operation->trigger);
        write_assignments(out, steps, first, end);
        buffer_put(out, "\"];\n");
        if (!wait && operation->sync_state)
            write_sync(out, operation, end);
        if (wait && wait->kind != ADAPTER_DELAY && wait->has_deadline)
            write_deadline(out, operation, wait->state);
        wait = end < steps.count ? &steps.items[end] : NULL;
    }
}

void adapter_write_states(Buffer *out, const Adapter *adapter) {
    buffer_format(out, "digraph \"%s\" {\n", adapter->block->name->text);
    buffer_put(out, "    node [shape=box, style=rounded, fontname=Helvetica];\n"
                    "    edge [fontname=Helvetica, fontsize=10];\n"
                    "    Idle [penwidth=2];\n");
    EACH (operation, adapter->operations)
        write_operation(out, operation);
    buffer_put(out, "    Exception_Handling -> Idle [style=dashed, color=gray50];\n}\n");
}
