from praca.problems.models.action import CorrectiveAction
from praca.problems.models.attachment import AttachedFile, Attachment, MeetingFile
from praca.problems.models.board import AgendaItem, FailureReview, Meeting, Ruling, Seat, Vote
from praca.problems.models.cause import CauseFile, CauseNode
from praca.problems.models.deadline import Deadline
from praca.problems.models.extra import ExtraField
from praca.problems.models.problem import Problem, ProblemQuerySet
from praca.problems.models.report_class import ReportClass
from praca.problems.models.rows import (
    Comment,
    CrossProjectLink,
    DamageEffect,
    DefectivePart,
    Dissent,
    Link,
    ReportRow,
    Verification,
)
from praca.problems.models.rules import RiskRule, SigningRule
from praca.problems.models.team import ActionTeam, TeamMember
from praca.problems.models.terms import ListEntry, Terminology
from praca.problems.models.waiver import CoveredUnit, Waiver

__all__ = [
    "ActionTeam",
    "AgendaItem",
    "AttachedFile",
    "Attachment",
    "CauseFile",
    "CauseNode",
    "Comment",
    "CorrectiveAction",
    "CoveredUnit",
    "CrossProjectLink",
    "DamageEffect",
    "Deadline",
    "DefectivePart",
    "Dissent",
    "ExtraField",
    "FailureReview",
    "Link",
    "ListEntry",
    "Meeting",
    "MeetingFile",
    "Problem",
    "ProblemQuerySet",
    "ReportClass",
    "ReportRow",
    "RiskRule",
    "Ruling",
    "Seat",
    "SigningRule",
    "TeamMember",
    "Terminology",
    "Verification",
    "Vote",
    "Waiver",
]
