import json
import shutil
from pathlib import Path

import hadqubo
from hadqubo.leap.journal import Journal
from tests.truth import assert_hadamard

SAMPLE = Path(__file__).parent / "stored" / "format-3-unfinished.jsonl"


def test_a_stored_tiled_journal_opens_whole():
    entries = [json.loads(line) for line in SAMPLE.read_text().splitlines()]
    journal = Journal.read(SAMPLE, hold=False)
    request = journal.request
    assert (request["formulation"], request["decompose"]) == ("goethals-seidel", "local")
    assert (request["tiles"], request["parameters"]) == (3, {"num_reads": 4})
    assert (journal.budget, journal.result) == (1, None)
    assert journal.site.endpoint.startswith("http://127.0.0.1:")
    jobs = journal.jobs.values()
    assert [job.id for job in jobs] == [each["id"] for each in entries if each["event"] == "submitted"] != []
    assert [job.billed for job in jobs] == [each["seconds"] for each in entries if each["event"] == "answer"]
    for job in jobs:
        assert job.variable_map.tiles == [0] * 10 + [1] * 10 + [2] * 10
        assert (len(job.variable_map.chains), job.answer.spins.shape, job.quota_rate) == (30, (4, 30), 1)


def test_it_finishes_from_its_own_answers(leap, tmp_path):
    result = hadqubo.resume(shutil.copy(SAMPLE, tmp_path))
    assert_hadamard(result.matrix, 44)
    assert result.sampler_calls == len(Journal.read(SAMPLE, hold=False).jobs)
    assert not leap.jobs
