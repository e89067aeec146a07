"""Reading a user's file within a size limit, and writing one whole or not at all."""

import codecs
import io
import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from hadqubo.common.errors import InputError, TooLargeError

FilePath: TypeAlias = str | os.PathLike[str]

MAX_FILE_BYTES = 1 << 29

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before the message of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        name = "standard input" if path == "-" else os.fspath(path)
        raise type(error)(f"{name}: {error}") from None


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, or of standard input for ``-``."""
    too_large = TooLargeError(f"the file is larger than the limit of {limit >> 20} MiB")
    try:
        if path == "-":
            content = _read_past(sys.stdin.buffer, limit)
        else:
            if Path(path).stat().st_size > limit:
                raise too_large
            with Path(path).open("rb") as file:
                content = _read_past(file, limit)  # pipes and devices report no size
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    if len(content) > limit:
        raise too_large
    return content


def _read_past(file: BinaryIO, limit: int) -> bytes:
    """To the end, or a little past `limit`. One large read would reserve all of that at once."""
    content = io.BytesIO()
    while content.tell() <= limit and (chunk := file.read(1 << 20)):
        content.write(chunk)
    return content.getvalue()


def decode_text(content: bytes) -> str:
    """Text in the encodings that editors and spreadsheets use, with ``\\n`` line ends."""
    try:
        text = content.decode(_encoding_of(content))
    except UnicodeDecodeError:
        # The data is ASCII in every legacy code page, so a wrong guess can only garble titles.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is a binary file, not text")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _encoding_of(content: bytes) -> str:
    for marks, encoding in _MARKED_ENCODINGS:
        if content.startswith(marks):
            return encoding
    start = content[:400]
    for high_bytes, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if high_bytes.count(0) > 0.6 * len(high_bytes) and start.count(0) == high_bytes.count(0):
            return encoding
    return "utf-8"


def parse_json(text: str | bytes) -> Any:
    """Parse JSON, turning every way that can fail into an `InputError`."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise TooLargeError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not valid JSON ({error})") from None


def check_format_version(version: object, newest: int) -> None:
    """Refuse a stored record that only a later release can read."""
    if not isinstance(version, int) or not 1 <= version <= newest:
        raise InputError(
            f"format version {version!r} is unknown to this release, which reads up to {newest}; "
            "upgrade hadqubo"
        )


def check_writable(path: FilePath) -> None:
    """Raise now if `path` could not be written later."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if not _is_stream(target):
            probe = _scratch_beside(target.resolve())
            probe.touch(exist_ok=False)
            probe.unlink()
    except FileNotFoundError:
        raise InputError(f"cannot write {path}: no file can be made in {target.parent}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def whole_file(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only when the block ends without error."""
    target = Path(path).resolve()  # write through a link instead of replacing it
    scratch = _scratch_beside(target)
    try:
        if _is_stream(Path(path)):
            with Path(path).open("wb") as stream:
                yield stream
            return
        try:
            with scratch.open("x+b") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _is_stream(path: Path) -> bool:
    """Devices and pipes are written in place: renaming over them would destroy them."""
    return path.exists() and not path.is_file()


def _scratch_beside(target: Path) -> Path:
    return target.parent / f".hadqubo-{secrets.token_hex(6)}.part"
