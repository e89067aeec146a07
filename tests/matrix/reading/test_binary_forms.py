import io
import pickle
import zipfile

import numpy as np
import pytest
from PIL import Image

from hadqubo import InputError
from tests.matrix.reading.cases import FIRST_ROWS, H4, H12, same


def written_by(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def png(pixels):
    return written_by(Image.fromarray(pixels).save, "PNG")


@pytest.mark.parametrize("dtype", ["i1", ">i4", "f2", "f8", "c16"])
def test_npy_of_any_type_and_layout(read, dtype):
    for layout in "CF":
        assert same(read(written_by(np.save, H12.astype(dtype, order=layout))), H12)


def test_npy_of_booleans_and_of_several_matrices(read):
    assert same(read(written_by(np.save, H12 > 0)), H12)
    assert same(read(written_by(np.save, [H4, -H4])), H4, -H4)
    assert same(read(written_by(np.save, H4) + written_by(np.save, H12)), H4, H12)


def test_npz_passes_over_notes(read):
    assert same(read(written_by(np.savez_compressed, a=H4, seed=7, by="me", b=H12)), H4, H12)


def test_npz_of_four_vectors(read):
    assert same(read(written_by(np.savez, *FIRST_ROWS), form="first-rows"), H12)


def test_a_picture_from_elsewhere(read):
    assert same(read(png((H12 > 0).repeat(5, axis=0).repeat(5, axis=1))), H12)


def test_pictures_that_are_not_matrices(read):
    with pytest.raises(InputError, match="neither black nor white"):
        read(png(np.full((4, 4), 128, np.uint8)))
    with pytest.raises(InputError, match="grid is unclear"):
        read(png(np.pad(H12 > 0, 1)))


@pytest.mark.parametrize("save", [np.save, np.savez, lambda file, array: pickle.dump(array, file)])
def test_pickles_are_never_loaded(read, tmp_path, save):
    class Witness:
        def __reduce__(self):
            return (tmp_path / "loaded").touch, ()

    with pytest.raises(InputError, match="never loaded"):
        read(written_by(save, np.array([[Witness()]])))
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize(
    "content", [written_by(np.save, H12), written_by(np.savez, H12), png(H12 > 0)], ids=["npy", "npz", "png"]
)
def test_files_cut_short(read, content):
    for length in (10, 50, len(content) // 2):
        with pytest.raises(InputError, match="cut short"):
            read(content[:length])


def test_complex_entries(read):
    with pytest.raises(InputError, match="complex"):
        read(written_by(np.save, H4 * 1j))


def test_a_spreadsheet_is_named(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(InputError, match="save the matrix as CSV"):
        read(file.getvalue())
