#define _GNU_SOURCE

#include "objects.h"

#include <stdio.h>
#include <string.h>

static bool holds(const object *owner, uintptr_t address, size_t size) {
    for (size_t i = 0; i < owner->segment_count; i++) {
        const ElfW(Phdr) *segment = owner->segments + i;
        const uintptr_t offset = address - owner->base - segment->p_vaddr;
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_R && offset < segment->p_memsz &&
            size <= segment->p_memsz - offset)
            return true;
    }
    return false;
}

static bool fetch(const object *owner, uintptr_t address, void *to, size_t size) {
    return holds(owner, address, size) && memcpy(to, (const void *)address, size);
}

static int count_changes(struct dl_phdr_info *loaded, size_t size, void *count) {
    (void)size;
    *(uint64_t *)count = loaded->dlpi_adds + loaded->dlpi_subs;
    return 1;
}

uint64_t generation(void) {
    uint64_t count = 0;
    dl_iterate_phdr(count_changes, &count);
    return count;
}

// By address, or by `skip` if that is 0.
typedef struct {
    uintptr_t address;
    size_t skip;
    object *found;
} search;

static int visit(struct dl_phdr_info *loaded, size_t size, void *data) {
    search *wanted = data;
    object *found = wanted->found;
    (void)size;
    found->base = loaded->dlpi_addr;
    found->segments = loaded->dlpi_phdr;
    found->segment_count = loaded->dlpi_phnum;
    if (wanted->address ? !holds(found, wanted->address, 1) : wanted->skip-- > 0) return 0;
    snprintf(found->path, sizeof found->path, "%s", loaded->dlpi_name);
    return 1;
}

bool nth_object(size_t index, object *found) {
    return dl_iterate_phdr(visit, &(search){.skip = index, .found = found});
}

bool object_at(uintptr_t address, object *found) {
    return address && dl_iterate_phdr(visit, &(search){.address = address, .found = found});
}

// What the linker has put in a slot of an offset table, or 0.
static uintptr_t content(const object *owner, uintptr_t slot) {
    uintptr_t value;
    return fetch(owner, slot, &value, sizeof value) ? value : 0;
}

static uintptr_t dynamic_entry(const object *owner, ElfW(Sxword) tag) {
    for (size_t i = 0; i < owner->segment_count; i++) {
        if (owner->segments[i].p_type != PT_DYNAMIC) continue;
        const ElfW(Dyn) *entry = (const ElfW(Dyn) *)(owner->base + owner->segments[i].p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag) return entry->d_un.d_val;
    }
    return 0;
}

bool is_bound_to(const object *user, const object *provider) {
    const ElfW(Sxword) tables[][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};
    for (size_t t = 0; t < sizeof tables / sizeof *tables; t++) {
        uintptr_t start = dynamic_entry(user, tables[t][0]);
        const size_t size = dynamic_entry(user, tables[t][1]);
        // Some linkers add the base to such an entry, and some do not.
        if (!holds(user, start, size)) start += user->base;
        ElfW(Rela) item;
        for (size_t at = 0; at < size && fetch(user, start + at, &item, sizeof item);
             at += sizeof item)
            if (ELF64_R_SYM(item.r_info) &&
                holds(provider, content(user, user->base + item.r_offset), 1))
                return true;
    }
    return false;
}

// A call by name goes to the function itself, or through a slot, or to a stub that jumps through one.

#if defined(__x86_64__)

static bool skip(const object *owner, uintptr_t *at, const char *code) {
    char found[4];
    const size_t size = strlen(code);
    if (!fetch(owner, *at, found, size) || memcmp(found, code, size) != 0) return false;
    *at += size;
    return true;
}

// What the instruction at this address refers to, if it is `code` and a 32-bit distance.
static uintptr_t operand(const object *owner, uintptr_t at, const char *code) {
    int32_t distance;
    if (!skip(owner, &at, code) || !fetch(owner, at, &distance, sizeof distance)) return 0;
    return at + sizeof distance + (uintptr_t)(intptr_t)distance;
}

uintptr_t called_function(const object *caller, uintptr_t return_address) {
    const uintptr_t target = operand(caller, return_address - 5, "\xe8");  // call target
    if (!holds(caller, target, 1))
        return content(caller, operand(caller, return_address - 6, "\xff\x15"));  // call *slot
    uintptr_t stub = target;
    skip(caller, &stub, "\xf3\x0f\x1e\xfa");                   // endbr64
    if (skip(caller, &stub, "\x41\xbb")) stub += 4;            // mov $index, %r11d
    skip(caller, &stub, "\xf2");                               // bnd
    const uintptr_t slot = operand(caller, stub, "\xff\x25");  // jmp *slot
    return slot ? content(caller, slot) : target;
}

#elif defined(__aarch64__)

static uintptr_t signed_field(uint32_t value, int bits) {
    return (uintptr_t)((int64_t)((uint64_t)value << (64 - bits)) >> (64 - bits));
}

uintptr_t called_function(const object *caller, uintptr_t return_address) {
    uint32_t call, code[3];
    if (!fetch(caller, return_address - 4, &call, sizeof call)) return 0;
    if (call >> 26 != 0x25) return 0;  // bl target
    const uintptr_t target = return_address - 4 + 4 * signed_field(call, 26);
    if (!fetch(caller, target, code, sizeof code)) return 0;
    const size_t first = code[0] == 0xd503245f;  // bti c
    const uint32_t page = code[first], load = code[first + 1];
    if ((page & 0x9f00001f) != 0x90000010) return target;  // adrp x16, page
    if ((load & 0xffc003ff) != 0xf9400211) return target;  // ldr x17, [x16, offset]
    const uintptr_t pages = signed_field((page >> 3 & 0x1ffffc) | (page >> 29 & 3), 21);
    const uintptr_t start = (((target + 4 * first) >> 12) + pages) << 12;
    return content(caller, start + 8 * (load >> 10 & 0xfff));
}

#else

uintptr_t called_function(const object *caller, uintptr_t return_address) {
    (void)caller, (void)return_address;
    return 0;
}

#endif
