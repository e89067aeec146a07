"""The public names, arguments and flags of the hadqubo that is installed, one on a line.

Run this file in a release to add that release's list beside it.
"""

import dataclasses
import importlib
import inspect
from contextlib import suppress

import typer

from hadqubo.cli.app import app

WHOLE_MODULES = [
    "hadqubo",
    "hadqubo.bench",
    "hadqubo.extending",
    "hadqubo.modeling",
    *(f"hadqubo.matrix.{name}" for name in ("counts", "graph", "operations", "spin_vectors")),
]
PATHS_IN_THE_DOCS = {
    "hadqubo.formulations.sequences": ["periodic", "sequence_size", "sequences"],
    "hadqubo.matrix.blocks": ["circulant"],
    "hadqubo.model.system": ["ResidualSystem"],
    "hadqubo.samplers.native": ["NativeSampler", "Reads"],
    "hadqubo.samplers.pair_exchange": ["PairExchangeSampler"],
    "hadqubo.samplers.random_bits": ["RandomBitsSampler"],
    "hadqubo.samplers.tabu": ["TabuSampler"],
}


def arguments(path, function):
    with suppress(ValueError, TypeError):
        for position, each in enumerate(inspect.signature(function).parameters.values()):
            if each.kind is each.POSITIONAL_OR_KEYWORD:
                yield f"{path}({position}: {each.name})"
            if each.kind is each.KEYWORD_ONLY:
                yield f"{path}({each.name})"
            if each.default is not each.empty:
                yield f"{path}({each.name} is optional)"


def describe(path, value):
    yield path
    yield from arguments(path, value)
    if inspect.isclass(value):
        fields = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        ours = [kind for kind in value.__mro__ if kind.__module__.startswith("hadqubo")]
        for name in {*fields, *(name for kind in ours for name in vars(kind))}:
            if not name.startswith("_"):
                yield f"{path}.{name}"
                if inspect.isfunction(member := getattr(value, name, None)):
                    yield from arguments(f"{path}.{name}", member)


def flags(path, command):
    yield path
    for option in command.params:
        yield from (f"{path} {flag}" for flag in (*option.opts, *option.secondary_opts) if flag[0] == "-")
    for name, child in getattr(command, "commands", {}).items():
        yield from flags(f"{path} {name}", child)


def surface():
    lines = set(flags("$ hadqubo", typer.main.get_command(app)))
    for path in [*WHOLE_MODULES, *PATHS_IN_THE_DOCS]:
        with suppress(ModuleNotFoundError):
            module = importlib.import_module(path)
            own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == path]
            for name in PATHS_IN_THE_DOCS.get(path) or getattr(module, "__all__", own):
                if not name.startswith("_"):
                    lines.update(describe(f"{path}.{name}", getattr(module, name)))
    return lines


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
