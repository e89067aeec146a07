"""All that a new sampler, method or formulation needs, from outside the package.

Once registered, each works in `solve` and in `bench`, on Dask too.
"""

from hadqubo.formulations.registry import Formulation, register_formulation
from hadqubo.model.problem import Solution
from hadqubo.samplers.native import NativeSampler, PreparedReads, Reads
from hadqubo.search.methods.estimate import CALL_EFFORT, Estimate
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.registry import register_method
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.catalogue import register_sampler
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

__all__ = [
    "CALL_EFFORT",
    "Capabilities",
    "Estimate",
    "Formulation",
    "Hints",
    "Method",
    "NativeSampler",
    "PreparedReads",
    "Reads",
    "SeededSampler",
    "Solution",
    "Step",
    "Task",
    "judge",
    "register_formulation",
    "register_method",
    "register_sampler",
]
