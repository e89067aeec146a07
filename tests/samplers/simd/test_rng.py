import numba
import numpy as np

from hadqubo.samplers.simd.rng import exceeds_exponential, random_word, sweeps_at


def test_stream_is_splitmix64():
    @numba.njit
    def words(rng):
        return random_word(rng), random_word(rng), random_word(rng)

    assert words(np.zeros(1, np.uint64)) == (0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F)


def test_table_decides_as_the_logarithm_would():
    fractions = np.concatenate(([2.0**-53, 1 - 2.0**-53], np.arange(1, 1024) / 1024))
    for fraction, limit in zip(fractions, -np.log(fractions), strict=True):
        for gap in (1e-9, 0.003, 50):
            assert exceeds_exponential(limit + gap, fraction)
            assert not exceeds_exponential(limit - gap, fraction)


def test_sweeps_are_spread_evenly_and_none_is_lost():
    for stages, sweeps in [(1, 5), (7, 3), (7, 100), (10_000, 10**12 - 1)]:
        shares = [sweeps_at(stage, stages, sweeps) for stage in range(stages)]
        assert sum(shares) == sweeps
        assert max(shares) - min(shares) <= 1
