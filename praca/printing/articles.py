"""A report's articles, and what was signed about them, for its PDF."""

from collections.abc import Iterator

from praca.articles import selectors
from praca.articles.choices import MEANINGS, DecisionKind
from praca.articles.models import ArticleDecision, ArticleLine
from praca.common.wording import several
from praca.journal.models import Signature
from praca.printing.blocks import Block, fields, heading, note, pairs, signatures, table
from praca.problems.models import Problem
from praca.projects.slots import slots_of, unsigned_roles


def article_blocks(problem: Problem) -> Iterator[Block]:
    if not (lines := list(selectors.in_full(problem.article_lines.all()))):
        return
    totals = selectors.totals(problem.article_lines.all())
    parts = [f"{quantity:,} {words.lower()}" for _, words, quantity in totals.by_status]
    held = f" {totals.held:,} on hold." if totals.held else ""
    yield note(f"{several(totals.quantity, 'article')}: {', '.join(parts) or 'none'}.{held}")
    widths = {"Article": 3.0, "Quantity": 1.2, "Status": 2.4, "Decisions": 1.3, "Work done": 4.0}
    yield table(widths, map(_row, lines))
    decisions = list(selectors.decisions_in_full(problem.article_decisions.all()))
    given = Signature.objects.filter(
        subject_type=ArticleDecision._meta.label_lower, subject_id__in=[d.pk for d in decisions]
    )
    signed = list(given)
    for decision in decisions:
        yield from _decision(decision, [each for each in signed if each.subject_id == decision.pk])


def _row(line: ArticleLine) -> list[str]:
    decisions = sorted(d.number for d in (line.decision, line.inspection, line.release) if d)
    return [
        str(line.unit) if line.unit else f"Lot {line.lot}",
        f"{line.quantity:,}",
        line.status + (", on hold" if line.hold else ""),
        ", ".join(map(str, decisions)),
        f"{line.work} ({line.worked_by})" if line.work else "",
    ]


def _decision(decision: ArticleDecision, given: list[Signature]) -> Iterator[Block]:
    yield heading(f"Decision {decision.number}: {decision.title}", decision.get_state_display())
    names = ["statement", "parent", "meeting", "ruling", "board_rationale"]
    votes = [
        (str(vote), f"{vote.get_choice_display()}. {vote.comment}".strip())
        for vote in decision.votes.all()
    ]
    yield fields(
        ("Articles", ", ".join(article["name"] for article in decision.articles)),
        *pairs(decision, [name for name in names if getattr(decision, name)]),
        *votes,
    )
    step = DecisionKind.DISPOSITION
    unsigned = unsigned_roles(slots_of(decision.signers, step, given)) if decision.pending else []
    yield from signatures(given, [(step, MEANINGS[step], unsigned)])
