"""The one test that uses a real account. It spends up to 0.1 s of QPU time.

The suite hides credentials and never collects this file. To run it:

    pytest --noconftest tests/hardware/check_account.py
"""

import hadqubo
from tests.truth import assert_hadamard


def test_a_qpu_finds_order_4():
    result = hadqubo.solve(4, sampler="qpu", budget=0.1, time_limit=600)
    assert_hadamard(result.matrix, 4)
    assert result.leap["problem_ids"]
    assert result.leap["billed_seconds"] <= 0.1
