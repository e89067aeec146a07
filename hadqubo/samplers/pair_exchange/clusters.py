"""Which models have clusters that must move as a whole, and the arrays for moving them."""

from collections.abc import Sequence

import numpy as np

from hadqubo.model.system import Group
from hadqubo.samplers.pair_exchange.kernels.coarsening import Levels
from hadqubo.samplers.pair_exchange.kernels.exchange_clusters import Clusters
from hadqubo.samplers.pair_exchange.kernels.exchange_ising import Ising

_PROBES = 256
_LEAST_CLOSED = 0.2
"""By how much the chance that two neighbours of a spin are coupled must exceed that of any two spins."""

_MOST_DENSITY = 0.2
_MOST_LEVELS = 32
_ROOM = 5  # all levels together, in units of the first


def is_clustered(ising: Ising, groups: Sequence[Group]) -> bool:
    """Whether there is one group, and couplings that favour agreement form many triangles."""
    count = len(ising.bias)
    entries = len(ising.coupling)
    density = entries / count**2
    if len(groups) != 1 or not 0 < density < _MOST_DENSITY:
        return False
    spin = np.repeat(np.arange(count), np.diff(ising.start))
    first = np.arange(_PROBES) * entries // _PROBES
    centre = spin[first]
    degree = ising.start[centre + 1] - ising.start[centre]
    second = ising.start[centre] + (first - ising.start[centre] + degree // 2) % degree
    pairs = spin * count + ising.neighbour
    closing = ising.neighbour[first].astype(np.int64) * count + ising.neighbour[second]
    third = np.searchsorted(pairs, closing) % entries
    is_closed = (pairs[third] == closing) & (ising.coupling[[first, second, third]] < 0).all(axis=0)
    return bool(is_closed.mean() > density + _LEAST_CLOSED)


def cluster_arrays(ising: Ising, groups: Sequence[Group], scale: float) -> Clusters | None:
    """Fresh arrays for one run, with every bias divided by `scale`; or None unless the model `is_clustered`."""
    if not is_clustered(ising, groups):
        return None
    (group,) = groups
    count = len(ising.bias)
    nodes = _ROOM * count
    entries = _ROOM * len(ising.coupling)
    levels = Levels(
        first=np.resize([0, count], _MOST_LEVELS),
        start=np.resize(ising.start, nodes + 1),
        neighbour=np.resize(ising.neighbour, entries),
        coupling=np.resize(ising.coupling / scale, entries),
        bias=np.resize(ising.bias / scale, nodes),
        size=np.ones(nodes, np.int64),
        members=np.bincount(group.members, minlength=nodes),
        parent=np.zeros(nodes, np.int64),
        children=np.zeros((nodes, 2), np.int64),
        scratch=np.zeros(nodes, np.int64),
    )
    return Clusters(levels, group.ones, np.zeros(nodes, np.int64), np.zeros(nodes))
