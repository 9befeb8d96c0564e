"""Running plans on an NVIDIA GPU, from the same stages. docs/gpu.md explains the design."""
