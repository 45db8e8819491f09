#define _GNU_SOURCE

#include "host.h"
#include "objects.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// A function that every FLINT has, and the adapter does not replace. Its address stands for a FLINT.
static const char LANDMARK[] = "flint_get_num_threads";

// The FLINT among a loaded library and its dependencies, or for NULL in the global scope; or 0.
static uintptr_t flint_behind(const char *path) {
    void *library = dlopen(path, RTLD_LAZY | RTLD_NOLOAD);
    if (!library) return 0;
    const uintptr_t flint = (uintptr_t)dlsym(library, LANDMARK);
    dlclose(library);
    return flint;
}

// It stays open, so that its functions stay.
static void *library_of(uintptr_t flint) {
    object found;
    return object_at(flint, &found) ? dlopen(found.path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
}

// A FLINT that was in the global scope before the adapter was loaded serves every caller.
static void *common_library;

__attribute__((constructor)) static void find_common_library(void) {
    common_library = library_of(flint_behind(NULL));
}

// 0 unless the object is itself a FLINT.
static uintptr_t flint_in(const object *loaded) {
    const uintptr_t flint = flint_behind(loaded->path);
    object owner;
    return object_at(flint, &owner) && owner.segments == loaded->segments ? flint : 0;
}

// The one loaded FLINT, or the one that `user` is bound to if that is given. 0 unless `*count` is 1.
static uintptr_t only_flint(const object *user, size_t *count) {
    uintptr_t only = 0;
    object loaded;
    *count = 0;
    // Opening a library from within dl_iterate_phdr can deadlock.
    for (size_t index = 0; nth_object(index, &loaded); index++) {
        const uintptr_t flint = flint_in(&loaded);
        if (flint && (!user || is_bound_to(user, &loaded))) only = ++*count == 1 ? flint : 0;
    }
    return only;
}

// Among several FLINTs only the caller tells which is meant. A return address does not show the
// caller after a tail call, so it counts only if it follows a call of the adapter, or of a FLINT.
static uintptr_t flint_of_caller(uintptr_t return_address) {
    object caller, callee, adapter;
    size_t count;
    if (!object_at(return_address, &caller) || !object_at((uintptr_t)LANDMARK, &adapter) ||
        !object_at(called_function(&caller, return_address), &callee))
        return 0;
    if (callee.segments != adapter.segments) return flint_in(&callee);
    const uintptr_t bound = only_flint(&caller, &count);
    if (count > 0) return bound;
    // Nothing is bound yet, so it is the one that the linker would bind now.
    const uintptr_t global = flint_behind(NULL);
    return global ? global : flint_behind(caller.path);
}

// FLINT's structures change between minor versions, but not between patches.
static bool is_our_version(const char *version) {
    int major, minor;
    return sscanf(version, "%d.%d", &major, &minor) == 2 && major == __FLINT_VERSION &&
           minor == __FLINT_VERSION_MINOR;
}

static void load(host *flint) {
    const char *version = dlsym(flint->library, "flint_version");
    const char *missing = NULL;
    void *address;
#define LOAD(name)                                                  \
    if (!(address = dlsym(flint->library, #name))) missing = #name; \
    memcpy(&flint->name, &address, sizeof address);
    HOST_FUNCTIONS(LOAD)
#undef LOAD
    if (!version || !is_our_version(version))
        fprintf(stderr,
                "sparsefac-flint: off, because it was built for FLINT %s and the program has %s\n",
                FLINT_VERSION, version ? version : "an unknown version");
    else if (missing)
        fprintf(stderr, "sparsefac-flint: off, because the program's FLINT lacks %s\n", missing);
    else
        flint->matches = true;
}

// No lock, which a fork or a host's longjmp could leave held. A race only makes a second table.
static const host *table_for(void *library) {
    static _Atomic(const host *) tables;
    if (!library) return NULL;
    for (const host *known = tables; known; known = known->next)
        if (known->library == library) return known;
    host *flint = calloc(1, sizeof *flint);
    if (!flint) return NULL;
    flint->library = library;
    load(flint);
    flint->next = tables;
    while (!atomic_compare_exchange_weak(&tables, &flint->next, flint)) continue;
    return flint;
}

static void report_doubt(size_t flints) {
    static atomic_flag reported = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&reported))
        fprintf(stderr,
                "sparsefac-flint: a call fails, because the program has %zu FLINTs and the call "
                "does not show whose it is; run the program without the adapter\n",
                flints);
}

const host *host_of(const void *return_address) {
    static _Atomic(const host *) common;
    if (common_library) return common ? common : (common = table_for(common_library));

    // What this thread has found out since an object was last loaded or unloaded.
    enum { SLOTS = 61 };
    static _Thread_local struct {
        uint64_t generation;
        size_t flints;
        const host *only;
        struct {
            const void *return_address;
            const host *flint;
        } callers[SLOTS];
    } known;

    const uint64_t now = generation();
    if (known.generation != now) {
        memset(&known, 0, sizeof known);
        known.only = table_for(library_of(only_flint(NULL, &known.flints)));
        known.generation = now;
    }
    if (known.only) return known.only;
    __typeof__(&known.callers[0]) caller = known.callers + (uintptr_t)return_address % SLOTS;
    if (caller->return_address != return_address) {
        caller->return_address = NULL;
        caller->flint = table_for(library_of(flint_of_caller((uintptr_t)return_address)));
        caller->return_address = return_address;
        if (!caller->flint) report_doubt(known.flints);
    }
    return caller->flint;
}
