// Goes through the declarations and the bodies of a project. Recursion follows the nesting of
// types.
#include "passes/legalise/walks.h"

#include "ir/graph.h"
#include "ir/initial.h"
#include "ir/layout.h"
#include "ir/startup.h"

Pous written_pous(Arena *arena, const Project *project) {
    Pous all = project_all_pous(arena, project), written = {0};
    EACH (pou, all)
        if (pou_is_written(pou_unit(*pou)))
            PUSH(arena, written, *pou);
    return written;
}

static void add_variables(Arena *arena, DeclaredVariables *all, const Scope *scope);

// A named type is entered at its definition, and a nameless one where it is used.
static void add_members(Arena *arena, DeclaredVariables *all, const Type *type,
                        bool is_definition) {
    for (; type && (is_definition || !type->name); type = type->base, is_definition = false)
        add_variables(arena, all, &type->members);
}

static void add_variables(Arena *arena, DeclaredVariables *all, const Scope *scope) {
    EACH (variable, scope->variables) {
        PUSH(arena, *all, *variable);
        add_members(arena, all, (*variable)->type, false);
    }
}

DeclaredVariables declared_variables(Arena *arena, const Project *project) {
    DeclaredVariables all = {0};
    EACH (type, project->types)
        add_members(arena, &all, *type, true);
    add_variables(arena, &all, &project->globals);
    Pous pous = written_pous(arena, project);
    EACH (pou, pous)
        add_variables(arena, &all, &(*pou)->scope);
    return all;
}

static void note_use(Arena *arena, PouUses *uses, Map *known, PouUse use) {
    const Pou *pou = use.pou;
    if (!pou || pou->owner || map_get(known, pou) || pou->provenance == PROVENANCE_USER ||
        pou_is_opaque(pou))
        return;
    map_put(arena, known, pou, pou);
    PUSH(arena, *uses, use);
}

PouUses library_pous_used(Arena *arena, const Project *project) {
    PouUses uses = {0};
    Map known = {0};
    DeclaredVariables variables = declared_variables(arena, project);
    EACH (variable, variables) {
        const Type *type = (*variable)->type;
        while (type->kind == TYPE_ALIAS || type->kind == TYPE_ARRAY)
            type = type->base;
        note_use(arena, &uses, &known,
                 (PouUse){type->pou, (*variable)->location, (*variable)->owner});
    }
    Pous pous = written_pous(arena, project);
    EACH (pou, pous) {
        note_use(arena, &uses, &known, (PouUse){(*pou)->base, (*pou)->location, *pou});
        EACH (quad, (*pou)->body.quads)
            if (quad->op == OP_CALL)
                note_use(arena, &uses, &known, (PouUse){quad->callee, quad->location, *pou});
    }
    return uses;
}

// Constants

typedef struct ConstantWalk {
    ConstantVisitor *visit;
    void *context;
    SourceLocation location;
} ConstantWalk;

static void walk_constant(ConstantWalk *walk, const Type *type, const Constant *constant) {
    walk->visit(type_resolve(type), (Constant *)constant, walk->location, walk->context);
}

static void walk_initial(ConstantWalk *walk, const Type *type, const Initial *initial) {
    if (!initial)
        return;
    type = type_resolve(type);
    if (initial->kind == INITIAL_CONSTANT)
        walk_constant(walk, type, &initial->constant);
    const Type *element = type->kind == TYPE_ARRAY ? array_element_type(type) : type;
    EACH (part, initial->parts)
        walk_initial(walk, part->member ? part->member->type : element, part->value);
}

static void walk_ranges(ConstantWalk *walk, const Type *type, const Range *ranges, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        walk_constant(walk, type, &ranges[i].low);
        walk_constant(walk, type, &ranges[i].high);
    }
}

static void walk_scope(ConstantWalk *walk, const Scope *scope);

static void walk_type(ConstantWalk *walk, const Type *type, bool is_definition) {
    const Type *number = type_basic(TYPE_LINT);
    for (; type && (is_definition || !type->name); type = type->base, is_definition = false) {
        walk_ranges(walk, type->kind == TYPE_ALIAS ? type : number, type->range,
                    type->range != NULL);
        if (type->length.spelling)
            walk_constant(walk, number, &type->length);
        walk_initial(walk, type, type->initial);
        EACH (enumerator, type->enumerators)
            walk_constant(walk, number, &enumerator->value);
        walk_scope(walk, &type->members);
    }
}

static void walk_scope(ConstantWalk *walk, const Scope *scope) {
    EACH (variable, scope->variables) {
        walk->location = (*variable)->location;
        walk_initial(walk, (*variable)->type, (*variable)->initial);
        walk_type(walk, (*variable)->type, false);
        if ((*variable)->startup && (*variable)->startup->arguments.spelling)
            walk_constant(walk, (*variable)->type, &(*variable)->startup->arguments);
    }
}

static void walk_labels(ConstantWalk *walk, const Body *body) {
    EACH (block, body->blocks) {
        const Quad *exit = block_exit(body, block);
        walk->location = exit->location;
        for (uint32_t i = 0; i < block->edge_count; i++)
            walk_ranges(walk, body_quad(body, exit->a)->type, block->edges[i].labels,
                        block->edges[i].label_count);
    }
}

static void walk_configuration(ConstantWalk *walk, const Configuration *configuration) {
    walk->location = configuration->location;
    EACH (path, configuration->paths)
        walk_initial(walk, path->type, path->initial);
    EACH (resource, configuration->resources)
        EACH (program, (*resource)->programs)
            EACH (connection, program->connections)
                if (!connection->variable)
                    walk_constant(walk, connection->pin->type, &connection->constant);
}

void visit_constants(const Project *project, ConstantVisitor *visit, void *context) {
    Arena scratch = {0};
    ConstantWalk walk = {.visit = visit, .context = context};
    EACH (type, project->types) {
        walk.location = (*type)->location;
        walk_type(&walk, *type, true);
    }
    walk_scope(&walk, &project->globals);
    Pous pous = project_all_pous(&scratch, project);
    EACH (pou, pous) {
        if ((*pou)->provenance == PROVENANCE_STANDARD)
            continue;
        walk_scope(&walk, &(*pou)->scope);
        walk_labels(&walk, &(*pou)->body);
    }
    EACH (configuration, project->configurations)
        walk_configuration(&walk, *configuration);
    arena_free(&scratch);
}

// Bodies

typedef struct Rewriting {
    Rewriter rewriter;
    QuadRewrite *rewrite;
} Rewriting;

// A constant may be shared by several blocks of a diagram, so what is built for it has no origin.
static Value rewrite_quad(Clone *clone, Value value, Quad quad, void *context) {
    Rewriting *rewriting = context;
    rewriting->rewriter.builder = clone->builder;
    rewriting->rewriter.value = value;
    if (quad.op == OP_CONSTANT)
        clone->builder->origin = 0;
    Value replacement = rewriting->rewrite(&rewriting->rewriter, &quad);
    return replacement ? replacement : clone_put(clone, value, quad);
}

void rewrite_body(Rewriter rewriter, QuadRewrite *rewrite) {
    Arena scratch = {0};
    rewriter.scratch = &scratch;
    body_rebuild(&rewriter.project->arena, &rewriter.pou->body, rewrite_quad,
                 &(Rewriting){rewriter, rewrite});
    if (rewriter.pou->body.blocks.count)
        body_normalise(&rewriter.pou->body);
    arena_free(&scratch);
}

Value build_start_value(Builder *builder, const Variable *variable) {
    Constant constant = {0};
    initial_find_constant(initial_source_of(variable), NULL, &constant);
    return build_constant(builder, type_resolve(variable->type), constant.value);
}

Value rewriter_temporary(Rewriter *rewriter, const char *what, const Type *type) {
    return build_variable(
        rewriter->builder,
        project_generate_variable(rewriter->project, rewriter->pou, what, type, SECTION_TEMP));
}

Value rewriter_retype(Rewriter *rewriter, Value value, const Type *type) {
    Quad quad = *rewritten(rewriter, value);
    if (type_same(quad.type, type))
        return value;
    if (quad.op == OP_CONSTANT) {
        quad.type = type;
        quad.flags = 0;
        quad.constant = type_wrap(type, quad.constant);
        return build_quad(rewriter->builder, quad);
    }
    bool is_undone = quad.op == OP_CONVERT && rewritten_type(rewriter, quad.a) == type &&
                     type_is(quad.type, CLASS_WHOLE) && quad.type->bits == type->bits;
    return is_undone ? quad.a : build_convert(rewriter->builder, value, type);
}

void add_remark(Project *project, Comments *comments, const char *text) {
    Comments more = {0}; // variables that were declared together may share their list
    EACH (comment, *comments)
        PUSH(&project->arena, more, *comment);
    PUSH(&project->arena, more, (Comment){text, COMMENT_TRAILING});
    *comments = more;
}
