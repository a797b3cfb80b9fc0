from django.db import models


class ReportState(models.TextChoices):
    DRAFT = "draft"
    ANALYSIS = "analysis"
    REVIEW = "review"
    ACTION = "action"
    APPROVAL = "approval"
    CLOSED = "closed"
    VOID = "void"


OPEN_STATES = (ReportState.ANALYSIS, ReportState.REVIEW, ReportState.ACTION, ReportState.APPROVAL)


class Domain(models.TextChoices):
    HARDWARE = "hardware"
    SOFTWARE = "software"


class ArticleType(models.TextChoices):
    ENGINEERING = "engineering", "Engineering or qualification"
    FLIGHT = "flight"
    GROUND_SUPPORT = "ground_support", "Ground support"


class Process(models.TextChoices):
    INSPECTION = "inspection"
    ASSEMBLY = "assembly"
    DESIGN = "design"
    CODE = "code"
    TEST = "test"


class Cause(models.TextChoices):
    DESIGN = "design"
    MANUFACTURING = "manufacturing"
    QUALITY = "quality"
    SOFTWARE = "software"
    SUPPLIER = "supplier"
    PROCEDURE = "procedure", "Procedure or human"
    TEST_EQUIPMENT = "test_equipment", "Test equipment"
    UNKNOWN = "unknown"


class ReportKind(models.TextChoices):
    NONCONFORMANCE = "nonconformance"
    FAILURE = "failure"


class Disposition(models.TextChoices):
    REWORK = "rework", "Rework or rewrite"
    REPAIR = "repair", "Repair or patch"
    USE_AS_IS = "use_as_is", "Use as is"
    RETURN = "return", "Return to supplier"
    SCRAP = "scrap"
    WAIVER = "waiver", "Request waiver"


BOARD_DISPOSITIONS = (Disposition.REPAIR, Disposition.USE_AS_IS, Disposition.WAIVER)


class Impact(models.IntegerChoices):
    NEGLIGIBLE = 1, "1 Negligible"
    SIGNIFICANT = 2, "2 Significant"
    MAJOR = 3, "3 Major or catastrophic"


class Understanding(models.IntegerChoices):
    KNOWN_AND_FIXED = 1, "1 Cause known and fixed"
    POORLY_DEFINED = 2, "2 Cause poorly defined, but fix acceptable"
    FIX_DOUBTFUL = 3, "3 Cause known, but fix doubtful"
    BOTH_UNCERTAIN = 4, "4 Cause and fix both uncertain"


class SoftwareSeverity(models.IntegerChoices):
    UNUSABLE = 1, "1 System unusable"
    MAJOR = 2, "2 Major restrictions"
    MINOR = 3, "3 Minor restrictions"
    NONE = 4, "4 No restrictions"


class LinkKind(models.TextChoices):
    DUPLICATE_OF = "duplicate_of", "Duplicate of"
    RECURRENCE_OF = "recurrence_of", "Recurrence of"
    OCCURRENCE_OF = "occurrence_of", "Occurrence of"
    CAUSED_BY = "caused_by", "Caused by"
    RELATED = "related", "Related to"
    NOT_RECURRENCE_OF = "not_recurrence_of", "Not a recurrence of"


# The other kinds bear on a project's figures.
CROSS_PROJECT_KINDS = (LinkKind.CAUSED_BY, LinkKind.RELATED)


class ActionType(models.TextChoices):
    CONTAINMENT = "containment"
    CORRECTIVE = "corrective"
    PREVENTIVE = "preventive"
    FOLLOW_UP = "follow_up", "Follow-up"


OTHER_ACTION_TYPES = [pair for pair in ActionType.choices if pair[0] != ActionType.CORRECTIVE]


class CauseState(models.TextChoices):
    OPEN = "open"
    RULED_OUT = "ruled_out", "Ruled out"
    CONTRIBUTING = "contributing"
    ROOT = "root", "Root cause"


class Gate(models.TextChoices):
    OR = "or", "OR: any one is enough"
    AND = "and", "AND: it takes all of them"


class MeetingKind(models.TextChoices):
    MATERIAL_REVIEW = "material_review", "Material review board"
    FAILURE_REVIEW = "failure_review", "Failure review board"


class FixScope(models.TextChoices):
    LOCAL = "local", "Local: this fault only"
    EXTENDED = "extended", "Extended: with a search for similar faults"


class Signing(models.TextChoices):
    """What a signature on a report is for."""

    REVIEW = "review"
    BOARD = "board", "Board decision"
    VERIFICATION = "verification"
    CLOSURE = "closure"
    NOT_RELEVANT = "not_relevant", "Not relevant"
    LOWER_CLASS = "lower_class", "Lower class"
    VOID = "void"


class RuleFor(models.TextChoices):
    REVIEW = "review", "Review"
    CLOSE_TEST = "close_test", "Closure of a problem found in test"
    CLOSE_OTHER = "close_other", "Closure of any other problem"
    WAIVER = "waiver", "Approval of a waiver"
    DISPOSITION = "disposition", "Disposition of articles"
