"""The book's pictures, widgets and stored layouts. They change with the book and are not public.

`diagrams` draws geometry, `results` the paper's curves and maps, `beyond` and `physics` our own
results, and `explorers` the widgets.
"""
