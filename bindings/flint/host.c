#define _GNU_SOURCE

#include "host.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// A function that every FLINT has, and the adapter does not replace.
static const char LANDMARK[] = "flint_get_num_threads";

// The loaded library that holds an address. It stays open, so that its functions stay.
static void *library_at(const void *address) {
    Dl_info place;
    if (!address || !dladdr(address, &place)) return NULL;
    return dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
}

static void *flint_behind(void *library) {
    if (!library) return NULL;
    void *flint = library_at(dlsym(library, LANDMARK));
    dlclose(library);
    return flint;
}

typedef struct {
    size_t skip;
    char path[PATH_MAX];
} search;

static int copy_path(struct dl_phdr_info *object, size_t size, void *data) {
    search *wanted = data;
    (void)size;
    if (wanted->skip-- > 0) return 0;
    snprintf(wanted->path, sizeof wanted->path, "%s", object->dlpi_name);
    return 1;
}

// A FLINT outside the global scope, as behind a module of Python: the one that the caller depends
// on. Failing that, as for a call through libffi, the first that was loaded.
static void *local_flint_for(const void *caller) {
    void *flint = flint_behind(library_at(caller));
    for (size_t index = 0; !flint; index++) {
        // Opening a library from within dl_iterate_phdr can deadlock.
        search object = {.skip = index};
        if (!dl_iterate_phdr(copy_path, &object)) break;
        flint = flint_behind(dlopen(object.path, RTLD_LAZY | RTLD_NOLOAD));
    }
    return flint;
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

const host *host_of(const void *caller) {
    // A FLINT in the global scope serves every caller.
    static _Atomic(const host *) global;
    enum { SLOTS = 61 };
    static _Thread_local struct {
        const void *caller;
        const host *flint;
    } seen[SLOTS];

    const host *flint = global;
    if (flint) return flint;
    const size_t slot = (uintptr_t)caller % SLOTS;
    if (seen[slot].caller == caller && seen[slot].flint) return seen[slot].flint;
    flint = table_for(library_at(dlsym(RTLD_NEXT, LANDMARK)));
    if (flint) return global = flint;
    seen[slot].flint = NULL;
    seen[slot].caller = caller;
    return seen[slot].flint = table_for(local_flint_for(caller));
}
