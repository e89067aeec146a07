"""R source: what ``dput`` writes, and ``matrix``, ``rbind`` and ``cbind`` of ``c(...)``. Nothing is run.

Once a few spellings are changed, these calls are Python too, so `ast` parses them.
"""

import ast
import re
from collections.abc import Iterator

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.arrays import decoding
from hadqubo.matrix.reading.limits import MAX_R_LENGTH, check_limit
from hadqubo.matrix.reading.spans import Span, whole
from hadqubo.matrix.reading.table import Numbers, Table, named_table
from hadqubo.matrix.reading.titles import check_outside

_CALL = re.compile(r"\b(?:structure|matrix|array|[rc]bind|data\.frame)\((?:[\w\s.=,`]|list\(){0,200}?\bc\(")
_NOT_PYTHON = re.compile(r"(?<=\d)L\b|\.(?=[A-Za-z]{2})|`[^`\n]*+`|\bclass\b|:")
_WORDS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0, "NA": np.nan, "NA_real_": np.nan}


def r_tables(text: str) -> Iterator[Table] | None:
    """The matrices in R source, or None if the text is not of this kind."""
    if "(" not in text or "c(" not in text:
        return None
    text = re.sub(r"#[^\n]*+", lambda comment: " " * len(comment[0]), text)
    return _tables(text) if _CALL.search(text) else None


def _tables(text: str) -> Iterator[Table]:
    check_limit(len(text), MAX_R_LENGTH, "characters of R source; save the matrix with write.csv")
    if text.count("(") != text.count(")"):
        raise whole(text).error("the parentheses up to here do not match", len(text.rstrip()) - 1)
    end = 0
    while call := _CALL.search(text, end):
        _check_between(Span(text, end, call.start()))
        depth = 0
        for bracket in re.compile(r"[()]").finditer(text, call.start()):
            depth += 1 if bracket[0] == "(" else -1
            end = bracket.end()
            if not depth:
                break
        place = whole(text).place(call.start())
        source = _NOT_PYTHON.sub(_in_python, text[call.start() : end])
        try:
            with decoding("R"):
                values = _evaluate(ast.parse(source, mode="eval").body)
        except InputError as error:
            raise InputError(f"{place}: in the call that begins here, {error}") from None
        for layer in values.reshape(-1, *values.shape[-2:]):
            yield named_table(layer, f"the matrix at {place}")
    _check_between(Span(text, end, len(text)))


def _check_between(span: Span) -> None:
    if vector := re.compile(r"\bc?\(\s*+[-+]?1L?\s*+,\s*+[-+]?1\b").search(span.source, span.start, span.end):
        raise whole(span.source).error("these entries are outside any matrix(...)", vector.start())
    check_outside(span)


def _in_python(match: re.Match[str]) -> str:
    return {"L": " ", ".": "_", ":": "|"}.get(match[0]) or f"name{match.start()}"


def _evaluate(node: ast.expr) -> Numbers:
    match node:
        case ast.BinOp(left, ast.BitOr(), right) if abs(_number(left) - _number(right)) == 1:
            return np.array([_number(left), _number(right)])  # dput writes c(8, 7) as 8:7
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name):
        return np.array([_number(node)])
    name = node.func.id
    options = {str(option.arg).lower().strip("_"): option.value for option in node.keywords}
    if name == "c":
        return np.array([_number(item) for item in (*node.args, *options.values())])
    if name in ("rbind", "cbind", "list", "data_frame"):
        vectors = [_evaluate(item) for item in (*node.args, *(option.value for option in node.keywords))]
        if len({vector.shape for vector in vectors}) != 1 or vectors[0].ndim != 1:
            raise InputError(f"the parts of {name}(...) are not vectors of one length")
        return np.array(vectors) if name == "rbind" else np.array(vectors).T
    known = ["data", "nrow", "ncol", "byrow", "dimnames"] if name == "matrix" else ["data", "dim", "dimnames"]
    if name not in ("matrix", "array", "structure") or (name != "structure" and options.keys() - known):
        raise InputError(f"{name}(...) is not read with these arguments; save the matrix with dput")
    options |= zip([each for each in known if each not in options], node.args, strict=False)
    data = _evaluate(options["data"])
    if data.ndim > 1 and name == "structure":  # a data frame
        return data
    given = {key: _evaluate(options[key]).astype(int) for key in options.keys() & {*known[1:-1]}}
    shape = given["dim"] if "dim" in given else [given.get(key, [-1])[0] for key in ("nrow", "ncol")]
    try:
        if given.get("byrow", [0])[0]:
            return data.reshape(shape)
        return np.moveaxis(data.reshape(shape, order="F"), (0, 1), (-2, -1))
    except ValueError:
        raise InputError(f"its {data.size} entries do not fill the rows and columns that it states") from None


def _number(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(value) | float(value)):
            return float(value)
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, ast.Constant() as operand):
            return -_number(operand) if isinstance(sign, ast.USub) else _number(operand)
        case ast.Name(word) if word in _WORDS:
            return _WORDS[word]
    raise InputError(f"{ast.unparse(node)[:20]!r} on its line {node.lineno} is not an entry such as 1 or -1")
