"""Read text however it was saved, and write it whole or not at all."""

import codecs
import os
import re
import shutil
import warnings
from pathlib import Path
from typing import TypeAlias

Where: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1_000_000
# UTF-32's little-endian mark begins with UTF-16's, so it must come first.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def read_text(path: Where) -> str:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError("the file is over 1 MB, far more than a site needs; is it the right file?")
    try:
        text = _decode(data, path)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text or data.startswith(b"PK\3\4"):
        raise ValueError("this is not a readable text file; save it as plain text or CSV, in UTF-8")
    return tidy(text)


def tidy(text: str) -> str:
    """One kind of line end, and no byte-order or end-of-file marks."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, path: Where) -> str:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if data.count(0) > len(data) / 4:
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_by_guess(data, path)


def _decode_by_guess(data: bytes, path: Where) -> str:
    """Keys and numbers are the same in every code page, so only the site's name is at stake."""
    as_utf8 = data.decode("utf-8", errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 2 * damaged:
        encoding, text = "UTF-8 with damaged characters", as_utf8
    else:
        # In East Asian code pages the second byte of a character can look like a backslash.
        safe = re.sub(rb"(?<=[\x80-\xff])\\", b"?", data)
        encoding, text = "Windows-1252", safe.decode("cp1252", errors="replace")
    warnings.warn(
        f"{path} is not valid UTF-8, so it was read as {encoding}; "
        "if the site's name looks wrong, save the file as UTF-8",
        UnicodeWarning,
        stacklevel=2,
    )
    return text


def write_whole(path: Where, text: str) -> None:
    """Replace the file in one step, so that an interruption leaves the old one as it was."""
    if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
        Path(path).write_bytes(text.encode())
        return
    target = Path(path).resolve()
    draft = target.with_name(f".flexreflector-{os.getpid()}.part")
    try:
        draft.write_bytes(text.encode())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_new(path: Where, text: str) -> None:
    """Write a file that must not exist yet."""
    try:
        Path(path).touch(exist_ok=False)
    except FileExistsError:
        raise ValueError(f"{path} already exists and was left alone; give another name") from None
    try:
        write_whole(path, text)
    except BaseException:
        Path(path).unlink()
        raise
