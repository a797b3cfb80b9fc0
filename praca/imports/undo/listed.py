"""Items, units, codes and the like go out of use, unless another record names them."""

from collections.abc import Iterator

from django.db import models

from praca.accounts.models import User
from praca.codes.models import DefectCode, Retirement
from praca.common.models import Voidable
from praca.hardware.corrections import may_be_blocked, units_touched_by
from praca.hardware.models import Installation, Lot
from praca.hardware.structure import among
from praca.imports.models import Undo
from praca.imports.undo.base import Obstacle, Undoer, in_chunks
from praca.journal import services as journal
from praca.projects.models import Item, Project, Unit


class VoidableUndoer(Undoer):
    """For a `Voidable` model."""

    def obstacles(self, with_worked_on: bool) -> Iterator[Obstacle]:
        for link in self._links_to_model():
            meta = link.model._meta
            for ids in in_chunks(self.made):
                rows = link.model._default_manager.filter(**{f"{link.name}__in": ids})
                if link.model is Installation:
                    rows = rows.filter(void=False)
                for pk, target in rows.order_by().values_list("pk", link.name):
                    why = f"It is named by other records: {meta.verbose_name_plural}."
                    yield Obstacle((self.label, target), why, self._key_if_voidable(link.model, pk))

    def _links_to_model(self) -> Iterator[models.ForeignKey]:
        for relation in self.model._meta.get_fields(include_hidden=True):
            protected = getattr(relation, "on_delete", None) is models.PROTECT
            if protected and relation.related_model is not Retirement:
                yield relation.field

    @staticmethod
    def _key_if_voidable(model: type[models.Model], pk: int) -> tuple[str, int] | None:
        """The record's key, if undoing takes it out of use. A void report or run is still shown."""
        goes = issubclass(model, Voidable | Installation)
        return (model._meta.label_lower, pk) if goes else None

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        action = f"{self.noun.replace(' ', '_')}.voided"
        for chunk in in_chunks(ids):
            rows = list(self.in_use().filter(pk__in=chunk))
            journal.update_many(user, action, rows, {"void": True}, reason=reason)


class ItemUndoer(VoidableUndoer):
    model, noun, kinds = Item, "item", ("items",)


class UnitUndoer(VoidableUndoer):
    model, noun, kinds = Unit, "unit", ("units",)

    def in_use(self) -> models.QuerySet[Unit]:
        return super().in_use().select_related("item")


class LotUndoer(VoidableUndoer):
    model, noun, kinds = Lot, "lot", ("lots",)

    def in_use(self) -> models.QuerySet[Lot]:
        return super().in_use().select_related("item")


class InstallationUndoer(VoidableUndoer):
    model, noun, kinds = Installation, "installation", ()

    def in_use(self) -> models.QuerySet[Installation]:
        return super().in_use().standing().with_related()

    def why_signed(self, ids: set[int]) -> str:
        rows = Installation.objects.filter(among("pk", ids))
        if ids and may_be_blocked(units_touched_by(rows)):
            return "It may clear a blocker from an assembly that holds these parts."
        return ""


class CodeUndoer(VoidableUndoer):
    model, noun, kinds = DefectCode, "defect code", ("codes",)

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        project, values = Project.objects.get(pk=self.project.pk), {"void": True}
        for chunk in in_chunks(ids):
            for code in self.in_use().filter(pk__in=chunk):
                journal.update(user, "code.voided", code, values, subject=project, reason=reason)
