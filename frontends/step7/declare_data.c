// Declares the inputs, outputs, flags, timers, counters and data blocks.
#include "frontends/step7/declare.h"

#include <string.h>

enum {
    // What a CPU keeps through a power cut, unless its hardware settings say otherwise.
    RETENTIVE_FLAG_BITS = 8 * 16,
    RETENTIVE_COUNTERS = 8,
    LAST_BANK = 255 // the highest timer or counter of most S7-300s
};

// Names

static void name_global(S7Program *program, S7Member *member) {
    const char *text = member->symbol ? member->symbol->name : member->text;
    if (member == program->bank_arrays[0] || member == program->bank_arrays[1]) {
        member->name = stl_claim_name(&program->declarer,
                                      member->type->kind == S7_TIMER ? "Timers" : "Counters");
        return;
    }
    if (!member->symbol && member->is_cell) {
        member->name = stl_claim_name(&program->declarer, s7_cell_stem(program, text));
        return;
    }
    const Name *name = s7_identifier(program, text);
    member->is_given = s7_is_given(program, name);
    member->name = member->is_given ? name : stl_claim_name(&program->declarer, name->text);
}

// What has only an address comes first, so that no symbol can take its name.
void s7_name_globals(S7Program *program) {
    S7Space *spaces[] = {&program->areas[S7_INPUTS], &program->areas[S7_OUTPUTS],
                         &program->areas[S7_FLAGS], &program->names};
    for (unsigned is_named = 0; is_named < 2; is_named++)
        for (size_t i = 0; i < COUNT_OF(spaces); i++)
            EACH (member, spaces[i]->type->members)
                if (((*member)->symbol || !(*member)->is_cell) == is_named)
                    name_global(program, *member);
    EACH (block, program->code)
        if (s7_has_accessors(&(*block)->local))
            (*block)->local_name = stl_claim_name(
                &program->declarer, arena_format(program->arena, "%s_Local", (*block)->name->text));
}

// Variables

static void retain(S7Program *program, VariableSyntax *variable, bool is_kept) {
    Retention *retention = &program->reader->project->retention;
    if (retention->is_narrowed)
        return;
    retention->basis = "an S7 keeps data blocks, and by default MB 0 to 15 and C 0 to 7";
    retention->doubt =
        "which flags, timers and counters survive a power cut is set in the S7's hardware "
        "configuration, which a source lacks; the default is taken";
    variable->flags |= is_kept ? VARIABLE_RETAIN : 0;
}

static void declare_area(S7Program *program, const S7Space *space) {
    VariableSyntaxes *globals = &program->declarer.globals;
    EACH (each, space->type->members) {
        S7Member *member = *each;
        member->is_located = space->area != S7_FLAGS;
        if (member->is_given)
            continue;
        VariableSyntax *variable = s7_declare_member(program, globals, member, SECTION_GLOBAL, "");
        if (!member->is_located) {
            retain(program, variable, member->offset < RETENTIVE_FLAG_BITS);
            continue;
        }
        AddressArea area = space->area == S7_INPUTS ? ADDRESS_INPUT : ADDRESS_OUTPUT;
        variable->address =
            reader_name(program->reader, address_spell(program->arena, area, member->type->bits,
                                                       member->offset / 8, member->offset % 8));
    }
}

// A symbol that is no variable of its own is noted above the first that it overlaps.
static void note_other_symbols(S7Program *program) {
    Map variables = {0};
    EACH (variable, program->declarer.globals)
        map_put(program->arena, &variables, variable->name, variable);
    EACH (symbol, program->sources->symbols) {
        const S7Operand *operand = &symbol->operand;
        if (operand->kind != S7_OPERAND_ADDRESS || operand->area > S7_FLAGS)
            continue;
        const S7Space *space = s7_area_variable(program, operand->area, operand->is_output)->space;
        uint32_t index = s7_member_at(space->type, operand->number);
        const S7Member *member =
            index < space->type->placed_count ? space->type->members.items[index] : NULL;
        VariableSyntax *variable =
            member && member->symbol != symbol ? map_get(&variables, member->name) : NULL;
        if (variable)
            stl_add_comment(
                program->reader, &variable->comments,
                stl_describe(program->arena,
                             s7_address_text(program, space->area, operand->number, operand->bits),
                             symbol->name, symbol->comment ? symbol->comment : "", NULL),
                0);
    }
}

static int compare_names(const void *a, const void *b) {
    const S7Member *x = *(const S7Member *const *)a;
    const S7Member *y = *(const S7Member *const *)b;
    int order = COMPARE(y->is_cell, x->is_cell);
    return order ? order : strverscmp(x->text, y->text);
}

// Each of its timers or counters is then named by its index, and its symbol is a comment.
static void declare_bank_array(S7Program *program, const S7Member *array) {
    uint32_t last = LAST_BANK;
    Comments symbols = {0};
    EACH (each, program->names.type->members) {
        const S7Member *member = *each;
        if (!member->is_cell || member->type->kind != array->type->kind)
            continue;
        last = member->number > last ? member->number : last;
        if (member->bank)
            member->bank->name = array->name;
        const S7Symbol *symbol = member->symbol;
        if (symbol)
            stl_add_comment(program->reader, &symbols,
                            stl_describe(program->arena, member->text, symbol->name,
                                         symbol->comment ? symbol->comment : "", NULL),
                            0);
    }
    const char *type = arena_format(program->arena, "ARRAY[0..%u] OF %s", last,
                                    array->type->kind == S7_TIMER ? "S5_TIMER" : "S5_COUNTER");
    stl_add_variable(program->reader, &program->declarer.globals, array->name, type, SECTION_GLOBAL,
                     array->location)
        ->comments = symbols;
    s7_warn(program, NULL, CODE_POINTER, array->location,
            "this picks one of '%s' by its number, which must not be above %u", array->name->text,
            last);
}

static void warn_of_symbol(S7Program *program, S7Member *member) {
    const char *kind = member->type->kind == S7_TIMER ? "timer" : "counter";
    s7_assume(program, NULL, CODE_INFERRED, member->location,
              "no symbol table has \"%s\"; it is taken for a global %s without an address",
              member->text,
              s7_is_bank(member->type) ? kind : s7_type_text(program, member->type, member->text));
}

// A source without its symbol table names hundreds of bits. Their type is no guess, so after the
// first few they share one warning.
static void declare_names(S7Program *program) {
    enum {
        MOST_NAMED_BITS = 10
    };
    bool is_strict = program->reader->diagnostics->is_strict;
    uint32_t bit_count = 0;
    const S7Member *first_unnamed = NULL;
    SORT(program->names.type->members, compare_names);
    EACH (each, program->names.type->members) {
        S7Member *member = *each;
        const S7Member *array =
            member->is_cell ? program->bank_arrays[member->type->kind == S7_TIMER] : NULL;
        if (member == array)
            declare_bank_array(program, array);
        if (member->is_given || array)
            continue;
        VariableSyntax *variable =
            s7_declare_member(program, &program->declarer.globals, member, SECTION_GLOBAL, "Type");
        if (member->is_cell) {
            retain(program, variable,
                   member->type->kind == S7_COUNTER && member->number < RETENTIVE_COUNTERS);
            continue;
        }
        if (member->type->elementary == TYPE_BOOL && ++bit_count > MOST_NAMED_BITS && !is_strict)
            first_unnamed = first_unnamed ? first_unnamed : member;
        else
            warn_of_symbol(program, member);
    }
    if (first_unnamed)
        s7_warn(program, NULL, CODE_INFERRED, first_unnamed->location,
                "no symbol table has \"%s\" either, which makes %u such bits; each is a global "
                "BOOL without an address, and --strict lists them all",
                first_unnamed->text, bit_count);
}

// Data blocks

static void warn_of_missing(S7Program *program, const S7Block *block) {
    if (block == program->open_data[0] || block == program->open_data[1])
        s7_assume(program, NULL, CODE_INFERRED, block->location,
                  "this uses the data block that a caller has opened, and the input has no such "
                  "caller; %s stands for it",
                  block->name->text);
    else if (block->space.type->block)
        s7_assume(program, NULL, CODE_INFERRED, block->location,
                  "the instance %s is not in the input, so it starts as its type does",
                  block->name->text);
    else
        s7_assume(program, NULL, CODE_INFERRED, block->location,
                  "%s is not in the input. It gets the members that the program uses, which start "
                  "at 0 and do not overlap",
                  block->name->text);
}

static void declare_data_block(S7Program *program, S7Block *block) {
    S7Type *type = block->space.type;
    bool is_own_type = !type->block;
    if (block->is_given ||
        (!block->source && is_own_type && !type->members.count && !block->is_passed))
        return;
    if (!block->source)
        warn_of_missing(program, block);
    const S7Start *starts =
        is_own_type ? s7_give_members_their_starts(program, block) : block->starts;
    const char *text =
        s7_type_text(program, type, arena_format(program->arena, "%s_Data", block->name->text));
    VariableSyntax *variable = stl_add_variable(program->reader, &program->declarer.globals,
                                                block->name, text, SECTION_GLOBAL, block->location);
    variable->initial = s7_initial_value(program, type, NULL, starts);
    variable->flags = block->source && block->source->is_non_retain ? 0 : VARIABLE_RETAIN;
    s7_describe_block(program, block, &variable->comments);
    if (block->source)
        EACH (assignment, block->source->assignments)
            stl_add_comment(program->reader, &variable->comments, assignment->comment, 0);
}

static void declare_local_data(S7Program *program, S7Block *block) {
    const char *type =
        s7_type_text(program, block->local.type,
                     arena_format(program->arena, "%s_Data", block->local_name->text));
    VariableSyntax *variable =
        stl_add_variable(program->reader, &program->declarer.globals, block->local_name, type,
                         SECTION_GLOBAL, block->location);
    stl_add_comment(
        program->reader, &variable->comments,
        arena_format(program->arena, "the TEMPs of %s, which pointers reach", block->name->text),
        COMMENT_TRAILING);
}

// READ_CLK and SET_CLK share their instance.
static void declare_clock(S7Program *program, S7Block *block) {
    EACH (other, program->blocks)
        if ((*other)->instance && (*other)->name == block->name)
            block->instance = (*other)->instance;
    if (block->instance)
        return;
    block->instance = stl_claim_name(&program->declarer,
                                     block->system->pins[1].name ? "System_Clock" : "System_Time");
    stl_add_variable(program->reader, &program->declarer.globals, block->instance,
                     block->name->text, SECTION_GLOBAL, block->location);
}

void s7_declare_globals(S7Program *program) {
    for (S7Area area = S7_INPUTS; area <= S7_FLAGS; area++)
        declare_area(program, &program->areas[area]);
    note_other_symbols(program);
    declare_names(program);
    EACH (each, program->blocks) {
        S7Block *block = *each;
        if (block->kind == S7_UDT && s7_is_missing(block))
            s7_assume(
                program, NULL, CODE_INFERRED, block->location,
                "the type %s is not in the input, so it gets the members that the program uses",
                block->name->text);
        if (block->kind == S7_UDT)
            s7_type_text(program, block->space.type, block->name->text);
        else if (block->kind == S7_DB)
            declare_data_block(program, block);
        else if (block->system && block->system->behaviour == SYSTEM_CLOCK)
            declare_clock(program, block);
        else if (block->local_name)
            declare_local_data(program, block);
    }
}
