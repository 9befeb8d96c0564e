/* Gives controller.c seeded wild readings. It fails if a command is past the robot's limits, or if
 * the memory is ever left with a number that is not finite. Build it with the sanitizers. */
#include <limits.h>
#include <stddef.h>
#include <stdlib.h>
#include "controller.c"

static int wildness; /* of 100 numbers */

static float number(void) {
    static const float odd[] = {NAN, INFINITY, 0, 1e-40f, 1e-20f, 3, 500, 9999, 1e9f, 1e30f, 3e38f};
    if (rand() % 100 >= wildness) return 2.0f * SWARMGRN_STANDOFF * (float)rand() / (float)RAND_MAX;
    return odd[rand() % 11] * (rand() % 2 ? 1 : -1);
}

static void *filled(size_t size) {
    float *numbers = malloc(size);
    for (size_t k = 0; k < size / sizeof(float); k++) numbers[k] = number();
    return numbers;
}

int main(void) {
    swarmgrn_memory *memory = calloc(1, sizeof *memory);
    swarmgrn_command command;
    for (int step = 0; step < 6000; step++) {
        int targets = rand() % 12, neighbours = rand() % 40;
        wildness = step / 200 % 3 * (step / 200 % 3) * 12 + 1;
        swarmgrn_readings *readings = filled(sizeof *readings);
        readings->targets = filled(targets * sizeof(swarmgrn_target));
        readings->neighbours = filled(neighbours * sizeof(swarmgrn_neighbour));
        readings->target_count = step % 50 ? targets : -1;
        readings->neighbour_count = step % 70 ? neighbours : INT_MIN;
        if (step == 3000) memory->step = 29000;
        swarmgrn_step(memory, readings, &command);
        float top = 1.0001f * SWARMGRN_MAX_SPEED, turn = fabsf(command.right - command.left) / 2;
        if (!(fabsf(command.left) <= top && fabsf(command.right) <= top)) return 2;
        if (turn > 1.0001f * SWARMGRN_MAX_TURN_RATE * SWARMGRN_HALF_BASE) return 3;
        if (memory->step < 0 || memory->step > 32767) return 4;
        for (size_t k = 1; k < sizeof *memory / sizeof(float); k++)
            if (!isfinite(((float *)memory)[k])) return 5;
        free((void *)readings->targets), free((void *)readings->neighbours), free(readings);
    }
    return 0;
}
