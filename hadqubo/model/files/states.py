"""Reading dwave-optimization's file of states, which is how a nonlinear model's samples come."""

import io
import json
import zipfile

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import MAX_FILE_BYTES

NONLINEAR_MAGIC = b"DWNL"

_MOST_STATES = 100_000


def read_states(content: bytes, num_spins: int) -> Spins:
    """A row of spins for each state that has values.

    Args:
        content: From ``model.states.to_file()``, or a model that was saved with its states.
        num_spins: The size of the model's only decision.

    Raises:
        InputError: If the file is damaged, too large, or of another model.
    """
    from dwave.optimization import Model

    model = Model()  # decisions come first in a file, so the rest of the model is not needed
    bits = model.binary(num_spins)
    model.lock()
    try:
        _check_size(content, num_spins)
        model.states.from_file(io.BytesIO(content))
    except Exception as error:  # the reader lets anything through
        raise InputError(
            f"cannot read these as states of a model with {num_spins:,} bits ({error})"
        ) from None
    rows = [bits.state(index) for index in range(model.states.size()) if bits.has_state(index)]
    return np.where(np.reshape(rows, (len(rows), num_spins)), np.int8(1), np.int8(-1))


def _check_size(content: bytes, num_spins: int) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise ValueError(f"they unpack to more than {MAX_FILE_BYTES:,} bytes")
        count = json.loads(archive.read("info.json"))["num_states"]
    if count > (most := min(_MOST_STATES, MAX_FILE_BYTES // (8 * num_spins + 1))):
        raise ValueError(f"there are {count:,}, and the limit is {most:,}")
