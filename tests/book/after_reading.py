"""Checks that need a chapter to have run. They run in nbval's kernel, so that it runs only once.

Each takes the notebook's name, and the names that a reader has defined by its end.
"""

import contextlib
import io
import re
from importlib import import_module

from book.chapters import CHAPTERS, LISTED, code_cells, output_of, solutions, tags


def run(code, names):
    """What the code prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, names)
    return output.getvalue()


def the_page_keeps_its_own_copy_of_each_listing(name, names):
    """Or else an edit would have no effect. The names that a listing uses must be the package's."""
    own = {function: file for chapter, file, function in LISTED if chapter == name}
    for function, file in own.items():
        assert names[function].__module__ == "__main__", function
        package = vars(import_module(file.removesuffix(".py").replace("/", ".")))
        for used in set(names[function].__code__.co_names) & package.keys() - own.keys():
            assert names.get(used, package[used]) is package[used], f"{used} in {function}"


def each_slider_redraws(name, names):
    for cell in (cell for cell in code_cells(name) if tags(cell) == ["plot"]):
        definitions, _, sliders = cell.source.rpartition("with_sliders(")
        run(definitions, own := dict(names))
        plot = eval(f"with_sliders({sliders}", own)
        frames = [plot.frame()]
        for slider in plot.controls.values():
            slider.value = slider.min if slider.value == slider.max else slider.max
            frames.append(plot.frame())
        assert len(set(frames)) == len(frames) > 1, cell.source


def solutions_print_what_the_page_shows(name, names):
    for code, shown in solutions(name):
        printed = run(code, dict(names))
        assert printed.split() == shown.split(), printed


def each_check_accepts_the_solution_and_explains_wrong_attempts(name, names):
    skeletons = [cell for cell in code_cells(name) if "skeleton" in tags(cell)]
    wrong = import_module(f"book.attempts.chapter{name[:2]}").WRONG if name in CHAPTERS else {}
    assert len(skeletons) == len(wrong)
    for cell in skeletons:
        assert output_of(cell).startswith("Not started")
        call = cell.source.splitlines()[-1]
        function = re.fullmatch(r"check\.\w+\((\w+)\)", call)[1]
        (solution,) = [code for code, _ in solutions(name) if f"def {function}(" in code]

        def verdict(code, call=call):
            run(code, own := dict(names))
            return eval(call, own)

        assert verdict(solution).passed, verdict(solution)
        assert len(wrong[function]) >= 2
        for old, new, advice in wrong[function]:
            assert old in solution, old
            refusal = verdict(solution.replace(old, new))
            assert not refusal.passed, new
            assert advice in refusal.message, refusal.message
