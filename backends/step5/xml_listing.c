// Writes the listing as XML, with the rows and instruction types of the paper's figure 5.
#include "backends/step5/views.h"

#include "frontends/step5/routine.h"

#include <string.h>

typedef struct ListingWriter {
    Buffer *out;
    Arena arena;
    S5Dialect dialect;
    const char *indent;
} ListingWriter;

// XML 1.0 cannot hold control characters at all.
static void write_escaped(Buffer *out, const char *text) {
    for (; text && *text; text++) {
        if (strchr("&<>\"", *text))
            buffer_put(out, *text == '&'   ? "&amp;"
                            : *text == '<' ? "&lt;"
                            : *text == '>' ? "&gt;"
                                           : "&quot;");
        else
            buffer_append(out, (unsigned char)*text < ' ' && !strchr("\n\t", *text) ? " " : text,
                          1);
    }
}

// The attributes are pairs of a name and a value, up to NULL. Without content it is left open.
static void write_element(ListingWriter *writer, const char *indent, const char *name,
                          const char *content, const char *const *attributes) {
    buffer_format(writer->out, "%s%s<%s", writer->indent, indent, name);
    for (; attributes && *attributes; attributes += 2) {
        buffer_format(writer->out, " %s=\"", attributes[0]);
        write_escaped(writer->out, attributes[1]);
        buffer_put_char(writer->out, '"');
    }
    buffer_put(writer->out, content && !*content ? "/>\n" : content ? ">" : ">\n");
    write_escaped(writer->out, content);
    if (content && *content)
        buffer_format(writer->out, "</%s>\n", name);
}

#define ATTRIBUTES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static void write_field(ListingWriter *writer, const char *name, const char *content) {
    if (content && *content)
        write_element(writer, "    ", name, content, NULL);
}

static const char *operand_text(ListingWriter *writer, S5Operand operand) {
    return s5_operand_text(&writer->arena, operand, writer->dialect, "");
}

static const char *condition_of(const S5Instruction *instruction) {
    S5Action action = instruction->mnemonic->action;
    Op op = instruction->mnemonic->op;
    if (action == DO_JUMP_ON_CODES)
        return op == OP_EQUAL       ? "zero"
               : op == OP_NOT_EQUAL ? "not zero"
               : op == OP_GREATER   ? "positive"
                                    : "negative";
    if (action == DO_JUMP_ON_OVERFLOW || action == DO_JUMP_ON_STORED)
        return action == DO_JUMP_ON_OVERFLOW ? "overflow" : "stored overflow";
    return s5_actions[action].reads & REGISTER_RLO && action >= DO_ASSIGN ? "RLO" : "no condition";
}

static void write_mnemonic(ListingWriter *writer, const S5Instruction *instruction) {
    static const char *const classes[] = {
        "Binary operation",        "Load operation",          "Transfer operation",
        "Arithmetic operation",    "Compare operation",       "Digital logical operation",
        "1s complement operation", "2s complement operation", "Shift and rotate operation",
        "Jump operation",          "Other operation"};
    const S5Mnemonic *mnemonic = instruction->mnemonic;
    const S5ActionInfo *action = &s5_actions[mnemonic->action];
    write_element(writer, "    ", "Instruction", mnemonic->names[writer->dialect],
                  ATTRIBUTES("InstructionId", classes[action->class], "Type",
                             arena_format(&writer->arena, "typ%u", action->class), "Condition",
                             condition_of(instruction), "Denotation",
                             mnemonic->op ? operations[mnemonic->op].name : "no denotation"));
}

static void write_row(ListingWriter *writer, const S5Instruction *instruction,
                      const S5Argument *argument) {
    write_element(writer, "  ", "ILRow", NULL, NULL);
    write_field(writer, "Address",
                argument ? NULL : arena_format(&writer->arena, "%04X", instruction->address));
    write_field(writer, "Label", argument ? argument->name : instruction->label);
    if (!argument)
        write_mnemonic(writer, instruction);
    write_field(writer, "Operand",
                operand_text(writer, argument ? argument->actual : instruction->operand));
    write_field(writer, "Comment", argument ? argument->comment : instruction->comment);
    buffer_format(writer->out, "%s  </ILRow>\n", writer->indent);
}

static void write_instruction(ListingWriter *writer, const S5Instruction *instruction) {
    if (instruction->action == DO_SEGMENT)
        write_element(
            writer, "  ", "Segment", or_empty(instruction->comment),
            ATTRIBUTES("Number", arena_format(&writer->arena, "%u", instruction->operand.value)));
    else if (!instruction->mnemonic)
        write_element(writer, "  ", instruction->text ? "Untranslated" : "Comment",
                      instruction->text ? instruction->text : or_empty(instruction->comment), NULL);
    else
        write_row(writer, instruction, NULL);
    if (instruction->call && instruction->call->name)
        write_element(writer, "  ", "Name", instruction->call->name, NULL);
    for (uint32_t i = 0; instruction->call && i < instruction->call->arguments.count; i++)
        write_row(writer, instruction, &instruction->call->arguments.items[i]);
}

static void write_words(ListingWriter *writer, const S5Block *block) {
    for (uint32_t i = 0; i < block->words.count; i++) {
        const S5Word *word = &block->words.items[i];
        S5Operand constant = {.kind = word->format, .value = word->value};
        // Seven digits do not give every KG back, so one that they would change is left as KH.
        if (word->format == S5_KG) {
            S5Operand real = {.kind = S5_KG,
                              .value = (uint32_t)word->value << 16 |
                                       (i + 1 < block->words.count ? word[1].value : 0)};
            S5Operand again;
            bool is_exact = i + 1 < block->words.count &&
                            !s5_operand_read(operand_text(writer, real), writer->dialect, &again) &&
                            again.value == real.value;
            constant = is_exact ? real : (S5Operand){.kind = S5_KH, .value = word->value};
            i += is_exact;
        }
        write_element(
            writer, "  ", "Word", or_empty(word->comment),
            ATTRIBUTES("Value", s5_operand_text(&writer->arena, constant, writer->dialect, " ")));
    }
}

static void write_block(ListingWriter *writer, const S5Program *program, const S5Block *block,
                        const char *mnemonics) {
    write_element(writer, "", "ILCodeBlock", NULL,
                  ATTRIBUTES("CodeName", s5_block_name(program, block->id)->text,
                             mnemonics ? "Mnemonics" : NULL, mnemonics));
    if (block->name)
        write_element(writer, "  ", "Name", block->name, NULL);
    EACH (parameter, block->parameters)
        write_element(
            writer, "  ", "Parameter", or_empty(parameter->comment),
            ATTRIBUTES("Name", parameter->name, "Kind",
                       (char[]){s5_parameter_letters[writer->dialect][parameter->kind], '\0'},
                       "Type", s5_parameter_type(parameter, writer->dialect)));
    if (block->is_foreign)
        write_element(writer, "  ", "Foreign", "", NULL);
    for (uint32_t i = 0; !block->is_foreign && i < block->code.count; i++)
        write_instruction(writer, &block->code.items[i]);
    write_words(writer, block);
    buffer_format(writer->out, "%s</ILCodeBlock>\n", writer->indent);
}

// --pou keeps code blocks as it keeps POUs, and all data.
static bool is_listed(const Project *project, const S5Block *block) {
    if (!block || block->is_absent || s5_area(block->id) == AREA_DATA_BLOCKS)
        return block && !block->is_absent;
    EACH (routine, project->step5->listed)
        if ((*routine)->original == block && project_find_pou(project, (*routine)->name))
            return true;
    return false;
}

void step5_write_xml(Buffer *out, const Project *project) {
    const S5Program *program = project->step5;
    ListingWriter writer = {.out = out, .dialect = program->dialect, .indent = ""};
    const char *mnemonics = program->dialect == S5_GERMAN ? "german" : "english";
    VECTOR(const S5Block *) blocks = {0};
    for (uint32_t slot = 0; slot < S5_BLOCK_SLOTS; slot++)
        if (is_listed(project, program->blocks[slot]))
            PUSH(&writer.arena, blocks, program->blocks[slot]);
    bool is_single = blocks.count == 1 && !program->symbols.count;
    buffer_put(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    if (!is_single)
        write_element(
            &writer, "", "ILProject", NULL,
            ATTRIBUTES("Mnemonics", mnemonics, program->is_whole ? "Whole" : NULL, "true"));
    writer.indent = is_single ? "" : "  ";
    EACH (block, blocks)
        write_block(&writer, program, *block, is_single ? mnemonics : NULL);
    EACH (symbol, program->symbols)
        write_element(
            &writer, "", "Symbol", symbol->comment,
            ATTRIBUTES("Operand", operand_text(&writer, symbol->operand), "Name", symbol->name));
    buffer_put(out, is_single ? "" : "</ILProject>\n");
    arena_free(&writer.arena);
}
