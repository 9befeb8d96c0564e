"""Recordings: every frame of an episode, in a file that is written and read a chunk at a time.

The file is a zip of `header.json` and NumPy arrays named `CHUNK/FIELD.npy`, so `numpy.load` opens
it too. Each array has a row for each frame, except `links`, whose rows are (frame, from, to).
`layers` is (frame, layer, robot), in the order of the header's list.
"""

import io
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import IO, Any, Self, overload

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from arenas.inputs.guard import note_input
from arenas.parts import MAX_STEPS
from arenas.toml_format import MAX_BYTES, format_arena, lowest_format, parse_arena
from sim.frames import Frame
from sim.missions.catalog import mission_for
from sim.robots.conditions import Conditions, name_of
from sim.scenario import Scenario
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.network import Network

# Format 1 knows only encirclement, even rays, and networks that are `is_classic`. Format 2 knows no
# layers, and no arena of format 3.
FORMAT = 3
MAX_LAYERS = 64
HEADER = "header.json"
ROWS_PER_CHUNK = 20_000
MAX_ARRAY_BYTES = 256_000_000
SPOOL_BYTES = 64_000_000
MAX_LINKS = (MAX_ARRAY_BYTES - 128) // 6  # in one step: three 16-bit numbers each, after a header

_POSITIONS = ("robots", "targets", "movers")
_FLAGS = ("entrapped", "guard", "breach", "contact", "failed")
# The columns of `measures.npy`. Any other measure of the mission is in `more_measures.npy`.
_FIRST_MEASURES = (
    "entrapped",
    "breaches",
    "standoff",
    "wall_contacts",
    "robot_contacts",
    "time_to_entrap",
)


@dataclass(frozen=True)
class Setting:
    """The setup of an episode.

    Attributes:
        arena: The arena, with the number of robots that ran.
        controller: Its name or its expression.
        network: None if the controller has no gene network, and so draws no pattern.
        conditions: "ideal", or a name for imperfect robots.
        seed: The episode's seed.
        ray_angles: In degrees from straight ahead; None if the rays are evenly spaced.
        field_of_view: The target camera's field of view, in degrees.
    """

    arena: Arena
    controller: str
    network: Network | None
    conditions: str
    seed: int
    ray_angles: tuple[float, ...] | None = None
    field_of_view: float = 360.0


def setting_of(scenario: Scenario, controller: str, network: Network | None, seed: int) -> Setting:
    robot = scenario.conditions or Conditions()
    senses = robot.ray_angles, robot.target_field_of_view
    return Setting(scenario.arena, controller, network, name_of(scenario.conditions), seed, *senses)


def check_recordable(scenario: Scenario, seed: int) -> None:
    """Refuse a crowd whose links would not fit, before gigabytes go into listing them."""
    robots, conditions = scenario.arena.robots.count, scenario.conditions
    if conditions and robots**2 > MAX_LINKS:
        from scipy.spatial import KDTree

        tree = KDTree(scenario.start(seed).positions)
        pairs = tree.count_neighbors(tree, conditions.neighbour_range) - robots
        _check_links(round(pairs * (1 - conditions.message_loss)))


def _check_links(count: int) -> None:
    if count > MAX_LINKS:
        raise InputError(
            f"the robots have {count:,} radio links in one step, and a recording holds at most "
            f"{MAX_LINKS:,}; use fewer robots or a shorter neighbour_range"
        )


def write_recording(file: IO[bytes], setting: Setting, frames: Iterable[Frame]) -> None:
    robots = setting.arena.robots.count
    # A realistic robot also keeps its links. Small chunks load without a pause in the viewer.
    rows = robots if setting.conditions == "ideal" else robots * min(max(robots // 4, 1), 25)
    per_chunk = max(1, ROWS_PER_CHUNK // rows)
    count, pending = 0, iter(frames)
    reported = mission_for(setting.arena).reported
    more = [each.name for each in reported if each.name not in _FIRST_MEASURES]
    layers: list[str] = []
    with zipfile.ZipFile(file, "w") as archive:
        while chunk := [frame for _, frame in zip(range(per_chunk), pending, strict=False)]:
            layers = layers if count else list(chunk[0].layers)
            for name, array in _stacked(chunk, more, layers).items():
                data = io.BytesIO()
                np.save(data, array, allow_pickle=False)
                _add(archive, f"{count // per_chunk}/{name}.npy", data.getvalue())
            count += len(chunk)
        header = {
            **vars(setting),
            "format": FORMAT if layers else _oldest_format(setting),
            "arena": format_arena(setting.arena),
            "network": setting.network and str(setting.network),
            "frames": count,
            "frames_per_chunk": per_chunk,
            "more_measures": more,
            **({"layers": layers} if layers else {}),
        }
        _add(archive, HEADER, json.dumps(header, indent=2).encode())


def _oldest_format(setting: Setting) -> int:
    is_classic = setting.network is None or setting.network.is_classic
    return max(lowest_format(setting.arena), 1 if is_classic and not setting.ray_angles else 2)


def _add(archive: zipfile.ZipFile, name: str, data: bytes) -> None:
    # ZipInfo's own fixed date keeps the bytes the same from run to run.
    archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=1)


def _stacked(frames: list[Frame], more: list[str], layers: list[str]) -> dict[str, np.ndarray]:
    names = (*_POSITIONS, *_FLAGS)
    realistic = frames[0].links is not None
    arrays = {
        name: np.array([getattr(frame, name) for frame in frames])
        for name in ((*names, "headings", "rays") if realistic else names)
    }
    for member, columns in (("measures", _FIRST_MEASURES), ("more_measures", more)):
        numbers = [[getattr(frame.measures, name) for name in columns] for frame in frames]
        arrays[member] = np.array(numbers, dtype=float)
    if layers:
        none = np.zeros(len(frames[0].robots))  # the controller may have been switched meanwhile
        levels = [[frame.layers.get(name, none) for name in layers] for frame in frames]
        arrays["layers"] = np.array(levels, np.float32)
    if realistic:
        _check_links(max(len(np.asarray(frame.links)) for frame in frames))
        rows = [np.insert(np.asarray(f.links), 0, i, axis=1) for i, f in enumerate(frames)]
        arrays["links"] = np.concatenate(rows).astype(np.uint16)
    return arrays


class Recording(Sequence[Frame]):
    """The frames of an episode, one for each step from 0. Only a few chunks are held in memory.

    The file stays open until `close`, or the end of a `with` block. Windows cannot delete or
    replace it before then. No timing is kept, so `seconds` is 0 in every frame's measures.

    Args:
        file: A path, or a file that is open for reading bytes.
        name: The name to use in errors.

    Attributes:
        setting: The episode's `arena`, `controller`, `network`, `conditions` and `seed`.
    """

    def __init__(self, file: PathLike | IO[bytes], name: object = "recording") -> None:
        self._name = name
        self._chunk = lru_cache(maxsize=32)(self._read_chunk)
        with ExitStack() as opened, self._reading():
            if isinstance(file, str | os.PathLike):
                note_input(file)
            self._archive = opened.enter_context(zipfile.ZipFile(file))
            self._read_header(json.loads(self._member(HEADER, 2 * MAX_BYTES)))
            self._opened = opened.pop_all()

    @classmethod
    def of(cls, setting: Setting, frames: Iterable[Frame]) -> "Recording":
        """Record frames in memory, or in a temporary file once they grow large.

        Args:
            setting: The setup of the episode.
            frames: Its frames, from step 0.
        """
        file = tempfile.SpooledTemporaryFile(SPOOL_BYTES)  # noqa: SIM115 - lives as long as we do
        write_recording(file, setting, frames)
        recording = cls(file)
        recording._opened.callback(file.close)
        return recording

    def close(self) -> None:
        """Close the file. No frame can be read afterwards."""
        self._chunk.cache_clear()
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        return self._frames

    @overload
    def __getitem__(self, step: int) -> Frame: ...
    @overload
    def __getitem__(self, step: slice) -> list[Frame]: ...
    def __getitem__(self, step: int | slice) -> Frame | list[Frame]:
        if isinstance(step, slice):
            return [self[each] for each in range(len(self))[step]]
        step = range(len(self))[step]
        number, row = divmod(step, self._per_chunk)
        chunk, arena = self._chunk(number), self.setting.arena
        arrays = {name: array[row] for name, array in chunk.items() if name != "links"}
        if "links" in chunk:
            first, last = np.searchsorted(chunk["links"][:, 0], (row, row + 1))
            arrays["links"] = chunk["links"][first:last, 1:].astype(int)
        numbers = dict(zip(_FIRST_MEASURES, arrays.pop("measures"), strict=True))
        numbers.update(zip(self._more_measures, arrays.pop("more_measures", ()), strict=True))
        measures = self._mission.measures_from(numbers, step, 0.0)
        layers = dict(zip(self._layers, arrays.pop("layers", ()), strict=True))
        return Frame(step, round(step * arena.task.time_step, 9), measures, **arrays, layers=layers)

    def _read_header(self, header: Any) -> None:
        values.check_format(header, FORMAT)
        self._frames = values.integer("frames", header["frames"], 1, MAX_STEPS + 1)
        self._per_chunk = values.integer("frames_per_chunk", header["frames_per_chunk"], 1, 2**16)
        with located("arena"):
            arena = parse_arena(header["arena"])
            self._mission = mission_for(arena)
        self._layers = [str(name) for name in header.get("layers", ())]
        values.integer("the number of layers", len(self._layers), 0, MAX_LAYERS)
        self._more_measures = [str(name) for name in header.get("more_measures", ())]
        network = parse_network(header["network"]) if header["network"] else None
        controller, conditions = str(header["controller"]), str(header["conditions"])
        robot = Conditions(
            ray_angles=header.get("ray_angles"),
            target_field_of_view=header.get("field_of_view", 360),
        )
        seed, senses = values.seed(header["seed"]), (robot.ray_angles, robot.target_field_of_view)
        self.setting = Setting(arena, controller, network, conditions, seed, *senses)

    def _read_chunk(self, number: int) -> dict[str, np.ndarray]:
        if self._archive.fp is None:
            raise ValueError(f"{self._name} is closed")
        arena = self.setting.arena
        rows, robots = (
            min(self._per_chunk, len(self) - number * self._per_chunk),
            arena.robots.count,
        )
        shapes: dict[str, tuple[int, ...]] = dict.fromkeys(_FLAGS, (rows, robots))
        shapes |= {
            "robots": (rows, robots, 2),
            "targets": (rows, len(arena.targets), 2),
            "movers": (rows, len(arena.movers), 2),
            "entrapped": (rows, len(arena.targets)),
            "measures": (rows, len(_FIRST_MEASURES)),
        }
        if self._more_measures:
            shapes["more_measures"] = (rows, len(self._more_measures))
        if self._layers:
            shapes["layers"] = (rows, len(self._layers), robots)
        if f"{number}/links.npy" in self._archive.NameToInfo:
            rays = len(self.setting.ray_angles or ()) or -1
            shapes |= {"headings": (rows, robots), "rays": (rows, robots, rays), "links": (-1, 3)}
        with self._reading():
            chunk = {name: self._array(f"{number}/{name}.npy", shapes[name]) for name in shapes}
            if "links" in chunk and not _are_indices(chunk["links"][:, 1:], robots):
                raise InputError(f"{number}/links.npy names a robot that is not there")
            if any(chunk[name].dtype.kind != "f" for name in _POSITIONS):
                raise InputError(f"the positions in chunk {number} are not decimal numbers")
            return chunk | {name: chunk[name].astype(bool) for name in _FLAGS}

    def _array(self, name: str, shape: tuple[int, ...]) -> np.ndarray:
        array = np.load(io.BytesIO(self._member(name, MAX_ARRAY_BYTES)), allow_pickle=False)
        fits = (want in (-1, have) for want, have in zip(shape, array.shape, strict=True))
        if not all(fits) or array.dtype.kind not in "buf":
            raise InputError(f"{name} does not fit the recording's arena")
        if not name.endswith("measures.npy") and not np.isfinite(array).all():
            raise InputError(f"{name} holds a number that is not finite")
        return array

    def _member(self, name: str, limit: int) -> bytes:
        if self._archive.getinfo(name).file_size > limit:
            raise InputError(f"{name} is larger than the limit of {limit:,} bytes")
        return self._archive.read(name)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        damage = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError)
        with located(self._name):
            try:
                yield
            except InputError:
                raise
            except OSError as error:
                raise InputError(f"cannot read it: {error.strerror}") from None
            except (*damage, MemoryError, RuntimeError) as error:
                raise InputError(f"not a recording, or a damaged one ({error})") from None


def _are_indices(array: np.ndarray, count: int) -> bool:
    return array.dtype.kind == "u" and bool((array < count).all())


def load_recording(path: PathLike) -> Recording:
    """Open a file that `simulate(..., recording=path)` wrote.

    Args:
        path: The recording.
    """
    return Recording(path, name=path)
