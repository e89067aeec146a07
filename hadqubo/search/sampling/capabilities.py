"""What a search may know about a sampler."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What a sampler can do, as its adapter declares it. Methods and the planner ask nothing else.

    Attributes:
        whole_model: The form in which it takes a whole problem. A ``system`` is the residuals
            themselves, with no auxiliary variables, for a kernel of ours. ``residuals`` are the same as
            constraints for an exact solver, and a ``polynomial`` is the sum of their squares, in spins.
        takes_small_models: Whether a method may send it a long series of small BQMs.
        takes_seed: Whether a seed fixes its answers.
        is_billed: Whether its calls cost money, and so run under a budget and a journal.
        needs_embedding: Whether its models must be fitted to a chip.
        takes_tiles: Whether it answers many small models in one call.
        grows_columns: Whether it can run the method ``columns`` inside a kernel of its own.
        walks_blocks: Whether it has a kernel that fills the pools of the method ``match``.
        most_variables: The largest BQM that it can hold in memory, if that is less than we can build.
        unstructured_reach: Of a sampler of systems, the order up to which it is fastest with no structure.
        whole_matrix_reach: Of the same, the order up to which all entries at once beat a column at a time.
        follows_paper: Whether it runs Algorithm 1 of arXiv:1606.03815, which is defined on that paper's model.
    """

    whole_model: Literal["bqm", "cqm", "nonlinear", "polynomial", "residuals", "system"] = "bqm"
    takes_small_models: bool = True
    takes_seed: bool = False
    is_billed: bool = False
    needs_embedding: bool = False
    takes_tiles: bool = False
    grows_columns: bool = False
    walks_blocks: bool = False
    most_variables: int | None = None
    unstructured_reach: int = 2
    whole_matrix_reach: int = 0
    follows_paper: bool = False

    @property
    def takes_system(self) -> bool:
        """Whether it is a native sampler, whose kernels work on a problem's residuals directly."""
        return self.whole_model == "system"

    @property
    def needs_auxiliaries(self) -> bool:
        """Whether its whole model is quadratic, and so has a variable for each product of two spins."""
        return self.whole_model in ("bqm", "cqm")
