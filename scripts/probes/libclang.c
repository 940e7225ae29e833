/* Succeeds if the libclang at argv[1] parses the file argv[2], with the flags that follow, without error. */
#include <dlfcn.h>

int main(int argc, char **argv) {
    void *library = argc > 2 ? dlopen(argv[1], RTLD_LAZY) : 0;
    if (!library) return 1;
    void *(*create)(int, int) = dlsym(library, "clang_createIndex");
    void *(*parse)(void *, char *, char **, int, void *, unsigned, unsigned) =
        dlsym(library, "clang_parseTranslationUnit");
    unsigned (*errors)(void *) = dlsym(library, "clang_getNumDiagnostics");
    if (!create || !parse || !errors) return 1;
    void *unit = parse(create(0, 0), argv[2], argv + 3, argc - 3, 0, 0, 0);
    return !unit || errors(unit) != 0;
}
