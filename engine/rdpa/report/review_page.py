"""A review as one page that works offline."""

from markupsafe import Markup

from rdpa.report import review
from rdpa.report.diff import edge_lines
from rdpa.report.graph import to_svg
from rdpa.report.page import render
from rdpa.report.redline import clause_lines, merged, prose_lines, redlined
from rdpa.review.clauses import clauses, prose, role
from rdpa.review.consolidated import in_paragraph_order, written_nodes
from rdpa.review.dag import changes_dag
from rdpa.review.dossier import Dossier


def review_page(dossier: Dossier) -> str:
    diff, dag = dossier.diff, changes_dag(dossier.diff)
    changes = redlined(diff)
    unchanged = dag.nodes.keys() - {each.node.name for each in changes}
    around = in_paragraph_order(node for name, node in written_nodes(diff.after).items() if name in unchanged)
    return render(
        "review.html",
        title=review.title(dossier),
        base=diff.before.spec,
        tiles=review.tiles(dossier),
        standing=review.standing(dossier),
        redline=[
            (each, role(each.node), merged(prose_lines(each)), merged(clause_lines(each))) for each in changes
        ],
        edges=edge_lines(diff),
        dag=Markup(to_svg(dag, linked=True)),
        evidence=review.evidence(dossier),
        witness=dossier.search.witness,
        around=[(node, prose(node), clauses(node)) for node in around],
        closing=review.closing(dossier),
    )
