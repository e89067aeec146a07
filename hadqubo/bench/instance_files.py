"""Reading a BQM from any of the files that people keep them in, by content and whatever the name."""

import logging
import re
from collections.abc import Callable

import dimod

from hadqubo.bench import instance_lists
from hadqubo.common.checks import counted
from hadqubo.common.errors import InputError
from hadqubo.common.files import decode_text, parse_json, read_bytes

log = logging.getLogger(__name__)

MAX_BYTES = 1 << 27

FORMS = ("gset", "beasley", "spin", "binary")
"""What a user can say of a bare list of entries. The last two are dimod's COO form."""

_LP_SENSE = re.compile(r"^\s*(min|max)(imi[sz]e|imum)?\b", re.IGNORECASE | re.MULTILINE)
_MEANINGS = {
    "dimod": "a dimod BQM",
    "json": "a BQM in JSON",
    "min": "an LP file",
    "max": "an LP file that maximises, so the energy and the target are minus its objective",
    "qbsolv": "a qbsolv QUBO",
    "spin": "a COO list in spins",
    "binary": "a COO list in bits",
    "gset": "a Gset graph to cut, so the energy is minus the cut (for a QUBO, write FILE:beasley)",
    "beasley": "a Beasley QUBO to minimise (for a graph, write FILE:gset)",
}


def read_instance_file(path: str, form: str | None = None) -> tuple[dimod.BQM, str]:
    """The model in a file, and the form that it was read in, which is also logged.

    Args:
        path: The file.
        form: One of `FORMS`. By default the content decides.

    Raises:
        InputError: The file is unreadable or damaged, or could be in either of two forms.
    """
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(b"DIMOD"):
        if not content.startswith(b"DIMODBQM"):
            raise InputError("this dimod model is not a BQM; for a CQM, save what dimod.cqm_to_bqm gives")
        bqm = _loaded("dimod", lambda: dimod.BQM.from_file(content))
        found = "dimod"
    else:
        bqm, found = _from_text(decode_text(content), form)
    if form and form != found:
        raise InputError(f"it is {_MEANINGS[found]}; leave out :{form}")
    log.info("Read %s, of %s, as %s.", path, counted(bqm.num_variables, "variable"), _MEANINGS[found])
    return bqm, found


def _from_text(text: str, form: str | None) -> tuple[dimod.BQM, str]:
    if text.lstrip().startswith("{"):
        return _loaded("JSON", lambda: _from_json(text)), "json"
    if instance_lists.is_qbsolv(text):
        return instance_lists.read_qbsolv(text), "qbsolv"
    if sense := _LP_SENSE.search(text):
        return _loaded("LP", lambda: _from_lp(text)), sense[1].lower()
    return instance_lists.read_list(text, form)


def _loaded(kind: str, load: Callable[[], dimod.BQM]) -> dimod.BQM:
    try:
        return load()
    except InputError:
        raise
    except Exception as error:  # dimod's readers raise whatever they run into
        raise InputError(
            f"this {kind} file is damaged, or holds no BQM ({type(error).__name__}: {error})"
        ) from None


def _from_json(text: str) -> dimod.BQM:
    record = parse_json(text)
    if "terms" in record:  # as `hadqubo model` writes it
        if any(len(labels) > 2 for labels, _ in record["terms"]):
            raise InputError("this polynomial has terms of more than two variables, so it is no BQM")
        bqm = dimod.BQM(dict.fromkeys(record["variables"], 0), {}, record["offset"], record["vartype"])
        bqm.add_linear_from((*labels, bias) for labels, bias in record["terms"] if len(labels) == 1)
        bqm.add_quadratic_from((*labels, bias) for labels, bias in record["terms"] if len(labels) == 2)
        return bqm
    # dimod hands these to compiled code unchecked.
    indices = range(len(record["variable_labels"]))
    if not all(index in indices for index in (*record["quadratic_head"], *record["quadratic_tail"])):
        raise InputError("an interaction names a variable that the model lacks")
    return dimod.BQM.from_serializable(record)


def _from_lp(text: str) -> dimod.BQM:
    if not re.search(r"^\s*end\b", text, re.IGNORECASE | re.MULTILINE):
        raise InputError("this LP file has no line End, so it may have been cut short")
    cqm = dimod.lp.loads(text)
    if cqm.constraints:
        raise InputError("this LP file has constraints; turn them into penalties, as dimod.cqm_to_bqm does")
    if others := [each for each in cqm.variables if cqm.vartype(each) is not dimod.BINARY]:
        raise InputError(f"the variable {others[0]} is not listed under Binary")
    return dimod.BQM(cqm.objective.linear, cqm.objective.quadratic, cqm.objective.offset, dimod.BINARY)
