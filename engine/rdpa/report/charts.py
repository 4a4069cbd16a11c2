"""Matplotlib charts as inline SVG: the same bytes each time, with users' text kept as text."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from rdpa.common.times import CENTRAL
from rdpa.report.terminal import printable

# Told apart by readers with any common colour blindness; the dashes do the same in print.
PALETTE = ("#1f5f9e", "#d55e00", "#00876c", "#a4508b", "#b58900", "#56a3d9", "#6b4c2a", "#444b54")
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1.5, 1.5)), (0, (6, 2, 1.5, 2)), (0, (3, 3)))
INK, MUTED, RULE = "#1c2530", "#5b6673", "#dde2e8"

_LONGEST_LABEL = 48
_NOT_XML = re.compile("[\t\n\ud800-\udfff\ufffe\uffff]")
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


def chart(
    name: str, title: str, draw: Callable[[Axes], None], height: float = 3.6, width: float = 9
) -> Markup:
    """Calls `draw` on fresh axes, sized in inches. `name` prefixes ids: one chart a page may have it."""
    svg = io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc could turn on TeX
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width, height), layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(svg, format="svg", transparent=True)
    return _inline(svg.getvalue(), name, title)


def label(text: str, longest: int = _LONGEST_LABEL) -> str:
    """A user's text, made fit to draw. A long one keeps both its ends, where SPECs and paths differ."""
    text = _NOT_XML.sub(" ", printable(text))
    return text if len(text) <= longest else f"{text[: longest // 2 - 1]}\u2026{text[-(longest // 2) :]}"


def series_style(index: int) -> dict[str, Any]:
    """The colour and dashes of the nth ruleset, so that lines which coincide can all be seen."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": DASHES[index % len(DASHES)]}


def legend(axes: Axes, entries: list[tuple[Any, str]]) -> None:
    """Above the plot, from pairs of an artist and its text."""
    texts = [label(text) for _, text in entries]
    columns = max(1, min(len(entries), 110 // (max(map(len, texts)) + 8)))
    # Matplotlib would drop a label that begins with an underscore, so the texts are set afterwards.
    artists = [artist for artist, _ in entries]
    box = axes.legend(artists, ["."] * len(texts), loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)
    for slot, text in zip(box.get_texts(), texts, strict=True):
        slot.set_text(text)


def thousands() -> FuncFormatter:
    """Tick labels such as 12,500 and 0.25."""
    return FuncFormatter(lambda value, _: f"{round(value, 6) + 0.0:,.10g}")


def time_axis(axes: Axes) -> None:
    locator = AutoDateLocator(CENTRAL, minticks=2, maxticks=10)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, CENTRAL))  # type: ignore[no-untyped-call]
    axes.set_xlabel("Central time")


def _inline(svg: str, name: str, title: str) -> Markup:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = _local(element.tag)
        element.attrib = {_local(key): _prefixed(_local(key), value, name) for key, value in element.items()}
    for parent in list(root.iter()):
        # Its style sheet would apply to the whole page.
        parent[:] = [child for child in parent if child.tag not in ("metadata", "style")]
    root.attrib = {"class": "chart", "viewBox": root.attrib["viewBox"], "role": "img", "aria-label": title}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _local(qualified: str) -> str:
    return qualified.rpartition("}")[2]


def _prefixed(key: str, value: str, name: str) -> str:
    if key == "id":
        return f"{name}-{value}"
    return value.replace("#", f"#{name}-", 1) if key == "href" else value.replace("url(#", f"url(#{name}-")
