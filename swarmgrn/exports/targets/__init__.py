"""A controller with the glue for one lab or simulator. A new target is a file and a row."""
