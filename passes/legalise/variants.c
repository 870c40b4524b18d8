// Replaces each POU that has ARRAY[*] pins by a copy for each size that it is given, for a dialect
// without them. A block Sum that gets arrays of 4 and of 8 elements becomes Sum_4 and Sum_8.
//
// A caller has its variants before its callees do, since it may pass its own arrays on.
#include "passes/legalise/steps.h"

#include "ir/layout.h"

#include <inttypes.h>

typedef VECTOR(const Type *) Types;

typedef struct Variant {
    Pou *original, *copy;
    Types types; // of each variable of the original that is open; NULL for the others
} Variant;

typedef struct Specialiser {
    Project *project;
    bool puts_bounds_in; // a proof's source keeps LOWER_BOUND and UPPER_BOUND
    Arena arena;
    VECTOR(Variant) variants;
    Pous pending;              // those without open pins
    uint32_t called, declared; // of those, how many have had their calls and their variables done
} Specialiser;

static bool is_open(const Type *type) {
    type = type_resolve(type);
    return type->kind == TYPE_ARRAY && !type->range;
}

static bool has_open_pin(const Pou *pou) {
    if (!pou || !(pou_is_written(pou) || (pou->is_stub && !pou->stays_opaque)) || pou->owner ||
        pou->members.count || pou->base)
        return false;
    EACH (variable, pou->scope.variables)
        if (is_open((*variable)->type))
            return true;
    return false;
}

// Bodies

// Makes the types, members and callees in a body follow those of its variables.
static void follow_types(Body *body) {
    EACH (quad, body->quads) {
        const Type *holder = body_quad(body, quad->a)->type;
        if (quad->op == OP_MEMBER && holder->kind == TYPE_INSTANCE)
            quad->variable = type_member(holder, quad->variable->name);
        if (quad->op == OP_VARIABLE || quad->op == OP_MEMBER)
            quad->type = is_open(quad->type) || quad->type->pou ? type_resolve(quad->variable->type)
                                                                : quad->type;
        else if (quad->op == OP_INDEX && is_open(quad->type))
            quad->type = type_resolve(holder->base);
        else if (quad->op == OP_LOAD && (is_open(quad->type) || quad->type->pou))
            quad->type = holder;
        else if (quad->op == OP_CALL && quad->a && has_open_pin(quad->callee))
            quad->callee = holder->pou;
        for (Value link = quad->op == OP_CALL ? quad->b : NO_VALUE; link;
             link = body_quad(body, link)->b) {
            Variable **pin = &body_quad(body, link)->variable;
            *pin = *pin ? pou_find_variable(quad->callee, (*pin)->name) : NULL;
        }
    }
}

static bool is_zero(const Quad *quad) {
    return quad->op == OP_CONSTANT && !quad->constant.bits;
}

static Value bound_of(Rewriter *rewriter, const Quad *quad) {
    const Type *row = rewritten_type(rewriter, quad->a);
    const Quad *dimension = rewritten(rewriter, quad->b);
    for (int64_t i = 1; i < dimension->constant.integer && row->kind == TYPE_ARRAY; i++)
        row = row->base;
    if (dimension->op != OP_CONSTANT || row->kind != TYPE_ARRAY || !row->range)
        return NO_VALUE;
    Constant bound = quad->op == OP_LOWER_BOUND ? row->range->low : row->range->high;
    return build_integer(rewriter->builder, quad->type, bound.value.integer);
}

static Value use_bounds(Rewriter *rewriter, Quad *quad) {
    if (quad->op == OP_LOWER_BOUND || quad->op == OP_UPPER_BOUND)
        return bound_of(rewriter, quad);
    bool adds_to_zero = quad->op == OP_ADD && type_is(quad->type, CLASS_WHOLE) &&
                        is_zero(rewritten(rewriter, quad->a));
    return adds_to_zero ? quad->b : NO_VALUE;
}

// Copies

static const Name *variant_name(Project *project, const Variant *variant) {
    Buffer sizes = {0};
    EACH (type, variant->types)
        if (*type)
            buffer_format(&sizes, "_%" PRIu64, array_element_count(*type));
    return project_derived_name(project, NULL, variant->original->name,
                                buffer_finish(&sizes, &project->arena));
}

static void copy_variables(Project *project, const Variant *variant) {
    Pou *copy = variant->copy;
    for (uint32_t i = 0; i < variant->types.count; i++) {
        const Variable *old = variant->original->scope.variables.items[i];
        const Type *type = variant->types.items[i];
        Variable *variable = project_add_variable(
            project, copy, old == variant->original->result ? copy->name : old->name,
            type ? type : old->type, old->section);
        variable->flags = old->flags;
        variable->location = old->location;
        variable->address = old->address;
        variable->initial = old->initial;
        variable->storage = old->storage;
        variable->comments = old->comments;
        if (old == variant->original->result)
            copy->result = variable;
    }
}

static void make_copy(Project *project, Variant *variant) {
    const Pou *original = variant->original;
    Pou *copy = variant->copy = project_add_pou(project, NULL, original->kind,
                                                variant_name(project, variant), original->location);
    pou_set_language(copy, original->language);
    copy->provenance = original->provenance;
    copy->is_stub = original->is_stub;
    copy->has_errors = original->has_errors;
    copy->comments = original->comments;
    copy->reads_outside = original->reads_outside;
    copy->writes_outside = original->writes_outside;
    copy->writes_anything = original->writes_anything;
    add_remark(project, &copy->comments,
               arena_format(&project->arena, "%s for arrays of these sizes", original->name->text));
    copy_variables(project, variant);
    body_copy(&project->arena, &copy->body, &original->body);
    EACH (quad, copy->body.quads)
        if (quad->op == OP_VARIABLE && quad->variable->owner == original)
            quad->variable = quad->variable == original->result
                                 ? copy->result
                                 : scope_find(&copy->scope, quad->variable->name);
    follow_types(&copy->body);
}

// Some array stands in for one that no call gives.
static const Type *smallest_like(Arena *arena, const Type *open) {
    Type *type = (Type *)type_array(
        arena, open->base->is_row ? smallest_like(arena, open->base) : open->base, 0, 0);
    type->is_row = open->is_row;
    return type;
}

// The types that a call gives the open pins. `call` may be NULL.
static Types types_given(Specialiser *specialiser, const Pou *callee, const Body *body,
                         const Quad *call) {
    Types types = {0};
    EACH (pin, callee->scope.variables) {
        const Type *type = NULL;
        for (Value link = call ? call->b : NO_VALUE; link; link = body_quad(body, link)->b)
            if (body_quad(body, link)->variable == *pin)
                type = body_quad(body, body_quad(body, link)->a)->type;
        if (is_open((*pin)->type) && (!type || type->kind != TYPE_ARRAY || !type->range))
            type = smallest_like(&specialiser->project->arena, type_resolve((*pin)->type));
        PUSH(&specialiser->arena, types, is_open((*pin)->type) ? type : NULL);
    }
    return types;
}

static Pou *variant_for(Specialiser *specialiser, Pou *original, Types types) {
    EACH (known, specialiser->variants) {
        bool fits = known->original == original;
        for (uint32_t i = 0; fits && i < types.count; i++)
            fits = !types.items[i] || type_same(types.items[i], known->types.items[i]);
        if (fits)
            return known->copy;
    }
    Variant variant = {.original = original, .types = types};
    make_copy(specialiser->project, &variant);
    if (specialiser->puts_bounds_in)
        rewrite_body((Rewriter){.project = specialiser->project, .pou = variant.copy}, use_bounds);
    PUSH(&specialiser->arena, specialiser->variants, variant);
    PUSH(&specialiser->arena, specialiser->pending, variant.copy);
    return variant.copy;
}

// Users

static void retype_instance(Project *project, Variable *instance, const Pou *variant) {
    instance->type = variant->type;
    if (!instance->initial)
        return;
    Initial *initial = NEW(&project->arena, Initial);
    initial->kind = instance->initial->kind;
    EACH (part, instance->initial->parts)
        PUSH(&project->arena, initial->parts,
             (InitialPart){part->value, pou_find_variable(variant, part->member->name), 0});
    instance->initial = initial;
}

// An instance has the sizes of its first call. Any other call with other sizes no longer fits,
// which check_sizes reports.
static void specialise_calls(Specialiser *specialiser, Pou *caller) {
    EACH (call, caller->body.quads) {
        const Quad *instance = body_quad(&caller->body, call->a);
        bool is_new_instance = instance->op == OP_VARIABLE &&
                               has_open_pin(type_resolve(instance->variable->type)->pou);
        if (call->op != OP_CALL || !has_open_pin(call->callee) || (call->a && !is_new_instance))
            continue;
        Pou *variant = variant_for(specialiser, call->callee,
                                   types_given(specialiser, call->callee, &caller->body, call));
        if (call->a)
            retype_instance(specialiser->project, instance->variable, variant);
        else
            call->callee = variant;
    }
}

static void specialise_idle_instances(Specialiser *specialiser, const Scope *scope) {
    EACH (each, scope->variables) {
        Variable *variable = *each;
        Pou *block = type_resolve(variable->type)->pou;
        if (!has_open_pin(block))
            continue;
        if (variable->section == SECTION_EXTERNAL && variable->storage)
            specialise_idle_instances(specialiser,
                                      &(Scope){.variables = {&variable->storage, 1, 1}});
        retype_instance(
            specialiser->project, variable,
            variable->storage
                ? type_resolve(variable->storage->type)->pou
                : variant_for(specialiser, block, types_given(specialiser, block, NULL, NULL)));
    }
}

static bool has_variant(const Specialiser *specialiser, const Pou *original) {
    EACH (variant, specialiser->variants)
        if (variant->original == original)
            return true;
    return false;
}

static void check_sizes(const Project *project, const Body *body) {
    EACH (link, body->quads) {
        const Type *given = body_quad(body, link->a)->type;
        if (link->op == OP_ARGUMENT && link->variable && given->kind == TYPE_ARRAY &&
            type_resolve(link->variable->type)->kind == TYPE_ARRAY &&
            pou_is_written(link->variable->owner) && !is_open(link->variable->type) &&
            !type_same(given, link->variable->type))
            report_error(project->diagnostics, CODE_UNSUPPORTED, link->location,
                         "'%s' of one instance gets arrays of different sizes; use an instance for "
                         "each size",
                         link->variable->name->text);
    }
}

// Calls come first, since they tell the sizes of the instances that they are made on.
static void specialise_pending(Specialiser *specialiser) {
    const Pous *pending = &specialiser->pending;
    while (specialiser->declared < pending->count)
        if (specialiser->called < pending->count)
            specialise_calls(specialiser, pending->items[specialiser->called++]);
        else
            specialise_idle_instances(specialiser, &pending->items[specialiser->declared++]->scope);
}

// Nothing is dropped in silence, so a POU that nothing uses gets a variant too.
static void specialise_all(Specialiser *specialiser, Pous all) {
    EACH (pou, all)
        if (!has_open_pin(*pou) && (*pou)->provenance != PROVENANCE_STANDARD)
            PUSH(&specialiser->arena, specialiser->pending, *pou);
    specialise_pending(specialiser);
    specialise_idle_instances(specialiser, &specialiser->project->globals);
    specialise_pending(specialiser);
    EACH (pou, all) {
        if (has_open_pin(*pou) && !has_variant(specialiser, *pou))
            variant_for(specialiser, *pou, types_given(specialiser, *pou, NULL, NULL));
        specialise_pending(specialiser);
    }
}

// An original that an array or a structure still holds stays, and is refused.
static void drop_originals(Specialiser *specialiser) {
    Project *project = specialiser->project;
    Map held = {0};
    DeclaredVariables variables = declared_variables(&specialiser->arena, project);
    EACH (variable, variables)
        for (const Type *type = (*variable)->type;
             type && type->kind != TYPE_POINTER && !has_open_pin((*variable)->owner);
             type = type->base)
            map_put(&specialiser->arena, &held, type->pou, type);
    uint32_t kept = 0;
    EACH (pou, project->pous)
        if (!has_open_pin(*pou) || map_get(&held, *pou))
            project->pous.items[kept++] = *pou;
    project->pous.count = kept;
}

static void make_variants(Amended amended, [[maybe_unused]] const void *detail) {
    Specialiser specialiser = {.project = amended.project, .puts_bounds_in = !amended.is_repeated};
    specialise_all(&specialiser, project_all_pous(&specialiser.arena, amended.project));
    EACH (pou, specialiser.pending) {
        follow_types(&(*pou)->body);
        check_sizes(amended.project, &(*pou)->body);
    }
    drop_originals(&specialiser);
    arena_free(&specialiser.arena);
}

void legalise_variants(Legaliser *legaliser) {
    bool is_needed = false;
    EACH (pou, legaliser->project->pous) {
        if (!dialect_lacks(legaliser->dialect, FEATURE_OPEN_ARRAYS) || !has_open_pin(*pou))
            continue;
        is_needed = true;
        report_warning(
            legaliser->project->diagnostics, CODE_RENAMED, (*pou)->location,
            "%s has no ARRAY[*], so '%s' becomes a copy for each size, with that size in its name",
            legaliser->dialect->title, (*pou)->name->text);
    }
    if (is_needed)
        renamer_amend(&legaliser->renamer, (Amended){0}, make_variants, NULL);
}
