"""Traces: `time,kind,id,x,y` for every body at every step, streamed to a CSV file."""

from collections.abc import Iterable, Iterator
from typing import IO

from sim.frames import Frame


def traced(frames: Iterable[Frame], file: IO[str]) -> Iterator[Frame]:
    """Pass the frames on, writing each as it goes by."""
    file.write("time,kind,id,x,y\n")
    for frame in frames:
        kinds = ["failed" if failed else "robot" for failed in frame.failed.tolist()]
        for own_kinds, positions in (
            (kinds, frame.robots),
            (["target"] * len(frame.targets), frame.targets),
        ):
            file.writelines(
                f"{frame.time},{kind},{index},{x:.6f},{y:.6f}\n"
                for index, (kind, (x, y)) in enumerate(
                    zip(own_kinds, positions.tolist(), strict=True)
                )
            )
        yield frame
