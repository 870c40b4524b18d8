// Declares the actions by which an FB reaches its own instance at a computed address. A function
// could not, as it does not see the instance. `L DIW [AR1,P#6.0]; T #Level` becomes:
//
//     Own_Offset := S7_BYTE_NUMBER(AR1) + 6;
//     Read_Own_Word();
//     Level := Own_Word;
//
// All go through Read_Own_Byte or Write_Own_Byte, which is a CASE over the block's variables.
#include "frontends/step7/declare.h"

#include "frontends/text/parse.h"

// In these, $C is the content and $O the offset. $H is the content of half the width, or of a
// bit's byte, and $R and $W are the actions for that. Each leaves $O at the last byte.
static const char *const bodies[WIDTH_COUNT][2] = {
    [WIDTH_BIT] = {"$O := $O + INT_TO_DINT($N / 8);\n$R();\n$C := (SHR($H, $N MOD 8) AND 1) <> 0;",
                   "$O := $O + INT_TO_DINT($N / 8);\n$R();\n"
                   "IF $C THEN $H := $H OR SHL(BYTE#1, $N MOD 8);\n"
                   "ELSE $H := $H AND NOT SHL(BYTE#1, $N MOD 8); END_IF;\n$W();"},
    [WIDTH_WORD] = {"$R();\n$C := SHL(BYTE_TO_WORD($H), 8);\n$O := $O + 1;\n"
                    "$R();\n$C := $C OR BYTE_TO_WORD($H);",
                    "$H := WORD_TO_BYTE(SHR($C, 8));\n$W();\n$O := $O + 1;\n"
                    "$H := WORD_TO_BYTE($C);\n$W();"},
    [WIDTH_DOUBLE_WORD] = {"$R();\n$C := SHL(WORD_TO_DWORD($H), 16);\n$O := $O + 1;\n"
                           "$R();\n$C := $C OR WORD_TO_DWORD($H);",
                           "$H := DWORD_TO_WORD(SHR($C, 16));\n$W();\n$O := $O + 1;\n"
                           "$H := DWORD_TO_WORD($C);\n$W();"},
};

void s7_name_own_accessors(S7Program *program, S7Block *block, Map *taken) {
    S7OwnAccessors *own = &block->own;
    s7_need_narrower(own->is_needed);
    for (S7Width width = 0; width < WIDTH_COUNT; width++) {
        const char *content = arena_format(program->arena, "Own_%s", s7_width_words[width].noun);
        if (own->is_needed[false][width] || own->is_needed[true][width])
            own->contents[width] = s7_local_name(program, taken, content);
        for (unsigned is_write = 0; is_write < 2; is_write++)
            if (own->is_needed[is_write][width])
                own->actions[is_write][width] = s7_local_name(
                    program, taken,
                    arena_format(program->arena, "%s_%s", s7_verbs[is_write], content));
    }
    if (own->contents[WIDTH_BYTE])
        own->offset = s7_local_name(program, taken, "Own_Offset");
    if (own->contents[WIDTH_BIT])
        own->bit_number = s7_local_name(program, taken, "Own_Bit_Number");
}

static const Name *name_for(const S7OwnAccessors *own, S7Width width, char letter) {
    S7Width half = width == WIDTH_DOUBLE_WORD ? WIDTH_WORD : WIDTH_BYTE;
    switch (letter) {
    case 'C':
        return own->contents[width];
    case 'H':
        return own->contents[half];
    case 'O':
        return own->offset;
    case 'N':
        return own->bit_number;
    default:
        return own->actions[letter == 'W'][half];
    }
}

static BodySyntax body_for(S7Program *program, const S7OwnAccessors *own, bool is_write,
                           S7Width width) {
    Buffer body = {0};
    for (const char *text = bodies[width][is_write]; *text; text++) {
        if (*text == '$')
            buffer_put(&body, name_for(own, width, *++text)->text);
        else
            buffer_put_char(&body, *text);
    }
    BodySyntax syntax = st_parse_body(
        program->reader, (Fragment){buffer_text(&body), body.length, (SourceLocation){0}});
    buffer_free(&body);
    return syntax;
}

static void add_own_variable(Reader *reader, PouSyntax *pou, const Name *name, const char *type,
                             const char *comment) {
    if (!name)
        return;
    VariableSyntax *variable =
        stl_add_variable(reader, &pou->variables, name, type, SECTION_LOCAL, pou->location);
    if (comment)
        stl_add_comment(reader, &variable->comments, comment, COMMENT_TRAILING);
}

void s7_declare_own_accessors(S7Program *program, S7Block *block, PouSyntax *pou) {
    Reader *reader = program->reader;
    const S7OwnAccessors *own = &block->own;
    add_own_variable(reader, pou, own->offset, "DINT", "of the byte at which the actions start");
    add_own_variable(reader, pou, own->bit_number, "INT", "from that byte on");
    for (S7Width width = 0; width < WIDTH_COUNT; width++) {
        add_own_variable(reader, pou, own->contents[width], s7_width_words[width].type, NULL);
        for (unsigned is_write = 0; is_write < 2; is_write++) {
            const Name *name = own->actions[is_write][width];
            if (!name)
                continue;
            PouSyntax *action = reader_add_pou(reader, pou, POU_ACTION, name, pou->location);
            if (width == WIDTH_BYTE)
                s7_give_accessor_body(program, action, &block->space, is_write);
            else
                action->body = body_for(program, own, is_write, width);
        }
    }
}
