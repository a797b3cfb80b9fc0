"""Every file of an issued report is there, with the bytes that were stored."""

from collections.abc import Iterator

from growth.status.models import IssuedReport
from praca.audit.findings import Finding, Places


def check_issued_files(places: Places) -> Iterator[Finding]:
    for pk in IssuedReport.objects.order_by("pk").values_list("pk", flat=True):
        try:
            faults = list(IssuedReport.objects.get(pk=pk).faults())
        except Exception as error:  # A damaged row can fail to load in any way.
            faults = [f"it cannot be read, so its files were not checked ({error!r:.200})."]
        yield from (Finding(places.of_row(IssuedReport, pk), fault) for fault in faults)
