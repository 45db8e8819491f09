// Threads for the C tests, on POSIX and on Windows.
#ifndef SYSTEM_H
#define SYSTEM_H

#include "check.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

typedef struct {
    void (*work)(void);
#ifdef _WIN32
    HANDLE handle;
#else
    pthread_t handle;
#endif
} thread;

#ifdef _WIN32
static inline DWORD WINAPI thread_main(void *self) {
    ((thread *)self)->work();
    return 0;
}

static inline void thread_start(thread *self, void (*work)(void), size_t stack) {
    self->work = work;
    self->handle =
        CreateThread(NULL, stack, thread_main, self, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    CHECK(self->handle != NULL);
}

static inline void thread_join(thread *self) {
    CHECK(WaitForSingleObject(self->handle, INFINITE) == WAIT_OBJECT_0);
    CHECK(CloseHandle(self->handle));
}

static inline void count_atomically(long *count) { InterlockedIncrement(count); }
#else
static inline void *thread_main(void *self) {
    ((thread *)self)->work();
    return NULL;
}

static inline void thread_start(thread *self, void (*work)(void), size_t stack) {
    self->work = work;
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, stack) == 0);
    CHECK(pthread_create(&self->handle, &attributes, thread_main, self) == 0);
    pthread_attr_destroy(&attributes);
}

static inline void thread_join(thread *self) { CHECK(pthread_join(self->handle, NULL) == 0); }

static inline void count_atomically(long *count) { __atomic_fetch_add(count, 1, __ATOMIC_RELAXED); }
#endif

#endif
