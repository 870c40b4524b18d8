// Records and compares the calls of opaque POUs.
#include "analysis/prove/calls.h"

#include "analysis/run/hook.h"
#include "ir/text.h"

#include <math.h>

enum {
    MOST_CALLS = 512 // in one scan; with more, none are compared
};

bool values_agree(const Type *type, Scalar a, Scalar b) {
    if (type->class == CLASS_STRING)
        return text_compare(a.text, b.text) == 0;
    return a.bits == b.bits || (type->class == CLASS_REAL && isnan(a.real) && isnan(b.real));
}

Scalar value_keep(Arena *arena, const Type *type, Scalar value) {
    if (type->class == CLASS_STRING)
        value.text = text_copy(arena, value.text);
    return value;
}

static void add_argument(CallRecord *record, const char *name, const Type *type, Scalar value) {
    PUSH(&record->arena, LAST(record->calls).arguments,
         (Valuation){name, type, .value = value_keep(&record->arena, type, value)});
}

// A block also gets what was stored in its inputs before the call.
static void add_stored_inputs(CallRecord *record, const HookedCall *call) {
    Cell instance = {call->callee->type, .address = call->instance};
    EACH (pin, call->callee->scope.variables) {
        Cell cell = runtime_member(call->runtime, instance, *pin);
        if ((*pin)->section == SECTION_INPUT && cell.type &&
            type_is(cell.type, CLASS_ELEMENTARY | CLASS_ENUMERATION))
            add_argument(record, (*pin)->name->text, cell.type, runtime_get(call->runtime, cell));
    }
}

static void record_call(const HookedCall *call, void *context) {
    CallRecord *record = context;
    record->is_used = true;
    if (record->calls.count > MOST_CALLS)
        return;
    PUSH(&record->arena, record->calls, (RecordedCall){.callee = call->callee});
    HookedArguments arguments = hooked_arguments(call, &record->arena);
    EACH (each, arguments)
        add_argument(record,
                     each->pin ? each->pin->name->text
                               : arena_format(&record->arena, "argument %u", each->position + 1),
                     each->type, each->value);
    if (call->callee->kind == POU_BLOCK)
        add_stored_inputs(record, call);
}

void call_record_start(CallRecord *record, Runtime *runtime, const Project *project,
                       const Project *other) {
    Pous pous = project_all_pous(&record->arena, project);
    EACH (pou, pous) {
        const Pou *partner =
            project_find_pou(other, name_find(&other->names, pou_unit(*pou)->name->text));
        if (pou_is_opaque(*pou) && partner && pou_is_opaque(partner)) {
            runtime_skip_block(runtime, *pou);
            runtime_hook(runtime, *pou, record_call, record);
        }
    }
}

void call_record_clear(CallRecord *record) {
    record->calls = (typeof(record->calls)){0};
    arena_reset(&record->arena);
}

static bool have_same_callee(const RecordedCall *a, const RecordedCall *b) {
    return name_is(a->callee->name, b->callee->name->text) &&
           name_is(pou_unit(a->callee)->name, pou_unit(b->callee)->name->text);
}

// A pin that only one side knows, or that the sides give different types, is not compared.
static bool arguments_differ(const RecordedCall *a, const RecordedCall *b, Difference *difference) {
    EACH (own, a->arguments)
        EACH (other, b->arguments)
            if (own->type->kind == other->type->kind && strcasecmp(own->name, other->name) == 0 &&
                !values_agree(own->type, own->value, other->value)) {
                *difference =
                    (Difference){own->name, own->type, .values = {own->value, other->value}};
                return true;
            }
    return false;
}

static void match_calls(CallRecord records[2]) {
    EACH (own, records[0].calls)
        for (uint32_t i = 0; i < records[1].calls.count && !own->is_matched; i++) {
            RecordedCall *other = &records[1].calls.items[i];
            if (!other->is_matched && have_same_callee(own, other) &&
                !arguments_differ(own, other, &(Difference){0}))
                own->is_matched = other->is_matched = true;
        }
}

static const RecordedCall *find_unmatched(const CallRecord *record, const RecordedCall *like) {
    EACH (call, record->calls)
        if (!call->is_matched && (!like || have_same_callee(call, like)))
            return call;
    return NULL;
}

static Scalar count_calls(const CallRecord *record, const RecordedCall *like) {
    Scalar count = {0};
    EACH (call, record->calls)
        count.bits += have_same_callee(call, like);
    return count;
}

bool call_records_differ(CallRecord records[2], Arena *arena, Difference *difference) {
    if (records[0].calls.count > MOST_CALLS || records[1].calls.count > MOST_CALLS)
        return false;
    match_calls(records);
    const RecordedCall *own = find_unmatched(&records[0], NULL);
    const RecordedCall *other = find_unmatched(&records[1], own);
    if (!own && !other)
        return false;
    const RecordedCall *lone = own ? own : other;
    const char *callee = lone->callee->name->text;
    if (!own || !other || !arguments_differ(own, other, difference)) {
        *difference = (Difference){
            arena_format(arena, "the number of calls of %s", callee), type_basic(TYPE_UDINT),
            .values = {count_calls(&records[0], lone), count_calls(&records[1], lone)}};
        return true;
    }
    difference->name = arena_format(arena, "%s in a call of %s", difference->name, callee);
    for (uint32_t side = 0; side < 2; side++)
        difference->values[side] = value_keep(arena, difference->type, difference->values[side]);
    return true;
}
