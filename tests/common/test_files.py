import pytest

from hadqubo.common import files
from hadqubo.common.errors import InputError, TooLargeError


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_text_reads_the_same_however_it_was_saved(encoding, end):
    assert files.decode_text(f"é{end}+-{end}".encode(encoding)) == "é\n+-\n"


def test_binary_content_is_not_text():
    with pytest.raises(InputError, match="binary"):
        files.decode_text(bytes(range(256)))


def test_reading_has_a_limit_and_names_the_file(tmp_path):
    (path := tmp_path / "data").write_bytes(b"12345")
    assert files.read_bytes(path, limit=5) == b"12345"
    with pytest.raises(TooLargeError, match="data: the file is larger"), files.naming(path):
        files.read_bytes(path, limit=4)
    with pytest.raises(InputError, match="cannot read it"):
        files.read_bytes(tmp_path / "missing")


@pytest.mark.parametrize(
    ("text", "message"), [("[1,\n]x", "not valid JSON"), ("[" * 10**6, "too deeply")], ids=["broken", "deep"]
)
def test_bad_json_is_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        files.parse_json(text)


@pytest.mark.parametrize("version", [0, 3, "1", None, 1.5])
def test_an_unknown_format_version_is_refused(version):
    files.check_format_version(1, newest=2)
    with pytest.raises(InputError, match="upgrade hadqubo"):
        files.check_format_version(version, newest=2)


def test_an_interrupted_write_leaves_the_old_file_and_no_scratch(tmp_path):
    (path := tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), files.whole_file(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]


def test_a_write_goes_through_a_link_and_keeps_the_mode(tmp_path):
    (path := tmp_path / "out").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with files.whole_file(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


@pytest.mark.parametrize(
    ("name", "message"), [(".", "it is a folder"), ("missing/out", "no file can be made")]
)
def test_an_unwritable_path_is_refused_in_advance(tmp_path, name, message):
    files.check_writable(tmp_path / "out")
    with pytest.raises(InputError, match=message):
        files.check_writable(tmp_path / name)
    assert not list(tmp_path.iterdir())
