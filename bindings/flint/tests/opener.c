// Runs the `main` of each module, which it loads outside the global scope, as Python does.
#include <dlfcn.h>
#include <stdio.h>

int main(int count, char **modules) {
    for (int i = 1; i < count; i++) {
        void *module = dlopen(modules[i], RTLD_NOW | RTLD_LOCAL);
        if (!module) return puts(dlerror()), 1;
        if ((__extension__(int (*)(void)) dlsym(module, "main"))() != 0) return 1;
    }
    return 0;
}
