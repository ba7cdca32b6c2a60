"""Reading users' text files however they were saved, and writing files whole or not at all."""

import codecs
import os
import re
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from optimodels.errors import InputError, shown

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 2**29

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# In Windows-1252 these pairs would be such as "Ã©", so a file with one is UTF-8, at least in part.
_UTF_8_ACCENT = re.compile(rb"^\xef\xbb\xbf|[\xc2\xc3][\x80-\xbf]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"expected the path of a file, not {shown(path)}")
    return Path(path)


@contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"can't {action} {path}: {error.strerror or error}") from None


def read_bytes(path: PathLike, limit: int = MAX_FILE_BYTES) -> bytes:
    with explained("read", path), as_path(path).open("rb") as file:
        # A pipe has no size, so the read itself is limited too.
        if os.fstat(file.fileno()).st_size <= limit and len(data := file.read(limit + 1)) <= limit:
            return data
    raise InputError(f"{path} is larger than the limit of {limit / 2**20:g} MiB")


def decode(data: bytes, source: PathLike) -> str:
    """Text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    for candidate in [encoding] if encoding else ["utf-8-sig", "cp1252", "latin-1"]:
        try:
            text = data.decode(candidate)
        except UnicodeDecodeError:
            if candidate != "utf-8-sig" or not _UTF_8_ACCENT.search(data):
                continue
            text = _STRAY_BYTE.sub(_as_windows, data.decode(candidate, "surrogateescape"))
        if "\0" not in text:
            # DOS programs end a file with Ctrl-Z.
            return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    raise InputError(f"{source} is not a text file")


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def read_text(path: PathLike, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def _draft(path: Path) -> Path:
    # Beside the target, so that the rename is atomic; with its suffix, which picks the format.
    return path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix.lower()}")


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def check_writable(path: PathLike, suffixes: Collection[str] = ()) -> Path:
    """Refuse a path that can't be written, or that ends in none of the suffixes."""
    path = as_path(path)
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"can't write {path}: its name must end in {' or '.join(suffixes)}")
    with explained("write", path):
        if path.is_dir():
            raise InputError(f"can't write {path}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"can't write {path}: it is read-only")
        if not _is_stream(path):
            probe = _draft(path.resolve())
            probe.touch()
            probe.unlink()
    return path


@contextmanager
def replacing(path: PathLike, suffixes: Collection[str] = ()) -> Iterator[Path]:
    """Yield a path to write to; it takes the place of `path` only if the block succeeds."""
    path = check_writable(path, suffixes)
    with explained("write", path):
        if _is_stream(path):
            yield path
            return
        target = path.resolve()
        draft = _draft(target).with_suffix(path.suffix.lower())
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
