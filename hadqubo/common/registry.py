"""Named parts, such as samplers or methods, that are imported only when they are wanted."""

import importlib
from collections.abc import Iterator, Mapping
from typing import Any, Generic, TypeVar

from hadqubo.common.checks import one_of
from hadqubo.common.errors import InputError

Part = TypeVar("Part")


class Registry(Generic[Part]):
    """The parts of one kind, by name. A ``package.module:name`` stands for a part that has no short name.

    Args:
        kind: What the parts are called in messages.
        built_in: Each part, or the ``package.module:name`` to import it from.

    >>> Registry("function", {"root": "math:sqrt"})["root"](9)
    3.0
    """

    def __init__(self, kind: str, built_in: Mapping[str, Part | str]) -> None:
        self.kind = kind
        self.built_in = dict(built_in)
        self.added: dict[str, Part | str] = {}

    def add(self, name: str, part: Part | str) -> None:
        """Give a part a name. It replaces one that was added before, but never a built-in one."""
        if not isinstance(name, str) or name in ("", "auto") or ":" in name:
            raise InputError(f"{name!r} cannot name a {self.kind}; use a word such as 'my-{self.kind}'")
        if name in self.built_in:
            raise InputError(f"hadqubo already has a {self.kind} named {name}; choose another name")
        self.added[name] = part

    def __iter__(self) -> Iterator[str]:
        return iter([*self.built_in, *self.added])

    def __getitem__(self, name: str) -> Part:
        is_path = isinstance(name, str) and ":" in name
        entry = name if is_path else (self.built_in | self.added)[one_of(self.kind, name, list(self))]
        part: Part = self._imported(entry) if isinstance(entry, str) else entry
        return part

    def _imported(self, path: str) -> Any:
        module_name, _, attribute = path.partition(":")
        try:
            module = importlib.import_module(module_name)
        except Exception as error:  # a user's module can fail in any way
            raise InputError(
                f"cannot import {module_name!r} for the {self.kind} {path} ({error}); "
                "install it, or add its folder to PYTHONPATH"
            ) from error
        if not hasattr(module, attribute):
            raise InputError(f"the module {module_name} has no {self.kind} {attribute!r}")
        return getattr(module, attribute)
