// Many callers on shared handles, on small stacks, and in a child of fork().
#include "system.h"

#ifdef _WIN32
#include <tlhelp32.h>
#else
#include <dirent.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

enum { CALLERS = 6, STACK = 512 << 10 };

static sfac_poly *poly;
static sfac_options *options;
static char *expected;
// An emulator or the system's loader may have threads of its own.
static int threads_at_start;

static void factor_repeatedly(void) {
    for (int round = 0; round < 5; round++) {
        sfac_factorization *result;
        OK(sfac_factor(poly, options, &result, NULL));
        GIVES(sfac_factorization_to_string(result, &text, NULL), expected);
        sfac_factorization_free(result);
    }
}

// The number of threads in this process, where the system lists them; otherwise 1.
static int thread_count(void) {
    int count = 0;
#ifdef _WIN32
    HANDLE all = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 entry = {.dwSize = sizeof entry};
    for (BOOL more = Thread32First(all, &entry); more; more = Thread32Next(all, &entry))
        count += entry.th32OwnerProcessID == GetCurrentProcessId();
    CHECK(CloseHandle(all) && count > 0);
#else
    DIR *tasks = opendir("/proc/self/task");
    if (tasks == NULL) return 1;
    for (struct dirent *task; (task = readdir(tasks)) != NULL;) count += task->d_name[0] != '.';
    closedir(tasks);
#endif
    return count;
}

static int32_t expect_no_thread(void *calls, int32_t phase, uint64_t done, uint64_t total) {
    (void)phase, (void)done, (void)total;
    CHECK(thread_count() <= threads_at_start);
    ++*(int *)calls;
    return 0;
}

int main(void) {
    threads_at_start = thread_count();
    sfac_ring *ring = ring_over("Z", 3);
    poly = parsed(ring, "((x + y + z + 1)^5 + 1)*((x - y + 2*z + 1)^5 + x*y)*(x*y + z)^2");
    sfac_ring_free(ring);

    int calls = 0;
    sfac_factorization *result;
    options = sfac_options_new();
    sfac_options_set_progress(options, expect_no_thread, &calls);
    OK(sfac_factor(poly, options, &result, NULL));
    CHECK(calls > 0 && thread_count() <= threads_at_start);
    CHECK(sfac_factorization_count(result) == 4);
    OK(sfac_factorization_to_string(result, &expected, NULL));
    sfac_factorization_free(result);
    sfac_options_set_progress(options, NULL, NULL);
    sfac_options_set_threads(options, 2);

    thread callers[CALLERS];
    for (int i = 0; i < CALLERS; i++) thread_start(&callers[i], factor_repeatedly, STACK);
    for (int i = 0; i < CALLERS; i++) thread_join(&callers[i]);

#ifndef _WIN32
    pid_t child = fork();
    CHECK(child >= 0);
    factor_repeatedly();
    int status = 0;
    CHECK(child == 0 || (waitpid(child, &status, 0) == child && status == 0));
#endif

    sfac_string_free(expected);
    sfac_options_free(options);
    sfac_poly_free(poly);
    return 0;
}
