// The vocabulary of the IR's text form.
#include "ir/text_form.h"

const char *const ir_text_quad_flags[] = {"named", "super",   "explicit", "elsif",
                                          "typed", "implied", "written",  NULL};
const char *const ir_text_comment_flags[] = {"pragma", "trailing", "spaced", "heading",
                                             "inner",  "inline",   NULL};
// The first ten flags are written in the declarations, as ST's own qualifiers.
const char *const ir_text_variable_flags[] = {
    "",          "",         "", "",         "", "", "",       "",        "",         "",
    "generated", "inferred", "", "volatile", "", "", "hidden", "literal", "register", NULL};
const char *const ir_text_hints[HINT_COUNT + 1] = {
    [HINT_NONE] = "",         [HINT_JOIN] = "join",   [HINT_ELSE] = "else", [HINT_WHILE] = "while",
    [HINT_REPEAT] = "repeat", [HINT_UNTIL] = "until", [HINT_FOR] = "for",   [HINT_STEP] = "step"};
const char *const ir_text_provenances[PROVENANCE_COUNT + 1] = {[PROVENANCE_USER] = "",
                                                               [PROVENANCE_STANDARD] = "",
                                                               [PROVENANCE_SUPPLIED] = "supplied",
                                                               [PROVENANCE_OPAQUE] = "opaque",
                                                               [PROVENANCE_INFERRED] = "inferred"};
const char *const ir_text_member_kinds[POU_KIND_COUNT + 1] = {
    [POU_FUNCTION] = "",     [POU_BLOCK] = "",     [POU_PROGRAM] = "",
    [POU_CLASS] = "",        [POU_INTERFACE] = "", [POU_METHOD] = "method",
    [POU_ACTION] = "action", [POU_GETTER] = "get", [POU_SETTER] = "set"};
const char *const ir_text_step_times[STEP_TIME_COUNT + 1] = {
    [STEP_DELAY] = "delay", [STEP_MINIMUM] = "minimum", [STEP_MAXIMUM] = "maximum"};
const char *const ir_text_chart_controls[CHART_CONTROL_COUNT + 1] = {
    [CHART_INIT] = "init", [CHART_RESET] = "reset", [CHART_PAUSE] = "pause"};

static const Type *type_by_signature(const Body *body, const Quad *quad) {
    char result = operations[quad->op].signature[0];
    if (result == 'B')
        return type_basic(TYPE_BOOL);
    if (result == 'i')
        return type_basic(TYPE_INT);
    if (result != 'T')
        return type_basic(TYPE_VOID);
    uint32_t index = 0;
    for (Operands each = operands_of(body, quad); each.value; operands_next(&each))
        if (operation_operand_letter(quad->op, index++) == 'T')
            return body_quad(body, each.value)->type;
    return NULL;
}

const Type *ir_text_usual_type(const Pou *pou, const Body *body, const Quad *quad) {
    const Type *first = body_quad(body, quad->a)->type;
    switch (quad->op) {
    case OP_VARIABLE:
    case OP_MEMBER:
        return type_resolve(quad->variable->type);
    case OP_THIS:
        return pou_unit(pou)->type;
    case OP_INDEX:
    case OP_DEREFERENCE:
        return first->kind == TYPE_ARRAY || first->kind == TYPE_POINTER ? type_resolve(first->base)
                                                                        : NULL;
    case OP_PART:
        return type_basic(TYPE_BOOL);
    case OP_LOAD:
        return first;
    case OP_CALL:
        return quad->callee->result && quad->callee->kind != POU_SETTER
                   ? type_resolve(quad->callee->result->type)
                   : type_basic(TYPE_VOID);
    default:
        return type_by_signature(body, quad);
    }
}
