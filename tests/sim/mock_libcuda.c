/* Enough of NVIDIA's driver to show what reaches it. Its memory is this process's. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { INVALID_VALUE = 1, OUT_OF_MEMORY = 2, NO_DEVICE = 100, INVALID_CONTEXT = 201 };
enum { MAJOR = 75, MINOR = 76, ERROR_LOG = 5, ERROR_LOG_SIZE = 6, INVALID_PTX = 218 };
static int contexts;
#define IN_CONTEXT if (!contexts) return INVALID_CONTEXT

int cuGetProcAddress_v2(const char *name, void **found, int version, uint64_t flags, int *status) {
    *found = dlsym(dlopen("libcuda.so.1", RTLD_NOW), name);
    return 0;
}
int cuDriverGetVersion(int *version) { *version = 13000; return 0; }
int cuInit(unsigned flags) { return atoi(getenv("CARD")) ? 0 : NO_DEVICE; }
int cuDeviceGet(int *device, int ordinal) { *device = ordinal; return 0; }
int cuDeviceGetName(char *name, int size, int device) { strncpy(name, "Mock", size); return 0; }
int cuDeviceGetAttribute(int *value, int which, int device) {
    int capability = atoi(getenv("CARD"));
    *value = which == MAJOR ? capability / 10 : capability % 10;
    return which == MAJOR || which == MINOR ? 0 : INVALID_VALUE;
}
int cuDevicePrimaryCtxRetain(void **context, int device) { *context = &contexts; return 0; }
int cuCtxPushCurrent(void *context) { contexts += context == &contexts; return 0; }
int cuCtxPopCurrent(void **context) { contexts--; return 0; }
int cuModuleLoadDataEx(char **module, const char *ptx, unsigned count, int *options, void **values) {
    IN_CONTEXT;
    if (strcmp(ptx, "bad")) return *module = strdup(ptx), 0;
    if (count == 2 && options[0] == ERROR_LOG && options[1] == ERROR_LOG_SIZE)
        snprintf(values[0], (unsigned)(size_t)values[1], "line 1: no such instruction");
    return INVALID_PTX;
}
int cuModuleUnload(char *module) { IN_CONTEXT; printf("unloaded %s\n", module); return 0; }
int cuModuleGetFunction(char **kernel, char *module, const char *name) {
    return asprintf(kernel, "%s of %s", name, module) < 0;
}
int cuMemAlloc(void **address, size_t size) {
    IN_CONTEXT;
    return size < 1 << 20 && (*address = malloc(size)) ? 0 : OUT_OF_MEMORY;
}
int cuMemFree(void *address) { IN_CONTEXT; free(address); puts("freed"); return 0; }
int cuMemcpyHtoD(void *to, void *from, size_t size) { IN_CONTEXT; memcpy(to, from, size); return 0; }
int cuMemcpyDtoH(void *to, void *from, size_t size) { IN_CONTEXT; memcpy(to, from, size); return 0; }
int cuStreamSynchronize(void *stream) { IN_CONTEXT; return 0; }

/* The kernel writes its first and last steps at the address that it is given. */
int cuLaunchKernel(char *kernel, unsigned blocks, unsigned rows, unsigned layers, unsigned x,
                   unsigned y, unsigned z, unsigned shared, void *stream, int64_t **arguments) {
    IN_CONTEXT;
    printf("%s on %u by %u\n", kernel, blocks * rows * layers, x * y * z);
    int64_t *memory = (int64_t *)*arguments[0];
    memory[0] = *arguments[1], memory[1] = *arguments[2];
    return 0;
}
