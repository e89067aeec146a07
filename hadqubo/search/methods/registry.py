"""The methods by name."""

from hadqubo.common.errors import InputError
from hadqubo.common.registry import Registry
from hadqubo.search.methods.columns import Columns
from hadqubo.search.methods.interface import Method
from hadqubo.search.methods.local import Local
from hadqubo.search.methods.match import Match
from hadqubo.search.methods.whole import Whole

METHODS = Registry[Method](
    "decomposition", {each.name: each for each in (Whole(), Columns(), Local(), Match())}
)
"""Of methods with equal estimates, the earlier one is chosen."""


def register_method(method: Method) -> None:
    """Offer a method under its `name`, to ``decompose=`` and to the planner.

    Args:
        method: An object of a subclass of `Method`.
    """
    METHODS.add(_checked(method).name, method)


def method_named(choice: str | Method) -> Method:
    """The method for a name, or for a ``package.module:name``. A method stands for itself."""
    return choice if isinstance(choice, Method) else _checked(METHODS[choice])


def _checked(method: object) -> Method:
    if not isinstance(method, Method) or not hasattr(method, "name"):
        raise InputError(
            f"{method!r} is not a method; give an object of a subclass of Method that has a `name`"
        )
    return method
