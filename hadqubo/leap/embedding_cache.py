"""Embeddings on disk. One is trusted only after it has been checked against the chip's graph."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

import networkx as nx
from dwave.embedding import is_valid_embedding

from hadqubo.common.errors import InputError
from hadqubo.common.files import parse_json, read_bytes, whole_file
from hadqubo.common.folders import cache_folder

Chains: TypeAlias = list[list[int]]
"""The qubits of variables 0, 1, 2, …"""

FORMAT_VERSION = 2


def cached_tiles(
    identity: Sequence[object], source: nx.Graph, target: nx.Graph, find: Callable[[], list[Chains]]
) -> list[Chains]:
    """Disjoint embeddings, from the cache if it has valid ones, and else from `find`.

    Args:
        identity: Names the chip, and what is sought on it.
        source: The graph to embed, on the nodes 0, 1, 2, … An embedding may hold only the first of them.
        target: The chip's working graph.
        find: Searches for the embeddings.
    """
    key = json.dumps([*identity, len(source), sorted(map(sorted, source.edges))])
    path = cache_folder() / "embeddings" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
    with suppress(ValueError, TypeError, KeyError):  # absent or damaged
        record = parse_json(read_bytes(path, 1 << 24))
        tiles = [[[int(qubit) for qubit in chain] for chain in tile] for tile in record["tiles"]]
        is_whole = record["format_version"] == FORMAT_VERSION and list(map(len, tiles)) == record["sizes"]
        if is_whole and _are_valid(tiles, source, target):
            return tiles
    tiles = find()
    record = {"format_version": FORMAT_VERSION, "sizes": list(map(len, tiles)), "tiles": tiles}
    with suppress(OSError, InputError):  # a cache that cannot be written only costs time
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as file:
            file.write(json.dumps(record).encode())
    return tiles


def _are_valid(tiles: list[Chains], source: nx.Graph, target: nx.Graph) -> bool:
    if not tiles or not all(tiles):
        return False
    copies = nx.disjoint_union_all(source.subgraph(range(len(tile))) for tile in tiles)
    return bool(
        is_valid_embedding(dict(enumerate(chain for tile in tiles for chain in tile)), copies, target)
    )
