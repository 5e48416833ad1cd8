"""The look that all figures share, and their way into a page.

Axes are placed by hand, in inches: matplotlib's layout engines would double the drawing time.
"""

import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""From Okabe and Ito's set, which colour-blind readers can tell apart."""
SEQUENTIAL = "viridis"
INK, MUTED, FAINT, WASH = "#1c2733", "#566573", "#c5cdd5", "#eef1f4"

PAGE_WIDTH = 10.0
CHARACTER_WIDTH = 0.08
"""In inches, like `PAGE_WIDTH`: a generous mean, for leaving room for labels."""

_STYLE = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "text.color": INK,
    "text.parse_math": False,  # A dollar sign in a user's name is a dollar sign.
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "svg.fonttype": "none",
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_GROUP_ID = re.compile(r'<g id="[^"]*"')


@contextlib.contextmanager
def canvas(width: float, height: float) -> Iterator[Canvas]:
    """An empty figure in our style, whatever the user's own. Call `to_svg` inside the block."""
    style: dict[Any, Any] = {**matplotlib.rcParamsDefault, **_STYLE}
    del style["backend"]
    with matplotlib.rc_context(style), warnings.catch_warnings():
        # Text stays text in the SVG, and the browser has fonts for other scripts.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield Canvas((width, height))


def place_axes(figure: Canvas, left: float, top: float, width: float, height: float) -> Axes:
    """Axes at so many inches from the figure's top left corner."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def label(text: str, longest: int = 40) -> str:
    """A user's text on one line, without characters that XML forbids, cut in the middle if long."""
    text = "".join(character if character.isprintable() else " " for character in text)
    half = (longest - 1) // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[-half:]}"


def to_svg(figure: Canvas, name: str) -> str:
    """The same bytes for the same figure, with ids that no figure of another name has."""
    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": name}):
        figure.savefig(buffer, format="svg", metadata=_NO_METADATA)
    svg = buffer.getvalue()
    return _GROUP_ID.sub("<g", svg[svg.index("<svg") :])
