"""Matplotlib charts in one style: the same bytes each time, with users' text kept as text."""

import io
import re
import warnings
from collections.abc import Callable
from datetime import datetime
from typing import Any
from xml.etree import ElementTree

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from rdpa.common.times import CENTRAL
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.palette import INK, MUTED, PALETTE, RULE

# The dashes stay distinct in black-and-white print.
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1.5, 1.5)), (0, (6, 2, 1.5, 2)), (0, (3, 3)))

_LONGEST_LABEL, _WIDTH_INCHES, _LEGEND_ROW_INCHES = 48, 9, 0.2
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "rdpa",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9.5,
    "text.color": INK,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})",
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
}


def chart_svg(name: str, title: str, draw: Callable[[Axes], None], height: float = 3.6) -> Markup:
    """`name` prefixes the drawing's ids, so it must be unique on a page."""
    return _inline(chart_image("svg", draw, height).decode(), name, title)


def chart_image(file_type: str, draw: Callable[[Axes], None], height: float) -> bytes:
    """Calls `draw` on fresh axes that are `height` inches high."""
    image = io.BytesIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc could turn on TeX
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(_WIDTH_INCHES, height), layout="constrained")
        axes = figure.add_subplot()
        for axis in (axes.xaxis, axes.yaxis):
            label_ticks(axis)
        draw(axes)
        figure.savefig(image, format=file_type, transparent=file_type == "svg", dpi=150)
    return image.getvalue()


def chart_label(text: str, longest: int = _LONGEST_LABEL) -> str:
    """A user's text, made safe to draw. Long text loses its middle, as SPECs and paths differ at the ends."""
    text = re.sub("[\t\n]", " ", printable(text))
    return text if len(text) <= longest else f"{text[: longest // 2 - 1]}\u2026{text[-(longest // 2) :]}"


def series_style(index: int) -> dict[str, Any]:
    """The colour and dashes of the nth ruleset, so that lines which coincide can all be seen."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": DASHES[index % len(DASHES)]}


def legend(axes: Axes, entries: list[tuple[Any, str]], longest: int = _LONGEST_LABEL) -> None:
    """Adds a legend above the plot, from pairs of an artist and its text."""
    texts = [chart_label(text, longest) for _, text in entries]
    columns = max(1, min(len(entries), 110 // (max(map(len, texts)) + 8)))
    # Matplotlib would drop a label that begins with an underscore, so the texts are set afterwards.
    artists = [artist for artist, _ in entries]
    box = axes.legend(artists, ["."] * len(texts), loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)
    for slot, text in zip(box.get_texts(), texts, strict=True):
        slot.set_text(text)
    # A long legend makes the picture taller, or it would leave no room for the plot.
    if isinstance(figure := axes.figure, Figure) and (extra_rows := len(entries) // columns - 2) > 0:
        figure.set_figheight(figure.get_figheight() + extra_rows * _LEGEND_ROW_INCHES)


def label_ticks(axis: Axis) -> None:
    """Gives labels such as 12,500 and 0.25."""

    def label(value: float, _position: float) -> str:
        is_zero = abs(value) < 1e-9 * max(map(abs, axis.get_view_interval()))  # but for a rounding error
        return "0" if is_zero else f"{value:,.10g}"

    axis.set_major_formatter(label)


def time_axis(axes: Axes, start: datetime) -> None:
    """The label gives the first date. Matplotlib's own gives the last tick's, often the next midnight's."""
    locator = AutoDateLocator(CENTRAL, minticks=3, maxticks=10)  # type: ignore[no-untyped-call]
    formatter = ConciseDateFormatter(locator, CENTRAL, show_offset=False)  # type: ignore[no-untyped-call]
    formatter.formats[2] = formatter.zero_formats[2] = formatter.zero_formats[3] = "%b %d"  # not a bare day
    axes.xaxis.set(major_locator=locator, major_formatter=formatter)
    axes.set_xlabel(f"Central time, from {start.astimezone(CENTRAL):%Y-%m-%d}")


def _inline(svg: str, name: str, title: str) -> Markup:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = _without_namespace(element.tag)
        attributes = [(_without_namespace(key), value) for key, value in element.items()]
        element.attrib = {key: _prefixed(key, value, name) for key, value in attributes}
    for parent in list(root.iter()):
        # Matplotlib's style sheet would apply to the whole page.
        parent[:] = [child for child in parent if child.tag not in ("metadata", "style")]
    root.attrib = {"class": "chart", "viewBox": root.attrib["viewBox"], "role": "img", "aria-label": title}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _without_namespace(qualified: str) -> str:
    return qualified.rpartition("}")[2]


def _prefixed(key: str, value: str, name: str) -> str:
    if key == "id":
        return f"{name}-{value}"
    return value.replace("#", f"#{name}-", 1) if key == "href" else value.replace("url(#", f"url(#{name}-")
