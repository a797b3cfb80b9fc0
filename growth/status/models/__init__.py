from growth.status.models.exemption import Exemption
from growth.status.models.issued import IssuedReport
from growth.status.models.kept import KeptFile, KeptStatus
from growth.status.models.milestone import Constraint, Milestone
from growth.status.models.rise import Rise
from growth.status.models.schedule import Schedule
from growth.status.models.snapshot import Snapshot, SnapshotFile

__all__ = [
    "Constraint",
    "Exemption",
    "IssuedReport",
    "KeptFile",
    "KeptStatus",
    "Milestone",
    "Rise",
    "Schedule",
    "Snapshot",
    "SnapshotFile",
]
