// Declares the functions that read and write an address which is computed at run time.
//
// `L DBW [AR1,P#6.0]` becomes Read_Word(16#84, DB, AR1, 6). That and its kin go through Read_Byte
// or Write_Byte. Those pick a space, and call its own accessor, such as Read_DB7, which is a CASE
// over its variables.
#include "frontends/step7/declare.h"

#include "frontends/step7/lower.h"
#include "frontends/text/parse.h"

const char *const s7_verbs[2] = {"Read", "Write"};
const S7WidthWords s7_width_words[WIDTH_COUNT] = {[WIDTH_BIT] = {"Bit", "BOOL"},
                                                  [WIDTH_BYTE] = {"Byte", "BYTE"},
                                                  [WIDTH_WORD] = {"Word", "WORD"},
                                                  [WIDTH_DOUBLE_WORD] = {"DWord", "DWORD"}};

// In these, $F is the function, $R and $W are those for half its width, and $A is their first
// three arguments.
static const char *const bodies[WIDTH_COUNT][2] = {
    [WIDTH_BIT] =
        {"VAR_TEMP Bits : DINT; END_VAR\nBits := DWORD_TO_DINT(START AND 7) + PLUS_BITS;\n"
         "$F := (SHR($R($A, PLUS + Bits / 8), DINT_TO_INT(Bits MOD 8)) AND 1) <> 0;",
         "VAR_TEMP Bits : DINT; Mask, Old : BYTE; END_VAR\nBits := DWORD_TO_DINT(START AND 7) + "
         "PLUS_BITS;\n"
         "Mask := SHL(BYTE#1, DINT_TO_INT(Bits MOD 8));\nOld := $R($A, PLUS + Bits / 8);\n"
         "$W($A, PLUS + Bits / 8, SEL(CONTENT, Old AND NOT Mask, Old OR Mask));"},
    [WIDTH_WORD] =
        {"$F := SHL(BYTE_TO_WORD($R($A, PLUS)), 8);\n$F := $F OR BYTE_TO_WORD($R($A, PLUS + 1));",
         "$W($A, PLUS, WORD_TO_BYTE(SHR(CONTENT, 8)));\n$W($A, PLUS + 1, "
         "WORD_TO_BYTE(CONTENT));"},
    [WIDTH_DOUBLE_WORD] = {"$F := SHL(WORD_TO_DWORD($R($A, PLUS)), 16);\n$F := $F OR "
                           "WORD_TO_DWORD($R($A, PLUS + 2));",
                           "$W($A, PLUS, DWORD_TO_WORD(SHR(CONTENT, 16)));\n$W($A, PLUS + 2, "
                           "DWORD_TO_WORD(CONTENT));"},
};

static const Name *claim(S7Program *program, const char *first, const char *second) {
    return stl_claim_name(&program->declarer, arena_format(program->arena, "%s_%s", first, second));
}

void s7_need_narrower(bool is_needed[2][WIDTH_COUNT]) {
    for (unsigned is_write = 0; is_write < 2; is_write++) {
        bool *widths = is_needed[is_write];
        widths[WIDTH_WORD] |= widths[WIDTH_DOUBLE_WORD];
        widths[WIDTH_BYTE] |= widths[WIDTH_WORD] || widths[WIDTH_BIT];
    }
    // A bit is written by reading its byte first.
    is_needed[false][WIDTH_BYTE] |= is_needed[true][WIDTH_BIT];
}

void s7_name_accessors(S7Program *program) {
    s7_need_narrower(program->needs_accessor);
    for (unsigned is_write = 0; is_write < 2; is_write++) {
        const bool *is_needed = program->needs_accessor[is_write];
        for (S7Width width = 0; width < WIDTH_COUNT; width++)
            if (is_needed[width])
                program->accessors[is_write][width] =
                    claim(program, s7_verbs[is_write], s7_width_words[width].noun);
        program->needs_fault_flag |= is_needed[WIDTH_BYTE];
    }
    if (program->needs_fault_flag)
        program->fault_name = claim(program, "S7", "AccessFault");
}

void s7_give_accessor_body(S7Program *program, PouSyntax *pou, S7Space *space, bool is_write) {
    S7AccessorJob job = {{.program = program, .block = space->block}, space, is_write};
    pou->body = (BodySyntax){.language = LANGUAGE_STEP7,
                             .lower = s7_lower_accessor,
                             .data = arena_copy(program->arena, &job, sizeof job)};
}

static PouSyntax *add_function(S7Program *program, const Name *name, bool is_write,
                               bool takes_block) {
    Reader *reader = program->reader;
    PouSyntax *pou = reader_add_pou(reader, NULL, POU_FUNCTION, name, (SourceLocation){0});
    if (takes_block)
        stl_add_variable(reader, &pou->variables, reader_name(reader, "DB"), "INT", SECTION_INPUT,
                         pou->location);
    stl_add_variable(reader, &pou->variables, reader_name(reader, "OFFSET"), "DINT", SECTION_INPUT,
                     pou->location);
    VariableSyntaxes result = {0};
    VariableSyntax *content =
        stl_add_variable(reader, is_write ? &pou->variables : &result,
                         reader_name(reader, "CONTENT"), "BYTE", SECTION_INPUT, pou->location);
    pou->result = is_write ? NULL : content->type;
    return pou;
}

// A statement of Read_Byte or Write_Byte that hands the work to `callee`.
static void write_hand_over(Buffer *out, const S7Program *program, bool is_write,
                            const Name *callee, const char *block) {
    if (!is_write)
        buffer_format(out, "%s := ", program->accessors[false][WIDTH_BYTE]->text);
    buffer_format(out, "%s(%sOFFSET := Offset%s);\n", callee->text, block,
                  is_write ? ", CONTENT := CONTENT" : "");
}

static void write_arm(Buffer *out, S7Program *program, S7Space *space, bool is_write,
                      const char *label) {
    static const char *const area_names[] = {
        [S7_INPUTS] = "Inputs", [S7_OUTPUTS] = "Outputs", [S7_FLAGS] = "Flags"};
    if (!(is_write ? space->is_written_by_address : space->is_read_by_address) ||
        !space->type->placed_count)
        return;
    const S7Block *block = space->block;
    const Name *owner = block && space->area == S7_LOCAL ? block->local_name
                        : block                          ? block->name
                                                         : NULL;
    const Name *name =
        claim(program, s7_verbs[is_write], owner ? owner->text : area_names[space->area]);
    s7_give_accessor_body(program, add_function(program, name, is_write, false), space, is_write);
    buffer_format(out, "%s: ", label);
    write_hand_over(out, program, is_write, name, "");
}

// An input without OB 1 is a part of a program, so it need not have all the data blocks.
static bool may_lack_data(const S7Program *program) {
    bool has_program = false;
    EACH (each, program->blocks) {
        const S7Block *block = *each;
        has_program |= block->kind == S7_OB;
        if (block->kind == S7_DB && !block->source && block->space.type->members.count)
            return true;
    }
    return program->lacks_data || !has_program;
}

static void write_case(Buffer *out, const char *selector, Buffer *arms, const char *otherwise) {
    if (arms->length)
        buffer_format(out, "CASE %s OF\n%sELSE\n%sEND_CASE;\n", selector, buffer_text(arms),
                      otherwise);
    else
        buffer_put(out, otherwise);
    buffer_free(arms);
}

static Buffer block_arms(S7Program *program, S7Area area, bool is_write) {
    Buffer arms = {0};
    EACH (each, program->blocks) {
        S7Block *block = *each;
        S7Space *space = area == S7_LOCAL ? &block->local : &block->space;
        if (space->area == area)
            write_arm(&arms, program, space, is_write,
                      arena_format(program->arena, "%d", s7_number_at_run_time(space)));
    }
    return arms;
}

static const char *missing_data_text(S7Program *program, bool is_write) {
    const Name *name = claim(program, "S7", is_write ? "POKE" : "PEEK");
    stl_make_opaque(&program->declarer, add_function(program, name, is_write, true));
    s7_assume(
        program, NULL, CODE_OPAQUE, (SourceLocation){0},
        "a computed address may lie in a data block that is not in the input; %s stands for %s it",
        name->text, is_write ? "writing" : "reading");
    Buffer text = {0};
    write_hand_over(&text, program, is_write, name, "DB := DB, ");
    return buffer_finish(&text, program->arena);
}

static void write_dispatch(Buffer *out, S7Program *program, bool is_write) {
    const char *fault = arena_format(program->arena, "%s := TRUE;\n", program->fault_name->text);
    buffer_put(out, "VAR_TEMP Offset : DINT; END_VAR\nOffset := DWORD_TO_DINT(SHR(START, 3) AND "
                    "16#FFFF) + PLUS;\n");
    if (!is_write)
        buffer_format(out, "%s := 0;\n", program->accessors[false][WIDTH_BYTE]->text);
    Buffer arms = {0};
    write_arm(&arms, program, &program->areas[S7_INPUTS], is_write,
              is_write ? "16#81" : "16#80, 16#81");
    write_arm(&arms, program, &program->areas[S7_OUTPUTS], is_write,
              is_write ? "16#80, 16#82" : "16#82");
    write_arm(&arms, program, &program->areas[S7_FLAGS], is_write, "16#83");
    Buffer data = block_arms(program, S7_DATA, is_write);
    if (data.length || may_lack_data(program)) {
        buffer_put(&arms, "16#84, 16#85:\n");
        write_case(&arms, "DB", &data,
                   may_lack_data(program) ? missing_data_text(program, is_write) : fault);
    }
    Buffer local = block_arms(program, S7_LOCAL, is_write);
    if (local.length) {
        buffer_put(&arms, "16#86, 16#87: (* for local data, DB tells whose it is *)\n");
        write_case(&arms, "DB", &local, fault);
    }
    write_case(out, "BYTE_TO_INT(AREA)", &arms, fault);
}

static void write_template(Buffer *out, const S7Program *program, bool is_write, S7Width width) {
    S7Width half = width == WIDTH_DOUBLE_WORD ? WIDTH_WORD : WIDTH_BYTE;
    for (const char *text = bodies[width][is_write]; *text; text++) {
        if (*text != '$')
            buffer_put_char(out, *text);
        else if (*++text == 'A')
            buffer_put(out, "AREA, DB, START");
        else if (*text == 'F')
            buffer_put(out, program->accessors[is_write][width]->text);
        else
            buffer_put(out, program->accessors[*text == 'W'][half]->text);
    }
}

static void declare_accessor(S7Program *program, bool is_write, S7Width width) {
    const Name *name = program->accessors[is_write][width];
    const char *type = s7_width_words[width].type;
    Buffer text = {0};
    buffer_format(
        &text,
        "FUNCTION %s%s%s\nVAR_INPUT\nAREA : BYTE; (* 16#81 inputs, 16#82 outputs, 16#83 "
        "flags, 16#84 data block *)\n"
        "DB : INT;\nSTART : DWORD; (* a pointer: byte * 8 + bit *)\nPLUS : DINT; (* bytes *)\n",
        name->text, is_write ? "" : " : ", is_write ? "" : type);
    if (width == WIDTH_BIT)
        buffer_put(&text, "PLUS_BITS : DINT;\n");
    if (is_write)
        buffer_format(&text, "CONTENT : %s;\n", type);
    buffer_put(&text, "END_VAR\n");
    if (width == WIDTH_BYTE)
        write_dispatch(&text, program, is_write);
    else
        write_template(&text, program, is_write, width);
    buffer_put(&text, "\nEND_FUNCTION\n");
    st_parse_declarations(program->reader,
                          (Fragment){buffer_text(&text), text.length, (SourceLocation){0}},
                          (Context){0});
    buffer_free(&text);
}

// Whether `L DBLG` may ask for a length that the input does not show.
static bool asks_unknown_length(S7Program *program, const S7Block *block,
                                const S7Instruction *load) {
    StlStatus status = load->statement->operand->status;
    if (!load->handed || (status != STATUS_DB_LENGTH && status != STATUS_DI_LENGTH))
        return false;
    S7Value number = load->handed[status == STATUS_DB_LENGTH ? HANDED_DB : HANDED_DI];
    if (number.kind == S7_OWN_NUMBER)
        return !block->space.type->bits;
    S7Blocks blocks = s7_candidates(program, program->arena, number);
    EACH (each, blocks)
        if (!(*each)->space.type->bits)
            return true;
    return !blocks.count && may_lack_data(program);
}

static void declare_length_stand_in(S7Program *program) {
    EACH (block, program->code) {
        EACH (load, (*block)->code) {
            if (!asks_unknown_length(program, *block, load))
                continue;
            s7_assume(program, *block, CODE_OPAQUE, load->statement->location,
                      "the input does not show the length of this data block; S7_DB_LENGTH stands "
                      "for it");
            if (!program->length_stand_in)
                program->length_stand_in = s7_declare_stand_in(program, "S7_DB_LENGTH", true);
        }
    }
}

void s7_declare_accessors(S7Program *program) {
    declare_length_stand_in(program);
    if (program->fault_name)
        stl_add_comment(
            program->reader,
            &stl_add_variable(program->reader, &program->declarer.globals, program->fault_name,
                              "BOOL", SECTION_GLOBAL, (SourceLocation){0})
                 ->comments,
            "a computed address has missed all variables; an S7 would stop, or run OB 121",
            COMMENT_TRAILING);
    for (unsigned is_write = 0; is_write < 2; is_write++)
        for (S7Width width = 0; width < WIDTH_COUNT; width++)
            if (program->accessors[is_write][width])
                declare_accessor(program, is_write, width);
}
