"""Tiles against Ocean's own embedding, and through the real client."""

import base64

import dimod
import numpy as np
import pytest
from dwave.embedding import embed_bqm, is_valid_embedding
from hypothesis import given, settings
from hypothesis import strategies as st

import hadqubo
from hadqubo.leap.chip import Chip
from hadqubo.leap.journal import Journal
from hadqubo.leap.physical import PhysicalProblem
from hadqubo.leap.tile import Tile
from hadqubo.leap.typical import typical_solver
from hadqubo.search.request import Request
from hadqubo.search.running.remote import opened
from hadqubo.search.sampling.catalogue import adapter_for
from tests.leap.conftest import serving
from tests.leap.solvers import Qpu
from tests.truth import assert_hadamard

CHIP = Chip(typical_solver("test", "pegasus", [4], dead_qubits=3))


@settings(max_examples=20)
@given(size=st.integers(1, 12), seed=st.integers(0, 99), vartype=st.sampled_from(["SPIN", "BINARY"]))
def test_a_tile_embeds_as_ocean_does(size, seed, vartype):
    chains = CHIP.clique(12)
    model = dimod.generators.uniform(size, vartype, low=-3, high=3, seed=seed)
    gauge = np.random.default_rng(seed).choice([-1, 1], size)
    gauged = model.change_vartype("SPIN", inplace=False)
    for variable in np.flatnonzero(gauge < 0):
        gauged.flip_variable(variable)
    expected = embed_bqm(gauged, dict(enumerate(chains[:size])), CHIP.graph.adj)
    physical = Tile(chains, CHIP.graph).embed(model, gauge).to_bqm()
    physical.offset = expected.offset
    dimod.testing.assert_bqm_almost_equal(physical, expected, ignore_zero_interactions=True)


@pytest.mark.parametrize(("topology", "shape"), [("pegasus", [4]), ("zephyr", [3, 4])])
@pytest.mark.parametrize("size", [6, 18])
def test_tiles_are_cliques_that_share_no_qubit(topology, shape, size):
    chip = Chip(typical_solver("test", topology, shape, dead_qubits=3))
    tiles = chip.tiles(size)
    qubits = [qubit for tile in tiles for chain in tile for qubit in chain]
    assert len(tiles) > 1 and len(set(qubits)) == len(qubits)
    edges = [(u, v) for u in range(size) for v in range(u)]
    assert all(is_valid_embedding(dict(enumerate(tile)), edges, chip.graph) for tile in tiles)


@pytest.mark.parametrize(
    ("h", "j", "factor"), [(8, 1, 2), (1, -6, 3), (1, 0.5, 0.5), (0, -2, 20 / 9), (0, 1, 4 / 3), (0, 0, 1)]
)
def test_scaling_meets_the_tightest_range(h, j, factor):
    leaves = 1 if h else 20  # a star's centre passes the limit on a qubit's total coupling
    star = dimod.BQM({0: h}, {(0, leaf): j for leaf in range(1, leaves + 1)}, 0, "SPIN")
    scaled = PhysicalProblem.from_bqm(star).scaled_to_fit(CHIP.properties)
    assert (scaled.h[0], scaled.j[0]) == pytest.approx((h / factor, j / factor))


def test_each_tile_gets_its_own_answer_whatever_its_scale(leap):
    request = Request(order=28, sampler="qpu", decompose="local", max_variables=6, tiles=4, seed=1)
    adapter = adapter_for(request)
    planted = np.random.default_rng(0).choice([-1, 1], (4, 6))
    models = [
        dimod.BQM(-signs * scale, -np.triu(np.outer(signs, signs), 1) * scale / 6, 0, "SPIN")
        for signs, scale in zip(planted, [1e-3, 1, 1e3, 1e6], strict=True)
    ]
    with opened(request, adapter):
        answers = adapter.sampler.sample_many(models)
        adapter.sampler.sample_many(models)
    assert np.array_equal([np.sign(each.sum(axis=0)) for each in answers], planted)
    first, second = (np.frombuffer(base64.b64decode(job["data"]["lin"])) for job in leap.jobs.values())
    assert np.array_equal(abs(first), abs(second), equal_nan=True)
    assert not np.array_equal(first, second, equal_nan=True)  # a new gauge for each job


@pytest.mark.parametrize("line", ["12 --decompose columns", "28 --decompose local", "52 --decompose match"])
@pytest.mark.parametrize("tiles", [1, 2])
def test_every_method_fills_the_tiles_asked_for(cli, leap, line, tiles):
    record = cli(f"solve {line} --tiles {tiles} --budget 5 --seed 1 --json").record
    assert_hadamard(record["matrix"], record["order"])
    assert (record["leap"]["tiles"], record["leap"]["simulated"]) == (tiles, False)
    assert record["sampler_calls"] == len(leap.jobs)


def test_blocks_of_several_kinds_share_the_tiles(leap):
    for tiles in (2, 5):
        result = hadqubo.solve(28, formulation="propus", decompose="match", tiles=tiles, budget=5, seed=1)
        assert_hadamard(result.matrix, 28)


def test_too_many_tiles_are_refused_with_the_number_that_fits(cli, leap):
    fitting = cli("leap estimate 12 --json").record["estimates"][0]["tiles"]
    outcome = cli(f"solve 12 --tiles {fitting + 1}")
    assert (outcome.code, leap.jobs) == (2, {})
    assert f"holds {fitting} tiles of 12 variables" in outcome.err
    assert cli(f"solve 12 --tiles {fitting} --seed 1").code == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("12 --tiles 0", "number of tiles"),
        ("4 --tiles 2", "1 tile"),
        ("12 --tiles 2 --sampler neal", "one model at a time"),
        ("4 --tiles 2 --sampler hybrid", "one model at a time"),
    ],
)
def test_tiles_that_make_no_sense_are_refused(cli, leap, line, cause):
    outcome = cli(f"solve {line}")
    assert (outcome.code, leap.jobs) == (2, {})
    assert cause in outcome.err


def test_a_damaged_chip_is_refused_or_gets_smaller_models(cli, monkeypatch, tmp_path):
    with serving([Qpu("Damaged", "pegasus", [4], dead=120)], monkeypatch, tmp_path) as leap:
        outcome = cli("solve 92 --tiles 1")
        assert (outcome.code, leap.jobs) == (2, {})
        assert "holds 0 tiles of 18 variables" in outcome.err
        assert "holds no clique of 18" in cli("solve 92 --sampler qpu --budget 0.05").err


def test_the_journal_keeps_the_tiles_that_were_settled_on(leap):
    result = hadqubo.solve(12, seed=1)
    assert Journal.read(result.leap["journal"], hold=False).request["tiles"] == result.leap["tiles"] > 1


def test_the_control_can_have_tiles_too():
    result = hadqubo.solve(92, sampler="random", tiles=20, reads=10, seed=1)
    assert result.found and result.reads == 200 * result.sampler_calls
