"""`help()` describes every parameter and field of every public name, in Google's style."""

import dataclasses
import inspect
import re

import pytest

import swarmgrn

OURS = ("swarmgrn", "sim", "evolve", "arenas")


def described(thing):
    """The names listed under `Args:` or `Attributes:`."""
    sections = re.findall(
        r"^(?:Args|Attributes):\n((?: +.*\n|\n(?= ))+)", f"{inspect.getdoc(thing)}\n", re.M
    )
    return set(re.findall(r"^    \**(\w+):", "".join(sections), re.M))


def parameters(function):
    return set(inspect.signature(function).parameters) - {"self", "cls"}


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").partition(".")[0] in OURS


def missing(name, thing):
    if not (inspect.isclass(thing) or inspect.isfunction(thing)):
        return
    if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}("):
        yield f"{name} has no docstring"
    if inspect.isfunction(thing):
        wanted = parameters(thing)
    elif dataclasses.is_dataclass(thing) or hasattr(thing, "_fields"):
        wanted = set(getattr(thing, "_fields", None) or (f.name for f in dataclasses.fields(thing)))
    else:
        wanted = parameters(thing.__init__) if is_ours(thing.__init__) else set()
    inherited = (described(base) for base in getattr(thing, "__mro__", ()) if is_ours(base))
    for each in sorted(wanted - described(thing).union(*inherited)):
        if not each.startswith("_"):
            yield f"{name} does not describe {each}"


@pytest.mark.parametrize("name", swarmgrn.__all__)
def test_help_describes_every_parameter_and_field(name):
    thing = getattr(swarmgrn, name)
    gaps = list(missing(name, thing))
    for member, method in inspect.getmembers(thing) if inspect.isclass(thing) else ():
        if not member.startswith("_") and inspect.isroutine(method) and is_ours(method):
            left_out = parameters(method) - described(method)
            gaps += [f"{name}.{member} does not describe {each}" for each in sorted(left_out)]
    assert not gaps
