"""Finding a controller by name, by path or by expression, and making it ready to run."""

import os
import re
from pathlib import Path

from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import PathLike
from sim.controller import Controller, NumpyController
from swarmgrn.control.controller_file import read_controller, spelt_by
from swarmgrn.control.kinds import Storable, kind_of
from swarmgrn.control.policies.policy import Policy, load_policy, policy_controller
from swarmgrn.control.policies.policy_file import is_policy_file
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.control.rivals.chocolate.machine import RANDOM_WALK
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.morphogens import MORPHOGENS
from swarmgrn.networks.published import PUBLISHED

CHOCOLATE = "chocolate"  # by that name alone, the machine that only walks at random
MODELS = (".zip", ".pt", ".pth", ".pkl")  # as learning libraries save them
TUNED = Path(__file__).with_name("rivals") / "tuned"

Loaded = Storable | Policy | NumpyController
ControllerLike = Loaded | PathLike


def load_controller(controller: ControllerLike) -> Loaded:
    """Load a controller from a built-in name, a file, a run's folder or a written form.

    Args:
        controller: Any of those. A controller or a function is returned unchanged.
    """
    if isinstance(controller, Storable) or callable(controller):
        return controller
    if not isinstance(controller, str | os.PathLike):
        is_model = hasattr(controller, "predict")
        hint = "; wrap a trained model in Policy(model, env)" if is_model else ""
        raise InputError(f"not a controller: {quote(controller)}{hint}")
    if isinstance(controller, str):
        name = controller.strip().lower()
        if name in PUBLISHED or name in MORPHOGENS:
            return parse_network(PUBLISHED.get(name, name))
        if name == CHOCOLATE:
            return RANDOM_WALK
        if name in RIVALS:
            return read_controller(TUNED / f"{name}.json")
        if not os.path.exists(controller):  # noqa: PTH110 - Path.exists raises on a long expression
            with located("controller"):
                if spelt := spelt_by(controller, "controller"):
                    return spelt
            if re.search(r"[(;]|\swith\s+\w+\s*=", name) and not name.endswith(".json"):
                return parse_network(controller)
            if re.fullmatch(r"[\w-]*", name):
                raise unknown("controller or file", controller, [*PUBLISHED, *RIVALS, CHOCOLATE])
    path = Path(controller)
    if path.suffix.lower() in MODELS:
        raise InputError(
            f"{path}: a saved model is not read, since that could run code; load it in Python, and "
            'write a policy file with swarmgrn.Policy(model, env).save("policy.json")'
        )
    if is_policy_file(path):
        return load_policy(path)
    if not (path / "best.json").exists() and (runs := sorted(path.glob("seed-*/best.json"))):
        raise InputError(
            f"{path}: holds several runs, which runs.csv compares; name one, as in {runs[0].parent}"
        )
    try:
        return read_controller(path / "best.json" if path.is_dir() else path)
    except InputError:
        if path.suffix.lower() == ".toml" and path.is_file():
            raise InputError(
                f"{path}: not a controller; give that first, and then the arena"
            ) from None
        raise


def describe(controller: Loaded) -> str:
    """A short name for captions and tables, which leaves the gains out."""
    if isinstance(controller, Storable):
        return kind_of(controller).caption(controller)
    return getattr(controller, "__name__", type(controller).__name__)


def runnable(controller: Loaded) -> Controller:
    if isinstance(controller, Storable):
        return kind_of(controller).compiled(controller)
    return policy_controller(controller) if isinstance(controller, Policy) else controller
