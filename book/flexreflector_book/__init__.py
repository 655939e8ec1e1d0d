"""The book's drawings, live figures and exercise checks.

`chapterNN` holds a chapter's drawings, made with `drawing`, `sketching` and `plans`. `live` holds
the figures that compute in the page, whose script is in `js/`. These names serve the chapters of
the same version, and any of them may change.
"""
