"""A review as one page that works offline."""

from pathlib import Path

from markupsafe import Markup

from rdpa.review.clauses import clauses, prose, role
from rdpa.review.consolidated import in_paragraph_order, written_nodes
from rdpa.review.diff.dag import changes_dag
from rdpa.review.full_review import Review
from rdpa.views.kit.blocks import Chart, notes_section
from rdpa.views.kit.page import render
from rdpa.views.review.contents import evidence_sections, review_tiles, review_title, status_section
from rdpa.views.review.diff import edge_lines
from rdpa.views.review.redline import mark_changed_words, marked_lines, redline_changes
from rdpa.views.rules.graph import to_svg
from rdpa.views.rules.text import rule_notes


def review_page(review: Review) -> str:
    diff, dag = review.diff, changes_dag(review.diff)
    changes = redline_changes(diff)
    names = dag.nodes.keys() - {each.node.name for each in changes}
    unchanged = in_paragraph_order(node for name, node in written_nodes(diff.after).items() if name in names)
    caption = "An arrow runs from a step to one that reads it. Each box links to its text."
    return render(
        Path(__file__).with_suffix(".html"),
        title=review_title(review),
        base=diff.before.spec,
        tiles=review_tiles(review),
        status=status_section(review),
        dag=Chart(Markup(to_svg(dag, linked=True)), caption),
        redline=[
            (each, role(each.node), *(mark_changed_words(marked_lines(each, of)) for of in (prose, clauses)))
            for each in changes
        ],
        edges=edge_lines(diff),
        evidence=evidence_sections(review),
        witness=review.search.witness,
        notes=notes_section(rule_notes(diff.after)),
        unchanged=[(node, prose(node), clauses(node)) for node in unchanged],
    )
