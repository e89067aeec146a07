"""What a sampler is given, from its capabilities. One that can use structure is also run as its peers are."""

from hadqubo.bench.rows import BQM, SYSTEM
from hadqubo.search.methods.columns import Columns
from hadqubo.search.methods.interface import Method
from hadqubo.search.methods.local import Local
from hadqubo.search.methods.match import Match
from hadqubo.search.methods.whole import Whole
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.capabilities import Capabilities


def classes_of(capabilities: Capabilities, method: Method) -> list[str]:
    """All that such a sampler can be given by this method. The first is what `solve` would give it."""
    usual = _usual(capabilities, method)
    return [usual, BQM] if usual != BQM and takes_any_bqm(capabilities) else [usual]


def takes_any_bqm(capabilities: Capabilities) -> bool:
    """Whether it works as a plain dimod sampler."""
    return capabilities.takes_small_models and not (capabilities.is_billed or capabilities.follows_paper)


def plain(adapter: Adapter) -> Adapter:
    """The same sampler, seen only through dimod's `sample`: no kernels, and the hints that any peer gets."""
    if adapter.capabilities.whole_model == BQM:
        return adapter
    return Adapter(adapter.name, adapter.sampler, adapter.parameters)


def _usual(capabilities: Capabilities, method: Method) -> str:
    if isinstance(method, Whole):
        return SYSTEM if capabilities.whole_model in ("system", "residuals") else capabilities.whole_model
    if isinstance(method, Columns):
        uses_structure = capabilities.grows_columns
    elif isinstance(method, Match):
        uses_structure = capabilities.walks_blocks
    else:  # a user's method may hand over all that the sampler takes
        uses_structure = capabilities.takes_system and not isinstance(method, Local)
    return SYSTEM if uses_structure else BQM
