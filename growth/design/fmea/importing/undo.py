from growth.design.fmea.models import FailureMode
from growth.design.fmea.services.acceptance import end_acceptance
from praca.accounts.models import User
from praca.imports.models import Undo
from praca.imports.undo.listed import VoidableUndoer


class ModeUndoer(VoidableUndoer):
    model, noun, kinds = FailureMode, "failure mode", ("fmea",)

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        voided = set(ids)
        for mode in self.in_use().exclude(accepted_on=None):
            if mode.pk in voided:
                end_acceptance(user, mode, reason)
        super().void(user, undo, ids, reason)
