// Lowers jumps, and the ends of a routine.
#include "frontends/siemens/internal.h"

static Value in_sense(StlLowerer *lowerer, Value truth) {
    return lowerer->instruction->operation.op == OP_NOT ? build_not(lowerer->builder, truth)
                                                        : truth;
}

// Each way knows what the RLO was, so BR is a constant on it.
static void jump_on_rlo(StlLowerer *lowerer) {
    Builder *builder = lowerer->builder;
    bool saves = stl_action(lowerer) == DO_SAVE_AND_JUMP_IF && stl_needs(lowerer, REGISTER_BR);
    bool jumps_on_true = lowerer->instruction->operation.op != OP_NOT;
    Value rlo = stl_rlo(lowerer);
    Value condition = in_sense(lowerer, rlo);
    stl_end_string(lowerer, build_bool(builder, true));
    if (saves && !jumps_on_true)
        stl_label(lowerer, lowerer->instruction->target)->saved_rlo = rlo;
    if (saves)
        lowerer->registers.br = build_bool(builder, jumps_on_true);
    stl_jump_if(lowerer, condition, STRING_ENDED);
    if (saves)
        lowerer->registers.br = build_bool(builder, !jumps_on_true);
}

static void jump_on_br(StlLowerer *lowerer) {
    stl_end_string(lowerer, NO_VALUE);
    stl_jump_if(lowerer, in_sense(lowerer, stl_register(lowerer, REGISTER_BR)), STRING_ENDED);
}

static void jump_on_codes(StlLowerer *lowerer) {
    StlCodes *codes = &lowerer->registers.codes;
    bool tests_count = codes->left && codes->left == lowerer->registers.accus[0].value &&
                       !codes->right && stl_type(lowerer, codes->left)->kind == TYPE_INT;
    if (tests_count && stl_store_count(lowerer))
        codes->left = stl_accu(lowerer, 0, TYPE_INT);
    stl_jump_if(lowerer, stl_last_result_is(lowerer, lowerer->instruction->operation.op),
                lowerer->state->string);
}

static void jump_on_status(StlLowerer *lowerer) {
    static const StlStatus tested[STL_ACTION_COUNT] = {[DO_JUMP_ON_UNORDERED] = STATUS_UNORDERED,
                                                       [DO_JUMP_ON_OVERFLOW] = STATUS_OV,
                                                       [DO_JUMP_ON_STORED] = STATUS_OS};
    StlStatus status = tested[stl_action(lowerer)];
    Value condition = stl_read_status(lowerer, status);
    if (status == STATUS_OS)
        lowerer->registers.stored_overflow = NO_VALUE;
    stl_jump_if(lowerer, condition, lowerer->state->string);
}

// The entry of the list that takes the place of this one: the first that leads to the same label.
static uint32_t first_alike(const StlLowerer *lowerer, uint32_t entry) {
    const StlInstruction *code = lowerer->routine->code.items;
    for (uint32_t at = lowerer->index + 1; at < entry && !code[entry].comment; at++)
        if (code[at].operation.action == DO_JUMP && code[at].target == code[entry].target)
            return at;
    return entry;
}

typedef struct Arm {
    uint32_t entry;
    VECTOR(Range) keys;
} Arm;

static void add_key(Arena *arena, Arm *arm, int64_t key) {
    if (!arm->keys.count || LAST(arm->keys).high.value.integer + 1 < key)
        PUSH(arena, arm->keys, (Range){.low.value.integer = key});
    LAST(arm->keys).high.value.integer = key;
}

static void jump_into_list(StlLowerer *lowerer) {
    Arena *scratch = lowerer->lowering->scratch;
    VECTOR(Arm) arms = {0};
    for (uint32_t at = lowerer->index + 1, key = 0; at < lowerer->instruction->target; at++) {
        if (lowerer->routine->code.items[at].operation.action != DO_JUMP)
            continue;
        uint32_t entry = first_alike(lowerer, at), arm = 0;
        while (arm < arms.count && arms.items[arm].entry != entry)
            arm++;
        if (arm == arms.count)
            PUSH(scratch, arms, (Arm){.entry = entry});
        add_key(&lowerer->program->project->arena, &arms.items[arm], key++);
    }
    PUSH(scratch, arms, (Arm){.entry = lowerer->instruction->target});
    Edge *edges = NEW_ARRAY(scratch, Edge, arms.count);
    for (uint32_t i = 0; i < arms.count; i++) {
        stl_store_pointers(lowerer, arms.items[i].entry);
        edges[i] = (Edge){builder_new_block(lowerer->builder, HINT_NONE), arms.items[i].keys.count,
                          arms.items[i].keys.items};
    }
    if (arms.count > 1)
        build_exit(lowerer->builder, OP_SWITCH, stl_low_byte(lowerer, 0), edges, arms.count);
    for (uint32_t i = 0; i < arms.count; i++) {
        builder_enter(lowerer->builder, edges[i].target);
        stl_go_to(lowerer, arms.items[i].entry, lowerer->state->string);
    }
}

static void jump(StlLowerer *lowerer) {
    if (lowerer->instruction->is_indexed)
        lowerer->program->reader->other(lowerer);
    else
        stl_go_to(lowerer, lowerer->instruction->target, lowerer->state->string);
}

void stl_lower_jump(StlLowerer *lowerer) {
    static void (*const by_action[STL_ACTION_COUNT])(StlLowerer *) = {
        [DO_JUMP] = jump,
        [DO_JUMP_IF] = jump_on_rlo,
        [DO_SAVE_AND_JUMP_IF] = jump_on_rlo,
        [DO_JUMP_ON_BR] = jump_on_br,
        [DO_JUMP_ON_CODES] = jump_on_codes,
        [DO_JUMP_ON_UNORDERED] = jump_on_status,
        [DO_JUMP_ON_OVERFLOW] = jump_on_status,
        [DO_JUMP_ON_STORED] = jump_on_status,
        [DO_JUMP_LIST] = jump_into_list,
        [DO_LOOP] = stl_lower_loop,
    };
    by_action[stl_action(lowerer)](lowerer);
}

void stl_lower_end(StlLowerer *lowerer) {
    Builder *builder = lowerer->builder;
    StlAction action = stl_action(lowerer);
    BlockId next = NO_BLOCK;
    if (action == DO_RETURN_IF) {
        Value condition = stl_rlo(lowerer);
        stl_end_string(lowerer, build_bool(builder, true));
        next = build_if(builder, condition);
    }
    for (unsigned i = 0; i < REGISTER_COUNT; i++) {
        Variable *pin = stl_own_register_pin(lowerer, i, SECTION_OUTPUT);
        if (pin)
            build_write(builder, pin,
                        stl_register_value(lowerer, i, lowerer->state->string, pin->type->kind));
    }
    Value exit = build_return(builder, NO_VALUE);
    builder_quad(builder, exit)->flags = action == DO_END ? 0 : QUAD_EXPLICIT;
    if (next != NO_BLOCK)
        builder_enter(builder, next);
}
