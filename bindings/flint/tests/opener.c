// Runs the `main` of each module, which it loads outside the global scope, as Python does. A
// `+` before its path loads it into the global scope instead.
#include <dlfcn.h>
#include <stdio.h>

int main(int count, char **modules) {
    for (int i = 1; i < count; i++) {
        const int global = modules[i][0] == '+';
        void *module = dlopen(modules[i] + global, RTLD_NOW | (global ? RTLD_GLOBAL : RTLD_LOCAL));
        if (!module) return puts(dlerror()), 1;
        if ((__extension__(int (*)(void)) dlsym(module, "main"))() != 0) return 1;
    }
    return 0;
}
