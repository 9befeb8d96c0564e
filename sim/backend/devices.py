"""Choosing where episodes run."""

from arenas.inputs.errors import unknown
from sim.backend.cuda.gpu import GpuWorkers
from sim.backend.workers import Workers

CPU = "cpu"
DEVICES: dict[str, type[Workers]] = {CPU: Workers, "cuda": GpuWorkers}


def open_workers(count: int | None, device: str = CPU) -> Workers:
    """Open the device. One that is missing is refused at once."""
    if not isinstance(device, str) or device not in DEVICES:
        raise unknown("device", device, DEVICES)
    return DEVICES[device](count)
