// The parser of ST, IL, textual charts and adapters: the state of one parse, and what its files and
// the grammar share. parse.h is its face to other folders. As the text flows:
//
//     parse.c            starts a parse of a file, a body, an expression or a type
//     grammar/st.l       cuts the text into words, literals and signs
//     comments.c         sets comments aside, until a declaration or a body takes them
//     value_comments.c   ties those inside a start value to its elements
//     tokens.c           queues tokens, and tells the words of keywords.c from names
//     scl_tokens.c       does that for SCL, and takes its headings and regions out of the way
//     scl_literals.c     respells SCL's literals as the standard's
//     pragmas.c          conditional compilation, with pragma_condition.c for its conditions
//     il_tokens.c        recognises IL, and marks where its instructions start and end
//     nesting.c          supplies an END_IF or END_VAR that is missing
//     grammar/st.y       the rules, with a file for each topic in grammar/st/
//     build_*.c          the rules' actions, which fill the reader's inbox
//     recovery.c         words a syntax error, and skips to where parsing can go on
//
// dialect_check.c finds what a dialect refuses in the parsed text. skipping.c passes over comments,
// for those who need only a text's first word.
#ifndef FRONTENDS_TEXT_PARSER_H
#define FRONTENDS_TEXT_PARSER_H

#include "frontends/st/condition.h"
#include "frontends/text/parse.h"
#include "grammar/st.parser.h"

// The order is the meaning: a construct can hold only those of a later level, or of its own level
// if that nests.
typedef enum Level {
    LEVEL_NONE,
    LEVEL_NAMESPACE, // nests
    LEVEL_UNIT,
    LEVEL_MEMBER,
    LEVEL_ACCESSOR, // also a step or a transition
    LEVEL_SECTION,
    LEVEL_STRUCTURE, // nests
    LEVEL_STATEMENT  // nests
} Level;

typedef struct Keyword {
    const char *text;
    int token;
    int value;    // for the grammar, where several keywords share a token
    bool is_soft; // real programs use it as a name, so it is a keyword only in front of a word
    Level level;  // of the construct that it opens, if any,
    const char *closer; // and the keyword that closes that
} Keyword;

typedef struct Token {
    Span span;
    int kind;
    const Name *name;       // of a word, literal, address or bit number
    const Keyword *keyword; // that the word could be; NULL if it is taken as a name
    uint32_t start, end;    // offsets in the text
    bool is_scl;            // rather than of ST, which the library comment of SCL is in too
    bool is_supplied;       // by nesting.c, since the text lacks it
    bool is_kept;           // a pragma that goes on to the grammar,
    Expression *condition;  // with this condition if it has one
} Token;

typedef struct OpenConstruct {
    const Keyword *keyword;
    int closer;
    SourceLocation location;
    SourceLocation else_if; // where ELSE IF stands in it, the usual cause of an IF left open
    bool is_reported;
} OpenConstruct;

// Where the token layer is within IL.
typedef struct IlScan {
    bool is_active, is_in_instruction;
    bool has_skipped; // a line with an error, since the last instruction
    Numbers brackets; // the tokens that opened them
} IlScan;

// Where the scanner is within SCL. The grammar may be a few tokens behind.
typedef struct SclScan {
    bool is_active;
    bool is_in_block, is_in_heading;
    int previous;                // the token before, or that of its keyword
    uint32_t heading_name;       // the number of the token that names the latest block
    DataBlockSyntax *data_block; // that the scanner is in, or NULL
    DataBlockSyntaxes data_blocks;
    const Name *block;   // the latest whose name the grammar was given
    uint32_t item_count; // of the structures that were named after it
} SclScan;

struct Parser {
    Reader *reader;
    Arena scratch;
    Fragment fragment;
    bool is_file;

    // Scanning
    void *scanner;
    uint32_t start, offset; // of the text just matched, and of its end
    uint32_t line, line_start;
    uint32_t line_ends; // since the last token or comment
    uint32_t token_count;
    uint32_t comment_end; // the offset past the bracketed comment that the scanner is in
    bool comments_do_not_nest, is_in_library;
    VECTOR(PendingComment) comments;
    uint32_t comments_taken;
    uint32_t comments_seen; // by pragmas.c, which looks for {define}
    bool has_stray_pragma;

    // Tokens
    Map *keywords; // a name to its Keyword or NULL, shared by all the parses of a project
    int start_token;
    VECTOR(Token) ahead;
    uint32_t ahead_taken;
    Token previous, current; // the last two that the grammar was given
    bool repeats_current;    // the grammar gets `current` once more, after a recovery
    VECTOR(OpenConstruct) open;
    uint32_t tokens_given;
    uint32_t last_fault; // `tokens_given` at the token where the last recovery resumed
    uint32_t fault_count;
    bool is_skipping, has_given_up;
    IlScan il_scan;
    SclScan scl;

    // Building
    Context context;
    VECTOR(Context) outer_contexts;
    PouSyntax *pou, *unit; // the POU being filled, and the latest top-level one
    PouSyntax property;
    IlBody *il_body; // the IL being read
    AdapterSyntax *adapter;
    ConfigurationSyntax *configuration;
    ResourceSyntax *resource;

    // What was asked for
    TextBody *body;
    Expression *expression;
    TypeSyntax *type;
};

// keywords.c
const Keyword *keyword_find(const char *text);
// The same among the keywords that SCL has besides, and then among those.
const Keyword *keyword_find_in_scl(const char *text);
// Whether it is one of the END_ keywords.
bool token_is_closer(const Token *token);

// tokens.c
int st_scan(void *scanner);
void parser_count_line(Parser *parser);
SourceLocation parser_location(const Parser *parser, uint32_t offset);
void tokens_scan_one(Parser *parser);

// A token that the grammar has not been given yet, as the scanner saw it; 0 is the next.
static inline const Token *tokens_peek(Parser *parser, uint32_t distance) {
    while (parser->ahead.count <= parser->ahead_taken + distance)
        tokens_scan_one(parser);
    return &parser->ahead.items[parser->ahead_taken + distance];
}

static inline int tokens_kind_at(Parser *parser, uint32_t distance) {
    return tokens_peek(parser, distance)->kind;
}

// The token of the innermost open construct, or 0.
static inline int nesting_innermost(const Parser *parser) {
    return parser->open.count ? LAST(parser->open).keyword->token : 0;
}

// Copies the next token, and decides from its neighbours whether a word is a keyword or a name.
// tokens_take moves past it.
void tokens_classify(Parser *parser, Token *token);
void tokens_take(Parser *parser);
// Whether it is a keyword of adapters at which parsing can resume after a syntax error.
bool adapter_token_is_structural(int kind);

// scl_tokens.c
typedef enum ScanMode {
    SCAN_ST,
    SCAN_SCL,
    SCAN_SCL_HEADING
} ScanMode;

static inline ScanMode scl_scan_mode(const Parser *parser) {
    if (!parser->scl.is_active || parser->is_in_library)
        return SCAN_ST;
    return parser->scl.is_in_heading ? SCAN_SCL_HEADING : SCAN_SCL;
}

// For a line from REGION or END_REGION on. Returns 0, or the length of the word if that is a name.
uint32_t scl_take_region(Parser *parser);
// For a line of a heading, such as `AUTHOR : 'Smith'` or NON_RETAIN.
void scl_take_property(Parser *parser);
// For the text between braces. False unless it holds only settings of Siemens' editor.
bool scl_take_attributes(Parser *parser, const char *text);
// Gives a token that was just scanned its name and keyword.
void scl_finish_token(Parser *parser, Token *token);
// As tokens_classify, for the copy of a token.
void scl_classify(Parser *parser, Token *token);

// scl_literals.c
// The literal as the standard spells it: WORD#16#FF for W#16#FF.
const Name *scl_respell_literal(Parser *parser, const Token *token);

// pragmas.c
static inline bool token_is_pragma(int kind) {
    return kind == TOKEN_PRAGMA_IF || kind == TOKEN_PRAGMA_ELSIF || kind == TOKEN_PRAGMA_ELSE ||
           kind == TOKEN_PRAGMA_END_IF;
}

// Afterwards the next token is no pragma, or one that the grammar is to get.
void pragmas_settle(Parser *parser);

// pragma_condition.c
// Whether a pragma's text is that of {define} or {undefine}.
bool pragma_is_define(const char *text);
void pragma_apply_define(Reader *reader, const char *text);
// `pragma` is the whole text, with its braces.
Expression *pragma_read_condition(Parser *parser, const Name *pragma, SourceLocation location);

// il_tokens.c
// False, without taking a token, unless the text is IL here.
bool il_next_token(Parser *parser, Token *result);

// nesting.c
void parser_report_too_deep(Parser *parser, SourceLocation location);
int st_lex(ST_STYPE *value, Span *span, Parser *parser);
// Makes `current` the next token.
void nesting_advance(Parser *parser);

// recovery.c
typedef enum Recovery {
    RECOVER_STATEMENT, // past its semicolon
    RECOVER_HEADING,   // past THEN, DO or OF
    RECOVER_VARIABLE,
    RECOVER_TYPE,
    RECOVER_FILE // to the next declaration at the top level
} Recovery;

#define parser_fail(parser, ...)                                                                   \
    report_error((parser)->reader->diagnostics, CODE_SYNTAX, __VA_ARGS__)
// An error for a form that other compilers accept.
void parser_refuse(Parser *parser, Span span, const char *form, const char *advice);
void parser_report_unexpected(Parser *parser, const char *const *expected, size_t count);
// Skips tokens after a syntax error. False if the rest of the text has to be given up.
bool parser_recover(Parser *parser, Recovery how, bool has_lookahead);

// comments.c
void comments_add_line(Parser *parser);
void comments_add_bracketed(Parser *parser);
// Makes a comment of some text of the token that was just scanned.
void comments_add_text(Parser *parser, const char *text, const char *end);
// Moves the comments of a block's heading in SCL, which follow this token, into `comments`.
void comments_take_heading(Parser *parser, uint32_t token, Comments *comments);
// Moves the comments in front of a token into `comments`, to stand above something.
void comments_take_before(Parser *parser, uint32_t token, Comments *comments);
// Moves those up to a token, and those that end its line, into `comments`, to trail something.
void comments_take_after(Parser *parser, uint32_t token, Comments *comments);
// Moves the comments in front of a token into a body, with their flags as they are. With
// `with_trailing`, also those that end its line.
void comments_take_into_body(Parser *parser, uint32_t token, bool with_trailing, TextBody *body);

// value_comments.c
// For VariableSyntax.value_comments. It takes none of the comments, and `value` may be NULL.
const Map *tie_comments_to_value(Parser *parser, const Expression *value, uint32_t end_token);

// build_code.c
Expression *parser_node(Parser *parser, ExpressionKind kind, SourceLocation location,
                        const Name *name, Expression *left, Expression *right);
Expression *parser_unary(Parser *parser, Op op, SourceLocation location, Expression *operand);
Expression *parser_binary(Parser *parser, Op op, SourceLocation location, Expression *left,
                          Expression *right);
Statement *parser_statement(Parser *parser, StatementKind kind, Span span, Expression *target,
                            Expression *value);
Arm *parser_arm(Parser *parser, Span heading, Expression *test, Statements body);
void parser_add_to_arm(Parser *parser, Arm *arm, Statement *statement);
void parser_add_statement(Parser *parser, TextBody *body, Statement *statement, Span span);
// Whether the body has a statement, an instruction or a step yet.
bool parser_has_code(const PouSyntax *pou);

// build_data.c
TypeSyntax *parser_sized_type(Parser *parser, Span span, const Name *name, Expression *size);
// A name with a list in brackets: the length of a string, or arguments for FB_init.
TypeSyntax *parser_type_with_list(Parser *parser, Span span, const Name *name, Expression *list);
// A list of one argument without a name.
Expressions parser_lone_input(Parser *parser, Span span, Expression *value);
TypeSyntax *parser_derived_type(Parser *parser, TypeSyntaxKind kind, Span span, TypeSyntax *base);
TypeSyntax *parser_enumeration(Parser *parser, Span span, VariableSyntaxes members,
                               const Name *base);
TypeSyntax *parser_structure(Parser *parser, TypeSyntaxKind kind, Span span,
                             VariableSyntaxes members);
// The start of a declaration, with the comments above it.
VariableSyntax parser_named(Parser *parser, Span span, const Name *name);
VariableSyntax parser_enumerator(Parser *parser, Span span, const Name *name, Expression *value);
void parser_declare_type(Parser *parser, Span span, VariableSyntax named, const Name *base,
                         TypeSyntax *type, Expression *initial);
void parser_declare_variables(Parser *parser, VariableSyntaxes *variables, VariableSyntaxes names,
                              Span span, VariableSyntax shared);
VariableSyntaxes parser_section(Section section, uint32_t flags, VariableSyntaxes variables);
uint32_t parser_access_flag(PouFlag modifier);

// build_units.c
void parser_open_pou(Parser *parser, PouKind kind, const Name *name, SourceLocation location,
                     Span heading);
void parser_close_pou(Parser *parser, Span end);
void parser_reopen_unit(Parser *parser);
TextBody *parser_own_body(Parser *parser);
void parser_add_variables(Parser *parser, VariableSyntaxes variables, Span span);
void parser_add_generics(Parser *parser, VariableSyntaxes constants, Span span);
// What follows EXTENDS, or NULL, and what follows IMPLEMENTS.
void parser_set_ancestors(Parser *parser, const TypeSyntax *base, NameList interfaces);
void parser_declare_globals(Parser *parser, VariableSyntaxes variables, Span span);
void parser_enter_namespace(Parser *parser, const Name *name);
void parser_leave_namespace(Parser *parser);
void parser_use_namespaces(Parser *parser, NameList names);
void parser_open_configuration(Parser *parser, const Name *name, Span heading);
void parser_open_resource(Parser *parser, const Name *name, const Name *processor, Span heading);
void parser_declare_task(Parser *parser, const Name *name, SourceLocation location,
                         Expression *settings);
void parser_declare_program(Parser *parser, Span span, ProgramSyntax program);
void parser_declare_path(Parser *parser, PathSyntax path);
void parser_end_file(Parser *parser);

// build_scl.c
void scl_declare_data_block(Parser *parser, Span span, VariableSyntax named, TypeSyntax *type,
                            Statements start_values);
// Declares the STRUCT that an array is of as a type, which the standard wants, and returns its
// name.
TypeSyntax *scl_name_structure(Parser *parser, Span span, TypeSyntax *structure);
// The type of a constant in CONST, which may name those before it.
TypeSyntax *scl_type_of_constant(Parser *parser, VariableSyntaxes earlier, const Expression *value);
// `target + operand` for `target += operand`.
Expression *scl_compound_value(Parser *parser, const Name *sign, SourceLocation location,
                               const Expression *target, Expression *operand);
// Whether the result of a function says that it has none.
bool scl_is_void(const Parser *parser, const TypeSyntax *result);

// build_il.c
// Starts an IL body, to which the instructions that follow are added.
BodySyntax il_open(Parser *parser);
// Gives it the comments in front of the token that ends it.
void il_close(Parser *parser, uint32_t token);
// An instruction of the operator or function that `callee` names.
IlInstruction il_instruction(Expression *callee, Expression *operands);
IlInstruction il_formal_call(Parser *parser, Expression *callee, Expression *arguments);
void il_add(Parser *parser, IlInstruction instruction, Span span);
// Ends the instructions that give an argument, and returns what stands for their result.
Expression *il_close_list(Parser *parser, Span span);

// build_chart.c
// Lists of NAME expressions.
typedef struct TextEnds {
    const Expression *sources, *targets;
} TextEnds;

void text_chart_open_step(Parser *parser, Span heading, const Name *name, SourceLocation location,
                          bool is_initial);
void text_chart_associate(Parser *parser, Span span, Expression *call);
void text_chart_close_step(Parser *parser, Span end);
void text_chart_add_transition(Parser *parser, Span span, const Name *name,
                               const Expression *settings, TextEnds ends,
                               ConditionSyntax condition);
// Finishes the chart that is the body of the POU being closed.
void text_chart_close(Parser *parser, Span end);

// build_adapter.c
void adapter_open(Parser *parser, const Name *name, SourceLocation location, Span heading);
void adapter_close(Parser *parser, Span end);
void adapter_add_signal(Parser *parser, Span span, const Name *direction, SignalSyntax signal,
                        const Expression *priority);
void adapter_open_protocol(Parser *parser, Span heading);
void adapter_add_move(Parser *parser, Span span, MoveSyntax move);
void adapter_open_operation(Parser *parser, Span heading, Expression *trigger,
                            const Expression *raises);
void adapter_add_instance(Parser *parser, const Name *name, SourceLocation location,
                          const Expression *path);
void adapter_close_operation(Parser *parser, TextBody *body, TextBody *exception_part, Span end);

#endif
