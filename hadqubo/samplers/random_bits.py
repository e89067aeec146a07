"""The control: a sampler that ignores its model."""

from typing import Any

import dimod
import numpy as np

from hadqubo.common.checks import positive_number, whole_number
from hadqubo.common.errors import InputError


class RandomBitsSampler(dimod.Sampler):  # type: ignore[misc]
    """Sets each variable to 1 (or +1) independently, so that a search shows what its loop does alone.

    >>> bqm = dimod.BQM({"a": 1, "b": 2}, {}, 0, "BINARY")
    >>> RandomBitsSampler().sample(bqm, density=1).record.sample.tolist()
    [[1, 1]]
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`, as dimod lists them."""
        return {"num_reads": [], "density": [], "seed": []}

    @property
    def properties(self) -> dict[str, Any]:
        """Empty: dimod requires it, and there is nothing to report."""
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
        """Draw samples at random.

        Args:
            bqm: The model, which gives only the variables and the energies.
            num_reads: How many samples.
            density: The probability that a variable is 1: above 0, and at most 1.
            seed: A whole number from 0 that fixes the samples.
            **unknown: Ignored, with dimod's warning.

        Returns:
            The samples, in the order drawn.

        Raises:
            InputError: If an argument is out of range.
        """
        self.remove_unknown_kwargs(**unknown)
        shape = (whole_number("num_reads", num_reads), bqm.num_variables)
        if positive_number("density", density) > 1:
            raise InputError(f"density is a probability, so it must be at most 1, not {density}")
        rng = np.random.default_rng(None if seed is None else whole_number("seed", seed, least=0))
        ones = rng.random(shape, np.float32) < density
        values = np.where(ones, 1, min(bqm.vartype.value)).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm((values, list(bqm.variables)), bqm, sort_labels=False)
