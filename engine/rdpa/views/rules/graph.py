"""The step DAG as SVG, Mermaid or DOT."""

import re
from html import escape
from itertools import pairwise

from rdpa.authoring.clauses import is_result, role
from rdpa.authoring.diff.changes import ADDED, CHANGED, REMOVED
from rdpa.authoring.diff.dag import FOCUS, Dag
from rdpa.rules.node import Node
from rdpa.views.kit.escaping import printable
from rdpa.views.rules.graph_layout import GraphEdge, GraphLayout, lay_out

_INK, _MUTED, _LINE = "#1c2430", "#4d5866", "#7d8896"
_LATER = "#0b7a75"  # the colour of all that acts over time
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
    "memory": ("#ffffff", _LATER),
    "settlement": ("#dcf3f1", _LATER),
    "other": ("#f6f7f9", "#b6bec8"),
}
_LEGEND_NAMES = {
    "settlement": "15-minute value or latch",
    "other": "parameter, input, service, definition or note",
}
_ENTITY_START = re.compile(r"&(?=#?\w+;)")  # Graphviz reads HTML's entities even in a plain label
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n"})
_NAME_PX, _DETAIL_PX = 13, 11
_LETTER_WIDTH = 0.61  # of a monospaced font's size
_BOX_HEIGHT, _ROW_GAP, _PADDING, _MARGIN, _LEGEND_LINE = 40, 22, 9, 12, 18
_ASIDE = 24  # how far from the centre of a box a delayed edge meets it
_ROW_WIDTH, _LEAST_WIDTH = 1000, 760


def _style(dag: Dag, node: Node) -> str:
    if node.name in dag.marks:
        return dag.marks[node.name]
    if is_result(node) and role(node) != "SCED":
        return "output"
    if node.section in _COLOURS:
        return node.section
    return role(node) if role(node) in _COLOURS else "other"


def _subtitle(dag: Dag, node: Node) -> str:
    """The node's paragraph. It names a change in words too, for print and for colour-blind readers."""
    mark = dag.marks.get(node.name, FOCUS)
    clock = ", each 15 min" if node.section == "settlement" else ""
    return printable(node.cite if mark == FOCUS else f"{mark}: {node.cite}") + clock


def _delay_label(dag: Dag, edge: GraphEdge) -> str:
    return "later" if dag.nodes[edge[1]].operation == "latch" else "previous"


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
    lines += [f"{ids[a]} -. {_delay_label(dag, (a, b))} .-> {ids[b]}" for a, b in dag.delayed]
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
    for edge in dag.delayed:
        look = (
            f'style=dashed, color="{_LATER}", fontcolor="{_LATER}", label={quoted(_delay_label(dag, edge))}'
        )
        lines.append(f"{quoted(edge[0])} -> {quoted(edge[1])} [{look}, constraint=false];")
    return "\n  ".join(lines) + "\n}\n"


def to_svg(dag: Dag, linked: bool = False) -> str:
    """If `linked`, each node links to the anchor `part-NAME` of the page that holds the SVG."""
    widths = {
        name: 2 * _PADDING + _LETTER_WIDTH * max(_NAME_PX * len(name), _DETAIL_PX * len(_subtitle(dag, node)))
        for name, node in dag.nodes.items()
    }
    downward = (_downward(dag, edge) for edge in dag.delayed if edge[0] != edge[1])
    layout = lay_out(widths, dict.fromkeys([*dag.edges, *downward]), _ROW_WIDTH)
    width = round(max(layout.width, _LEAST_WIDTH) + 2 * _MARGIN)
    bottom = _row_top(layout, max(layout.rows.values())) + _BOX_HEIGHT
    legend, height = _legend(dag, bottom + 2 * _MARGIN, width)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}"'
        f' font-family="Menlo, Consolas, \'DejaVu Sans Mono\', monospace" fill="{_INK}">',
        f"<title>The steps of {escape(printable(dag.title))}</title>",
        _arrowhead("dag-arrow", _LINE),
        *([_arrowhead("dag-later", _LATER)] if dag.delayed else []),
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        f'<g transform="translate({(width - layout.width) / 2:.0f})">',
        *(_edge(layout, edge, direct) for edge, direct in dag.edges.items()),
        *(_delayed_edge(dag, layout, edge) for edge in dag.delayed),
        *(_box(dag, node, layout, widths[name], linked) for name, node in dag.nodes.items()),
        *dict.fromkeys(_delay_text(dag, layout, edge) for edge in dag.delayed),
        "</g>",
        *legend,
    ]
    return "\n".join(parts) + "\n</svg>\n"


def _styles_used(dag: Dag) -> dict[str, tuple[str, str]]:
    used = {_style(dag, node) for node in dag.nodes.values()}
    return {style: colours for style, colours in _COLOURS.items() if style in used}


def _row_top(layout: GraphLayout, row: int) -> int:
    """The row's y. Rows are further apart where edges go far sideways, to keep those edges distinct."""
    return _MARGIN + sum(_BOX_HEIGHT + _ROW_GAP + round(shift / 12) for shift in layout.widest_shifts[:row])


def _arrowhead(name: str, colour: str) -> str:
    return (
        f'<marker id="{name}" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8"'
        f' orient="auto" markerUnits="userSpaceOnUse"><path d="M0 0L8 4L0 8z" fill="{colour}"/></marker>'
    )


def _path(layout: GraphLayout, edge: GraphEdge, is_upward: bool = False, aside: float = 0) -> str:
    """Runs along an edge of the layout, or back up it. It meets each box that far `aside` from its centre."""
    upper, lower = edge
    xs = [layout.centres[upper] + aside, *layout.lanes[edge], layout.centres[lower] + aside]
    gaps = [
        ((start, _row_top(layout, row - 1) + _BOX_HEIGHT), (end, _row_top(layout, row)))
        for row, (start, end) in enumerate(pairwise(xs), layout.rows[upper] + 1)
    ]
    gaps = [(below, above) for above, below in reversed(gaps)] if is_upward else gaps
    path = f"M{gaps[0][0][0]:.0f} {gaps[0][0][1]}"
    for (start, from_y), (end, y) in gaps:
        # The curve ends early, so that the arrowhead points straight at the box.
        early = y + 7 if is_upward else y - 7
        middle = (from_y + early) // 2
        path += f"V{from_y}C{start:.0f} {middle} {end:.0f} {middle} {end:.0f} {early}V{y}"
    return path


def _edge(layout: GraphLayout, edge: GraphEdge, direct: bool) -> str:
    dashes = "" if direct else ' stroke-dasharray="5 3"'
    return (
        f'<path d="{_path(layout, edge)}" fill="none" stroke="{_LINE}" marker-end="url(#dag-arrow)"{dashes}/>'
    )


def _downward(dag: Dag, edge: GraphEdge) -> GraphEdge:
    """Turns a delayed edge to follow the order of the nodes, so that the layout has no cycle."""
    upper, lower = sorted(edge, key=list(dag.nodes).index)
    return upper, lower


def _delayed_edge(dag: Dag, layout: GraphLayout, edge: GraphEdge) -> str:
    if edge[0] == edge[1]:
        x, y = layout.centres[edge[0]] + _ASIDE, _row_top(layout, layout.rows[edge[0]]) + _BOX_HEIGHT
        path = f"M{x - _ASIDE / 2:.0f} {y}v7c0 12 {_ASIDE // 2} 12 {_ASIDE // 2} 0v-7"
    else:
        path = _path(layout, _downward(dag, edge), _downward(dag, edge) != edge, _ASIDE)
    look = f'stroke="{_LATER}" stroke-width="1.5" stroke-dasharray="8 4" marker-end="url(#dag-later)"'
    return f'<path d="{path}" fill="none" {look}/>'


def _delay_text(dag: Dag, layout: GraphLayout, edge: GraphEdge) -> str:
    """Labels a delayed edge beside its arrowhead."""
    x, top = layout.centres[edge[1]] + _ASIDE + 7, _row_top(layout, layout.rows[edge[1]])
    y = top - 4 if layout.rows[edge[0]] < layout.rows[edge[1]] else top + _BOX_HEIGHT + 12
    look = f'font-size="{_DETAIL_PX}" fill="{_LATER}" stroke="#ffffff" stroke-width="3" paint-order="stroke"'
    return f'<text x="{x:.0f}" y="{y}" {look}>{_delay_label(dag, edge)}</text>'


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


def _legend(dag: Dag, y: int, width: int) -> tuple[list[str], int]:
    """Returns the legend that starts at `y`, and the height of the drawing that it ends."""

    def words(x: float, baseline: int, text: str) -> str:
        return f'<text x="{x:.0f}" y="{baseline}" font-size="{_DETAIL_PX}" fill="{_MUTED}">{text}</text>'

    x, parts = float(_MARGIN), []
    for style, (fill, outline) in _styles_used(dag).items():
        label = _LEGEND_NAMES.get(style, style)
        if x + (length := 28 + _LETTER_WIDTH * _DETAIL_PX * len(label)) > width:
            x, y = _MARGIN, y + _LEGEND_LINE
        swatch = f'<rect x="{x:.0f}" y="{y}" width="12" height="12" rx="3" fill="{fill}" stroke="{outline}"/>'
        parts += [swatch, words(x + 17, y + 10, label)]
        x += length
    lines = [_caption(dag) + ("" if all(dag.edges.values()) else " Dashed: through hidden nodes.")]
    lines += ["Dashed, with a label: it acts only on later runs."] if dag.delayed else []
    parts += (words(_MARGIN, y + 10 + _LEGEND_LINE * number, line) for number, line in enumerate(lines, 1))
    return parts, y + 20 + _LEGEND_LINE * len(lines)
