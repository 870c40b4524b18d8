// The interpreter through its interface, and its fast instructions against `evaluate`.
#include "analysis/run/inspector.h"
#include "driver/load.h"
#include "driver/pipeline.h"
#include "ir/evaluate.h"
#include "tests/testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct Bench {
    Diagnostics diagnostics;
    Project *project;
    Runtime *runtime;
} Bench;

static void bench_open(Bench *bench, const char *text) {
    *bench = (Bench){0};
    Source *source = source_from_text(&bench->diagnostics.sources, "test.st", text, strlen(text));
    bench->project = load_source(&(LoadSettings){0}, source, &bench->diagnostics);
    ck_assert_msg(!bench->diagnostics.error_count, "%s in %s", LAST(bench->diagnostics.list).text,
                  text);
    bench->runtime = runtime_new(bench->project, NULL);
}

static void bench_close(Bench *bench) {
    runtime_free(bench->runtime);
    project_free(bench->project);
    diagnostics_free(&bench->diagnostics);
}

static Cell cell_named(const Bench *bench, const char *name) {
    return runtime_find(bench->runtime, name, NULL);
}

START_TEST(a_snapshot_brings_the_state_back) {
    Bench bench;
    bench_open(&bench, "PROGRAM P VAR n : INT; t : TON; END_VAR VAR_TEMP x : INT; END_VAR\n"
                       "x := x + 1; n := n + x; t(IN := n > 1, PT := T#1s); END_PROGRAM");
    size_t size;
    ck_assert(runtime_scan(bench.runtime));
    const uint8_t *state = runtime_state(bench.runtime, &size);
    const void *snapshot = arena_copy(&bench.project->arena, state, size);
    ck_assert(runtime_scan(bench.runtime));
    runtime_set_clock(bench.runtime, SECOND);
    ck_assert(runtime_scan(bench.runtime));
    ck_assert(runtime_get(bench.runtime, cell_named(&bench, "t.Q")).bits);
    uint8_t *later = runtime_state(bench.runtime, &size);
    memcpy(later, snapshot, size);
    ck_assert(runtime_scan(bench.runtime));
    ck_assert_int_eq(runtime_get(bench.runtime, cell_named(&bench, "n")).integer, 2);
    ck_assert(!runtime_get(bench.runtime, cell_named(&bench, "t.Q")).bits);
    bench_close(&bench);
}
END_TEST

// Whatever a pointer overwrites, instances' own bookkeeping included, stays inside the runtime.
START_TEST(wild_pointers_stop_or_do_no_harm) {
    Bench bench;
    bench_open(
        &bench,
        "FUNCTION_BLOCK B VAR_IN_OUT s : STRING; a : ARRAY[*] OF INT; END_VAR\n"
        "METHOD M s := CONCAT(s, s); a[2] := 7; END_METHOD\n"
        "THIS^.M(); END_FUNCTION_BLOCK\n"
        "PROGRAM P VAR_INPUT p : POINTER TO DWORD; v : DWORD; END_VAR\n"
        "VAR b : B; s : STRING(2) := 'ab'; a : ARRAY[1..2] OF INT; q : POINTER TO B; END_VAR\n"
        "q := ADR(b); b(s := s, a := a); p^ := v; q^.M(); END_PROGRAM");
    Random random = {7};
    unsigned stops = 0;
    for (int i = 0; i < 3000; i++) {
        runtime_set(bench.runtime, cell_named(&bench, "p"),
                    (Scalar){.bits = random_below(&random, 200)});
        runtime_set(bench.runtime, cell_named(&bench, "v"),
                    (Scalar){.bits = random_bits(&random) >> random_below(&random, 64)});
        size_t size;
        const uint8_t *state = runtime_state(bench.runtime, &size);
        const void *snapshot = arena_copy(&bench.project->arena, state, size);
        stops += !runtime_scan(bench.runtime);
        memcpy(runtime_state(bench.runtime, &(size_t){0}), snapshot, size);
    }
    ck_assert(stops > 0 && stops < 3000);
    bench_close(&bench);
}
END_TEST

static Scalar random_value(Random *random, const Type *type) {
    static const double reals[] = {0, -0.0, 1, -1.5, 2.5, 1e30, -1e-30, INFINITY, NAN};
    static const int64_t integers[] = {0, 1, -1, 2, 7, 64, -128, -32768, INT32_MIN, INT64_MIN};
    Scalar value = {.bits = random_bits(random)};
    bool is_special = random_below(random, 2);
    if (type->class == CLASS_REAL)
        value.real =
            is_special ? reals[value.bits % COUNT_OF(reals)] : (double)value.integer / 1e17;
    else if (is_special)
        value.integer = integers[value.bits % COUNT_OF(integers)];
    return type_wrap(type, value);
}

// Runs `r := expression` on random a, b and c of one type.
static void compare(Op op, const Type *type, const Type *result, const char *expression) {
    Arena arena = {0};
    Bench bench;
    bench_open(&bench,
               arena_format(&arena,
                            "PROGRAM P VAR a, b, c : %s; r : %s; END_VAR r := %s; END_PROGRAM",
                            type_text(&arena, type), type_text(&arena, result), expression));
    Evaluator evaluator = {&bench.project->semantics, &arena};
    Random random = {op};
    for (int round = 0; round < 100; round++) {
        Operand operands[3];
        for (size_t i = 0; i < COUNT_OF(operands); i++) {
            operands[i] = (Operand){type, random_value(&random, type)};
            runtime_set(bench.runtime, cell_named(&bench, (char[]){"abc"[i], 0}),
                        operands[i].value);
        }
        Scalar expected;
        bool runs = !evaluate(&evaluator, op, result, operands, operation_arity(op), &expected);
        bool ran = runtime_scan(bench.runtime);
        Scalar actual = runtime_get(bench.runtime, cell_named(&bench, "r"));
        bool both_nan = result->class == CLASS_REAL && isnan(actual.real) && isnan(expected.real);
        if (ran != runs || (runs && actual.bits != expected.bits && !both_nan))
            ck_abort_msg("%s on %s, round %d", expression, type_text(&arena, type), round);
    }
    bench_close(&bench);
    arena_free(&arena);
}

static bool takes_only(Op op, const Type *type) {
    const char *letters = type->class & CLASS_WHOLE ? "TW" : "T";
    const char *operands = operations[op].signature + 1;
    // The checker widens an unsigned number before negating it.
    if (op == OP_NEGATE && (type->class & (CLASS_UNSIGNED | CLASS_BITS)))
        return false;
    return operations[op].form == FORM_PURE && operations[op].function &&
           (operations[op].classes & type->class) && !operands[strspn(operands, letters)];
}

static const TypeKind kinds[] = {
    TYPE_BOOL,  TYPE_SINT, TYPE_INT,  TYPE_DINT,  TYPE_LINT,  TYPE_USINT, TYPE_UINT,  TYPE_UDINT,
    TYPE_ULINT, TYPE_BYTE, TYPE_WORD, TYPE_DWORD, TYPE_LWORD, TYPE_REAL,  TYPE_LREAL, TYPE_TIME};

START_TEST(instructions_agree_with_evaluate) {
    static const char *const arguments[] = {"", "a", "a, b", "a, b, c"};
    Arena arena = {0};
    const Type *type = type_basic(kinds[_i]);
    for (Op op = 0; op < OP_COUNT; op++)
        if (!operation_has(op, OP_IS_CONVERSION) && takes_only(op, type))
            compare(op, type, operation_is_comparison(op) ? type_basic(TYPE_BOOL) : type,
                    arena_format(&arena, "%s(%s)", operations[op].function,
                                 arguments[operation_arity(op)]));
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const Type *other = type_basic(kinds[i]);
        if (other != type)
            compare(OP_CONVERT, type, other,
                    arena_format(&arena, "%s_TO_%s(a)", type_text(&arena, type),
                                 type_text(&arena, other)));
    }
    arena_free(&arena);
}
END_TEST

// Variables of the instance, of a block in it, global ones, and a bit of a word.
static const char *const flags[] = {"a", "b", "c",   "d",        "e",
                                    "g", "h", "w.3", "edge.CLK", "delay.IN"};

static const char *any_flag(Random *random) {
    return flags[random_below(random, COUNT_OF(flags))];
}

static void write_logic(Buffer *out, Random *random, uint32_t depth) {
    static const char *const others[] = {"TRUE", "FALSE", "(n > 3)", "edge.Q", "delay.Q"};
    static const char *const operators[] = {" AND ", " OR ", " XOR "};
    buffer_put(out, random_below(random, 4) ? "" : "NOT ");
    if (!depth || !random_below(random, 4)) {
        buffer_put(out, random_below(random, 5) ? any_flag(random)
                                                : others[random_below(random, COUNT_OF(others))]);
        return;
    }
    buffer_put_char(out, '(');
    write_logic(out, random, depth - 1);
    buffer_put(out, operators[random_below(random, COUNT_OF(operators))]);
    write_logic(out, random, depth - 1);
    buffer_put_char(out, ')');
}

// In a form, ? is an expression and @ a variable.
static void write_logic_program(Buffer *out, Random *random) {
    static const char *const forms[] = {
        "@ := ?;",
        "@ := ?;",
        "IF ? THEN n := (n + 1) MOD 7; ELSIF ? THEN @ := ?; END_IF;",
        "t := ?; u := ?; @ := (t AND @) XOR (u AND @); @ := t OR u;",
        "edge(CLK := ?, Q => @);",
        "delay(IN := ?, PT := T#20ms);",
        "early(x := ?, y => @);",
        "FOR i := 1 TO 3 DO @ := ?; IF ? THEN EXIT; END_IF; END_FOR;",
        "CASE n OF 1: @ := ?; 2, 3: @ := ?; END_CASE;"};
    buffer_put(out,
               "VAR_GLOBAL g, h : BOOL; END_VAR\n"
               "FUNCTION_BLOCK Leaving VAR_INPUT x : BOOL; END_VAR VAR_OUTPUT y : BOOL; END_VAR\n"
               "IF x AND g THEN RETURN; END_IF; y := NOT y XOR h; END_FUNCTION_BLOCK\n"
               "PROGRAM P VAR a, b, c, d, e : BOOL; w : WORD; n, i : INT;\n"
               "edge : R_TRIG; delay : TON; early : Leaving; END_VAR\n"
               "VAR_TEMP t, u : BOOL; END_VAR\n");
    for (int i = 0; i < 12; i++)
        for (const char *at = forms[random_below(random, COUNT_OF(forms))]; *at; at++)
            if (*at == '?')
                write_logic(out, random, random_below(random, 4));
            else if (*at == '@')
                buffer_put(out, any_flag(random));
            else
                buffer_put_char(out, *at);
    buffer_put(out, "END_PROGRAM");
}

// Code for an inspector is neither fused nor inlined. PLCC_FUSED is the number of programs.
START_TEST(fused_code_agrees_with_plain_code) {
    const char *wanted = getenv("PLCC_FUSED");
    Random random = {1};
    for (long left = wanted ? strtol(wanted, NULL, 10) : 40; left > 0; left--) {
        Buffer text = {0};
        write_logic_program(&text, &random);
        Bench bench;
        bench_open(&bench, buffer_text(&text));
        runtime_free(bench.runtime);
        // The passes turn t and u into values with several uses, if they take them for a diagram's.
        EACH (variable,
              project_find_pou(bench.project, project_name(bench.project, "P"))->scope.variables)
            (*variable)->flags |= (*variable)->section == SECTION_TEMP ? VARIABLE_GENERATED : 0;
        ck_assert(pipeline_optimise(
            bench.project,
            &(OptimiseSettings){.level = left % 2 ? HIGHEST_LEVEL : 0, .is_for_running = true}));
        bench.runtime = runtime_new(bench.project, NULL);
        Inspector idle = {0};
        Runtime *both[] = {bench.runtime, runtime_new(bench.project, NULL)};
        runtime_inspect(both[1], &idle);
        for (int scan = 0; scan < 60; scan++) {
            Cell input = cell_named(&bench, any_flag(&random));
            Scalar value = {.bits = random_below(&random, 2)};
            const uint8_t *states[COUNT_OF(both)];
            size_t size;
            bool agree = true;
            for (size_t i = 0; i < COUNT_OF(both); i++) {
                runtime_set(both[i], input, value);
                runtime_set_clock(both[i], MILLISECOND * 10 * scan);
                agree &= runtime_scan(both[i]);
                states[i] = runtime_state(both[i], &size);
            }
            if (!agree || memcmp(states[0], states[1], size) != 0)
                ck_abort_msg("scan %d differs in %s", scan, buffer_text(&text));
        }
        runtime_free(both[1]);
        bench_close(&bench);
        buffer_free(&text);
    }
}
END_TEST

Suite *runtime_suite(void) {
    Suite *suite = SUITE_OF("runtime", a_snapshot_brings_the_state_back,
                            wild_pointers_stop_or_do_no_harm, fused_code_agrees_with_plain_code);
    return suite_add_loop(suite, instructions_agree_with_evaluate, COUNT_OF(kinds));
}
