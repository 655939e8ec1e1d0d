"""A scene and a layout in one plain JSON file."""

import json
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from inspect import Parameter, signature
from typing import Any

import numpy as np

from .antenna import Antenna
from .files import Where, located, require_ending, write_whole
from .scene import Heights, Layout, Plate, Scene, require_layout
from .targets import Point, Polygon, Rectangle, parts

FORMAT, VERSION = "flexreflector layout", 1
SHAPES = {"point": Point, "rectangle": Rectangle, "polygon": Polygon}
SECTIONS = {"plate": Plate, "heights": Heights, "tx_antenna": Antenna}
# Well above the largest scene and layout that can be made.
MAX_BYTES = 50_000_000


def save(path: Where, scene: Scene, layout: Layout) -> None:
    """Write a scene and a layout to one JSON file, which `load` reads back exactly.

    The file is replaced whole or not at all. Its keys and units are those of `Scene` and `Layout`.

    Parameters
    ----------
    path : str or Path
        The file, such as "yard.json".
    scene : Scene
    layout : Layout

    Examples
    --------
    >>> save(folder / "site-a.json", SITE_A, Layout(x=[24, 26]))
    >>> print(*(folder / "site-a.json").read_text().splitlines()[1:3], sep="\\n")
      "format": "flexreflector layout",
      "version": 1,
    """
    require_layout(scene, layout)
    require_ending(path, "JSON")
    names = {kind: name for name, kind in SHAPES.items()}
    target = [{"shape": names[type(part)]} | _plain(part) for part in parts(scene.target)]
    sections = {"scene": _plain(scene) | {"target": target}, "layout": _plain(layout)}
    for key in ("size", "curvature"):
        if not np.any(getattr(layout, key)):
            del sections["layout"][key]
    blocks = [f'  "format": "{FORMAT}"', f'  "version": {VERSION}']
    for name, section in sections.items():
        # One line for each field. json's own indenting would give one to each number.
        lines = ",\n".join(f'    "{key}": {json.dumps(value)}' for key, value in section.items())
        blocks.append(f'  "{name}": {{\n{lines}\n  }}')
    write_whole(path, "{\n" + ",\n".join(blocks) + "\n}\n")


def load(path: Where) -> tuple[Scene, Layout]:
    """Read a file that `save` wrote. One that is damaged or unsound raises `ValueError`.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    scene : Scene
    layout : Layout

    Examples
    --------
    >>> save(folder / "site-a.json", SITE_A, Layout(x=[24, 26]))
    >>> scene, layout = load(folder / "site-a.json")
    >>> scene == SITE_A, layout.x.tolist()
    (True, [24.0, 26.0])
    """
    with open(located(path), "rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        document = _document(data)
        _require_keys("the file", document, keys := ("format", "version", "scene", "layout"), keys)
        scene, layout = _scene(document["scene"]), _built(Layout, "layout", document["layout"])
        require_layout(scene, layout)
        return scene, layout
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return value.tolist() if isinstance(value, np.ndarray) else value


def _document(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_BYTES:
        raise ValueError("the file is far too large for a layout; is it the right file?")
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise ValueError(
            f"this is not valid JSON, or it was cut short: {error}; load reads what save writes, "
            "and planning.read_site reads a site file"
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'save did not write this file, since it lacks "format": "{FORMAT}"')
    if isinstance(version := document.get("version"), bool) or version != VERSION:
        raise ValueError(
            f"the file's version is {json.dumps(version)}, but this flexreflector reads version "
            f"{VERSION}; a later version needs a later flexreflector"
        )
    return document


def _scene(section: Any) -> Scene:
    if isinstance(section, dict):
        for key, kind in SECTIONS.items():
            if section.get(key) is not None:
                section[key] = _built(kind, f"scene.{key}", section[key])
        if "target" in section:
            given = section["target"]
            section["target"] = list(map(_part, given if isinstance(given, list) else [given]))
    scene: Scene = _built(Scene, "scene", section)
    return scene


def _part(section: Any) -> Any:
    name = section.pop("shape", None) if isinstance(section, dict) else None
    if not isinstance(name, str) or name not in SHAPES:
        raise ValueError(f'each part of scene.target needs a "shape": {" or ".join(SHAPES)}')
    return _built(SHAPES[name], f"scene.target's {name}", section)


def _built(kind: Any, where: str, section: Any) -> Any:
    """`kind(**section)`, with errors that say where in the file they lie."""
    arguments = signature(kind).parameters
    needed = [name for name, argument in arguments.items() if argument.default is Parameter.empty]
    _require_keys(where, section, needed, arguments)
    for key, value in section.items():
        # Among numbers, NumPy would read these as 1 and 0.
        if isinstance(value, list) and bool in map(type, np.ravel(np.array(value, dtype=object))):
            raise ValueError(f"{where}: {key} must hold numbers, not true or false")
    try:
        return kind(**section)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None


def _require_keys(where: str, section: Any, needed: Iterable[str], known: Iterable[str]) -> None:
    if not isinstance(section, dict):
        raise ValueError(f"{where} must be an object with the keys {', '.join(known)}")
    if unknown := [key for key in section if key not in known]:
        raise ValueError(f"{where} has an unknown key {unknown[0]!r}; it takes {', '.join(known)}")
    if missing := [key for key in needed if key not in section]:
        raise ValueError(f"{where} lacks the key {missing[0]!r}")
