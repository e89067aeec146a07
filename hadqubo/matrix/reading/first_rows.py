"""The four first rows of a Goethals-Seidel array, on four lines or joined on one."""

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.blocks import goethals_seidel_array
from hadqubo.matrix.reading.limits import SizeTally
from hadqubo.matrix.reading.table import Numbers

_ROWS_SNIFFED = 64
_SHORTEST_SUSPECT = 8  # a narrower table of four rows is more likely a matrix of the wrong shape


def expand(values: Numbers, form: str, tally: SizeTally) -> list[Numbers]:
    """The matrices that a table of signs stands for."""
    quadruples = _quadruples(values, form)
    order = 4 * quadruples.shape[-1]
    tally.add(len(quadruples) * order, order)
    return [goethals_seidel_array(list(rows)) for rows in quadruples]


def resemblance(values: Numbers, *, partial: bool) -> str | None:
    """What a table of signs seems to be, if that is first rows and not a matrix with rows missing."""
    height, width = values.shape
    sample = values[:_ROWS_SNIFFED].astype(float)
    orthogonal = np.array_equal(sample @ sample.T, width * np.eye(len(sample)))
    if height == width or (orthogonal and (partial or height > 1)):
        return None
    if height == 4 < width and (_complementary(sample) or (width >= _SHORTEST_SUSPECT and not partial)):
        return "the four first rows of a Goethals-Seidel array"
    if width % 4 == 0 and width > _SHORTEST_SUSPECT and _complementary(sample.reshape(len(sample), 4, -1)):
        return "a list of Goethals-Seidel first rows, four joined on each line"
    return None


def _quadruples(values: Numbers, form: str) -> Numbers:
    height, width = values.shape
    readings = []
    if height == 4 and form != "joined-rows":
        readings.append(values[None])
    if width % 4 == 0 and form != "four-rows" and not (readings and width == 4):
        readings.append(values.reshape(height, 4, -1))
    if not readings:
        raise InputError(
            f"--form {form} does not fit a table of {height} by {width}; first rows come as four lines, "
            "or joined on lines whose length is a multiple of 4"
        )
    if len(readings) > 1:
        readings = [reading for reading in readings if _complementary(reading)]
    if len(readings) != 1:
        raise InputError(
            f"four lines of {width} could give one matrix of order {4 * width} or four of order {width}; "
            "say which with --form four-rows or --form joined-rows"
        )
    return readings[0]


def _complementary(quadruples: Numbers) -> bool:
    """Whether the power spectra of each four rows have a flat sum, which makes their array Hadamard."""
    power = (abs(np.fft.rfft(quadruples.astype(float))) ** 2).sum(axis=-2)
    return bool(np.allclose(power, 4 * quadruples.shape[-1], rtol=0, atol=1e-3))
