"""The one folder that knows the processor: lanes, their mathematics, compiling and threads."""
