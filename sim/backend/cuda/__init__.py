"""Running plans on an NVIDIA card, from the same stages. docs/gpu.md explains the design."""
