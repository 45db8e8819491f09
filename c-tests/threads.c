// Many callers on shared handles, on small stacks, and in a child of fork().
#include "check.h"

#include <dirent.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CALLERS = 6, STACK = 512 << 10 };

static sfac_poly *poly;
static sfac_options *options;
static char *expected;

static void *factor_repeatedly(void *unused) {
    for (int round = 0; round < 5; round++) {
        sfac_factorization *result;
        OK(sfac_factor(poly, options, &result, NULL));
        GIVES(sfac_factorization_to_string(result, &text, NULL), expected);
        sfac_factorization_free(result);
    }
    return unused;
}

// The number of threads in this process, where the system lists them; otherwise 1.
static int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    if (tasks == NULL) return 1;
    int count = 0;
    for (struct dirent *task; (task = readdir(tasks)) != NULL;) count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

static int32_t expect_one_thread(void *calls, int32_t phase, uint64_t done, uint64_t total) {
    (void)phase, (void)done, (void)total;
    CHECK(thread_count() == 1);
    ++*(int *)calls;
    return 0;
}

int main(void) {
    sfac_ring *ring = ring_over("Z", 3);
    poly = parsed(ring, "((x + y + z + 1)^5 + 1)*((x - y + 2*z + 1)^5 + x*y)*(x*y + z)^2");
    sfac_ring_free(ring);

    int calls = 0;
    sfac_factorization *result;
    options = sfac_options_new();
    sfac_options_set_progress(options, expect_one_thread, &calls);
    OK(sfac_factor(poly, options, &result, NULL));
    CHECK(calls > 0 && thread_count() == 1 && sfac_factorization_count(result) == 4);
    OK(sfac_factorization_to_string(result, &expected, NULL));
    sfac_factorization_free(result);
    sfac_options_set_progress(options, NULL, NULL);
    sfac_options_set_threads(options, 2);

    pthread_t callers[CALLERS];
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, STACK) == 0);
    for (int i = 0; i < CALLERS; i++) {
        CHECK(pthread_create(&callers[i], &attributes, factor_repeatedly, NULL) == 0);
    }
    for (int i = 0; i < CALLERS; i++) CHECK(pthread_join(callers[i], NULL) == 0);
    pthread_attr_destroy(&attributes);

    pid_t child = fork();
    CHECK(child >= 0);
    factor_repeatedly(NULL);
    int status = 0;
    CHECK(child == 0 || (waitpid(child, &status, 0) == child && status == 0));

    sfac_string_free(expected);
    sfac_options_free(options);
    sfac_poly_free(poly);
    return 0;
}
