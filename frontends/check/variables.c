// Declares variables. Their types and initial values are resolved on first need, so that a
// declaration may use a constant or a type that comes later, or in another file.
#include "frontends/check/internal.h"

#include "ir/dialect.h"
#include "support/limits.h"

#include <string.h>

struct PendingVariable {
    Variable *variable;
    const VariableSyntax *syntax;
    Pou *pou; // in whose scope its declaration stands
    const Context *context;
    const Name *unit;
    Variable *first; // the variable that this declaration repeats, if any
    bool is_started, is_done;
};

static PendingVariable *new_pending(Lowering *lowering, const VariableSyntax *syntax) {
    Checker *checker = lowering->checker;
    Variable *variable = project_new_variable(lowering->project, syntax->name,
                                              type_basic(TYPE_ERROR), syntax->section);
    variable->flags = syntax->flags;
    variable->location = syntax->location;
    variable->comments = syntax->comments;
    variable->owner = lowering->pou;
    PendingVariable *pending = NEW(&checker->arena, PendingVariable);
    *pending = (PendingVariable){.variable = variable,
                                 .syntax = syntax,
                                 .pou = lowering->pou,
                                 .context = lowering->context,
                                 .unit = lowering->diagnostics->subject.unit};
    PUSH(&checker->arena, checker->pending, pending);
    id_map_slot(&checker->arena, &checker->pending_by_variable, variable->id)->pointer = pending;
    return pending;
}

static void fail_duplicate(Lowering *lowering, const VariableSyntax *syntax, const Variable *first,
                           const char *how) {
    lowering_fail(lowering, CODE_DUPLICATE, syntax->location, "'%s' is declared twice%s",
                  syntax->name->text, how);
    if (first->location.line)
        report_note(lowering->diagnostics, CODE_DUPLICATE, first->location,
                    "it was first declared here");
}

Variable *declare_variable(Lowering *lowering, Scope *scope, const VariableSyntax *syntax) {
    const Variable *first = scope_find(scope, syntax->name);
    if (first) {
        fail_duplicate(lowering, syntax, first, "");
        return NULL;
    }
    Variable *variable = new_pending(lowering, syntax)->variable;
    scope_add(&lowering->project->arena, scope, variable);
    if (syntax->address)
        assign_address(lowering->checker, variable, syntax->address);
    return variable;
}

static bool same_initial(const Initial *a, const Initial *b, const Type *type) {
    if (!a || !b || a->kind != INITIAL_CONSTANT || type_is(type, CLASS_STRING))
        return !a == !b;
    return a->constant.value.bits == b->constant.value.bits;
}

static void compare_with_first(Lowering *lowering, const PendingVariable *pending) {
    const Variable *again = pending->variable;
    Variable *first = pending->first;
    resolve_variable(lowering->checker, first);
    if (type_resolve(again->type)->kind == TYPE_ERROR ||
        type_resolve(first->type)->kind == TYPE_ERROR)
        return;
    const Name *address = pending->syntax->address;
    if (!type_same(first->type, again->type) ||
        (address && first->address &&
         !address_same(address_parse(&lowering->checker->arena, address->text), first->address)) ||
        (first->initial && again->initial &&
         !same_initial(first->initial, again->initial, first->type)))
        fail_duplicate(lowering, pending->syntax, first, ", and differently");
    first->initial = first->initial ? first->initial : again->initial;
    if (address && !first->address)
        assign_address(lowering->checker, first, address);
}

static void check_declaration(Lowering *lowering, const Variable *variable) {
    const Type *type = type_resolve(variable->type);
    if (variable_has_edge(variable) &&
        (variable->section != SECTION_INPUT || type->kind != TYPE_BOOL))
        lowering_fail(lowering, CODE_MISPLACED, variable->location,
                      "only a BOOL input can have R_EDGE or F_EDGE");
    if (type->kind == TYPE_ARRAY && !type->range && !variable_is_pin(variable))
        lowering_fail(lowering, CODE_MISPLACED, variable->location,
                      "only a pin can be an ARRAY[*]");
    if (type->kind == TYPE_INSTANCE && (type->pou->flags & POU_ABSTRACT) &&
        variable->section != SECTION_IN_OUT)
        lowering_fail(lowering, CODE_TYPE_CLASH, variable->location,
                      "%s is ABSTRACT, so it has no instances", type->pou->name->text);
}

static void link_external(Checker *checker, Variable *external) {
    Lowering lowering = lowering_start(checker, NULL, &(Context){0});
    Variable *global = scope_find(&checker->project->globals, external->name);
    if (!global) {
        global = infer_variable(&lowering, external->name, external->location);
        global->type = external->type;
        global->initial = external->initial;
        if (external->initial)
            global->flags = external->flags & VARIABLE_CONSTANT;
    }
    resolve_variable(checker, global);
    external->storage = global;
    bool is_known = type_resolve(external->type)->kind != TYPE_ERROR &&
                    type_resolve(global->type)->kind != TYPE_ERROR;
    if (is_known && !type_same(external->type, global->type))
        lowering_fail(&lowering, CODE_TYPE_CLASH, external->location,
                      "the global '%s' is %s, not %s", global->name->text,
                      describe_type(&lowering, global->type),
                      describe_type(&lowering, external->type));
}

static const Type *lower_variable_type(Lowering *lowering, const VariableSyntax *syntax) {
    const Type *type = lower_type(lowering, syntax->type);
    bool is_described = type->kind == TYPE_ANY && syntax->section == SECTION_INPUT &&
                        lowering->project->semantics.any_inputs_are_described && lowering->pou &&
                        !pou_is_opaque(lowering->pou);
    return is_described ? any_input_type(lowering, syntax->type->name) : type;
}

static void resolve(Checker *checker, PendingVariable *pending) {
    Variable *variable = pending->variable;
    Lowering lowering = lowering_start(checker, pending->pou, pending->context);
    const VariableSyntax *syntax = pending->syntax;
    variable->type = lower_variable_type(&lowering, syntax);
    check_declaration(&lowering, variable);
    bool is_computed = false;
    lowering.value_comments = syntax->value_comments;
    if (syntax->initial)
        variable->initial =
            lower_start_value(&lowering, syntax->initial, variable->type, &is_computed);
    ComputedStart start = {variable,
                           pending->pou,
                           pending->context,
                           pending->unit,
                           construction_arguments(syntax->type),
                           is_computed ? syntax->initial : NULL,
                           false};
    if ((start.arguments || start.initial) && variable->section != SECTION_EXTERNAL)
        add_computed_start(checker, start);
    if (variable->section == SECTION_EXTERNAL)
        link_external(checker, variable);
    if (pending->first)
        compare_with_first(&lowering, pending);
}

bool checker_descend(Checker *checker, SourceLocation location) {
    // A variable and its type are a step each.
    if (checker->depth < 2 * LIMIT_NESTING)
        return ++checker->depth;
    report_error(checker->diagnostics, CODE_LIMIT, location,
                 "declarations depend on each other deeper than the limit of %d levels",
                 LIMIT_NESTING);
    return false;
}

bool resolve_variable(Checker *checker, Variable *variable) {
    PendingVariable *pending = id_map_get(&checker->pending_by_variable, variable->id).pointer;
    if (!pending || pending->is_started)
        return !pending || pending->is_done;
    if (!checker_descend(checker, variable->location))
        return false;
    Subject subject = checker->diagnostics->subject;
    checker->diagnostics->subject = (Subject){.unit = pending->unit};
    pending->is_started = true;
    resolve(checker, pending);
    pending->is_done = true;
    checker->diagnostics->subject = subject;
    checker->depth--;
    return true;
}

void resolve_all_variables(Checker *checker) {
    while (checker->pending_resolved < checker->pending.count)
        resolve_variable(checker, checker->pending.items[checker->pending_resolved++]->variable);
}

GlobalList *add_global_list(Checker *checker, const Name *name) {
    GlobalList *list = NEW(&checker->project->arena, GlobalList);
    list->name = name;
    PUSH(&checker->project->arena, checker->project->global_lists, list);
    return list;
}

GlobalList *find_global_list(const Checker *checker, const Name *name) {
    GlobalList *list = map_get(&checker->lists_by_name, name->key);
    return list ? list : map_get(&checker->lists_by_file, name->key);
}

static void rename_namesake(Lowering *lowering, Variable *global) {
    Project *project = lowering->project;
    const Name *old = global->name;
    global->name = project_fresh_name(
        project, NULL,
        arena_format(lowering->scratch, "%s_%s",
                     unqualified_name(lowering, global->list->name)->text, old->text));
    map_put(&project->arena, &project->globals.by_name, global->name->key, global);
    report_warning(lowering->diagnostics, CODE_RENAMED, global->location,
                   "there is another global '%s', which the bare name means; this one becomes '%s'",
                   old->text, global->name->text);
}

// Lists with names of their own may each have an `x`. The ST has one scope, so the later is
// renamed, unless the earlier can only be named after its list.
static void declare_global(Lowering *lowering, GlobalList *list, const VariableSyntax *syntax) {
    Project *project = lowering->project;
    Variable *first = scope_find(&project->globals, syntax->name);
    bool is_namesake =
        first && list->name && first->list && !name_equal(first->list->name, list->name);
    if (first && !is_namesake) {
        if (lowering->context->is_export || first->location.file != syntax->location.file)
            new_pending(lowering, syntax)->first = first;
        else
            fail_duplicate(lowering, syntax, first, "");
        return;
    }
    Variable *variable = declare_variable(lowering, &list->scope, syntax);
    if (!variable)
        return;
    variable->section = SECTION_GLOBAL;
    variable->list = list;
    Map *qualified = &lowering->checker->qualified_lists;
    const Pou *pou = project_find_pou(project, syntax->name);
    if (!is_namesake && list->name && map_get(qualified, list) && pou && pou->kind == POU_PROGRAM)
        rename_namesake(lowering, variable);
    if (is_namesake)
        rename_namesake(lowering, first->list->name && map_get(qualified, first->list) &&
                                          !map_get(qualified, list)
                                      ? first
                                      : variable);
    scope_add(&project->arena, &project->globals, variable);
}

void declare_globals(Checker *checker, GlobalList *list, const GlobalListSyntax *syntax) {
    Lowering lowering = lowering_start(checker, NULL, &syntax->context);
    Subject subject = checker->diagnostics->subject;
    if (syntax->name)
        list->name = syntax->name;
    else if (!list->name)
        list->name = syntax->context.space;
    list->is_elsewhere = syntax->context.is_library;
    EACH (comment, syntax->comments)
        PUSH(&checker->project->arena, list->comments, *comment);
    if (list->name)
        map_put(&checker->arena, &checker->lists_by_name, list->name->key, list);
    if (syntax->is_qualified_only ||
        (syntax->variables.count &&
         comments_have_attribute(syntax->variables.items->comments, "qualified_only")))
        map_put(&checker->arena, &checker->qualified_lists, list, list);
    EACH (variable, syntax->variables) {
        checker->diagnostics->subject = (Subject){.unit = variable->name};
        declare_global(&lowering, list, variable);
    }
    checker->diagnostics->subject = subject;
}

// CODESYS keeps a list's name outside its text, so in a file of ST it is the name of the file.
static void name_after_file(Checker *checker, GlobalList *list, const GlobalListSyntax *syntax) {
    const Source *source =
        syntax->variables.count && !syntax->context.is_export && !syntax->context.is_library
            ? source_at(&checker->diagnostics->sources, syntax->variables.items->location)
            : NULL;
    if (!source)
        return;
    const char *slash = strrchr(source->path, '/');
    const char *stem = slash ? slash + 1 : source->path;
    const Name *name = name_intern(&checker->project->names, stem, strcspn(stem, "."));
    if (!st_is_identifier(name->text, name->length) ||
        map_get(&checker->lists_by_name, name->key) || project_find_pou(checker->project, name))
        return;
    GlobalList *named = map_get(&checker->lists_by_file, name->key);
    if (!named) {
        named = NEW(&checker->project->arena, GlobalList);
        named->name = name;
        map_put(&checker->arena, &checker->lists_by_file, name->key, named);
    }
    EACH (variable, list->scope.variables)
        scope_add(&checker->project->arena, &named->scope, *variable);
}

void declare_new_lists(Checker *checker) {
    while (checker->lists_declared < checker->reader->global_lists.count) {
        const GlobalListSyntax *syntax =
            checker->reader->global_lists.items[checker->lists_declared++];
        const Name *name = syntax->name ? syntax->name : syntax->context.space;
        GlobalList *list = name ? map_get(&checker->lists_by_name, name->key) : NULL;
        list = list ? list : add_global_list(checker, name);
        declare_globals(checker, list, syntax);
        if (!name)
            name_after_file(checker, list, syntax);
    }
}
