// Lowers the syntax of types.
#include "frontends/check/internal.h"

#include "frontends/check/vendor.h"
#include "support/limits.h"

static const Type *fail_type(void) {
    return type_basic(TYPE_ERROR);
}

const Expression *construction_arguments(const TypeSyntax *type) {
    while (type && type->kind == TYPE_SYNTAX_ARRAY)
        type = type->base;
    return type && type->kind == TYPE_SYNTAX_NAMED ? type->list : NULL;
}

static void refuse_arguments(Lowering *lowering, const TypeSyntax *syntax) {
    if (construction_arguments(syntax))
        lowering_fail(lowering, CODE_MISPLACED, syntax->location,
                      "only the declaration of a variable can give arguments to FB_init");
}

static const Type *lower_named(Lowering *lowering, const TypeSyntax *syntax) {
    if (!syntax->name)
        return fail_type();
    if (syntax->generic_values) {
        const Pou *copy = instantiate_generic(lowering, syntax->name, syntax->generic_values);
        return copy ? copy->type : fail_type();
    }
    const Type *type = lowering_find_type(lowering, syntax->name);
    if (!type && lowering->reader->lost_declarations)
        return fail_type();
    if (!type)
        return infer_pou(lowering, NULL, POU_BLOCK, syntax->name, syntax->location)->type;
    if (type->kind == TYPE_INSTANCE && type->pou->kind == POU_FUNCTION) {
        lowering_fail(lowering, CODE_TYPE_CLASH, syntax->location, "'%s' is a function, not a type",
                      syntax->name->text);
        return fail_type();
    }
    if (type->class == CLASS_STRING && type == type_basic(type->kind))
        return type_plain_string(&lowering->project->arena, type->kind,
                                 semantics_string_length(&lowering->project->semantics));
    bool is_interface = type->kind == TYPE_INSTANCE && type->pou->kind == POU_INTERFACE;
    return is_interface ? type_pointer(&lowering->project->arena, type, POINTER_INTERFACE) : type;
}

// CODESYS allows STRING(0), for a text that is always empty.
static const Type *lower_empty_string(Lowering *lowering, TypeKind kind, SourceLocation location) {
    report_assumption(lowering->diagnostics, CODE_OUT_OF_RANGE, location,
                      "plcc has no string of length 0, so this one gets room for one character");
    return type_string(&lowering->project->arena, kind, (Constant){.value.integer = 1});
}

static const Type *lower_string(Lowering *lowering, const TypeSyntax *syntax) {
    const Type *base = type_elementary_named(syntax->name->text, syntax->name->length);
    Constant length = {0};
    if (!base || base->class != CLASS_STRING)
        lowering_fail(lowering, CODE_TYPE_CLASH, syntax->location,
                      "only STRING and WSTRING take a length, and '%s' is neither",
                      syntax->name->text);
    else if (!lower_constant(lowering, syntax->list, type_basic(TYPE_LINT), &length))
        return fail_type();
    else if (length.is_unknown)
        return type_string(&lowering->project->arena, base->kind,
                           (Constant){{.integer = DEFAULT_STRING_LENGTH}, length.spelling, true});
    else if (!length.value.integer && lowering->context->is_export)
        return lower_empty_string(lowering, base->kind, syntax->list->location);
    else if (length.value.integer < 1)
        lowering_fail(lowering, CODE_OUT_OF_RANGE, syntax->list->location,
                      "a string's length must be at least 1");
    else if (length.value.integer > LIMIT_STRING_LENGTH)
        lowering_fail(lowering, CODE_LIMIT, syntax->list->location,
                      "this is longer than the limit of %d characters for a string",
                      LIMIT_STRING_LENGTH);
    else
        return type_string(&lowering->project->arena, base->kind, length);
    return fail_type();
}

static const Type *lower_whole_base(Lowering *lowering, const TypeSyntax *syntax,
                                    const char *what) {
    const Type *base = lower_named(lowering, syntax);
    if (type_resolve(base)->kind == TYPE_ERROR || type_is(base, CLASS_WHOLE))
        return base;
    lowering_fail(lowering, CODE_TYPE_CLASH, syntax->location, "%s needs an integer type, not %s",
                  what, describe_type(lowering, base));
    return fail_type();
}

static const Type *lower_subrange(Lowering *lowering, const TypeSyntax *syntax) {
    const Type *base = lower_whole_base(lowering, syntax, "a subrange");
    Range *range = NEW(&lowering->project->arena, Range);
    if (!lower_range(lowering, syntax->list, base, range))
        return fail_type();
    Type *type = type_new(&lowering->project->arena, TYPE_ALIAS, base);
    type->range = range;
    return type;
}

static const Type *lower_array(Lowering *lowering, const TypeSyntax *syntax) {
    Type *first = NULL;
    Type *last = NULL;
    uint64_t count = 1;
    uint32_t dimensions = 0;
    for (const Expression *dimension = syntax->list; dimension; dimension = dimension->next) {
        Type *row = type_new(&lowering->project->arena, TYPE_ARRAY, NULL);
        Range *range = dimension->left ? NEW(&lowering->project->arena, Range) : NULL;
        if (range && !lower_range(lowering, dimension, type_basic(TYPE_LINT), range))
            return fail_type();
        row->range = range;
        row->is_row = last != NULL;
        if (last)
            last->base = row;
        first = first ? first : row;
        last = row;
        if ((range && type_array_length(row) - 1 >= LIMIT_ARRAY_ELEMENTS) ||
            ++dimensions > LIMIT_NESTING ||
            (count *= range ? type_array_length(row) : 1) > LIMIT_ARRAY_ELEMENTS) {
            lowering_fail(lowering, CODE_LIMIT, syntax->location,
                          "this is larger than the limit of %d elements for an array",
                          LIMIT_ARRAY_ELEMENTS);
            return fail_type();
        }
    }
    const Type *element = lower_type(lowering, syntax->base);
    if (!last || type_resolve(element)->kind == TYPE_ERROR)
        return fail_type();
    last->base = element;
    return first;
}

static const Type *lower_enumeration(Lowering *lowering, const TypeSyntax *syntax) {
    Checker *checker = lowering->checker;
    Arena *arena = &lowering->project->arena;
    const Type *base = syntax->name ? lower_whole_base(lowering, syntax, "an enumeration") : NULL;
    if (base && type_resolve(base)->kind == TYPE_ERROR)
        return base;
    Type *type = type_new(arena, TYPE_ENUMERATION, base);
    Map seen = {0};
    Scalar next = {0};
    EACH (member, syntax->members) {
        Enumerator enumerator = {
            member->name, {.value = next}, member->initial != NULL, member->comments};
        // One that follows an unknown value is unknown too.
        enumerator.value.is_unknown =
            type->enumerators.count && LAST(type->enumerators).value.is_unknown;
        if (member->initial)
            lower_constant(lowering, member->initial, number_type(type), &enumerator.value);
        if (map_slot(lowering->scratch, &seen, (uintptr_t)member->name->key)->number++)
            lowering_fail(lowering, CODE_DUPLICATE, member->location,
                          "the value '%s' is declared twice", member->name->text);
        PUSH(arena, type->enumerators, enumerator);
        if (!map_get(&checker->enumerations, member->name->key))
            map_put(&checker->arena, &checker->enumerations, member->name->key, type);
        next = type_wrap(type, (Scalar){.bits = enumerator.value.value.bits + 1});
    }
    type_index_enumerators(arena, type);
    return type;
}

// Members are resolved later, so that a structure can point to itself.
static const Type *lower_structure(Lowering *lowering, const TypeSyntax *syntax) {
    Type *type = type_new(&lowering->project->arena, TYPE_STRUCTURE, NULL);
    type->is_union = syntax->kind == TYPE_SYNTAX_UNION;
    type->has_errors = lowering->reader->lost_declarations;
    const Type *base = syntax->name ? type_resolve(lower_named(lowering, syntax)) : NULL;
    if (base && (base->kind == TYPE_STRUCTURE || (base->pou && pou_is_opaque(base->pou))))
        type->base = base;
    else if (base && base->kind != TYPE_ERROR)
        lowering_fail(lowering, CODE_TYPE_CLASH, syntax->location,
                      "a structure can extend only a structure, not %s",
                      describe_type(lowering, base));
    EACH (member, syntax->members) {
        Variable *variable = declare_variable(lowering, &type->members, member);
        if (variable) {
            variable->section = SECTION_MEMBER;
            variable->owner = NULL;
        }
    }
    return type;
}

static const Type *lower_pointer(Lowering *lowering, const TypeSyntax *syntax) {
    const Type *target = lower_type(lowering, syntax->base);
    refuse_arguments(lowering, syntax->base);
    return type_resolve(target)->kind == TYPE_ERROR
               ? target
               : type_pointer(&lowering->project->arena, target, syntax->style);
}

const Type *lower_type(Lowering *lowering, const TypeSyntax *syntax) {
    static const Type *(*const lowerers[])(Lowering *, const TypeSyntax *) = {
        [TYPE_SYNTAX_NAMED] = lower_named,       [TYPE_SYNTAX_STRING] = lower_string,
        [TYPE_SYNTAX_SUBRANGE] = lower_subrange, [TYPE_SYNTAX_ENUMERATION] = lower_enumeration,
        [TYPE_SYNTAX_ARRAY] = lower_array,       [TYPE_SYNTAX_STRUCTURE] = lower_structure,
        [TYPE_SYNTAX_UNION] = lower_structure,   [TYPE_SYNTAX_POINTER] = lower_pointer};
    if (!syntax || !checker_descend(lowering->checker, syntax->location))
        return fail_type();
    const Type *type = lowerers[syntax->kind](lowering, syntax);
    lowering->checker->depth--;
    return type;
}

static Type *define(Lowering *lowering, const TypeDeclaration *declaration) {
    const VariableSyntax *definition = &declaration->definition;
    const Type *defined = lower_type(lowering, definition->type);
    refuse_arguments(lowering, definition->type);
    bool is_fresh = defined->kind != TYPE_ERROR && definition->type->kind != TYPE_SYNTAX_NAMED &&
                    !defined->name;
    Type *type =
        is_fresh ? (Type *)defined : type_new(&lowering->project->arena, TYPE_ALIAS, defined);
    type->name = reader_qualify(lowering->reader, &declaration->context, definition->name);
    type->comments = definition->comments;
    type->location = definition->location;
    type->has_errors |= type_resolve(type)->kind == TYPE_ERROR;
    type->is_predefined = declaration->is_predefined;
    if (type->is_predefined)
        return type;
    project_add_type(lowering->project, type);
    vendor_note_type(lowering->checker, type);
    return type;
}

// The default is spelled out where it is not the first value, so it holds on any runtime.
static const Initial *start_at_zero(Project *project, const Type *type) {
    EACH (enumerator, type->enumerators) {
        if (enumerator->value.is_unknown || enumerator->value.value.bits)
            continue;
        if (enumerator == type->enumerators.items)
            return NULL;
        Initial *zero = NEW(&project->arena, Initial);
        zero->kind = INITIAL_CONSTANT;
        return zero;
    }
    return NULL;
}

const Type *declare_type(Checker *checker, TypeDeclaration *declaration) {
    const VariableSyntax *definition = &declaration->definition;
    if (declaration->type)
        return declaration->type;
    if (declaration->is_being_declared) {
        report_error(checker->diagnostics, CODE_RECURSION, definition->location,
                     "the type '%s' is defined in terms of itself", definition->name->text);
        return fail_type();
    }
    Subject subject = checker->diagnostics->subject;
    checker->diagnostics->subject =
        (Subject){.unit = reader_qualify(checker->reader, &declaration->context, definition->name)};
    Lowering lowering = lowering_start(checker, NULL, &declaration->context);
    declaration->is_being_declared = true;
    Type *type = declaration->type = define(&lowering, declaration);
    lowering.value_comments = definition->value_comments;
    if (definition->initial)
        type->initial = lower_initial(&lowering, definition->initial, type);
    else if (checker->project->semantics.enumerations_start_at_zero)
        type->initial = start_at_zero(checker->project, type);
    checker->diagnostics->subject = subject;
    return type;
}
