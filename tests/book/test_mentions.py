"""Which words the build takes for the name of a thing in the book or the paper."""

import pytest
from mentions import mentions


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("By Lemma 2, and Result 7.1.", "Lemma 2, Result 7.1"),
        ("Algorithms 2 and 4", "Algorithm 2, Algorithm 4"),
        ("Algorithm 2 and 4 plates", "Algorithm 2"),
        ("Figures 4.5, 5.6 and A.1", "Figure 4.5, Figure 5.6, Figure A.1"),
        ("Figures S.1 and M.12, and Exercise I.2", "Figure S.1, Figure M.12, Exercise I.2"),
        ("the paper’s equations (14) to (16)", "Equation 14, Equation 15, Equation 16"),
        ("(the paper's equations 5 and 6)", "Equation 5, Equation 6"),
        ("its Figure 3(b)", "Figure 3"),
        ("Figure 6 of the paper", "Figure 6"),
        ("Note on the paper 8", "Note on the paper 8"),
        ("the opening chapter, and Chapter\n12", "Chapter 0, Chapter 12"),
        ("Chapter 4 of a textbook, its Figure 4.2, and equation (3) of a standard", ""),
        ("Note 3 things: the result 2.5 dB, and a noise figure 7 dB high", ""),
    ],
)
def test_mentions(text, names):
    assert ", ".join(name for found in mentions(text) for name in found.covers) == names


def test_beside_another_source_only_what_is_plainly_the_papers_counts():
    text = "Read Chapter 3 and equation (57), then the paper's equation (5) and Lemma 2."
    found = mentions(text, among_sources=True)
    assert [text[each.start : each.end] for each in found] == ["equation (5)", "Lemma 2"]
