"""One look for all figures. Series differ in marker and dash as well as in colour."""

import io
import itertools
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_SETTINGS: Any = {
    "font.size": 9,
    "text.parse_math": False,  # Names may hold dollar signs.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "flowshop",
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
KINDS = tuple(_UNDATED)


def series() -> Iterator[dict[str, Any]]:
    looks = zip(itertools.cycle(COLOURS), itertools.cycle("os^Dv"), itertools.cycle(["-", "--", "-.", ":"]))
    return ({"color": colour, "marker": marker, "linestyle": dash, "markersize": 4} for colour, marker, dash in looks)


def short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= 30 else f"…{name[-29:]}"


def plain_numbers(value: float, _: object) -> str:
    return f"{value:g}"


def render(draw: Callable[[Figure], None], kinds: Sequence[str]) -> dict[str, bytes]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, files = Figure(figsize=(7, 3.4), layout="constrained"), {}
        draw(figure)
        for kind in kinds:
            file = io.BytesIO()
            figure.savefig(file, format=kind, dpi=150, metadata=_UNDATED[kind])
            figure.set_layout_engine("none")
            files[kind] = file.getvalue()
        return files
