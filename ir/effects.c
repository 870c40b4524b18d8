// Which quadruples may change what a load reads.
#include "ir/effects.h"

#include "ir/unknown.h"

static bool is_outside(const Variable *variable) {
    return variable->section == SECTION_GLOBAL || variable->section == SECTION_STATIC ||
           variable->address;
}

static bool reaches_outside(const Body *body, Value lvalue) {
    const Quad *root = lvalue_root(body, lvalue);
    if (root->op != OP_VARIABLE)
        return root->op == OP_DEREFERENCE;
    return is_outside(root->variable) && !(root->variable->flags & VARIABLE_CONSTANT);
}

// Whether an argument lets the callee write the caller's lvalue.
static bool is_written_argument(const Body *body, const Quad *argument) {
    return quad_form(body_quad(body, argument->a)) == FORM_LVALUE;
}

// Whether it calls a method or property, so that an override of the callee may run instead.
static bool is_virtual(const Quad *call) {
    return call->callee->owner && call->callee->kind != POU_ACTION;
}

static bool summarise(Pou *pou) {
    const Body *body = &pou->body;
    bool reads = pou->reads_outside;
    bool writes = pou->writes_outside;
    bool anything = pou->writes_anything;
    if (reads && writes && anything)
        return false;
    EACH (quad, body->quads) {
        bool passes_lvalue = quad->op == OP_ARGUMENT && is_written_argument(body, quad);
        if (quad->op == OP_STORE || passes_lvalue || (quad->op == OP_CALL && quad->a))
            writes |= reaches_outside(body, quad->a);
        if (quad->op == OP_CALL) {
            writes |= quad->callee->writes_outside || is_virtual(quad);
            reads |= quad->callee->reads_outside;
            anything |= quad->callee->writes_anything;
        }
        reads |= writes || (quad->op == OP_LOAD && reaches_outside(body, quad->a));
    }
    bool changed = reads != pou->reads_outside || writes != pou->writes_outside ||
                   anything != pou->writes_anything;
    pou->reads_outside = reads;
    pou->writes_outside = writes;
    pou->writes_anything = anything;
    return changed;
}

static bool has_external(const Pou *pou) {
    EACH (variable, pou->scope.variables)
        if ((*variable)->section == SECTION_EXTERNAL)
            return true;
    return false;
}

void project_summarise_effects(Project *project) {
    Arena scratch = {0};
    Pous pous = project_all_pous(&scratch, project);
    // A POU without a body is taken to reach everything, unless it is opaque: a library cannot name
    // the project's globals, except through a VAR_EXTERNAL in its signature.
    EACH (pou, pous) {
        (*pou)->writes_anything = pou_is_opaque(*pou) && has_external(*pou);
        (*pou)->reads_outside = (*pou)->writes_outside =
            !(*pou)->body.blocks.count && (!pou_is_opaque(*pou) || has_external(*pou));
    }
    // Sweeping both ways settles quickly whether callers come before their callees or after.
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < pous.count; i++)
            changed |= summarise(pous.items[i]);
        for (uint32_t i = pous.count; changed && i--;)
            summarise(pous.items[i]);
    }
    arena_free(&scratch);
}

bool call_is_pure(const Body *body, const Quad *call) {
    if (call->a || pou_is_opaque(call->callee) || call->callee->reads_outside)
        return false;
    for (Value link = call->b; link; link = body_quad(body, link)->b)
        if (is_written_argument(body, body_quad(body, link)))
            return false;
    return true;
}

Writes writes_start(Arena *arena, const Body *body) {
    return (Writes){.arena = arena, .body = body};
}

void writes_enter_loop(Writes *writes, Value first) {
    writes->anything = first - 1;
}

static Value later(Value a, Value b) {
    return a > b ? a : b;
}

// An lvalue, as far as it is told apart from others: a variable and the first step into it. So
// `motor.speed` differs from `motor.state`, and `table[1]` from `table[2]`, but `a.b.x` and `a.b.y`
// count as one.
typedef struct Footprint {
    const Variable *variable; // NULL if it is reached through an in-out, a pointer or THIS
    uint32_t part;            // PART_WHOLE, or a number for its member, element or bit
} Footprint;

enum {
    PART_WHOLE, // the whole variable, or an unknown part of it
    PART_FIRST,
    PART_COUNT = 1 << 30
};

static uint32_t part_number(const Body *body, const Quad *step) {
    const Quad *index = body_quad(body, step->b);
    if (step->op == OP_MEMBER && !body_quad(body, step->a)->type->is_union)
        return PART_FIRST + step->variable->id;
    if (step->op == OP_INDEX && index->op == OP_CONSTANT)
        return PART_FIRST + (uint32_t)(index->constant.bits % PART_COUNT);
    return step->op == OP_PART && step->type->kind == TYPE_BOOL
               ? PART_FIRST + (uint32_t)step->constant.bits
               : PART_WHOLE;
}

static Footprint footprint_of(const Body *body, Value lvalue) {
    const Quad *quad = body_quad(body, lvalue);
    const Quad *step = NULL;
    for (; quad->op == OP_MEMBER || quad->op == OP_INDEX || quad->op == OP_PART;
         quad = body_quad(body, quad->a)) {
        if (quad->op == OP_MEMBER &&
            (quad->variable->section == SECTION_IN_OUT || is_outside(quad->variable)))
            return (Footprint){0};
        step = quad;
    }
    if (quad->op != OP_VARIABLE || quad->variable->section == SECTION_IN_OUT)
        return (Footprint){0};
    // A program's own variables are also those of its named instance.
    const Type *type = quad->type;
    if (type->kind == TYPE_INSTANCE && type->pou->instance == quad->variable)
        return (Footprint){0};
    const Variable *variable = variable_storage(quad->variable);
    return (Footprint){variable, step && !variable->address ? part_number(body, step) : PART_WHOLE};
}

static uint64_t footprint_key(Footprint footprint) {
    return (uint64_t)footprint.variable->id << 32 | footprint.part;
}

static void note_lvalue(Writes *writes, Value lvalue, Value value) {
    Footprint footprint = footprint_of(writes->body, lvalue);
    if (!footprint.variable || !variable_is_temporary(footprint.variable))
        writes->declared = value;
    if (!footprint.variable) {
        writes->indirect = value;
        return;
    }
    IdMap *by_variable = footprint.part == PART_WHOLE ? &writes->to_whole : &writes->to_any;
    id_map_slot(writes->arena, by_variable, footprint.variable->id)->number = value;
    if (footprint.part != PART_WHOLE)
        map_slot(writes->arena, &writes->to_part, footprint_key(footprint))->number = value;
    if (footprint.variable->address)
        writes->located[address_group(variable_address_range(footprint.variable))] = value;
}

static bool holds_in_outs(const Pou *pou) {
    for (; pou; pou = pou->base)
        EACH (variable, pou->scope.variables)
            if ((*variable)->section == SECTION_IN_OUT || type_is((*variable)->type, CLASS_POINTER))
                return true;
    return false;
}

static void note_call(Writes *writes, const Quad *call, Value value) {
    const Body *body = writes->body;
    writes->call = value;
    if (call->a && body_quad(body, call->a)->op == OP_THIS)
        writes->anything = value;
    else if (call->a)
        note_lvalue(writes, call->a, value);
    // An instance remembers the in-outs and pointers of earlier calls.
    bool is_indirect =
        (call->a || call->callee->writes_outside) && holds_in_outs(pou_unit(call->callee));
    for (Value link = call->b; link; link = body_quad(body, link)->b) {
        const Quad *argument = body_quad(body, link);
        is_indirect |= type_is(body_quad(body, argument->a)->type, CLASS_POINTER);
        if (is_written_argument(body, argument))
            note_lvalue(writes, argument->a, value);
    }
    if (is_indirect || is_virtual(call) || call->callee->writes_anything)
        writes->indirect = writes->declared = value;
    if (call->callee->writes_outside)
        writes->outside = writes->declared = value;
}

void writes_note_as(Writes *writes, Value value, Value stamp) {
    const Quad *quad = body_quad(writes->body, value);
    if (quad->op == OP_STORE)
        note_lvalue(writes, quad->a, stamp);
    else if (quad->op == OP_CALL)
        note_call(writes, quad, stamp);
}

void writes_note(Writes *writes, Value value) {
    writes_note_as(writes, value, value);
}

static Value latest_within(const Writes *writes, Footprint footprint) {
    Value whole = (Value)id_map_get(&writes->to_whole, footprint.variable->id).number;
    Value any = (Value)id_map_get(&writes->to_any, footprint.variable->id).number;
    if (footprint.part == PART_WHOLE || any <= whole)
        return later(whole, any);
    const MapValue *part = map_find(&writes->to_part, footprint_key(footprint));
    return later(whole, part ? (Value)part->number : NO_VALUE);
}

static Value latest_overlapping(const Writes *writes, const Variable *variable) {
    if (!variable->address)
        return NO_VALUE;
    uint32_t groups = address_groups_overlapping(address_group(variable_address_range(variable)));
    Value latest = NO_VALUE;
    for (unsigned group = 0; group < ADDRESS_GROUP_COUNT; group++)
        if (groups >> group & 1)
            latest = later(latest, writes->located[group]);
    return latest;
}

Value writes_latest(const Writes *writes, Value lvalue) {
    Footprint footprint = footprint_of(writes->body, lvalue);
    const Variable *variable = footprint.variable;
    if (!variable)
        return later(writes->anything, writes->declared);
    if (variable->flags & VARIABLE_VOLATILE)
        return UINT32_MAX;
    if ((variable->flags & VARIABLE_CONSTANT) && !variable_is_pin(variable))
        return NO_VALUE;
    Value latest = later(writes->anything, latest_within(writes, footprint));
    if (!variable_is_temporary(variable))
        latest = later(latest, writes->indirect);
    if (is_outside(variable) || (variable->owner && variable->owner->instance))
        latest = later(latest, writes->outside);
    if (variable_is_elsewhere(variable))
        latest = later(latest, writes->call);
    return later(latest, latest_overlapping(writes, variable));
}
