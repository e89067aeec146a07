"""The first rows of one, two or four circulants. Their autocorrelations say whether the array has a border."""

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.blocks import circulant_array
from hadqubo.matrix.reading.limits import SizeTally
from hadqubo.matrix.reading.table import Numbers

_ROWS_SNIFFED = 64
_SHORTEST_SUSPECT = 8  # a narrower table of four rows is more likely a matrix of the wrong shape


def expand(values: Numbers, form: str, tally: SizeTally) -> list[Numbers]:
    """The matrices that a table of signs stands for."""
    return [developed(rows, tally) for rows in _families(values, form)]


def developed(rows: Numbers, tally: SizeTally) -> Numbers:
    """The array of these circulants, bordered if that makes it Hadamard or if only that order can be."""
    count, length = rows.shape
    sums = set(_autocorrelations(rows).tolist())
    if count == 4 and length > 4 and min(sums) in (-12, -20) and sums == {min(sums), 4}:
        raise InputError(f"these rows need a border of {-min(sums)}, which they do not give; save the matrix")
    is_bordered = sums == {-count} or (count < 4 and length % 2 == 1 < length)
    order = count * (length + is_bordered)
    tally.add(order, order)
    return circulant_array(rows, bordered=is_bordered)


def resemblance(values: Numbers, *, partial: bool) -> str | None:
    """What a table of signs seems to be, if that is first rows and not a matrix with rows missing."""
    height, width = values.shape
    sample = values[:_ROWS_SNIFFED].astype(float)
    orthogonal = np.array_equal(sample @ sample.T, width * np.eye(len(sample)))
    if height == width or (orthogonal and (partial or (height > 1 and width % 4 == 0))):
        return None
    if height == 4 and width > 2 and not (width == 3 and np.array_equal(sample.T @ sample, 4 * np.eye(3))):
        is_long = width >= _SHORTEST_SUSPECT
        if (width > 4 and _fit(sample, False)) if partial else (is_long or _fit(sample)):
            return "the four first rows of a Goethals-Seidel array"
    if width % 4 == 0 and width > _SHORTEST_SUSPECT and _fit(sample.reshape(len(sample), 4, -1), not partial):
        return "a list of Goethals-Seidel first rows, four joined on each line"
    if height <= 2 and width > 4 and not partial and _fit(sample):
        return "the first rows of circulants"
    return None


def _families(values: Numbers, form: str) -> Numbers:
    height, width = values.shape
    readings = []
    if height == 4 and form != "joined-rows":
        readings.append(values[None])
    if width % 4 == 0 and form != "four-rows" and not (readings and width == 4):
        readings.append(values.reshape(height, 4, -1))
    if height <= 2 and form == "first-rows":
        if _fit(values) and not any(map(_fit, readings)):
            return values[None]
        readings = readings or [values[None]] * (width % 4 == 3 or height == 2)
    if not readings:
        raise InputError(
            f"--form {form} does not fit a table of {height} by {width}; first rows come as one, two or "
            "four lines, or four are joined on each line"
        )
    if len(readings) > 1:
        plain = [reading for reading in readings if _fit(reading, may_be_bordered=False)]
        readings = plain or [reading for reading in readings if _fit(reading)]
    if len(readings) != 1:
        raise InputError(
            f"four lines of {width} could give one matrix of order {4 * width} or four of order {width}; "
            "say which with --form four-rows or --form joined-rows"
        )
    return readings[0]


def _autocorrelations(families: Numbers) -> Numbers:
    """Each family's sum of periodic autocorrelations, at every shift but 0."""
    power = (abs(np.fft.fft(families.astype(float))) ** 2).sum(axis=-2)
    return np.rint(np.fft.ifft(power).real[..., 1:]).astype(int)


def _fit(families: Numbers, may_be_bordered: bool = True) -> bool:
    """Whether each family's array is Hadamard."""
    sums = _autocorrelations(families)
    return bool((~sums.any(axis=-1) | (may_be_bordered & (sums == -families.shape[-2]).all(axis=-1))).all())
