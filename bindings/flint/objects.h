// What the dynamic linker has loaded, and how it has bound it. Nothing here knows FLINT.
#ifndef OBJECTS_H
#define OBJECTS_H

#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>

// A library or the program. It is of use only while it stays loaded.
typedef struct {
    uintptr_t base;
    const ElfW(Phdr) *segments;
    size_t segment_count;
    char path[PATH_MAX];
} object;

// A number that changes whenever an object is loaded or unloaded.
uint64_t generation(void);

// Each is false if there is no such object.
bool nth_object(size_t index, object *found);
bool object_at(uintptr_t address, object *found);

// Whether the linker has bound any of `user`'s references to something in `provider`.
bool is_bound_to(const object *user, const object *provider);

// The function that the instruction of `caller` before `return_address` calls by name, or 0 if it
// calls through a pointer. That function may since have jumped to another.
uintptr_t called_function(const object *caller, uintptr_t return_address);

#endif
