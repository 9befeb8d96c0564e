/* Feeds one robot's recorded readings to the exported controller, and prints its commands. */
#include <stdio.h>
#define SWARMGRN_DECLARATIONS_ONLY
#include "controller.c"

int main(void) {
    static swarmgrn_memory memory;
    swarmgrn_target targets[8];
    swarmgrn_neighbour neighbours[64];
    swarmgrn_readings readings;
    swarmgrn_command command;
    int i, word, read = 0;
    readings.targets = targets;
    readings.neighbours = neighbours;
    while (scanf("%d %d", &readings.target_count, &readings.neighbour_count) == 2) {
        for (i = 0; i < readings.target_count; i++)
            read += scanf("%f %f", &targets[i].range, &targets[i].bearing);
        for (i = 0; i < readings.neighbour_count; i++) {
            swarmgrn_neighbour *n = &neighbours[i];
            read += scanf("%f %f %d", &n->range, &n->bearing, &n->heard);
            for (word = 0; word < SWARMGRN_WORDS; word++) read += scanf("%f", &n->message[word]);
        }
        for (i = 0; i < SWARMGRN_RAYS; i++) read += scanf("%f", &readings.rays[i]);
        read += scanf("%f %f", &readings.left, &readings.right);
        swarmgrn_step(&memory, &readings, &command);
        printf("%.9g %.9g", command.left, command.right);
        for (word = 0; word < SWARMGRN_WORDS; word++) printf(" %.9g", command.message[word]);
        printf("\n");
    }
    return read == 0;
}
