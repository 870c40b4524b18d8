// Reads Siemens STEP 5 programs. All the files of a run make one program. The registers, the
// cutting of memory, and the timers and counters are those of frontends/siemens/machine.h.
//
// read.c collects the files, and then runs these stages in turn.
//
// 1. Parse: files become blocks of instructions (input.h, program.h)
//      recognise.c            tells whether a text is STEP 5, and its language and code page
//      rows.c, grammar/step5  cut a listing into rows; parse_xml.c gets the same rows from XML
//      parse_blocks.c         gathers the rows into blocks, with
//      parse_statement.c        the rows that are instructions, arguments or symbols
//      parse_declarations.c     the rows that are parameters or data words
//      parse_binary.c         decodes the blocks of a project file, which has no rows
// 2. Link: names and numbers become references (input.h)
//      link.c                 picks one block for each number, and rejects what only an S5 can do
//      link_operands.c        within a block: labels, parameters, and what each DO applies to
//      link_calls.c           between blocks: arguments, and callees that the input lacks
// 3. Analyse: what must be known before a POU can be declared (routine.h, memory.h)
//      routines.c             decides which POUs each block becomes
//      flow.c                 finds the data block that is open at each instruction
//      describe.c             hands the routines, timers and counters to the machine
//      warnings.c             warns of what the translation has to assume
//      memory.c               notes how each address is used, to cut the areas into cells
//      typing.c               chooses INT, WORD or REAL for each
// 4. Declare: the declarations of frontends/syntax.h (declare.h)
//      declare.c              POUs and their pins; it calls declare_names.c, declare_memory.c,
//                             declare_retention.c and declare_tasks.c
// 5. Lower: bodies become quadruples, when the checker asks for them (lower.h)
//      lower.c                the hooks that the machine calls; they use lower_operands.c,
//                             lower_calls.c and lower_integrated.c
//
// view_listing.c, view_uses.c and view_aliases.c describe the program to writers and traces. All
// stages use the tables behind operand.h and instruction_set.h.
//
// An example:
//
//     OB 1            PB 2
//     L  FW 10        L  KF +1
//     JU PB 2         +F
//     BE              T  FW 10
//                     A  F 11.0
//                     =  Q 4.0
//                     BE
//
// 1. The row `L FW 10` fits English mnemonics only, and becomes a DO_LOAD of flag word 10.
// 2. `JU PB 2` finds its callee.
// 3. Each block becomes one routine. `+F` reads the value that was in accumulator 1 when PB 2 was
//    called, so that accumulator is live at its start. F 11.0 is the lowest bit of FW 10, which is
//    used more often as a word and so stays one cell. The addition makes that cell an INT.
// 4. OB 1 becomes a PROGRAM with a task. PB 2 becomes a FUNCTION_BLOCK with the input ACCU1_IN and
//    the instance Call_PB2. FW10 and Q4_0 are globals.
// 5. Loads and checks only compute values. Transfers, assignments and calls become statements:
//
//     Call_PB2(ACCU1_IN := FW10);            FW10 := ACCU1_IN + 1;
//                                            Q4_0 := (INT_TO_WORD(FW10) AND 1) <> 0;
#ifndef FRONTENDS_STEP5_STEP5_H
#define FRONTENDS_STEP5_STEP5_H

#include "frontends/xml/xml.h"

// Consecutive values of Source.number. Zeroed, it holds none.
typedef struct FileRange {
    uint16_t first, last;
} FileRange;

// How timers, counters and the integrated blocks are called. Both ways do the same.
typedef enum Step5Calls {
    STEP5_CALLS_USUAL, // coded, unless the driver finds that plain ones suit the job
    STEP5_CALLS_CODED, // each instruction is a call, and tells S5_TIMER or S5_COUNTER its code
    STEP5_CALLS_PLAIN  // TON and other blocks with plain pins, and assignments for FB 240 to 243
} Step5Calls;

// Zeroed, everything is found from the files.
typedef struct Step5Settings {
    const char *mnemonics, *cpu;
    Step5Calls calls;
    bool keeps_uncalled; // declare an integrated block even if no call of it is left
    bool shows_symbols;  // the terms of the listing are symbols rather than addresses
    // When two programs are compared, each is loaded from the files of both. The blocks in the
    // other side's files count only where this side lacks them.
    FileRange other_side;
} Step5Settings;

// Call it before the first file is read. The texts must last until the project is checked.
void step5_configure(Reader *reader, Step5Settings settings);

// A printout, block export, free-form listing or symbol table.
bool step5_recognises_text(const Source *source);
void step5_read_text(Reader *reader, Source *source);

// A binary project file.
bool step5_recognises_project(const Source *source);
void step5_read_project(Reader *reader, Source *source);

// What --to il-xml writes.
bool step5_recognises_xml(const XmlElement *root);
void step5_read_xml(Reader *reader, Xml *xml, const XmlElement *root);

// Whether these are values that Step5Settings may hold.
bool step5_knows_mnemonics(const char *name);
bool step5_knows_cpu(const char *name);

#endif
