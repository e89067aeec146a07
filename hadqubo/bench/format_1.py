"""What a row that does not say so was given. Only here does a sampler's name decide anything."""

import json

from hadqubo.bench.rows import BQM, SYSTEM, TEXTBOOK, Setting

NEW_COLUMNS = ("given", "device", "instance", "checksum", "target", "energy", "tuned_on")

_TABU = ("tabu", "hadqubo.samplers.tabu:TabuSampler", "hadqubo:TabuSampler")
_PAIR_EXCHANGE = (
    "pair-exchange",
    "algorithm-1",
    "hadqubo.samplers.pair_exchange:PairExchangeSampler",
    "hadqubo:PairExchangeSampler",
)
_WHOLE_MODELS = dict.fromkeys(_TABU + _PAIR_EXCHANGE, SYSTEM) | {
    "textbook": TEXTBOOK,
    "hybrid-cqm": "cqm",
    "hybrid-nl": "nonlinear",
}
_UNKNOWN_TO_THE_KERNEL = {
    "columns": {"num_reads", "energy_threshold", "initial_states"},
    "match": {"num_reads", "energy_threshold", "initial_states", "num_sweeps"},
}


def migrated(setting: Setting) -> Setting:
    """The setting with `given` as the releases that wrote format 1 chose it."""
    return setting._replace(given=_given(setting))


def _given(setting: Setting) -> str:
    if setting.decompose == "none":
        return _WHOLE_MODELS.get(setting.sampler, BQM)
    if setting.sampler not in _TABU or setting.decompose not in _UNKNOWN_TO_THE_KERNEL:
        return BQM
    keywords = _UNKNOWN_TO_THE_KERNEL[setting.decompose]
    return BQM if any(json.dumps(keyword) in setting.parameters for keyword in keywords) else SYSTEM
