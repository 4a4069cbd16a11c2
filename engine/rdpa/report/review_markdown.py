"""A review as Markdown, for a pull request."""

from collections.abc import Iterator

from rdpa.report import review
from rdpa.report.diff import edge_lines
from rdpa.report.graph import to_mermaid
from rdpa.report.markdown import block_text, escaped, fenced, section_blocks
from rdpa.report.outline import Bullets, Facts
from rdpa.report.redline import clause_lines, prose_lines, redlined
from rdpa.review.clauses import role
from rdpa.review.dag import changes_dag
from rdpa.review.diff import RulesDiff
from rdpa.review.dossier import Dossier


def review_markdown(dossier: Dossier) -> str:
    witness = dossier.search.witness
    blocks = [
        f"# {escaped(review.title(dossier))}",
        block_text(Facts(review.verdict(dossier))),
        *section_blocks(review.standing(dossier)),
        "## The steps that it reaches",
        fenced("mermaid", to_mermaid(changes_dag(dossier.diff))),
        *_redline(dossier.diff),
        *(block for section in review.evidence(dossier) for block in section_blocks(section)),
        *([fenced("yaml", witness.text)] if witness else []),
        *section_blocks(review.closing(dossier)),
    ]
    return "\n\n".join(blocks) + "\n"


def _redline(diff: RulesDiff) -> Iterator[str]:
    yield f"## Redline against {escaped(diff.before.spec)}"
    for change in redlined(diff):
        node = change.node
        tags = [role(node), change.verb, *([node.mark] if node.mark == "unconfirmed" else [])]
        yield "### " + escaped(f"{node.cite} {node.name} ({', '.join(tags)})")
        lines = [f"{sign} {text}" for sign, text in prose_lines(change)]
        yield fenced("diff", "\n".join(lines + [f"{sign}     {text}" for sign, text in clause_lines(change)]))
    if not redlined(diff):
        yield "Nothing changes."
    if edges := edge_lines(diff):
        yield from ("### Edges", block_text(Bullets(edges)))
