"""Our pair-exchange Metropolis sampler, with its kernels."""

from hadqubo.samplers.pair_exchange.sampler import PairExchangeSampler

__all__ = ["PairExchangeSampler"]
