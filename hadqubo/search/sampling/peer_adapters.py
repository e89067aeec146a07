"""Adapters for solvers that take a whole problem in a richer form than a BQM."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.capabilities import Capabilities


class PolynomialAdapter(Adapter):
    """Any `dimod.PolySampler`. Each model is converted for it once."""

    method_name = "sample_poly"

    def __init__(self, name: str, sampler: Any, parameters: Mapping[str, Any]) -> None:
        super().__init__(name, sampler, parameters)
        self._converted = WeakKeyDictionary[Any, Any]()

    def _declare(self) -> Capabilities:
        return replace(
            super()._declare(), whole_model="polynomial", takes_small_models=False, takes_tiles=False
        )

    def _call(self, model: Any, keywords: Mapping[str, Any]) -> Any:
        if model not in self._converted:
            self._converted[model] = self._convert(model)
        return super()._call(self._converted[model], keywords)

    def _convert(self, model: Any) -> Any:
        return model.to_dimod()


class PeerAdapter(PolynomialAdapter):
    """A `Peer`, which says what it takes and converts that for itself."""

    method_name = "sample_compiled"

    def _declare(self) -> Capabilities:
        return replace(super()._declare(), whole_model=self.sampler.whole_model)

    def _call(self, model: Any, keywords: Mapping[str, Any]) -> Any:
        return super()._call(model, keywords), list(model.variables)

    def _convert(self, model: Any) -> Any:
        return self.sampler.compile(model)
