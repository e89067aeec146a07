"""Our tabu search, with its kernels."""

from hadqubo.samplers.tabu.sampler import TabuSampler

__all__ = ["TabuSampler"]
