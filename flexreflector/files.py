"""Read text however it was saved, and write it whole or not at all."""

import os
import re
import secrets
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from boltons.fileutils import atomic_save

from .errors import Infeasible

Where: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1_000_000
NOT_TEXT = "this is not a readable text file; save it as plain text or CSV, in UTF-8"
# Left free to choose among all code pages, the detector misreads a °.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
# Endings by which other programs choose how to open a file, and what each promises.
FORMATS = {
    "HTML": ".html .htm .xhtml",
    "CSV": ".csv",
    "PDF": ".pdf",
    "a workbook": ".xls .xlsx .xlsm .ods .numbers",
    "a document": ".doc .docx .odt .rtf .pages .ppt .pptx .tex",
    "a picture": ".png .jpg .jpeg .gif .svg .webp .tif .tiff .bmp .eps .dxf .dwg",
    "JSON": ".json .geojson",
    "KML": ".kml",
    "XML": ".xml .gpx",
    "TOML": ".toml",
    "an archive": ".zip .gz .kmz",
    "a map layer": ".shp .gpkg",
}


def located(path: Where) -> Path:
    """The path, with a leading ~ as the home folder. A shell leaves it alone in --csv=~/a.csv."""
    return Path(os.path.expanduser(path))


def require_ending(path: Where, kind: str) -> None:
    """Refuse a name whose ending promises another format than `kind`, a key of `FORMATS`."""
    ending, ours = Path(path).suffix.lower(), FORMATS[kind].split()[0]
    for other, endings in FORMATS.items():
        if other != kind and ending in endings.split():
            then = {("HTML", "PDF"): ", and print it to PDF from a browser"}.get((kind, other), "")
            raise ValueError(
                f"{path}: this file will hold {kind}, but {ending} promises {other}; "
                f"name it {Path(path).with_suffix(ours).name}{then}"
            )


def read_text(path: Where) -> str:
    with open(located(path), "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError("the file is over 1 MB, far more than a site needs; is it the right file?")
    text = data.decode(encoding_of(data, path))
    if "\0" in text or data.startswith(b"PK\3\4") or not re.search("[\n -~]|^\ufeff?$", text):
        raise ValueError(NOT_TEXT)
    return tidy(text)


def encoding_of(data: bytes, path: Where) -> str:
    from charset_normalizer import from_bytes  # here, so that --help stays quick

    found = from_bytes(data, cp_isolation=ENCODINGS, threshold=99, preemptive_behaviour=False)
    if not found:
        raise ValueError(NOT_TEXT)
    # Its own favourite can be Windows-1252 for a short table in UTF-8, with "Â°" for "°".
    match = min(
        found, key=lambda m: ("\0" in str(m), m.encoding != "utf_8", m.encoding != "cp1252")
    )
    if match.encoding == "cp1252" and not data.isascii():
        advice = "if a name looks wrong, save it as UTF-8"
        note = f"{path} is not valid UTF-8, so it was read as Windows-1252; {advice}"
        warnings.warn(note, UnicodeWarning, stacklevel=2)
    return match.encoding


def tidy(text: str) -> str:
    """One kind of line end, and no byte-order or end-of-file marks."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def write_whole(path: Where, text: str) -> None:
    """Replace the file in one step, so that an interruption leaves the old one as it was."""
    target = located(path)
    # A draft with a name of its own is in nobody's way after a kill, nor while another run writes.
    draft = target.resolve().parent / f".flexreflector-{secrets.token_hex(8)}.part"
    try:
        if target.exists() and not target.is_file():  # a pipe or a device
            target.write_bytes(text.encode())
        else:
            with atomic_save(str(target.resolve()), part_file=draft.name) as file:
                file.write(text.encode())
    except OSError as error:
        # The user knows the name that they gave, not the draft's.
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        if os.path.exists(draft):  # atomic_save leaves it behind on a full disk
            draft.unlink()


def write_new(path: Where, text: str) -> None:
    """Write a file that must not exist yet."""
    if os.path.lexists(located(path)):
        raise ValueError(f"{path} already exists and was left alone; give another name")
    write_whole(path, text)


@contextmanager
def naming(path: Where) -> Iterator[None]:
    """Put a file's name before any complaint about what it holds."""
    try:
        yield
    except ValueError as error:
        kind = type(error) if isinstance(error, Infeasible) else ValueError
        raise kind(f"{path}: {error}") from None
