"""One damaged character or line gives an `InputError`, or the samples that the file still spells."""

import random
from unittest.mock import patch

import pytest

from hadqubo.common.errors import InputError
from hadqubo.model.files import read_samples, samples
from tests.model.sample_forms import FORMS, MODEL, SPINS

TEXTS = {form: text for form, text in FORMS.items() if isinstance(text, str)}
TRUTH = SPINS[:, :9].tolist()
# With nine spins and nine auxiliaries, a row of these that is cut in half spells two samples.
UNNAMED = {"bit strings", "short bit strings", "signs", "spaces", "commas", "Excel's hint"}
TRIALS = 60


def spins_in(text):
    """None if the text is refused. Any other exception fails the test."""
    with patch.object(samples, "read_bytes", lambda _: text.encode()):
        try:
            return read_samples("samples", MODEL).tolist()
        except InputError:
            return None


def places_in(text, rng):
    """A comment runs to the end of its line, so the lines that it would swallow are no longer samples."""
    places = [at for at in range(len(text)) if not text[:at].endswith("# best two")]
    return rng.choices(places, k=TRIALS)


def differences(row, other):
    return sum(one != two for one, two in zip(row, other, strict=True))


@pytest.mark.parametrize("form", TEXTS)
def test_a_character_that_means_nothing_never_changes_the_samples(form):
    rng = random.Random(form)
    text = TEXTS[form]
    for at in places_in(text, rng):
        damaged = text[:at] + rng.choice("?@§") + text[at + rng.randrange(2) :]
        assert spins_in(damaged) in (None, TRUTH), damaged


@pytest.mark.parametrize("form", TEXTS)
def test_any_character_changes_no_more_than_it_can_spell(form):
    rng = random.Random(form)
    text = TEXTS[form]
    for at in places_in(text, rng):
        damaged = text[:at] + rng.choice(["", *"012-.,:'\"[]{}() \n_xe"]) + text[at + rng.randrange(2) :]
        if (rows := spins_in(damaged)) and "hexadecimal" not in form and "packed" not in form:
            assert len(rows) == 2 or form in UNNAMED or "counts" in form, damaged  # a count may become 0
            assert len(rows) != 2 or sum(map(differences, rows, TRUTH)) <= 2, (
                damaged
            )  # a name may turn into another


@pytest.mark.parametrize("form", TEXTS)
def test_a_lost_or_doubled_line_leaves_a_sample_whole(form):
    lines = TEXTS[form].splitlines(keepends=True)
    for at in range(len(lines)):
        for copies in (0, 2):
            damaged = "".join(lines[:at] + lines[at : at + 1] * copies + lines[at + 1 :])
            if rows := spins_in(damaged):
                # In a list of the ones, a lost line spells a zero.
                assert sum(min(differences(row, true) for true in TRUTH) for row in rows) <= 1, damaged
