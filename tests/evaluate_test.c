// The pure operations, on the standard's examples and at the edges of their types.
#include "ir/evaluate.h"
#include "ir/literal.h"
#include "tests/testing.h"

#include <string.h>

// The result's type is that of `expected`.
static const struct {
    Op op;
    const char *operands[4];
    const char *expected;
    const char *semantics;
    Fault fault;
} cases[] = {
    {OP_ADD, {"INT#32767", "INT#1"}, "INT#-32768"},
    {OP_SUBTRACT, {"USINT#0", "USINT#1"}, "USINT#255"},
    {OP_ADD, {"REAL#16777216", "REAL#1"}, "REAL#16777216"},
    {OP_DIVIDE, {"INT#-7", "INT#3"}, "INT#-2"},
    {OP_MODULO, {"INT#-7", "INT#3"}, "INT#-1"},
    {OP_MODULO, {"INT#7", "INT#0"}, "INT#0"},
    {OP_DIVIDE, {"LINT#-9223372036854775808", "LINT#-1"}, "LINT#-9223372036854775808"},
    {OP_DIVIDE, {"INT#1", "INT#0"}, "INT#0", "iec", FAULT_DIVISION_BY_ZERO},
    {OP_DIVIDE, {"INT#1", "INT#0"}, "INT#0", "beremiz"},
    {OP_DIVIDE, {"REAL#1", "REAL#0"}, "REAL#INF"},
    {OP_POWER, {"REAL#2", "INT#-2"}, "REAL#0.25"},
    {OP_LOG, {"LREAL#1000"}, "LREAL#3"},
    {OP_ABSOLUTE, {"T#-2s"}, "T#2s"},
    {OP_MULTIPLY_TIME, {"T#1s", "LREAL#0.3"}, "T#300ms"},
    {OP_DIVIDE_TIME, {"T#-1s", "UINT#4"}, "T#-250ms"},
    {OP_ADD, {"TOD#23:00", "T#2h"}, "TOD#1:00"},
    {OP_SUBTRACT, {"D#2024-03-01", "D#2024-02-28"}, "T#2d"},
    {OP_NOT, {"TRUE"}, "FALSE"},
    {OP_AND, {"INT#-2", "INT#7"}, "INT#6"},
    {OP_SHIFT_LEFT, {"BYTE#2#0001_1001", "INT#3"}, "BYTE#2#1100_1000"},
    {OP_SHIFT_RIGHT, {"SINT#-128", "INT#7"}, "SINT#1"},
    {OP_SHIFT_LEFT, {"LWORD#1", "INT#64"}, "LWORD#0"},
    {OP_ROTATE_RIGHT, {"BYTE#2#0001_1001", "INT#3"}, "BYTE#2#0010_0011"},
    {OP_ROTATE_LEFT, {"BYTE#2#1001_1001", "INT#9"}, "BYTE#2#0011_0011"},
    {OP_LESS, {"ULINT#1", "ULINT#16#FFFFFFFFFFFFFFFF"}, "TRUE"},
    {OP_GREATER, {"'Z'", "'AZ'"}, "TRUE"},
    {OP_GREATER_EQUAL, {"REAL#NAN", "REAL#1"}, "FALSE"},
    {OP_WITHIN, {"INT#1", "INT#5", "INT#-1"}, "FALSE"},
    {OP_SELECT, {"FALSE", "INT#1", "INT#2"}, "INT#1"},
    {OP_LIMIT, {"INT#0", "INT#7", "INT#5"}, "INT#5"},
    {OP_MULTIPLEX, {"INT#1", "'a'", "'b'"}, "'b'"},
    {OP_MULTIPLEX, {"INT#-1", "INT#1", "INT#2"}, "INT#0", "iec", FAULT_SELECTOR},
    {OP_MULTIPLEX, {"INT#5", "INT#1", "INT#2"}, "INT#2", "codesys"},
    {OP_CONVERT, {"REAL#2.5"}, "INT#2"},
    {OP_CONVERT, {"REAL#-1.5"}, "INT#-2"},
    {OP_CONVERT, {"REAL#2.5"}, "INT#3", "codesys"},
    {OP_CONVERT, {"REAL#NAN"}, "INT#0"},
    {OP_CONVERT, {"INT#256"}, "TRUE"},
    {OP_CONVERT, {"INT#-1"}, "WORD#65535"},
    {OP_CONVERT, {"T#1.5s"}, "DINT#1500"},
    {OP_CONVERT, {"T#1.5s"}, "REAL#1.5", "beremiz"},
    {OP_CONVERT, {"DT#1969-12-31-12:30"}, "D#1969-12-31"},
    {OP_CONVERT, {"DT#1969-12-31-12:30"}, "TOD#12:30"},
    {OP_CONVERT, {"DWORD#86400"}, "D#1970-01-02"},
    {OP_CONVERT, {"INT#-12"}, "'-12'"},
    {OP_CONVERT, {"' 12 m'"}, "INT#12"},
    {OP_CONVERT, {"'16#FF'"}, "INT#255"},
    {OP_CONVERT, {"'1.5e1x'"}, "REAL#15"},
    {OP_CONVERT, {"'1m'"}, "T#60s"},
    {OP_CONVERT, {"'€'"}, "\"€\""},
    {OP_TRUNCATE, {"REAL#-1.6"}, "INT#-1"},
    {OP_TO_BCD, {"UINT#1234"}, "WORD#16#1234"},
    {OP_FROM_BCD, {"BYTE#2#0011_0110"}, "USINT#36"},
    {OP_LENGTH, {"'ASTRING'"}, "INT#7"},
    {OP_LEFT, {"'ASTR'", "INT#3"}, "'AST'"},
    {OP_RIGHT, {"'ASTR'", "INT#9"}, "'ASTR'"},
    {OP_MIDDLE, {"'ASTR'", "INT#2", "INT#2"}, "'ST'"},
    {OP_MIDDLE, {"'ASTR'", "INT#2", "INT#-2"}, "''"},
    {OP_CONCATENATE, {"'AB'", "'CD'"}, "'ABCD'"},
    {OP_INSERT, {"'ABC'", "'XY'", "INT#2"}, "'ABXYC'"},
    {OP_DELETE, {"'ABXYC'", "INT#2", "INT#3"}, "'ABC'"},
    {OP_REPLACE, {"'ABCDE'", "'X'", "INT#2", "INT#3"}, "'ABXE'"},
    {OP_FIND, {"'ABCBC'", "'BC'"}, "INT#2"},
    {OP_FIND, {"\"$0100$0001$0101\"", "\"$0101\""}, "INT#3"},
};

static Operand operand_of(Arena *arena, const char *text) {
    Literal literal;
    ck_assert_pstr_eq(literal_read(arena, text, strlen(text), &literal), NULL);
    return (Operand){literal.type, literal.value};
}

static const char *spelling_of(Arena *arena, const Type *type, Scalar value) {
    Buffer out = {0};
    literal_write(&out, type, value);
    return buffer_finish(&out, arena);
}

START_TEST(computes) {
    Arena arena = {0};
    const char *semantics = cases[_i].semantics;
    Evaluator evaluator = {semantics_named(semantics ? semantics : "iec"), &arena};
    Operand operands[4];
    uint32_t count = 0;
    for (; count < COUNT_OF(operands) && cases[_i].operands[count]; count++)
        operands[count] = operand_of(&arena, cases[_i].operands[count]);
    Operand expected = operand_of(&arena, cases[_i].expected);
    Scalar result;
    ck_assert_int_eq(evaluate(&evaluator, cases[_i].op, expected.type, operands, count, &result),
                     cases[_i].fault);
    ck_assert_str_eq(spelling_of(&arena, expected.type, result),
                     spelling_of(&arena, expected.type, expected.value));
    arena_free(&arena);
}
END_TEST

Suite *evaluate_suite(void) {
    return suite_add_loop(SUITE_OF("evaluate", NULL), computes, COUNT_OF(cases));
}
