from growth.design.fmea.services.acceptance import accept, withdraw_acceptance
from growth.design.fmea.services.modes import (
    add_from_report,
    add_mode,
    edit_mode,
    restore_mode,
    retire_mode,
)

__all__ = [
    "accept",
    "add_from_report",
    "add_mode",
    "edit_mode",
    "restore_mode",
    "retire_mode",
    "withdraw_acceptance",
]
