"""What `praca verify` checks of this app's signatures."""

from typing import Any

from praca.articles.choices import BOARD_STEP, DecisionKind, DecisionState
from praca.articles.models import ArticleDecision
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind, at_least_two

_INSPECTIONS = (DecisionKind.CLEARANCE, DecisionKind.REINSPECTION)


class SignedDecisions(SignedRecordKind[ArticleDecision]):
    label = "articles.articledecision"
    related = ("problem", "parent__item", "meeting", "votes__voter")

    def content(self, record: ArticleDecision, step: str) -> dict[str, Any]:
        return record.board_content if step == BOARD_STEP else record.signed_content

    def needs(self, record: ArticleDecision) -> Needs:
        if record.kind != DecisionKind.DISPOSITION:
            return {record.kind: record.signers if record.kind in _INSPECTIONS else BY_SMA}
        if record.state == DecisionState.WITHDRAWN:
            return {}
        signed = record.state == DecisionState.SIGNED
        needs: Needs = {record.kind: at_least_two(record.signers) if signed else ()}
        if record.ruling or (signed and record.needs_board):
            needs[BOARD_STEP] = BY_SMA
        return needs
