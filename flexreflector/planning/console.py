"""What the command says: its result, its messages and its progress."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .progress import Progress


def say(message: str) -> None:
    if sys.stderr:
        print(f"flexreflector: {message}", file=sys.stderr)


def show(text: str) -> None:
    """A reader that has gone is no fault, but a full disk is."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        sys.stdout = None  # or Python's last flush would fail too, and change the exit status
        if not isinstance(error, BrokenPipeError):
            raise


@contextmanager
def progress_bar(task: str) -> Iterator[Progress]:
    """A line on the terminal, which is wiped at the end."""
    from tqdm import tqdm

    # A fixed size, since a terminal that reports none would be shown nothing.
    look: dict[str, Any] = {"bar_format": "{l_bar}{bar:25}| {elapsed}", "ncols": 64, "nrows": 3}
    with tqdm(desc=task, total=1, miniters=0, leave=False, disable=not os.isatty(2), **look) as bar:

        def report(share: float) -> None:
            bar.update(min(share, 1) - bar.n)

        yield report
