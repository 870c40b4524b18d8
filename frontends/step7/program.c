// Runs the stages that turn the sources of a STEP 7 program into declarations.
#include "frontends/step7/declare.h"

#include "frontends/step7/lower.h"
#include "frontends/step7/views.h"

#include <stdarg.h>
#include <strings.h>

void s7_report(S7Program *program, S7Block *block, Severity severity, Code code,
               SourceLocation location, const char *format, ...) {
    Diagnostics *diagnostics = program->reader->diagnostics;
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_format_list(program->arena, format, arguments);
    va_end(arguments);
    Subject outer = diagnostics->subject;
    diagnostics->subject = (Subject){.unit = block ? block->name : NULL};
    report(diagnostics, severity, code, location, "%s", text);
    diagnostics->subject = outer;
    if (block && severity == SEVERITY_ERROR)
        block->has_errors = true;
}

// ENT and LEAVE tell that the program is for an S7-400.
static bool has_four_accumulators(S7Program *program) {
    if (program->sources->cpu)
        return strcasecmp(program->sources->cpu, "s7-400") == 0;
    EACH (source, program->sources->blocks)
        EACH (statement, (*source)->code)
            if (statement->operation.action == DO_PUSH || statement->operation.action == DO_LEAVE) {
                s7_warn(program, NULL, CODE_RUNTIME, statement->location,
                        "only an S7-400 has this, so the program is taken to have four "
                        "accumulators; say so with --cpu s7-400");
                return true;
            }
    return false;
}

static void start(S7Program *program) {
    const S7Sources *sources = program->sources;
    for (S7Area area = S7_INPUTS; area <= S7_FLAGS; area++)
        s7_open_space(program, &program->areas[area], area, NULL);
    s7_open_space(program, &program->names, S7_NO_AREA, NULL);
    program->names.type->is_inferred = true;
    EACH (source, sources->blocks)
        program->is_german |= (*source)->is_german;
    bool is_large = has_four_accumulators(program);
    program->machine = (StlProgram){.project = program->reader->project,
                                    .processor = is_large ? &stl_s7_400 : &stl_s7_300,
                                    .reader = &s7_reader,
                                    .segment_word = program->is_german ? "Netzwerk" : NULL};
}

// Each step goes through all blocks before the next, since it may add what the next must find.
static void link(S7Program *program) {
    s7_gather_blocks(program);
    uint32_t count = program->blocks.count;
    for (uint32_t i = 0; i < count; i++)
        s7_lay_out_block(program, program->blocks.items[i]);
    S7Blocks code = {0};
    for (uint32_t i = 0; i < count; i++)
        if (s7_is_code(program->blocks.items[i]) && !program->blocks.items[i]->has_errors)
            PUSH(program->arena, code, program->blocks.items[i]);
    for (uint32_t i = 0; i < count; i++)
        if (program->blocks.items[i]->kind == S7_DB)
            s7_read_assignments(program, program->blocks.items[i]);
    EACH (block, code)
        s7_note_data_blocks(program, *block);
    EACH (block, code)
        s7_note_instances(program, *block);
    EACH (block, code)
        s7_link(program, *block);
    for (S7Handed i = HANDED_DB; i <= HANDED_DI; i++) {
        program->open_data[i] = s7_add_block(program, S7_DB, i == HANDED_DB ? "Open_DB" : "Open_DI",
                                             (SourceLocation){0});
        program->open_data[i]->space.type->is_inferred = true;
    }
    s7_order_calls(program);
}

static void follow_flow(S7Program *program) {
    uint32_t kept = 0;
    EACH (each, program->code) {
        S7Block *block = *each;
        block->routine.name = block->name;
        block->has_errors |= !stl_follow_flow(&program->machine, &block->routine);
        if (!block->has_errors)
            program->code.items[kept++] = block;
    }
    program->code.count = kept;
}

// The machine sees no code in a block that is missing or has errors.
static void list_routines(S7Program *program) {
    StlRoutines *routines = &program->machine.routines;
    EACH (each, program->blocks) {
        S7Block *block = *each;
        block->routine.is_program = block->kind == S7_OB;
        block->routine.is_called = block->call_count > 0;
        if (!s7_is_code(block) || (block->source && !block->has_errors))
            continue;
        block->routine = (StlRoutine){
            .name = block->name, .is_foreign = true, .is_called = true, .owner = block};
        PUSH(program->arena, *routines, &block->routine);
    }
    EACH (block, program->code)
        if (!(*block)->has_errors)
            PUSH(program->arena, *routines, &(*block)->routine);
}

void s7_declare_program(Reader *reader, const S7Sources *sources) {
    S7Program *program = NEW(&reader->arena, S7Program);
    *program = (S7Program){.reader = reader,
                           .arena = &reader->arena,
                           .declarer = {.reader = reader, .family = "S7"},
                           .sources = sources};
    start(program);
    link(program);
    s7_part_aliases(program);
    follow_flow(program);
    s7_follow_pointers(program);
    EACH (block, program->code)
        s7_find_walks(*block);
    s7_infer_types(program);
    s7_lay_out_memory(program);
    EACH (block, program->code) {
        s7_follow_writes(program, *block);
        s7_describe_code(program, *block);
        s7_find_holders(program, *block);
        s7_delay_edges(*block);
        s7_check_digits(program, *block);
    }
    list_routines(program);
    stl_find_live_registers(&program->machine);
    stl_plan_banks(&program->machine);
    s7_declare(program);
    reader->project->aliases = s7_describe_aliases(program);
    s7_view_program(program);
}
