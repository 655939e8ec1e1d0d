"""What the exercises' checks say of a wrong answer."""

import numpy as np
import pytest

from flexreflector_book.exercises.marking import compare, exercise, run

NOTHING = "In one case your function returns nothing. Does every branch return a value?"


@pytest.mark.parametrize(
    ("attempt", "right", "said"),
    [
        (lambda: -100.0, -75, "Here you return -100. That is too low."),
        (
            lambda: [1, 2.5, 3],
            [1, 2, 3],
            "Here you return 1, 2.5 and 3. Number 2 of them is too high.",
        ),
        (lambda: (1, 2), 1, "Here you return 2 numbers, but only one is needed."),
        (lambda: 1, [1, 2], "Here you return one number, but 2 are needed."),
        (lambda: [], 1, "Here you return no numbers, but only one is needed."),
        (
            lambda: np.ones((2, 3)),
            np.ones((3, 2)),
            "Here you return an array of shape (2, 3), but its shape should be (3, 2).",
        ),
        (
            lambda: np.arange(9),
            np.arange(9) % 8,
            "Here you return 9 numbers, which begin 0, 1, 2, 3, 4 and 5. "
            "Number 9 of them is too high.",
        ),
        (lambda: 1 / 0, 1, 'Your function raised ZeroDivisionError: "division by zero".'),
        (lambda: None if np.pi else 1, 1, NOTHING),
        (lambda: "far", 1, "Return numbers, not 'far'."),
    ],
)
def test_a_wrong_answer_gets_whole_sentences(attempt, right, said):
    check = exercise(lambda tried: compare("Here", run(tried), right, 0.01))
    assert check(attempt).message == f"Not yet. {said}"


def test_only_an_untouched_skeleton_is_not_started():
    def skeleton(x):
        """Twice x."""

    def half_done(x):
        return 2 * x if x < 2 else None

    check = exercise(lambda tried: [compare("Here", run(tried, x), 2 * x, 0) for x in (1, 2)])
    assert check(skeleton).message.startswith("Not started")
    assert check(half_done).message == f"Not yet. {NOTHING}"
