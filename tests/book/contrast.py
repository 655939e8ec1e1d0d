"""Which of a page's text and lines lose their contrast in the dark theme."""

from pathlib import Path

SCRIPT = Path(__file__).with_suffix(".js")
# What WCAG 2 asks of text. A mark that is quieter on white may be nearly as quiet in the dark.
ENOUGH, KEPT = 4.5, 0.75
DRAWN = """(theme) => {
  document.documentElement.dataset.theme = theme;
  return drawnContrasts();
}"""
LIVE = """(theme) => liveContrasts(async () => {
  document.documentElement.dataset.theme = theme;
  await null;
  await new Promise(requestAnimationFrame);
})"""


def faint_in_the_dark(page, measure):
    """The marks' names, with their contrast in each theme. The page must start in the light."""
    page.evaluate(SCRIPT.read_text("utf-8"))
    dark, light = (page.evaluate(measure, theme) for theme in ("dark", "light"))
    assert dark or not page.locator(".drawing" if measure == DRAWN else "canvas").count()
    return {
        name: (round(before, 1), round(after, 1))
        for (name, before), (_, after) in zip(light, dark, strict=True)
        if after < min(ENOUGH, KEPT * before)
    }
