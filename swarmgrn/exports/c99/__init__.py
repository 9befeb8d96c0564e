"""A wheeled robot's program as C99, translated from the stages that the simulator runs."""
