// Runs random STEP 5 programs on a plain model of the S5-115U, and compares plcc with it: on the
// listing, on its translation, and on its XML listing. The programs overlap their flags in every
// way, jump into open logic strings, and pass registers and aliased arguments between blocks.
#include "tests/sandbox.h"

#include <stdlib.h>
#include <string.h>

enum {
    FLAG_BYTES = 6,
    BLOCK_COUNT = 3, // OB 1, FB 1 and FB 2; each calls only later ones
    BLOCK_LENGTH = 40,
    SCANS = 24,
    PROGRAMS = 24
};

typedef enum Takes {
    NOTHING,
    BIT,
    BYTE_OR_WORD,
    CONSTANT,
    SMALL_NUMBER,
    LABEL,
    BLOCK
} Takes;

// X(constant, mnemonic, operand, weight)
// clang-format off
#define CODES(X)                                                                                   \
    X(A, "A", BIT, 8) X(AN, "AN", BIT, 4) X(O, "O", BIT, 3) X(ON, "ON", BIT, 2)                    \
    X(OR, "O", NOTHING, 2) X(AND_OPEN, "A(", NOTHING, 2) X(OR_OPEN, "O(", NOTHING, 1)              \
    X(CLOSE, ")", NOTHING, 4) X(ASSIGN, "=", BIT, 5) X(SET, "S", BIT, 2) X(RESET, "R", BIT, 2)     \
    X(LOAD, "L", BYTE_OR_WORD, 8) X(LOAD_KH, "L", CONSTANT, 3) X(TRANSFER, "T", BYTE_OR_WORD, 7)   \
    X(PLUS, "+F", NOTHING, 2) X(MINUS, "-F", NOTHING, 2) X(AW, "AW", NOTHING, 1)                   \
    X(XOW, "XOW", NOTHING, 1) X(CFW, "CFW", NOTHING, 1) X(CSW, "CSW", NOTHING, 1)                  \
    X(TAK, "TAK", NOTHING, 1) X(SLW, "SLW", SMALL_NUMBER, 1) X(SRW, "SRW", SMALL_NUMBER, 1)        \
    X(INCREMENT, "I", SMALL_NUMBER, 1) X(LESS, "<F", NOTHING, 2) X(EQUAL, "!=F", NOTHING, 1)       \
    X(JC, "JC", LABEL, 3) X(JU, "JU", LABEL, 1) X(JZ, "JZ", LABEL, 1) X(JN, "JN", LABEL, 1)        \
    X(JP, "JP", LABEL, 1) X(JM, "JM", LABEL, 1) X(JO, "JO", LABEL, 1) X(CALL, "JU", BLOCK, 2)      \
    X(CALL_IF, "JC", BLOCK, 2) X(BEC, "BEC", NOTHING, 1)
// clang-format on

typedef enum Mnemonic {
#define X(constant, ...) constant,
    CODES(X)
#undef X
} Mnemonic;

static const struct {
    const char *name;
    Takes takes;
    uint32_t weight;
} mnemonics[] = {
#define X(constant, name, takes, weight) {name, takes, weight},
    CODES(X)
#undef X
};

// A flag. If `formal` is not 0 it is a parameter instead: 1 and 2 are bits, 3 and 4 are words.
typedef struct TestAddress {
    uint32_t bits, byte, bit, formal;
} TestAddress;

enum {
    PARAMETERS = 4
};

typedef struct Line {
    Mnemonic mnemonic;
    TestAddress address;
    uint32_t number; // a constant, a line to jump to, or a block
    TestAddress actuals[PARAMETERS];
    bool is_bracketed;
} Line;

typedef struct Program {
    Line blocks[BLOCK_COUNT][BLOCK_LENGTH];
} Program;

typedef struct Logic {
    bool rlo, is_first, finished, is_or;
} Logic;

typedef struct Cpu {
    uint8_t flags[FLAG_BYTES];
    uint16_t accu1, accu2;
    Logic logic, brackets[BLOCK_COUNT * BLOCK_LENGTH];
    uint32_t depth;
    int sign; // what the condition codes say
    bool overflow;
} Cpu;

static TestAddress random_address(Random *random, uint32_t bits, bool may_be_formal) {
    uint32_t formal = 0;
    if (may_be_formal && bits != 8 && !random_below(random, 3))
        formal = (bits == 1 ? 1 : 3) + random_below(random, 2);
    return (TestAddress){bits, random_below(random, FLAG_BYTES - bits / 16),
                         random_below(random, 3), formal};
}

static Mnemonic random_mnemonic(Random *random) {
    for (;;) {
        Mnemonic mnemonic = (Mnemonic)random_below(random, COUNT_OF(mnemonics));
        if (random_below(random, 8) < mnemonics[mnemonic].weight)
            return mnemonic;
    }
}

static bool fits(Mnemonic mnemonic, uint32_t block, uint32_t depth, uint32_t left) {
    Takes takes = mnemonics[mnemonic].takes;
    if (depth >= left)
        return mnemonic == CLOSE;
    if (mnemonic == AND_OPEN || mnemonic == OR_OPEN)
        return depth < 3 && depth + 1 < left;
    if (takes == BLOCK || takes == LABEL || mnemonic == BEC)
        return !depth && (takes != BLOCK || block + 1 < BLOCK_COUNT) && (mnemonic != BEC || block);
    return mnemonic != CLOSE || depth;
}

static uint32_t random_width(Random *random, Takes takes) {
    if (takes == BIT)
        return 1;
    return random_below(random, 3) ? 16 : 8;
}

// For line `index` of a block: a constant, a later block or a later line.
static uint32_t random_number(Random *random, Takes takes, uint32_t block, uint32_t index) {
    static const uint32_t edges[] = {0, 1, 0x7FFF, 0x8000, 0xFFFF, 0x00FF};
    switch (takes) {
    case CONSTANT:
        return edges[random_below(random, COUNT_OF(edges))];
    case BLOCK:
        return block + 1 + random_below(random, BLOCK_COUNT - block - 1);
    case LABEL:
        return index + 1 + random_below(random, 6);
    default:
        return random_below(random, 16);
    }
}

static void make_block(Random *random, Line *lines, uint32_t block) {
    for (uint32_t i = 0, depth = 0; i < BLOCK_LENGTH; i++) {
        Line *line = &lines[i];
        do
            line->mnemonic = random_mnemonic(random);
        while (!fits(line->mnemonic, block, depth, BLOCK_LENGTH - i));
        Takes takes = mnemonics[line->mnemonic].takes;
        line->is_bracketed = depth > 0;
        depth += (uint32_t)(line->mnemonic == AND_OPEN || line->mnemonic == OR_OPEN) -
                 (line->mnemonic == CLOSE);
        line->address = random_address(random, random_width(random, takes), block > 0);
        line->number = random_number(random, takes, block, i);
        for (uint32_t at = 0; at < PARAMETERS; at++)
            line->actuals[at] = random_address(random, at < 2 ? 1 : 16, false);
    }
    for (Line *line = lines; line < lines + BLOCK_LENGTH; line++)
        while (mnemonics[line->mnemonic].takes == LABEL && line->number != BLOCK_LENGTH &&
               (line->number > BLOCK_LENGTH || lines[line->number].is_bracketed))
            line->number = line->number > BLOCK_LENGTH ? BLOCK_LENGTH : line->number + 1;
}

static void write_address(Buffer *out, TestAddress address) {
    if (address.formal)
        buffer_format(out, "=P%u", address.formal);
    else if (address.bits == 1)
        buffer_format(out, "F %u.%u", address.byte, address.bit);
    else
        buffer_format(out, "%s %u", address.bits == 8 ? "FY" : "FW", address.byte);
}

static void write_line(Buffer *out, const Line *line) {
    static const char *const prefixes[] = {
        [CONSTANT] = "KH ", [SMALL_NUMBER] = "", [LABEL] = "=M", [BLOCK] = "FB "};
    Takes takes = mnemonics[line->mnemonic].takes;
    buffer_format(out, "%s ", mnemonics[line->mnemonic].name);
    if (takes == BIT || takes == BYTE_OR_WORD)
        write_address(out, line->address);
    else if (takes != NOTHING)
        buffer_format(out, takes == CONSTANT ? "%s%04X" : "%s%u", prefixes[takes], line->number);
    for (uint32_t i = 0; takes == BLOCK && i < PARAMETERS; i++) {
        buffer_format(out, "\nP%u :", i + 1);
        write_address(out, line->actuals[i]);
    }
    buffer_put_char(out, '\n');
}

// OB 1 copies inputs to the flags and the flags to outputs, and first sets every register.
static void write_program(Buffer *out, const Program *program) {
    for (uint32_t block = 0; block < BLOCK_COUNT; block++) {
        buffer_format(out, "%s %u\n", block ? "FB" : "OB", block ? block : 1);
        for (uint32_t i = 0; block && i < PARAMETERS; i++)
            buffer_format(out, "DECL :P%u Q %s\n", i + 1, i < 2 ? "BI" : "W");
        for (uint32_t i = 0; !block && i < FLAG_BYTES; i++)
            buffer_format(out, ":L IB %u\n:T FY %u\n", i, i);
        buffer_put(out, block ? "" : ":L KB 0\n:L KB 0\n:+F\n:A I 9.0\n:= Q 9.0\n");
        for (uint32_t i = 0; i < BLOCK_LENGTH; i++) {
            buffer_format(out, "M%u :", i);
            write_line(out, &program->blocks[block][i]);
        }
        buffer_format(out, "M%u :NOP 0\n", BLOCK_LENGTH);
        for (uint32_t i = 0; !block && i < FLAG_BYTES; i++)
            buffer_format(out, ":L FY %u\n:T QB %u\n", i, i);
        buffer_put(out, ":BE\n");
    }
}

static uint16_t fetch(const Cpu *cpu, TestAddress address) {
    const uint8_t *bytes = cpu->flags + address.byte;
    if (address.bits == 1)
        return *bytes >> address.bit & 1;
    return (uint16_t)(address.bits == 8 ? *bytes : bytes[0] << 8 | bytes[1]);
}

static void put(Cpu *cpu, TestAddress address, uint32_t value) {
    uint8_t *bytes = cpu->flags + address.byte;
    if (address.bits == 1)
        value = (*bytes & ~(1U << address.bit)) | value << address.bit;
    if (address.bits == 16)
        *bytes++ = (uint8_t)(value >> 8);
    *bytes = (uint8_t)value;
}

static void check(Logic *logic, bool is_or, bool value) {
    logic->rlo = logic->finished || (is_or ? value || (logic->rlo && !logic->is_first)
                                           : value && (logic->is_first || logic->rlo));
    logic->finished &= !is_or;
    logic->is_first = false;
}

static void step_logic(Cpu *cpu, Mnemonic mnemonic, TestAddress address) {
    Logic *logic = &cpu->logic;
    bool rlo = logic->rlo;
    if (mnemonic <= ON) {
        check(logic, mnemonic >= O, fetch(cpu, address) != (mnemonic == AN || mnemonic == ON));
    } else if (mnemonic == CLOSE) {
        *logic = cpu->brackets[--cpu->depth];
        check(logic, logic->is_or, rlo);
    } else {
        logic->is_or = mnemonic == OR_OPEN;
        if (mnemonic == AND_OPEN || mnemonic == OR_OPEN)
            cpu->brackets[cpu->depth++] = *logic;
        *logic = (Logic){.rlo = rlo, .is_first = true, .finished = mnemonic == OR && rlo};
        if (mnemonic == ASSIGN || (mnemonic >= SET && rlo))
            put(cpu, address, rlo && mnemonic != RESET);
    }
}

static void set_number(Cpu *cpu, int32_t exact) {
    cpu->accu1 = (uint16_t)exact;
    cpu->sign = ((int16_t)exact > 0) - ((int16_t)exact < 0);
    cpu->overflow = (int16_t)exact != exact;
}

static void step_words(Cpu *cpu, const Line *line, TestAddress address) {
    Mnemonic mnemonic = line->mnemonic;
    uint16_t top = cpu->accu1;
    int32_t left = (int16_t)cpu->accu2;
    int32_t right = (int16_t)top;
    if (mnemonic == LOAD || mnemonic == LOAD_KH) {
        cpu->accu1 = mnemonic == LOAD ? fetch(cpu, address) : (uint16_t)line->number;
        cpu->accu2 = top;
    } else if (mnemonic == TAK) {
        cpu->accu1 = cpu->accu2;
        cpu->accu2 = top;
    } else if (mnemonic == TRANSFER) {
        put(cpu, address, top);
    } else if (mnemonic == PLUS || mnemonic == MINUS) {
        set_number(cpu, mnemonic == PLUS ? left + right : left - right);
    } else if (mnemonic == CSW) {
        set_number(cpu, -right);
    } else if (mnemonic == AW || mnemonic == XOW) {
        cpu->accu1 = mnemonic == AW ? top & cpu->accu2 : top ^ cpu->accu2;
        cpu->sign = cpu->accu1 != 0;
    } else if (mnemonic == CFW || mnemonic == INCREMENT) {
        cpu->accu1 = (uint16_t)(mnemonic == CFW ? ~(uint32_t)top
                                                : (top & 0xFF00U) | ((top + line->number) & 0xFF));
    } else if (mnemonic >= LESS) {
        cpu->sign = (left > right) - (left < right);
        cpu->logic = (Logic){.rlo = mnemonic == LESS ? left < right : left == right};
    } else if (line->number) {
        cpu->sign = top >> (mnemonic == SLW ? 16 - line->number : line->number - 1) & 1;
        cpu->accu1 = (uint16_t)(mnemonic == SLW ? top << line->number : top >> line->number);
    }
}

static bool is_taken(Cpu *cpu, Mnemonic mnemonic) {
    bool rlo = cpu->logic.rlo;
    bool is_on_rlo = mnemonic == JC || mnemonic == CALL_IF || mnemonic == BEC;
    if (is_on_rlo || mnemonic == CALL)
        cpu->logic = (Logic){.rlo = rlo || is_on_rlo, .is_first = true};
    const bool taken[] = {[JU] = true,          [JZ] = !cpu->sign,    [JN] = cpu->sign != 0,
                          [JP] = cpu->sign > 0, [JM] = cpu->sign < 0, [JO] = cpu->overflow,
                          [CALL] = true};
    return is_on_rlo ? rlo : taken[mnemonic];
}

static void run_block(Cpu *cpu, const Program *program, uint32_t block,
                      const TestAddress *actuals) {
    for (uint32_t next = 0; next < BLOCK_LENGTH;) {
        const Line *line = &program->blocks[block][next++];
        TestAddress address =
            line->address.formal ? actuals[line->address.formal - 1] : line->address;
        if (line->mnemonic <= RESET)
            step_logic(cpu, line->mnemonic, address);
        else if (line->mnemonic <= EQUAL)
            step_words(cpu, line, address);
        else if (!is_taken(cpu, line->mnemonic))
            continue;
        else if (mnemonics[line->mnemonic].takes == BLOCK)
            run_block(cpu, program, line->number, line->actuals);
        else
            next = line->mnemonic == BEC ? BLOCK_LENGTH : line->number;
    }
    cpu->logic = (Logic){.rlo = cpu->logic.rlo, .is_first = true};
}

static void write_trace(Buffer *out, Random *random, const Program *program) {
    buffer_put(out, "time_ms");
    for (uint32_t i = 0; i < 2 * FLAG_BYTES; i++)
        buffer_format(out, i < FLAG_BYTES ? ",%%IB%u" : ",expect:%%QB%u", i % FLAG_BYTES);
    for (uint32_t scan = 0; scan < SCANS; scan++) {
        Cpu cpu = {.logic.is_first = true};
        buffer_format(out, "\n%u", scan);
        for (uint32_t i = 0; i < FLAG_BYTES; i++)
            buffer_format(out, ",%u", cpu.flags[i] = (uint8_t)random_bits(random));
        run_block(&cpu, program, 0, program->blocks[0][0].actuals);
        for (uint32_t i = 0; i < FLAG_BYTES; i++)
            buffer_format(out, ",%u", cpu.flags[i]);
    }
    buffer_put_char(out, '\n');
}

START_TEST(random_programs_behave_as_the_model_does) {
    Random random = {(uint64_t)_i + 1};
    Program program;
    for (uint32_t block = 0; block < BLOCK_COUNT; block++)
        make_block(&random, program.blocks[block], block);
    Sandbox sandbox = sandbox_new();
    Buffer text = {0};
    write_program(&text, &program);
    save_text(sandbox.folder, "p.awl", &text);
    write_trace(&text, &random, &program);
    save_text(sandbox.folder, "t.csv", &text);
    sandbox_make(&sandbox, "p.st", "--to st --validate-ir p.awl");
    sandbox_make(&sandbox, "p.xml", "--to il-xml p.awl");
    sandbox_make(&sandbox, "p.txt", "--to abstract p.awl");
    // The run fails where an output is not what the trace expects.
    static const char *const files[] = {"p.awl", "p.st", "p.xml"};
    for (size_t i = 0; i < COUNT_OF(files); i++)
        sandbox_make(&sandbox, "out.csv", "run %s --pou OB1 --inputs t.csv", files[i]);
    sandbox_free(&sandbox);
}
END_TEST

Suite *step5_suite(void);
Suite *step5_suite(void) {
    return suite_add_loop(suite_of("step5", (const TTest *[]){NULL}),
                          random_programs_behave_as_the_model_does, PROGRAMS);
}
