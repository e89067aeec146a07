"""What Python prints for dimod's and NumPy's objects, as plain lists and dicts. It is parsed, and never run."""

import ast
import re
import warnings
from collections.abc import Collection
from typing import Any

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.model.files.sample_values import REMEDY

CALL = re.compile(r"\b(Sample|SampleSet|Counter|OrderedDict|array)\(")
"""The printed objects that may be samples."""

_MOST_CHARACTERS = 1 << 23  # Python's parser takes a few hundred bytes for each
_MOST_VARIABLES = 1 << 20
_BRACKET = re.compile(r"(?:\b\w{1,20})?\(|[\[{)\]}]")
_NAMED = re.compile(r"""["']([\w]{1,200})["']\s*[:,\]]""")
_WORD = re.compile(r"\w+")


def without_captions(text: str, labels: Collection[str]) -> list[str] | None:
    """The outermost brackets that name variables, as in ``Best: {'x_1_1': 1, ...} 0.0``.

    None if there are none, or if a variable is named outside them, since that would be lost.
    """
    folded = {label.lower() for label in labels}
    if folded.isdisjoint(_NAMED.findall(text.lower())):
        return None
    pieces = []
    captions = []
    depth = 0
    start = 0
    for bracket in _BRACKET.finditer(text):
        opens = bracket[0][-1] in "([{"
        if opens and not depth:
            captions.append(text[start : bracket.start()])
            start = bracket.start()
        depth += 1 if opens else -1
        if depth < 0:
            return None
        if not depth:
            pieces.append(text[start : bracket.end()])
            start = bracket.end()
    captions.append(text[start:])
    if not folded.isdisjoint(_WORD.findall(" ".join(captions).lower())) or ("{" in text[start:]):
        return None
    return [piece for piece in pieces if _may_be_sample(piece, folded)]


def _may_be_sample(piece: str, labels: set[str]) -> bool:
    words = _WORD.findall(piece.lower())
    return "{" in piece or len(words) >= len(labels) or not labels.isdisjoint(words)


def parse_repr(text: str) -> Any:
    """The value that `text` prints. Several in a row become a list.

    >>> parse_repr("Sample(sample={'a': np.int8(-1)}, energy=np.float64(0.0))")
    {'a': -1}
    """
    if len(text) > _MOST_CHARACTERS:
        raise TooLargeError(f"printed objects are read up to {_MOST_CHARACTERS >> 20} MiB; {REMEDY}")
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(text.strip()).body
        values = [_value(each.value if isinstance(each, ast.Expr) else each) for each in statements]
    except SyntaxError as error:
        raise InputError(f"line {error.lineno} of the printout is not valid Python ({error.msg})") from None
    except InputError:
        raise
    except (ValueError, MemoryError, RecursionError):
        raise InputError(f"the printout is too long or too deep for Python's parser; {REMEDY}") from None
    return values[0] if len(values) == 1 else values


def _value(node: ast.AST | None) -> Any:
    match node:
        case ast.Constant(int() | float() | str() | None as value):
            return float("inf") if isinstance(value, int) and value.bit_length() > 64 else value
        case ast.Constant(value) if value is Ellipsis:
            raise InputError(f"this printout has '...' in place of some values; {REMEDY}")
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, ast.Constant(int() | float()) as size):
            return -_value(size) if isinstance(sign, ast.USub) else _value(size)
        case ast.List(items) | ast.Tuple(items):
            return [_value(item) for item in items]
        case ast.Dict(keys, values):
            return {str(_value(key)): _value(value) for key, value in zip(keys, values, strict=True)}
        case ast.Attribute(attr="True_" | "False_" as name):
            return name == "True_"
        case ast.Call(ast.Name("Sample"), [], [ast.keyword("sample", sample), *_]):
            return _value(sample)
        case ast.Call(ast.Name("SampleSet"), [record, variables, *_]):
            return _sample_set(_value(record), _value(variables))
        case ast.Call(ast.Name("range"), [ast.Constant(0), ast.Constant(int(stop))]) if (
            stop < _MOST_VARIABLES
        ):
            return range(stop)
        case ast.Call(ast.Name() | ast.Attribute(), [content]):  # np.int8(1), array([1]), Counter({}), ...
            return _value(content)
    raise InputError(
        f"line {getattr(node, 'lineno', 1)} of the printout holds something that is not a sample"
    )


def _sample_set(record: Any, variables: Any) -> list[dict[str, Any]]:
    try:
        return [dict(zip(map(str, variables), row[0], strict=True)) for row in record]
    except (TypeError, ValueError, LookupError):
        raise InputError("the rows of the printed sample set do not match its variables") from None
