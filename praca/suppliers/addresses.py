"""A request's addresses. Those for answering are the same for a member and for a guest."""

from django.urls import reverse

from praca.suppliers.models import SupplierRequest


def under_report(name: str, request: SupplierRequest, pk: int | None = None) -> str:
    """`pk` is a file's, where the address is not the request's own."""
    return reverse(name, args=[request.project.key, request.problem.number, pk or request.pk])


def guest_anchor(request: SupplierRequest) -> str:
    """A guest reads a request on the page of its report."""
    return f"request-{request.pk}"
