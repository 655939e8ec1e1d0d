"""Fill in the report's HTML or the KML. Whatever goes in is escaped."""

from importlib import resources
from typing import Any

from jinja2 import Environment, StrictUndefined


def rendered(template: str, /, **values: Any) -> str:
    text = (resources.files(__package__) / template).read_text(encoding="utf-8")
    escaping = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return escaping.from_string(text).render(values)
