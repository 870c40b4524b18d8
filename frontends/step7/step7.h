// Reads the statement lists of Siemens STEP 7 and TIA Portal. All the files of a run make one
// program.
//
// 1. Parse: files become the blocks and symbols of source.h (parse.h)
//      recognise.c            tells a statement list from SCL and ST
//      read.c                 collects the files
//      grammar/step7          the scanner and the grammar, whose actions are in
//      parse_declarations.c     blocks, variables, types and initial values
//      parse_statements.c       networks, labels, statements and calls
//      parse_operands.c         addresses, names and pointers
//      parse_constants.c        constants
//      parse_mnemonics.c      what instructions.def allows, and German or English
//      parse_remarks.c        gives each comment, title and attribute to its item
//      parse_text.c           runs the parser, and reports its errors
//      symbols.c              .asc, .sdf and .seq tables
// 2. Link: names become places, and what the input lacks is inferred (program.h, types.h, places.h)
//      program.c              runs this stage and all that follow
//      blocks.c               finds blocks and symbols; system.c supplies TON, BLKMOV and the like
//      types.c                lays out structures, instances and local data
//      link.c                 labels, callees and arguments; link_operands.c does each operand
//      aliasing.c             copies an FC for a call in which its parameters share memory
// 3. Analyse: what must be known before anything can be declared
//      pointers.c             follows pointers and the open data blocks, with
//      values.c                 the arithmetic of what is known of a number
//      settle.c                 the choice of a name, an index or a computed address
//      walks.c                takes an index from the counter of the LOOP that moves its pointer
//      places.c                 the variables that lie at an address
//      typing.c               finds types for what has none
//      memory.c               notes the bytes that are reached; cells.c gives them variables
//      writes.c               finds TEMPs that are read too early, and unwritten outputs
//      describe.c             hands the code to frontends/siemens, which finds the live registers
//      holders.c              finds the variables that can stand for a register
//      edges.c                finds the edges whose store can wait until after a skipped box
//      digits.c               warns where what is taken for BCD may be none
//      facts.c                what holds on all ways, for writes.c, holders.c and digits.c
// 4. Declare: the declarations of frontends/syntax.h (declare.h)
//      declare.c              POUs and tasks; it calls declare_data.c, declare_types.c, initials.c
//                             and, for computed addresses, declare_accessors.c and
//                             declare_actions.c
//      view_aliases.c         the addresses that a trace may name
//      view_source.c          the blocks, symbols and networks that writers show (views.h), with
//      view_uses.c              what each instruction reads and writes
// 5. Lower: frontends/siemens goes through the instructions, and asks for each operand (lower.h)
//      lower.c                the hooks; they use lower_places.c, lower_pointers.c, lower_calls.c
//      lower_copies.c         BLKMOV and FILL
//      lower_accessors.c      the CASE that finds a byte by its offset
//
// An example:
//
//     DATA_BLOCK DB 5                            L   #i
//     STRUCT                                     SLD 4
//       Mode : WORD;                             LAR1
//       Level : ARRAY [1..8] OF INT;             L   DB5.DBW 0
//     END_STRUCT ...                             T   DBW [AR1,P#2.0]
//
// 2. Level lies at byte 2 of DB5, and `DB5.DBW 0` is the bits 0 to 15 of that block.
// 3. That access opens DB 5. AR1 is a multiple of 16 bits, which is the size of an element, and
//    the offset leads to the first. So the transfer goes to an element of Level.
// 4. DB5 becomes a global of the structure DB5_Data.
// 5. AR1 is `i * 16`, so the index is `i + 1`, and nothing needs the register any more:
//
//     DB5.Level[i + 1] := WORD_TO_INT(DB5.Mode);
#ifndef FRONTENDS_STEP7_STEP7_H
#define FRONTENDS_STEP7_STEP7_H

#include "frontends/reader.h"

// Zeroed, everything is found from the files.
typedef struct Step7Settings {
    bool has_language, is_german; // of the mnemonics
    const char *cpu;
} Step7Settings;

// Call it before the first file is read. The text must last until the project is checked.
void step7_configure(Reader *reader, Step7Settings settings);
bool step7_knows_cpu(const char *name);

typedef enum Step7Content {
    STEP7_NOTHING,
    STEP7_SYMBOLS,      // an .asc or .sdf table
    STEP7_DECLARATIONS, // types, data blocks and empty blocks, which are the same in SCL
    STEP7_UNCLEAR,      // Siemens blocks whose code is neither clearly STL nor clearly SCL
    STEP7_STATEMENTS
} Step7Content;

Step7Content step7_content_of(const Source *source);
void step7_read_source(Reader *reader, Source *source);
// Any of the three forms of table.
void step7_read_symbols(Reader *reader, Source *source);

#endif
