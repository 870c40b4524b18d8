// Declares a POU for each code block, and a task for each OB.
#include "frontends/step7/declare.h"

#include "frontends/step7/lower.h"

#include <strings.h>

// Names

static void take_global_name(S7Program *program, Map *taken, const S7Place *place) {
    const S7Space *space = place->variable ? place->variable->space : NULL;
    if (place->pointer)
        take_global_name(program, taken, place->pointer);
    if (!space || (space->block && space->area != S7_DATA))
        return;
    if (space->block) {
        map_put(program->arena, taken, space->block->name->key, space);
    } else if (place->variable->outer) {
        map_put(program->arena, taken, s7_top_member(place->variable)->name->key, space);
    } else if (place->kind == PLACE_ADDRESS) {
        const S7Type *area = space->type;
        for (uint32_t i = s7_member_at(area, place->offset);
             i < area->placed_count && area->members.items[i]->offset < place->offset + place->bits;
             i++)
            map_put(program->arena, taken, area->members.items[i]->name->key, space);
    }
}

// STL tells #Auto from "Auto", and ST cannot. So a local gives way to the globals that its block
// uses.
static void name_variables(S7Program *program, S7Block *block) {
    static const char *const handed_names[HANDED_COUNT] = {"DB_IN", "DI_IN", "AR1_IN", "AR2_IN"};
    Map taken = {0};
    map_put(program->arena, &taken, block->name->key, block);
    EACH (instruction, block->code) {
        take_global_name(program, &taken, &instruction->place);
        EACH (actual, instruction->actuals)
            take_global_name(program, &taken, &actual->place);
        if (instruction->callee && !s7_has_instances(instruction->callee))
            map_put(program->arena, &taken, instruction->callee->name->key, block);
    }
    s7_name_members(program, block->space.type, &taken);
    s7_name_members(program, block->local.type, &taken);
    EACH (member, block->space.type->members)
        if ((*member)->shows_address)
            (*member)->address_pin = s7_local_name(
                program, &taken, arena_format(program->arena, "%s_Address", (*member)->name->text));
    for (S7Handed i = 0; i < HANDED_COUNT; i++)
        if (block->handed >> i & 1)
            block->handed_pins[i] = s7_local_name(program, &taken, handed_names[i]);
    s7_name_own_accessors(program, block, &taken);
}

// A structure that another language declares is not declared here, but its members need names.
static void name_foreign(S7Program *program, const S7Type *type) {
    while (type->kind == S7_ARRAY)
        type = type->element;
    if (!type->is_inferred)
        return;
    s7_name_members(program, type, &(Map){0});
    EACH (member, type->members)
        if (!(*member)->type->block)
            name_foreign(program, (*member)->type);
}

// POUs

static Section section_of(const S7Block *block, const S7Member *member) {
    if (member->is_copied && s7_has_instances(block))
        return SECTION_INPUT;
    // Of a missing FB, this is what the program names and no call passes.
    if (member->section == SECTION_LOCAL && !block->source)
        return member->is_written ? SECTION_INPUT : SECTION_OUTPUT;
    return member->section;
}

static void add_input(Reader *reader, PouSyntax *pou, const Name *name, const char *type,
                      const char *meaning) {
    VariableSyntax *pin =
        stl_add_variable(reader, &pou->variables, name, type, SECTION_INPUT, pou->location);
    stl_add_comment(reader, &pin->comments, meaning, COMMENT_TRAILING);
}

static void add_variables(S7Program *program, S7Block *block, PouSyntax *pou) {
    static const char *const meanings[HANDED_COUNT] = {
        "the number of the data block that the caller has open",
        "the number of the instance data block", "address register 1, as the caller left it",
        "address register 2, as the caller left it"};
    Reader *reader = program->reader;
    const char *owner = block->name->text;
    EACH (member, block->space.type->members)
        if (*member != block->result && !(*member)->actual)
            s7_declare_member(program, &pou->variables, *member, section_of(block, *member), owner);
    EACH (member, block->space.type->members)
        if ((*member)->address_pin)
            add_input(reader, pou, (*member)->address_pin, "DWORD",
                      "the S7's pointer to that parameter's operand");
    for (S7Handed i = 0; i < HANDED_COUNT; i++)
        if (block->handed_pins[i])
            add_input(reader, pou, block->handed_pins[i], i <= HANDED_DI ? "INT" : "DWORD",
                      meanings[i]);
    stl_declare_register_pins(reader, &program->machine, &block->routine, pou);
    EACH (member, block->local.type->members)
        if (!block->local_name)
            s7_declare_member(program, &pou->variables, *member, SECTION_TEMP, owner)->flags |=
                (*member)->declaration ? 0 : VARIABLE_GENERATED;
}

static void add_result(S7Program *program, const S7Block *block, PouSyntax *pou) {
    VariableSyntaxes result = {0};
    pou->result =
        s7_declare_member(program, &result, block->result, SECTION_OUTPUT, block->name->text)->type;
    if (block->source)
        block->result->name = block->name;
}

static void describe_copy(S7Program *program, const S7Block *block, PouSyntax *pou) {
    Buffer text = {0};
    buffer_format(&text, "A copy of %s for calls in which", block->original->name->text);
    const char *joint = "";
    EACH (member, block->space.type->members) {
        const S7Operand *actual = (*member)->actual;
        if (!actual)
            continue;
        buffer_format(
            &text, "%s %s is %s", joint, (*member)->text,
            actual->kind == S7_OPERAND_NAME
                ? actual->path.items->member
                : s7_address_text(
                      program,
                      s7_area_variable(program, actual->area, actual->is_output)->space->area,
                      actual->number, actual->bits));
        joint = ",";
    }
    stl_add_comment(program->reader, &pou->comments, buffer_text(&text), 0);
    buffer_free(&text);
}

static void declare_code(S7Program *program, S7Block *block) {
    static const PouKind kinds[S7_BLOCK_KIND_COUNT] = {[S7_OB] = POU_PROGRAM,
                                                       [S7_FC] = POU_FUNCTION,
                                                       [S7_SFC] = POU_FUNCTION,
                                                       [S7_FB] = POU_BLOCK,
                                                       [S7_SFB] = POU_BLOCK};
    PouSyntax *pou =
        reader_add_pou(program->reader, NULL, kinds[block->kind], block->name, block->location);
    pou->body.language = LANGUAGE_STEP7;
    pou->has_errors = block->has_errors;
    if (block->result)
        add_result(program, block, pou);
    add_variables(program, block, pou);
    if (!block->source) {
        stl_make_opaque(&program->declarer, pou);
        s7_assume(program, NULL, CODE_OPAQUE, block->location,
                  "%s is not in the input. Its calls are kept, and a parameter that could be "
                  "written is taken for an in-out",
                  block->name->text);
        return;
    }
    s7_describe_block(program, block, &pou->comments);
    if (block->original)
        describe_copy(program, block, pou);
    if (block->has_errors)
        return;
    s7_declare_own_accessors(program, block, pou);
    S7Job job = {.program = program, .block = block};
    pou->body.lower = s7_lower_block;
    pou->body.data = arena_copy(program->arena, &job, sizeof job);
}

const Name *s7_declare_stand_in(S7Program *program, const char *stem, bool has_result) {
    Reader *reader = program->reader;
    const Name *name = stl_claim_name(&program->declarer, stem);
    PouSyntax *pou = reader_add_pou(reader, NULL, POU_FUNCTION, name, (SourceLocation){0});
    const VariableSyntax *number =
        stl_add_variable(reader, &pou->variables, reader_name(reader, "NUMBER"), "INT",
                         SECTION_INPUT, pou->location);
    pou->result = has_result ? number->type : NULL;
    stl_make_opaque(&program->declarer, pou);
    return name;
}

static void declare_call_stand_in(S7Program *program) {
    EACH (block, program->code) {
        EACH (call, (*block)->code) {
            if (!call->statement->call || call->callee)
                continue;
            s7_assume(program, *block, CODE_OPAQUE, call->statement->location,
                      call->place.kind == PLACE_CONSTANT
                          ? "this runs an FB that is not in the input on the open instance; "
                            "S7_CALL_BLOCK stands for it, and leaves the caller's variables alone"
                          : "the block that this calls is chosen at run time; S7_CALL_BLOCK stands "
                            "for it");
            if (!program->call_stand_in)
                program->call_stand_in = s7_declare_stand_in(program, "S7_CALL_BLOCK", false);
        }
    }
}

// Tasks

// TIA Portal's sources have no numbers, so there the usual names tell.
static StlTask task_of(S7Program *program, const S7Block *block) {
    uint32_t number = block->has_number ? block->number : stl_usual_block_number(block->symbol);
    return stl_task_of_block(&program->declarer, block->name, number, block->location);
}

void s7_declare(S7Program *program) {
    s7_name_globals(program);
    s7_name_accessors(program);
    name_foreign(program, program->names.type);
    EACH (block, program->blocks) {
        if (s7_is_code(*block))
            name_variables(program, *block);
        name_foreign(program, (*block)->space.type);
    }
    VECTOR(StlTask) tasks = {0};
    EACH (each, program->blocks) {
        S7Block *block = *each;
        bool is_needed = block->source || block->call_count || block->is_type;
        if (s7_is_code(block) && is_needed && !block->system && !block->is_given)
            declare_code(program, block);
        if (block->kind == S7_OB && block->source)
            PUSH(program->arena, tasks, task_of(program, block));
    }
    s7_declare_globals(program);
    s7_declare_accessors(program);
    declare_call_stand_in(program);
    stl_declare_tasks(&program->declarer, tasks.items, tasks.count);
}
