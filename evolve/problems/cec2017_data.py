"""Shifts and matrices for CEC2017: the official ones from a folder, or seeded stand-ins."""

import os
from collections.abc import Sequence
from pathlib import Path

import chardet
import numpy as np

from evolve.settings import SettingError

MAX_BYTES = 10_000_000
CONDITION = {"M": 3, "M1": 3, "M2": 5}  # The condition numbers of the official matrices.
Source = tuple[str, str]  # A file's name, and the name of an array in it.


def seeded_data(number: int, size: int, names: Sequence[str], reach: float) -> list[np.ndarray]:
    rng = np.random.default_rng([2017, number, size])
    arrays = [rng.uniform(-reach / 2, reach / 2, size)]
    for name in names:
        left, right = np.linalg.qr(rng.normal(size=(2, size, size))).Q
        arrays.append(left * np.linspace(1, CONDITION[name], size) @ right)
    return arrays


def official_data(
    folder: str | os.PathLike[str], number: int, size: int, names: Sequence[str]
) -> list[np.ndarray]:
    """Load the shift and then the matrices from `folder` or one of its subfolders."""
    root = Path(str(folder)).expanduser()
    if not root.is_dir():
        raise SettingError(f"{root}: not a folder; unpack the CEC2017 data and name its folder")
    for mark, (shift, *matrices) in _layouts(number, size, names).items():
        for found in (*root.glob(mark), *sorted(root.glob(f"*/{mark}"))):
            return [
                _array(found.parent, shift, (size,)),
                *(_array(found.parent, matrix, (size, size)) for matrix in matrices),
            ]
    raise SettingError(
        f"{root}: holds no data of the CEC2017 constrained suite; expected files such as "
        "Function5.mat or M1_5_D10.txt, or shifts.npz and rotations.npz"
    )


def _layouts(number: int, size: int, names: Sequence[str]) -> dict[str, list[Source]]:
    """List the files of each layout, keyed by a file name that identifies the layout.

    The bound-constrained suite of 2017 has none of these files, so it is not mistaken for this one.
    """
    matlab = f"Function{number}.mat" if number < 12 else "ShiftAndRotation.mat"
    return {
        "shifts.npz": [
            ("shifts.npz", f"c{number:02}"),
            *(("rotations.npz", f"{name.lower()}_{size}") for name in names),
        ],
        "Function5.mat": [(matlab, "o"), *((matlab, f"{name}_{size}") for name in names)],
        "M1_5_D10.txt": [
            (f"shift_data_{number}.txt", ""),
            *((f"{name}_{number}_D{size}.txt", "") for name in names),
        ],
    }


def _array(folder: Path, source: Source, shape: tuple[int, ...]) -> np.ndarray:
    path, key = folder / source[0], source[1]
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"larger than the limit of {MAX_BYTES:,} bytes")
        numbers = np.asarray(_load(path, key), dtype=float).ravel()
    except KeyError:
        raise SettingError(f"{path}: has no array named {key}") from None
    except Exception as error:  # A damaged file raises many kinds, from three libraries.
        cause = getattr(error, "strerror", None) or str(error)[:120]
        raise SettingError(f"{path}: cannot read it: {cause}") from None
    expected = 100 if len(shape) == 1 else shape[0] * shape[1]
    if len(numbers) != expected or not np.isfinite(numbers).all():
        raise SettingError(
            f"{path}: {key or 'it'} must hold {expected:,} finite numbers, "
            f"and has {np.isfinite(numbers).sum():,}"
        )
    return numbers[: np.prod(shape)].reshape(shape)


def _load(path: Path, key: str) -> np.ndarray | list[float]:
    if path.suffix == ".npz":
        with np.load(path, allow_pickle=False) as arrays:
            return arrays[key]
    if path.suffix == ".mat":
        from scipy.io import loadmat  # It is slow to load.

        return loadmat(path, variable_names=[key])[key]
    data = path.read_bytes()
    text = data.decode(chardet.detect(data)["encoding"] or "utf-8")
    return [float(word) for word in text.split()]
