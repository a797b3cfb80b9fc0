from django.db import models


class LineState(models.TextChoices):
    SUSPECT = "suspect"
    CLEARED = "cleared"
    DISPOSITIONED = "dispositioned"
    DONE = "done"


class LineDisposition(models.TextChoices):
    REWORK = "rework"
    REPAIR = "repair"
    USE_AS_IS = "use_as_is", "Use as is"
    RETURN = "return", "Return to supplier"
    SCRAP = "scrap"
    WAIVER = "waiver"
    RETROFIT = "retrofit"


UNFINISHED = (LineState.SUSPECT, LineState.DISPOSITIONED)
NOT_FOR_USE = (LineDisposition.SCRAP, LineDisposition.RETURN)
REINSPECTED = (LineDisposition.REWORK, LineDisposition.REPAIR)


class DecisionKind(models.TextChoices):
    """Each is also the step of its signatures."""

    CLEARANCE = "clearance"
    DISPOSITION = "disposition"
    REINSPECTION = "reinspection"
    HOLD_LIFTED = "hold_lifted", "Hold lifted"
    RELEASE = "release", "Release for installation"
    SCRAP_UNDONE = "scrap_undone", "Scrap taken back"


class DecisionState(models.TextChoices):
    PENDING = "pending", "Waiting for signatures"
    SIGNED = "signed"
    REJECTED = "rejected", "Rejected by the board"
    WITHDRAWN = "withdrawn"


BOARD_STEP = "board"

MEANINGS = {
    DecisionKind.CLEARANCE: "These articles were inspected as stated, and are good.",
    DecisionKind.DISPOSITION: "I approve this disposition of these articles.",
    DecisionKind.REINSPECTION: "These articles were reinspected after the work, and conform.",
    DecisionKind.HOLD_LIFTED: "I lift the hold on these articles.",
    DecisionKind.RELEASE: "I release these articles for installation in the unit named.",
    DecisionKind.SCRAP_UNDONE: "I take back the scrapping of these articles.",
}
