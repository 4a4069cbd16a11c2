"""A made-up transmission grid as a DC network, the same on every day of one seed."""

from collections.abc import Collection
from dataclasses import dataclass

import networkx as nx
import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.synthetic.fleet import Fleet
from rdpa.ercot.synthetic.recipe import Recipe

PARALLEL_LINES = 4
_LEAST_BUSES, _MOST_BUSES, _RESOURCES_A_BUS = 60, 400, 4
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Grid:
    """The last `PARALLEL_LINES` lines run parallel to the lines that `doubled` numbers, in that order."""

    places: Floats  # each bus's position, from 0 to 1 eastward and northward
    ends: Indices  # each line's two buses
    susceptance: Floats
    doubled: Indices
    bus: Indices  # each resource's bus
    load: Floats  # each bus's usual share of the load

    def factors(self, without: Collection[int] = ()) -> Floats:
        """Returns each line's flow, by bus, for one MW injected at that bus and withdrawn at the first."""
        incidence = np.zeros((len(self.ends), len(self.places)))
        incidence[np.arange(len(self.ends))[:, None], self.ends] = 1, -1
        incidence[list(without)] = 0
        by_angle = (self.susceptance[:, None] * incidence)[:, 1:]
        factors = np.linalg.solve(incidence[:, 1:].T @ by_angle, by_angle.T).T
        return np.column_stack([np.zeros(len(factors)), factors])

    def is_connected(self, without: Collection[int]) -> bool:
        graph: nx.Graph[int] = nx.Graph(np.delete(self.ends, list(without), axis=0).tolist())
        return len(graph) == len(self.places) and nx.is_connected(graph)

    def load_shares(self, hours: Floats, rng: np.random.Generator) -> Floats:
        """Returns each bus's share of load by run. Each region peaks at its own hour, with some noise."""
        peak = 14 + 6 * self.places[:, 1] + 2 * self.places[:, 0]
        load = self.load * (1 + 0.06 * np.cos(np.pi * (hours[:, None] - peak) / 12))
        load *= rng.normal(1, 0.003, load.shape)
        shares: Floats = load / load.sum(axis=1, keepdims=True)
        return shares


def make_grid(fleet: Fleet, recipe: Recipe) -> Grid:
    """Makes a random grid, with wind and solar mostly in the west and load mostly in the east."""
    rng = np.random.default_rng([recipe.seed, 2])
    buses = int(np.clip(recipe.resources // _RESOURCES_A_BUS, _LEAST_BUSES, _MOST_BUSES))
    places = rng.random((buses, 2))
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    graph = nx.minimum_spanning_tree(nx.from_numpy_array(distance))
    nearest = distance.argsort(axis=1)[:, 1 : 1 + _NEIGHBOURS].tolist()
    graph.add_edges_from((bus, other) for bus, others in enumerate(nearest) for other in others)
    ends = np.array(sorted(graph.edges))
    susceptance = rng.uniform(0.7, 1.4, len(ends)) / (distance[*ends.T] + 0.02)
    doubled = rng.choice(len(ends), PARALLEL_LINES, replace=False)
    # Half of the parallel lines are twins, and carry exactly the same flow.
    second = susceptance[doubled] * np.where(np.arange(PARALLEL_LINES) % 2, 0.8, 1)
    eastness = np.where(
        fleet.of("WIND", "PVGR"), rng.beta(1.5, 3, len(fleet.size)), rng.random(len(fleet.size))
    )
    load = rng.uniform(0.3, 1.7, buses) * (0.3 + places[:, 0])
    return Grid(
        places=places,
        ends=np.concatenate([ends, ends[doubled]]),
        susceptance=np.concatenate([susceptance, second]),
        doubled=doubled,
        bus=places[:, 0].argsort()[(eastness * buses).astype(np.intp)],
        load=load / load.sum(),
    )
