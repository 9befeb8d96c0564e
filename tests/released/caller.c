/* A program written against the first release's C. It fills every structure by name. */
#include <stdio.h>
#define SWARMGRN_DECLARATIONS_ONLY
#include CONTROLLER

int main(void) {
    static swarmgrn_memory memory;
    swarmgrn_target target = {.range = 2.8f, .bearing = 0.0f};
    swarmgrn_neighbour neighbour = {.range = 2.0f, .bearing = 3.0f, .heard = 0, .message = {0}};
    swarmgrn_readings readings = {
        .targets = &target, .target_count = 1, .neighbours = &neighbour, .neighbour_count = 1,
        .left = 0.0f, .right = 0.0f,
    };
    swarmgrn_command command;
    int i;
    for (i = 0; i < SWARMGRN_RAYS; i++) readings.rays[i] = 100.0f;
    swarmgrn_step(&memory, &readings, &command);
    printf("%f %f\n", command.left, command.right);
    return !(command.message[SWARMGRN_WORDS - 1] == command.message[SWARMGRN_WORDS - 1]);
}
