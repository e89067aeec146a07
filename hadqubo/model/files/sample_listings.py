"""Samples with a name and a value on each line, as Gurobi, SCIP, CBC and CPLEX list them."""

from collections.abc import Iterator

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import Line, cells_of, delimiter_of, is_numbered, is_value, trimmed
from hadqubo.model.files.sample_values import at, spins_of_entries


def opens_report(line: Line) -> bool:
    """Solvers open a solution with this phrase. SCIP and CBC then put a cost after each value."""
    return "objective value" in line.text.lower()


def listed_samples(lines: list[Line], model: StoredModel, names: set[str]) -> Iterator[Spins]:
    """A sample for each run of lines in which no name comes twice."""
    for report in _reports(lines):
        heading = report[0]
        has_costs = opens_report(heading) and not heading.is_comment
        blocks = list(_split_at_repeats([line for line in report if not line.is_comment], names))
        source = "\n".join(line.text for line in report)
        omits_zeros = None
        if len(blocks) > 1:  # if zeros were left out, nothing would show where one solution ends
            omits_zeros = False
        elif " - objective value" in heading.text:  # CBC leaves out some zeros and not others
            omits_zeros = True
        for block in blocks:
            entries = list[tuple[str, str]]()
            for line in block:
                with at(line.place):
                    entries += _entry(line, names, has_costs).items()
            if not names.isdisjoint(dict(entries)):
                with at(f"lines {block[0].number} to {block[-1].number}"):
                    yield spins_of_entries(entries, model, omits_zeros=omits_zeros, source=source)


def _reports(lines: list[Line]) -> Iterator[list[Line]]:
    starts = [0, *(index for index, line in enumerate(lines) if index and opens_report(line))]
    return (lines[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True))


def _split_at_repeats(lines: list[Line], names: set[str]) -> Iterator[list[Line]]:
    block = list[Line]()
    seen = set[str]()
    for line in lines:
        named = names.intersection(line.words[:1] if is_numbered(line) else line.words)
        if named & seen:
            yield block
            block = []
            seen = set()
        block.append(line)
        seen |= named
    yield block


def _entry(line: Line, names: set[str], has_costs: bool) -> dict[str, str]:
    """The name and the value on one line. Other names are kept, to notice another model's or a misspelling."""
    delimiter = delimiter_of(line.text)
    words = trimmed(cells_of(line.text, delimiter)) if delimiter == ";" else line.words
    if has_costs and words[:1] == ["**"]:  # CBC's mark for a value out of bounds
        words = words[1:]
    if has_costs and len(words) > 2 and words[0].isdecimal():
        words = words[1:]
    if len(words) == 2 and words[1] in names and words[0] not in names:
        words = words[::-1]
    if names.isdisjoint(words) or len(words) == 2 or (has_costs and len(words) > 2 and words[0] in names):
        return {words[0]: "".join(words[1:2])} if words else {}
    cells = cells_of(line.text, delimiter)
    named = names.intersection(cells)
    values = list(filter(is_value, cells))
    if len(named) == len(values) == 1:  # the other columns are remarks
        return {named.pop(): values[0]}
    raise InputError(f"expected one variable and its value, not {line.text.strip()!r:.60}")
