"""The control: a sampler that ignores its model."""

from typing import Any

import dimod
import numpy as np

from hadqubo.common.checks import positive_number, whole_number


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
        ones = np.random.default_rng(seed).random(shape, np.float32) < positive_number("density", density)
        values = np.where(ones, 1, min(bqm.vartype.value)).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm((values, list(bqm.variables)), bqm, sort_labels=False)
