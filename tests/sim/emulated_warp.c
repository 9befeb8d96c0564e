/* Sixteen GPU threads on one core. Each runs as far ahead as it can, up to its next vote, shuffle
   or barrier, before the next thread takes a step. So a race shows, in one order or the other. */
#include <setjmp.h>
#include <stdint.h>
#include <ucontext.h>

enum { THREADS = 16, STACK = 1 << 18 };
typedef void Kernel(int64_t scripts, int64_t first, int64_t last);
typedef union { uint32_t bits; float number; } Word;

static jmp_buf scheduler, paused[THREADS];
static char stacks[THREADS][STACK];
static Word offered[THREADS], agreed[THREADS];
static void *waiting_at[THREADS];
static int lane, block;
static Kernel *kernel;
static int64_t arguments[3];

static void meet(void *place) {
    waiting_at[lane] = place;
    if (!_setjmp(paused[lane])) _longjmp(scheduler, 1);
}

int emulated_lane(void) { return lane; }
int emulated_block(void) { return block; }
void emulated_barrier(void) { meet(__builtin_return_address(0)); }

uint32_t emulated_vote(uint32_t everyone, uint8_t yes) {
    offered[lane].bits = yes & 1;
    meet(__builtin_return_address(0));
    uint32_t votes = 0;
    for (int k = 0; k < THREADS; k++) votes |= agreed[k].bits << k;
    return votes & everyone;
}

float emulated_shuffle(uint32_t everyone, float own, int from) {
    offered[lane].number = own;
    meet(__builtin_return_address(0));
    return agreed[from].number;
}

static void thread(void) {
    for (;;) {
        meet(0);
        kernel(arguments[0], arguments[1], arguments[2]);
    }
}

static void __attribute__((noinline)) begin(void) {
    static ucontext_t context;
    getcontext(&context);
    context.uc_stack.ss_sp = stacks[lane];
    context.uc_stack.ss_size = STACK;
    makecontext(&context, thread, 0);
    if (!_setjmp(scheduler)) setcontext(&context);
}

static void __attribute__((noinline)) resume(void) {
    if (!_setjmp(scheduler)) _longjmp(paused[lane], 1);
}

/* Gives 1 if the threads of a block part ways, which on a GPU would hang or mix up their votes. */
int launch(Kernel *function, int blocks, int64_t scripts, int64_t first, int64_t last, int reversed) {
    kernel = function;
    arguments[0] = scripts, arguments[1] = first, arguments[2] = last;
    for (lane = 0; lane < THREADS; lane++) begin();
    for (block = 0; block < blocks; block++) do {
        for (int k = 0; k < THREADS; k++) {
            lane = reversed ? THREADS - 1 - k : k;
            resume();
        }
        for (int k = 0; k < THREADS; k++) {
            if (waiting_at[k] != waiting_at[0]) return 1;
            agreed[k] = offered[k];
        }
    } while (waiting_at[0]);
    return 0;
}
