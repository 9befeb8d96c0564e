"""Running plans on an NVIDIA GPU, from the same stages. See docs/reference/gpu.md."""
