import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributed
import neal
import numpy as np
import pytest

import hadqubo
from hadqubo import bench, extending, modeling
from hadqubo.bench.table import read_rows
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.search.running import cluster as clustering
from hadqubo.search.running import run
from tests.truth import assert_hadamard, assert_hadamard_with

HARD = {"multipliers": [], "sampler": "tabu", "decompose": "none"}


@pytest.fixture
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, processes=True, **settings) as local:
        yield local.scheduler_address


def test_the_reported_seed_replays_on_one_worker():
    seeds = set()
    for seed in range(8):
        result = hadqubo.solve(132, workers=3, seed=seed, **HARD)
        again = hadqubo.solve(132, seed=result.seed, **HARD)
        assert np.array_equal(result.matrix, again.matrix)
        assert (result.workers, again.workers) == (3, 1)
        assert result.iterations >= again.iterations
        seeds.add(result.seed)
    assert seeds - set(range(8))  # other streams than the first win too


def test_all_cores_are_used_unless_there_is_a_reason_not_to(monkeypatch):
    monkeypatch.setattr(run, "cores", lambda: 3)
    reasons = [{}, {"seed": 1}, {"count": 2}, {"sampler": neal.SimulatedAnnealingSampler()}]
    assert [hadqubo.solve(8, **reason).workers for reason in reasons] == [3, 1, 1, 1]


def test_at_the_time_limit_no_streams_matrix_is_lost():
    result = hadqubo.solve(4, formulation="spin-vectors", sampler="tabu", count=7, workers=2, time_limit=0.5)
    assert (result.status, len(result.matrices)) == ("not-found", 6)


class Held:
    """neal, once the file `go` exists. Each call leaves a file named after its process."""

    parameters = neal.SimulatedAnnealingSampler().parameters

    def __init__(self, folder):
        self.folder = folder

    def sample(self, bqm, **parameters):
        (self.folder / f"{os.getpid()}.pid").touch()
        while not (self.folder / "go").exists():
            time.sleep(0.01)
        return neal.SimulatedAnnealingSampler().sample(bqm, **parameters)


def with_a_worker_killed(folder, work):
    folder.mkdir()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, Held(folder))
        while not (working := list(folder.glob("*.pid"))):
            assert not future.done(), future.result()
            time.sleep(0.01)
        os.kill(int(Path(working[0]).stem), signal.SIGKILL)
        (folder / "go").touch()
        return future.result()


def test_a_cluster_searches_and_benchmarks_and_survives_losing_a_worker(cli, cluster, tmp_path):
    record = cli(f"solve 92 --scheduler {cluster} --json").record
    assert record["workers"] == 2
    assert record["matrix"] == hadqubo.solve(92, seed=record["seed"]).to_dict()["matrix"]

    late = hadqubo.solve(668, multipliers=[], decompose="local", scheduler=cluster, time_limit=2)
    assert late.status == "not-found"
    assert late.best_energy > 0

    result = with_a_worker_killed(
        tmp_path / "a", lambda held: hadqubo.solve(20, sampler=held, scheduler=cluster, workers=1, seed=1)
    )
    assert_hadamard(result.matrix, 20)
    assert result.sampler_calls == hadqubo.solve(20, seed=1).sampler_calls

    grid = {"orders": 4, "efforts": 9, "seeds": 6, "attempts": 10, "scheduler": cluster}
    with_a_worker_killed(tmp_path / "b", lambda held: bench.run(tmp_path / "r.csv", samplers=held, **grid))
    assert sorted((row.seed, row.attempts) for row in read_rows(tmp_path / "r.csv")) == [
        (n, 10) for n in range(1, 7)
    ]


def test_a_missing_scheduler_is_named(cli, monkeypatch):
    monkeypatch.setattr(clustering, "CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        outcome = cli(f"solve 4 --scheduler tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert outcome.code == 3
    assert "no Dask scheduler" in outcome.err
    assert cli("solve 4 --scheduler nonsense://").code == 2


def test_a_cluster_takes_a_users_problem_and_registered_parts(cluster, monkeypatch):
    def pair(order):
        a, b = map(modeling.circulant, modeling.sequences(A=order // 2, B=order // 2))
        return modeling.problem("pair", np.block([[a, b], [-b.T, a.T]]))

    monkeypatch.setattr(FORMULATIONS, "added", {})
    extending.register_formulation("pair", pair)
    assert_hadamard(hadqubo.solve(pair(20), scheduler=cluster).matrix, 20)
    assert_hadamard(hadqubo.solve(16, formulation="pair", scheduler=cluster).matrix, 16)
    shared = {"multipliers": [], "sampler": "tabu", "seed": 3}
    on_cluster = hadqubo.solve(268, scheduler=cluster, **shared)
    assert (on_cluster.decompose, on_cluster.workers, on_cluster.seed) == ("match", 2, 3)
    assert np.array_equal(on_cluster.matrix, hadqubo.solve(268, **shared).matrix)
    for name in ("skew", "symmetric"):
        result = hadqubo.solve(28, scheduler=cluster, **{name: True})
        assert_hadamard_with(name, result.matrix, 28)
        assert getattr(result, name)
