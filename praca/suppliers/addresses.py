"""A member reaches a request under its project, and a guest under its report."""

from dataclasses import dataclass

from django.urls import reverse

from praca.suppliers.models import AnswerFile, SupplierRequest


@dataclass(frozen=True)
class Addresses:
    request: SupplierRequest
    as_guest: bool

    def _of(self, name: str, pk: int) -> str:
        key, number = self.request.project.key, self.request.problem.number
        if self.as_guest:
            return reverse(f"guest_{name}", args=[key, number, pk])
        return reverse(name, args=[key, pk])

    @property
    def page(self) -> str:
        if self.as_guest:
            return f"{self.request.problem.get_absolute_url()}#request-{self.request.pk}"
        return self.request.get_absolute_url()

    @property
    def answer(self) -> str:
        return self._of("supplier_answer", self.request.pk)

    @property
    def attach(self) -> str:
        return self._of("attach_evidence", self.request.pk)

    def file(self, file: AnswerFile) -> str:
        return self._of("evidence", file.pk)

    def strike(self, file: AnswerFile) -> str:
        return self._of("strike_evidence", file.pk)
