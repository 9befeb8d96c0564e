/* Steps every robot's copy of controller.c in one call. A sighting whose range is NaN is ignored. */
#include <stddef.h>
#include <string.h>
#include "controller.c"

int memory_size(void) { return (int)sizeof(swarmgrn_memory); }

void step_all(int robots, int targets, int neighbours, int extras, swarmgrn_memory *memories,
              const swarmgrn_target *target_rows, const swarmgrn_neighbour *neighbour_rows,
              const float *rays, const float *wheels, const float *extra_rows,
              const float *ambient, swarmgrn_command *commands) {
    for (int k = 0; k < robots; k++) {
        swarmgrn_readings readings = {0};
        readings.targets = target_rows + k * targets;
        readings.target_count = targets;
        readings.neighbours = neighbour_rows + k * neighbours;
        readings.neighbour_count = neighbours;
        memcpy(readings.rays, rays + k * SWARMGRN_RAYS, sizeof readings.rays);
        readings.left = wheels[2 * k];
        readings.right = wheels[2 * k + 1];
        readings.floor = ambient[3 * k];
        readings.light_x = ambient[3 * k + 1];
        readings.light_y = ambient[3 * k + 2];
        /* A controller's extra senses follow `right`, and are all floats. */
        memcpy((char *)&readings + offsetof(swarmgrn_readings, right) + sizeof(float),
               extra_rows + k * extras, sizeof(float) * (size_t)extras);
#ifdef NUMBERED
        readings.robot = k;
#endif
        swarmgrn_step(memories + k, &readings, commands + k);
    }
}
