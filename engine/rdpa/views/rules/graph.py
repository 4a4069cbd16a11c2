"""The step DAG as SVG, Mermaid or DOT."""

import re
from collections.abc import Iterator
from html import escape
from itertools import pairwise

from rdpa.authoring.clauses import is_result, role
from rdpa.authoring.diff.changes import ADDED, CHANGED, REMOVED
from rdpa.authoring.diff.dag import FOCUS, Dag
from rdpa.rules.node import Node
from rdpa.views.kit.escaping import printable
from rdpa.views.rules.graph_layout import GraphEdge, GraphLayout, lay_out

_INK, _MUTED, _LINE = "#1c2430", "#4d5866", "#7d8896"
# Fill and outline, by the node's mark, or else by its role.
_COLOURS = {
    ADDED: ("#d5f2dc", "#1a7f37"),
    CHANGED: ("#ffe9b3", "#b35c00"),
    REMOVED: ("#ffdcd9", "#c1272d"),
    FOCUS: ("#ffe9b3", "#b35c00"),
    "category": ("#e2edfb", "#5585c2"),
    "SCED": ("#ece4f8", "#8664b8"),
    "output": ("#dfe4ea", _INK),
    "step": ("#ffffff", _LINE),
    "other": ("#f6f7f9", "#b6bec8"),
}
_LEGEND_NAMES = {"other": "parameter, input, service, definition or note"}
_ENTITY_START = re.compile(r"&(?=#?\w+;)")  # Graphviz reads HTML's entities even in a plain label
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})
_NAME_PX, _DETAIL_PX = 13, 11
_LETTER_WIDTH = 0.61  # of a monospaced font's size
_BOX_HEIGHT, _ROW_GAP, _PADDING, _MARGIN, _LEGEND_HEIGHT = 40, 22, 9, 12, 50
_ROW_WIDTH, _LEAST_WIDTH = 1000, 760


def _style(dag: Dag, node: Node) -> str:
    if node.name in dag.marks:
        return dag.marks[node.name]
    if is_result(node) and role(node) != "SCED":
        return "output"
    return role(node) if role(node) in _COLOURS else "other"


def _subtitle(dag: Dag, node: Node) -> str:
    """The node's paragraph. It names a change in words too, for print and for colour-blind readers."""
    mark = dag.marks.get(node.name, FOCUS)
    return printable(node.cite if mark == FOCUS else f"{mark}: {node.cite}")


def _caption(dag: Dag) -> str:
    hidden = f"; {dag.hidden} more are hidden, as are edges that a longer path implies" if dag.hidden else ""
    return f"{len(dag.nodes)} nodes{hidden}."


def to_mermaid(dag: Dag) -> str:
    def text(words: str) -> str:
        return "".join(char if char.isalnum() or char in " _.():" else f"#{ord(char)};" for char in words)

    # A name such as `end` or `class` would be read as a keyword.
    ids = {name: f"n_{name}" for name in dag.nodes}
    lines = ["flowchart TD", f"%% {_caption(dag)}"]
    for name, node in dag.nodes.items():
        lines.append(f'{ids[name]}["{text(name)}<br/>{text(_subtitle(dag, node))}"]:::{_style(dag, node)}')
    lines += [f"{ids[a]} {'-->' if direct else '-.->'} {ids[b]}" for (a, b), direct in dag.edges.items()]
    for style, (fill, outline) in _styles_used(dag).items():
        lines.append(f"classDef {style} fill:{fill},stroke:{outline},color:{_INK}")
    return "\n  ".join(lines) + "\n"


def to_dot(dag: Dag) -> str:
    def quoted(*lines: str) -> str:
        return (
            '"' + "\\n".join(_ENTITY_START.sub("&amp;", line).translate(_DOT_ESCAPES) for line in lines) + '"'
        )

    lines = ["digraph steps {", f"label={quoted(printable(dag.title), _caption(dag))};"]
    lines.append('node [shape=box, style="rounded,filled", fontname="Helvetica"];')
    for name, node in dag.nodes.items():
        fill, outline = _COLOURS[_style(dag, node)]
        label = quoted(name, _subtitle(dag, node))
        lines.append(f'{quoted(name)} [label={label}, fillcolor="{fill}", color="{outline}"];')
    for (source, target), direct in dag.edges.items():
        lines.append(f"{quoted(source)} -> {quoted(target)}{'' if direct else ' [style=dashed]'};")
    return "\n  ".join(lines) + "\n}\n"


def to_svg(dag: Dag, linked: bool = False) -> str:
    """If `linked`, each node links to the anchor `part-NAME` of the page that holds the SVG."""
    widths = {
        name: 2 * _PADDING + _LETTER_WIDTH * max(_NAME_PX * len(name), _DETAIL_PX * len(_subtitle(dag, node)))
        for name, node in dag.nodes.items()
    }
    layout = lay_out(widths, dag.edges, _ROW_WIDTH)
    width = round(max(layout.width, _LEAST_WIDTH) + 2 * _MARGIN)
    bottom = _row_top(layout, max(layout.rows.values())) + _BOX_HEIGHT
    height = bottom + _MARGIN + _LEGEND_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}"'
        f' font-family="Menlo, Consolas, \'DejaVu Sans Mono\', monospace" fill="{_INK}">',
        f"<title>The steps of {escape(printable(dag.title))}</title>",
        '<marker id="dag-arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8"'
        f' orient="auto" markerUnits="userSpaceOnUse"><path d="M0 0L8 4L0 8z" fill="{_LINE}"/></marker>',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        f'<g transform="translate({(width - layout.width) / 2:.0f})">',
        *(_edge(layout, edge, direct) for edge, direct in dag.edges.items()),
        *(_box(dag, node, layout, widths[name], linked) for name, node in dag.nodes.items()),
        "</g>",
        *_legend(dag, bottom + 2 * _MARGIN),
    ]
    return "\n".join(parts) + "\n</svg>\n"


def _styles_used(dag: Dag) -> dict[str, tuple[str, str]]:
    used = {_style(dag, node) for node in dag.nodes.values()}
    return {style: colours for style, colours in _COLOURS.items() if style in used}


def _row_top(layout: GraphLayout, row: int) -> int:
    """The row's y. Rows are further apart where edges go far sideways, to keep those edges distinct."""
    return _MARGIN + sum(_BOX_HEIGHT + _ROW_GAP + round(shift / 12) for shift in layout.widest_shifts[:row])


def _edge(layout: GraphLayout, edge: GraphEdge, direct: bool) -> str:
    source, target = edge
    xs = [layout.centres[source], *layout.lanes[edge], layout.centres[target]]
    path = f"M{xs[0]:.0f} {_row_top(layout, layout.rows[source]) + _BOX_HEIGHT}"
    for row, (start, end) in enumerate(pairwise(xs), layout.rows[source] + 1):
        from_y, y = _row_top(layout, row - 1) + _BOX_HEIGHT, _row_top(layout, row)
        middle = (from_y + y - 7) // 2
        # The curve ends early, so that the arrowhead points straight down.
        path += f"V{from_y}C{start:.0f} {middle} {end:.0f} {middle} {end:.0f} {y - 7}V{y}"
    dashes = "" if direct else ' stroke-dasharray="5 3"'
    return f'<path d="{path}" fill="none" stroke="{_LINE}" marker-end="url(#dag-arrow)"{dashes}/>'


def _box(dag: Dag, node: Node, layout: GraphLayout, width: float, linked: bool) -> str:
    fill, outline = _COLOURS[_style(dag, node)]
    x, y, marked = layout.centres[node.name], _row_top(layout, layout.rows[node.name]), node.name in dag.marks
    name, detail, weight = escape(node.name), escape(_subtitle(dag, node)), 700 if marked else 400
    box = (
        f'<g text-anchor="middle"><title>{escape(printable(node.says))}</title>'
        f'<rect x="{x - width / 2:.0f}" y="{y}" width="{width:.0f}" height="{_BOX_HEIGHT}" rx="6"'
        f' fill="{fill}" stroke="{outline}" stroke-width="{2.5 if marked else 1}"/>'
        f'<text x="{x:.0f}" y="{y + 17}" font-size="{_NAME_PX}" font-weight="{weight}">{name}</text>'
        f'<text x="{x:.0f}" y="{y + 32}" font-size="{_DETAIL_PX}" fill="{_MUTED}">{detail}</text></g>'
    )
    return f'<a href="#part-{name}">{box}</a>' if linked else box


def _legend(dag: Dag, y: int) -> Iterator[str]:
    def words(x: float, baseline: int, text: str) -> str:
        return f'<text x="{x:.0f}" y="{baseline}" font-size="{_DETAIL_PX}" fill="{_MUTED}">{text}</text>'

    x = float(_MARGIN)
    for style, (fill, outline) in _styles_used(dag).items():
        label = _LEGEND_NAMES.get(style, style)
        yield f'<rect x="{x:.0f}" y="{y}" width="12" height="12" rx="3" fill="{fill}" stroke="{outline}"/>'
        yield words(x + 17, y + 10, label)
        x += 28 + _LETTER_WIDTH * _DETAIL_PX * len(label)
    dashed = "" if all(dag.edges.values()) else " Dashed: through hidden nodes."
    yield words(_MARGIN, y + 28, _caption(dag) + dashed)
