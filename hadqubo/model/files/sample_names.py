"""What solvers do to the names in a sample: change their case, and leave out those that are zero."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from hadqubo.common.errors import InputError

_WORD = re.compile(r"\w+")
_PRODUCT = "__"  # joins the names of an auxiliary's factors


def respellings(names: Iterable[str], labels: Collection[str]) -> dict[str, str]:
    """The label for each name that differs from it only in case, unless the label itself is among the names.

    >>> respellings(["X_1", "X_2", "x_2"], ["x_1", "x_2"])
    {'X_1': 'x_1'}
    """
    given = set(names)
    if given.issuperset(labels):
        return {}
    uses = Counter(label.lower() for label in labels)
    absent = {label.lower(): label for label in labels if label not in given and uses[label.lower()] == 1}
    return {name: absent[name.lower()] for name in given if name.lower() in absent}


def labels_left_out(names: Iterable[str], labels: Collection[str], source: str = "") -> list[str]:
    """The labels that are not among the names.

    Raises:
        InputError: If a name, or a word of their `source` text, may be one of those, whose value would be lost.
    """
    given = set(names)
    missing = {label.lower(): label for label in labels if label not in given}
    unread = given.difference(labels) | (set(_WORD.findall(source)) - given)
    strangers = sorted(name for name in unread if _PRODUCT not in name.strip("_"))
    if missing and strangers:
        longest = max(map(len, missing))
        near = {variant: label for folded, label in missing.items() for variant in _shortened(folded)}
        for name in strangers:
            folded = name.lower()
            alike = [label for part, label in missing.items() if part in folded]
            if name in given and len(name) <= longest + 1:
                alike += [near[variant] for variant in _shortened(folded) if variant and variant in near]
            if name in alike:
                raise InputError(f"{name!r} is mentioned, but not with a value of its own")
            if alike:
                raise InputError(f"the model has no variable {name!r:.40}; is it {alike[0]!r} misspelt?")
    return [label for label in labels if label not in given]


def _shortened(name: str) -> list[str]:
    """Two names are one slip apart if these lists of theirs meet."""
    return [name, *(name[:at] + name[at + 1 :] for at in range(len(name)))]
