"""From the settings of `evolve` to a search, for each kind of controller that it designs."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

from arenas.inputs import values
from arenas.inputs.errors import InputError
from swarmgrn.control.circuits.circuit import MAX_GENES
from swarmgrn.control.pattern.kind import check_has_targets
from swarmgrn.design import batches, choices
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import Goals
from swarmgrn.design.searches import SEARCHES, Search, SearchSetup, Structures
from swarmgrn.design.structure.circuit_space import USUAL_GENES, Circuits
from swarmgrn.design.structure.procedure import PARENTS, RandomStructures, StructureSearch
from swarmgrn.design.training import Training
from swarmgrn.networks.motifs import MOTIFS
from swarmgrn.networks.network import part_named
from swarmgrn.networks.parts_file import chosen_morphogens, chosen_motifs
from swarmgrn.runs.pools import Pool

RATES: dict[str, float] = {
    "crossover_rate": 1.0,
    "mutation_rate": 0.1,
    "de_weight": 0.5,
    "de_crossover_rate": 0.9,
}
_DE_SIZES = {"de_population": 10, "de_iterations": 3}


class DesignRequest(NamedTuple):
    """What a user has asked for."""

    training: Training
    goals: Goals
    on_pattern: bool
    search: str
    budget: int
    options: Mapping[str, Any]  # The options of `evolve` that depend on the kind of controller.


Blueprint = Callable[[DesignRequest, Pool], tuple[Search, dict[str, Any]]]
"""A blueprint returns the search, and the settings that a run's folder must record."""


def _networks(request: DesignRequest, pool: Pool) -> tuple[Search, dict[str, Any]]:
    training, goals, on_pattern, search, budget, options = request
    for scenario in training.scenarios:
        check_has_targets(scenario)
    if options["genes"] is not None:
        raise InputError("genes is a setting of circuits; a network's size is set by max_depth")
    if (morphogens := options["morphogens"]) is None:
        own = [*training.mission.of_targets.morphogens, *training.zone_names]
        morphogens = ["p1", "p2"] if search == choices.PUBLISHED else own
    leaves = chosen_morphogens(morphogens, training.zone_names)
    motifs = chosen_motifs(options["motifs"])
    generations = batches.sizes_for(budget, pool, search)
    sizes = {name: options[name] for name in ("max_depth", *_DE_SIZES, "population")}
    if sizes["population"] is None:
        sizes["population"] = generations.trees
    rates = {name: options[name] for name in RATES}
    free = choices.searched_gains(options["gains"], search, training, True, goals.revision)
    setup = SearchSetup(
        training,
        goals,
        on_pattern,
        [*leaves, *motifs],
        free,
        sizes | rates,
        generations.samples,
        budget,
    )
    searcher = SEARCHES[search](setup, pool)
    settings: dict[str, Any] = {"gains": "free" if free else "fixed"}
    settings |= {"morphogens": list(map(_described, leaves))}
    settings |= {"motifs": list(map(_described, motifs))}
    settings |= {name: int(size) for name, size in sizes.items()}
    return searcher, settings | {name: float(rate) for name, rate in rates.items()}


def _described(part: Any) -> Any:
    return part.name if part == part_named(part.name) else asdict(part)


def _circuits(request: DesignRequest, pool: Pool) -> tuple[Search, dict[str, Any]]:
    training, goals, _, search, budget, options = request
    if search == choices.PUBLISHED:
        raise InputError("the published search designs only networks")
    for name, usual in (RATES | _DE_SIZES | {"gains": None}).items():
        if options[name] != usual:
            raise InputError(f"{name} is a setting of the search for networks, not for circuits")
    motifs = chosen_motifs(options["motifs"])
    if not set(motifs) <= set(MOTIFS.values()):
        raise InputError("motifs: a circuit takes only the ten built-in ones")
    if isinstance(senses := options["morphogens"], str):
        senses = senses.replace(",", " ").split()
    genes, parents = options["genes"], options["population"]
    settings: dict[str, Any] = {
        "kind": "circuit",
        "senses": senses and sorted(map(str, senses)),
        "motifs": [motif.name for motif in motifs],
        "max_depth": values.integer("max_depth", options["max_depth"], 0, 32),
        "genes": values.integer("genes", USUAL_GENES if genes is None else genes, 0, MAX_GENES),
        "population": values.integer(
            "population", PARENTS if parents is None else parents, 2, 1000
        ),
    }
    space = Circuits(
        training.scenarios, *(settings[k] for k in ("senses", "motifs", "max_depth", "genes"))
    )
    judge = Judge(training, space, goals, budget, pool)
    procedure = RandomStructures if search == "random" else StructureSearch
    widening = batches.sizes_for(budget, pool, search).widening
    return Structures(procedure(judge, space, widening, settings["population"])), settings


BLUEPRINTS: dict[str, Blueprint] = {"network": _networks, "circuit": _circuits}


def blueprint_for(controller: str | None, training: Training) -> Blueprint:
    """By default, a network where one can do the job that the targets set, and else a circuit."""
    arena = training.mission.arena
    usual = "network" if arena.targets and not arena.score else "circuit"
    return BLUEPRINTS[choices.one_of("kind of controller", controller or usual, BLUEPRINTS)]
