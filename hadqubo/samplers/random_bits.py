"""The control: a sampler that ignores its model."""

from typing import Any

import dimod
import numpy as np

from hadqubo.common.checks import positive_number, whole_number
from hadqubo.common.errors import InputError


class RandomBitsSampler(dimod.Sampler):  # type: ignore[misc]
    """Sets each variable to 1 (or +1) independently, so that a search shows what its loop does alone."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {"num_reads": [], "density": [], "seed": []}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        density: float = 0.5,
        seed: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """Draw `num_reads` samples, in which each variable is 1 with probability `density`."""
        self.remove_unknown_kwargs(**unknown)
        shape = (whole_number("num_reads", num_reads), bqm.num_variables)
        if positive_number("density", density) > 1:
            raise InputError(f"density is a probability, so it must be at most 1, not {density}")
        rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, least=0))
        ones = rng.random(shape, np.float32) < density
        values = np.where(ones, 1, min(bqm.vartype.value)).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm((values, list(bqm.variables)), bqm, sort_labels=False)
