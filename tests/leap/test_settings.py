"""What Ocean's configuration says about solvers and regions."""

import pytest

import hadqubo
from hadqubo.leap.journal import Journal
from tests.leap.solvers import Qpu


@pytest.fixture
def profile(tmp_path, monkeypatch):
    def write(text):
        (tmp_path / "my.conf").write_text(f"[defaults]\n{text}\n")
        monkeypatch.setenv("DWAVE_CONFIG_FILE", str(tmp_path / "my.conf"))

    return write


@pytest.mark.parametrize(
    ("setting", "sampler", "solver", "is_set_aside"),
    [
        ("Small", "hybrid", "hybrid_bqm", True),
        ('{"qpu": true}', "hybrid-nl", "hybrid_nl", True),
        ("hybrid_bqm", "hybrid-cqm", "hybrid_cqm", True),
        ("hybrid_bqm", "qpu", "Larger", True),
        ("Small", "qpu", "Small", False),
        ('{"category": "hybrid"}', "hybrid-nl", "hybrid_nl", False),
    ],
)
def test_a_profiles_solver_counts_for_its_own_kind(
    cli, stride, profile, setting, sampler, solver, is_set_aside
):
    stride.solvers["Larger"] = Qpu("Larger", "pegasus", [4], dead=0)
    profile(f"client = qpu\nsolver = {setting}")
    outcome = cli(f"solve 4 --sampler {sampler} --json")
    assert outcome.record["leap"]["solver"] == solver
    assert ("`solver` in Ocean's profile" in outcome.err) == is_set_aside


def test_a_setting_that_selects_nothing_is_named(cli, leap, profile, monkeypatch):
    profile("solver = Retired")
    assert "`solver` in Ocean's profile" in cli("solve 4 --sampler hybrid").err
    monkeypatch.setenv("DWAVE_API_SOLVER", "Retired")
    assert "DWAVE_API_SOLVER" in cli("solve 4 --sampler qpu").err
    assert not leap.jobs
    assert cli("solve 4 --solver Small").code == 0


def test_the_region_is_journalled(leap, profile, monkeypatch):
    for name in ("DWAVE_API_ENDPOINT", "DWAVE_LEAP_API_ENDPOINT"):
        monkeypatch.delenv(name)
    profile("region = test-east-1")
    site = Journal.read(hadqubo.solve(4, sampler="hybrid").leap["journal"], hold=False).site
    assert (site.region, site.endpoint) == ("test-east-1", leap.url)


def test_with_no_token_the_simulated_chip_is_offered(cli):
    advice = cli("solve 4 --sampler qpu").err
    assert "trial account" in advice
    assert "--sampler qpu-sim" in advice
