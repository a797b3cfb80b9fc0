"""What `praca verify` checks of this app's signatures."""

from typing import Any

from praca.alerts.models import RESPONSE, Alert, AlertResponse
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedAlerts(SignedRecordKind[Alert]):
    label = "alerts.alert"

    def __init__(self, ids: list[int]) -> None:
        rows = AlertResponse.objects.filter(alert__in=ids, superseded=False)
        self.responses = {row.alert_id: row for row in rows.select_related("alert", "problem")}

    def content(self, record: Alert, step: str) -> dict[str, Any]:
        return self.responses[record.pk].signed_content

    def needs(self, record: Alert) -> Needs:
        return {RESPONSE: BY_SMA} if record.pk in self.responses else {}
