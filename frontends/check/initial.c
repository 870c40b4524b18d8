// Lowers initial values: constants, and the lists that fill arrays and structures.
#include "frontends/check/internal.h"

#include "ir/layout.h"
#include "support/limits.h"

static Initial *new_initial(Lowering *lowering, InitialKind kind) {
    Initial *initial = NEW(&lowering->project->arena, Initial);
    initial->kind = kind;
    return initial;
}

const Initial *initial_as_written(Lowering *lowering, const Expression *expression) {
    Initial *initial = new_initial(lowering, INITIAL_CONSTANT);
    initial->constant =
        (Constant){.spelling = spell_for_output(lowering, expression), .is_unknown = true};
    return initial;
}

// False if the value has to be a constant.
static bool leave_to_compute(const Lowering *lowering) {
    if (lowering->is_computed)
        *lowering->is_computed = true;
    return lowering->is_computed;
}

typedef struct ArrayFiller {
    Lowering *lowering;
    Initial *initial;
    const Type *element; // below all dimensions
    uint64_t filled, room;
    bool has_unknown_count;
    bool is_cut; // a repeated list was not filled in to its end
} ArrayFiller;

static void fill(ArrayFiller *filler, const Expression *list);

// 3(0) has the form of a call, as has a constant's conversion such as INT_TO_REAL(3).
bool is_repetition(Lowering *lowering, const Expression *item) {
    if (item->kind != EXPRESSION_CALL)
        return false;
    const Expression *count = item->left;
    if (count->kind == EXPRESSION_LITERAL || find_listed_global(lowering, count))
        return true;
    if (count->kind == EXPRESSION_NAME && lowering_find_variable(lowering, count->name))
        return true;
    // What nothing declares is taken for a library's constant, as constants are the rule here.
    const Name *name = dotted_name(lowering, count);
    return name && lowering->array_depth && !find_standard_function(lowering->checker, name) &&
           !lowering_find_pou(lowering, name);
}

static void add_part(ArrayFiller *filler, const Expression *value, uint32_t repeat) {
    Lowering *lowering = filler->lowering;
    const Initial *initial = value ? lower_initial(lowering, value, filler->element) : NULL;
    if (repeat)
        PUSH(&lowering->project->arena, filler->initial->parts,
             (InitialPart){.value = initial, .repeat = repeat});
    filler->filled += repeat;
}

static bool is_row(const ArrayFiller *filler, const Expression *value) {
    return value && value->kind == EXPRESSION_ARRAY &&
           type_resolve(filler->element)->kind != TYPE_ARRAY;
}

static void fill_repeated(ArrayFiller *filler, const Expression *item) {
    Constant count = {0};
    const Expression *values = item->right;
    if (!lower_constant(filler->lowering, item->left, type_basic(TYPE_UDINT), &count))
        return;
    filler->has_unknown_count |= count.is_unknown;
    if (!values || (!values->next && !is_row(filler, values->left) &&
                    !(values->left && is_repetition(filler->lowering, values->left)))) {
        add_part(filler, values ? values->left : NULL, (uint32_t)count.value.bits);
        return;
    }
    for (uint64_t before = UINT64_MAX;
         count.value.bits-- && filler->filled != before && filler->filled <= filler->room;) {
        before = filler->filled;
        fill(filler, values);
        filler->is_cut |= filler->filled > filler->room;
    }
}

static void fill(ArrayFiller *filler, const Expression *list) {
    for (; list; list = list->next) {
        const Expression *item = list->kind == EXPRESSION_INPUT ? list->left : list;
        if (item && is_repetition(filler->lowering, item))
            fill_repeated(filler, item);
        else if (is_row(filler, item))
            fill(filler, item->right);
        else
            add_part(filler, item, 1);
    }
}

// CoDeSys 2 fills an array of arrays from one flat list.
static bool lists_inner_arrays(const Expression *expression) {
    const Expression *first = expression->kind == EXPRESSION_ARRAY ? expression->right : expression;
    while (first && first->kind == EXPRESSION_CALL)
        first = first->right ? first->right->left : NULL;
    return !first || first->kind == EXPRESSION_ARRAY;
}

static const Initial *regroup(Lowering *lowering, const Initial *flat, uint64_t row_length) {
    Initial *rows = new_initial(lowering, INITIAL_ARRAY);
    Initial *row = NULL;
    uint64_t room = 0;
    EACH (part, flat->parts) {
        for (uint64_t left = part->repeat, taken; left; left -= taken, room -= taken) {
            if (!room) {
                row = new_initial(lowering, INITIAL_ARRAY);
                PUSH(&lowering->project->arena, rows->parts,
                     (InitialPart){.value = row, .repeat = 1});
                room = row_length;
            }
            taken = left < room ? left : room;
            PUSH(&lowering->project->arena, row->parts,
                 (InitialPart){.value = part->value, .repeat = (uint32_t)taken});
        }
    }
    return rows;
}

static const Initial *lower_array(Lowering *lowering, const Expression *expression,
                                  const Type *type) {
    ArrayFiller filler = {.lowering = lowering, .initial = new_initial(lowering, INITIAL_ARRAY)};
    filler.element = array_element_type(type);
    uint64_t room = array_element_count(type);
    uint64_t row_length = 0;
    const Type *inner = type_resolve(filler.element);
    if (inner->kind == TYPE_ARRAY && !lists_inner_arrays(expression)) {
        filler.element = array_element_type(inner);
        row_length = array_element_count(inner);
        room *= row_length;
    }
    Expression alone = *expression;
    alone.next = NULL;
    filler.room = room < LIMIT_LISTED_ELEMENTS ? room : LIMIT_LISTED_ELEMENTS;
    lowering->array_depth++;
    fill(&filler, expression->kind == EXPRESSION_ARRAY ? expression->right : &alone);
    lowering->array_depth--;
    if (filler.has_unknown_count || type_has_unknown_bounds(type))
        return initial_as_written(lowering, expression);
    if ((filler.is_cut || (row_length && filler.filled > filler.room)) && room > filler.room) {
        lowering_fail(lowering, CODE_LIMIT, expression->location,
                      "this lists more than the limit of %d initial values", LIMIT_LISTED_ELEMENTS);
        return NULL;
    }
    if (filler.filled <= room)
        return row_length ? regroup(lowering, filler.initial, row_length) : filler.initial;
    lowering_fail(lowering, CODE_OUT_OF_RANGE, expression->location,
                  "%llu initial values are too many for %s", (unsigned long long)filler.filled,
                  describe_type(lowering, type));
    return NULL;
}

static Variable *initialised_member(Lowering *lowering, const Type *type, const Expression *item) {
    Variable *member = type_member(type, item->name);
    if (!member && type->pou && pou_find_setter(type->pou, item->name) &&
        leave_to_compute(lowering))
        return NULL;
    if (!member && type->kind == TYPE_STRUCTURE)
        member = lowering_find_member(lowering, type, item->name);
    if (!member && type->kind == TYPE_INSTANCE)
        return lower_pin(lowering, type->pou, item->name, SECTION_INPUT, item->location);
    if (!member)
        lowering_fail(lowering, CODE_UNKNOWN_MEMBER, item->location, "%s has no member '%s'",
                      describe_type(lowering, type), item->name->text);
    return member;
}

// SCL may give the values of a structure, or of a block that it defines, by their position.
static Variable *member_at(Lowering *lowering, const Type *type, uint32_t position,
                           const Expression *item) {
    const Scope *scope = type->pou ? &type->pou->scope : &type->members;
    if (type->pou && type->pou->provenance != PROVENANCE_USER) {
        report_assumption(lowering->diagnostics, CODE_UNSUPPORTED, item->location,
                          "this start value is left out, as the input does not tell which variable "
                          "of %s stands here",
                          type->pou->name->text);
        return NULL;
    }
    if (position < scope->variables.count)
        return scope->variables.items[position];
    lowering_fail(lowering, CODE_OUT_OF_RANGE, item->location, "%s has only %u members",
                  describe_type(lowering, type), scope->variables.count);
    return NULL;
}

// SCL's (), which leaves a value as its type has it.
static bool is_left_open(const Expression *value) {
    return value && value->kind == EXPRESSION_STRUCTURE && !value->right;
}

static const Initial *lower_structure(Lowering *lowering, const Expression *expression,
                                      const Type *type) {
    Initial *initial = new_initial(lowering, INITIAL_STRUCTURE);
    Map given = {0};
    uint32_t position = 0;
    for (const Expression *item = expression->right; item; item = item->next, position++) {
        if (is_left_open(item->left))
            continue;
        Variable *member = item->name ? initialised_member(lowering, type, item)
                                      : member_at(lowering, type, position, item);
        if (!member || !item->left)
            continue;
        if (map_slot(lowering->scratch, &given, member->id)->number++)
            lowering_fail(lowering, CODE_DUPLICATE, item->location, "'%s' is given twice",
                          member->name->text);
        resolve_variable(lowering->checker, member);
        infer_nothing(lowering->checker, member);
        const Initial *value = lower_initial(lowering, item->left, member->type);
        if (value)
            PUSH(&lowering->project->arena, initial->parts,
                 (InitialPart){.value = value, .member = member});
    }
    return initial->parts.count || expression->right->name ? initial : NULL;
}

// REF(x), ADR(x), or for a reference or an interface x alone.
static Variable *address_target(Lowering *lowering, const Expression *expression,
                                const Type *type) {
    bool is_taken =
        expression->kind == EXPRESSION_CALL && expression->right && !expression->right->next &&
        expression->right->left &&
        (name_is(expression->left->name, "REF") || name_is(expression->left->name, "ADR"));
    if (is_taken)
        expression = expression->right->left;
    Variable *target = find_named_variable(lowering, expression);
    if (target && target->section == SECTION_EXTERNAL)
        target = target->storage;
    if (!target || target->section == SECTION_IN_OUT || type_is_reference(target->type))
        return NULL;
    bool stands_for_address = type->style == POINTER_REFERENCE ||
                              (type->style == POINTER_INTERFACE && type_resolve(target->type)->pou);
    return is_taken || stands_for_address ? target : NULL;
}

// A constant array or structure may be given by its name.
static const Initial *copy_of_constant(Lowering *lowering, const Expression *expression,
                                       const Type *type) {
    const Variable *other = find_named_variable(lowering, expression);
    if (other && (other->flags & VARIABLE_CONSTANT) && type_same(other->type, type))
        return variable_storage(other)->initial;
    // A part of a constant, or a library's, is copied when the program starts.
    if (expression->kind != EXPRESSION_ARRAY && expression->kind != EXPRESSION_STRUCTURE &&
        expression->kind != EXPRESSION_LITERAL && leave_to_compute(lowering))
        return NULL;
    if (expression->kind != EXPRESSION_ERROR)
        lowering_fail(lowering, CODE_TYPE_CLASH, expression_start(expression),
                      "'%s' cannot be the initial value of %s",
                      describe_expression(lowering, expression), describe_type(lowering, type));
    return NULL;
}

// The type is from a library that plcc lacks, so the value is passed on as it was written. Only
// what a call starts afresh has to be followed.
static const Initial *lower_opaque_value(Lowering *lowering, const Expression *expression) {
    const Pou *pou = lowering->pou;
    if (pou && (pou->owner || pou->kind == POU_FUNCTION) && expression->kind != EXPRESSION_ARRAY &&
        must_be_computed(lowering, expression) && leave_to_compute(lowering))
        return NULL;
    Initial *written = new_initial(lowering, INITIAL_CONSTANT);
    written->constant.spelling = spell_for_output(lowering, expression);
    return written;
}

// A value that is no list of the type's members or elements.
static const Initial *lower_single_value(Lowering *lowering, const Expression *expression,
                                         const Type *type) {
    const Type *resolved = type_resolve(type);
    if (type_is_generic(resolved))
        return lower_opaque_value(lowering, expression);
    Variable *target =
        resolved->kind == TYPE_POINTER ? address_target(lowering, expression, resolved) : NULL;
    // What a reference is bound to is a variable, even if only a library declares it.
    bool is_bound = type_is_reference(resolved) && expression->kind != EXPRESSION_LITERAL &&
                    !name_is(expression->name, "NULL");
    if (!target && (is_bound || must_be_computed(lowering, expression)) &&
        leave_to_compute(lowering))
        return NULL;
    if (resolved->kind == TYPE_ARRAY && !dotted_name(lowering, expression))
        return lower_array(lowering, expression, resolved);
    if (resolved->class == CLASS_AGGREGATE || expression->kind == EXPRESSION_ARRAY ||
        expression->kind == EXPRESSION_STRUCTURE)
        return copy_of_constant(lowering, expression, type);
    Initial *initial = new_initial(lowering, target ? INITIAL_ADDRESS : INITIAL_CONSTANT);
    initial->target = target;
    return target || lower_constant(lowering, expression, type, &initial->constant) ? initial
                                                                                    : NULL;
}

static const Initial *lower_by_kind(Lowering *lowering, const Expression *expression,
                                    const Type *type) {
    const Type *resolved = type_resolve(type);
    if (resolved->kind == TYPE_ERROR || is_left_open(expression))
        return NULL;
    bool is_compound = resolved->kind == TYPE_STRUCTURE || resolved->kind == TYPE_INSTANCE;
    const Expression *first = expression->kind == EXPRESSION_STRUCTURE ? expression->right : NULL;
    if (first && !is_compound && !first->name && !first->next && first->left)
        return lower_initial(lowering, first->left, type); // only brackets around a value
    if (expression->kind == EXPRESSION_STRUCTURE && is_compound)
        return lower_structure(lowering, expression, resolved);
    if (expression->kind == EXPRESSION_ARRAY && resolved->kind == TYPE_ARRAY)
        return lower_array(lowering, expression, resolved);
    return lower_single_value(lowering, expression, type);
}

const Initial *lower_initial(Lowering *lowering, const Expression *expression, const Type *type) {
    const Initial *initial = lower_by_kind(lowering, expression, type);
    const Comments *comments =
        lowering->value_comments ? map_get(lowering->value_comments, expression) : NULL;
    if (!initial || !comments)
        return initial;
    // A list that is only named here, as a constant is, has its own brackets elsewhere.
    bool is_list = expression->kind == EXPRESSION_ARRAY || expression->kind == EXPRESSION_STRUCTURE;
    if (initial->parts.count && !is_list)
        return initial;
    Initial *commented = arena_copy(&lowering->project->arena, initial, sizeof(Initial));
    commented->comments = comments;
    return commented;
}

const Initial *lower_start_value(Lowering *lowering, const Expression *expression, const Type *type,
                                 bool *is_computed) {
    lowering->is_computed = is_computed;
    const Initial *initial = lower_initial(lowering, expression, type);
    lowering->is_computed = NULL;
    return *is_computed ? NULL : initial;
}
