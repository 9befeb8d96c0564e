"""The robot models, by the kind of conditions that describe them."""

from collections.abc import Callable
from types import NoneType
from typing import Any

from sim.robots.conditions import Conditions
from sim.robots.ideal import IdealRobots
from sim.robots.model import RobotModel
from sim.robots.wheeled.robots import WheeledRobots

MODELS: dict[type, Callable[[Any], RobotModel]] = {
    NoneType: lambda _: IdealRobots(),
    Conditions: WheeledRobots,
}


def robots_for(conditions: Conditions | None) -> RobotModel:
    return next(MODELS[kind] for kind in type(conditions).__mro__ if kind in MODELS)(conditions)
