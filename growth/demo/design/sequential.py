"""Invented sequential tests: one of MTBF that goes on, and one of firings that has accepted."""

import datetime

from django.utils import timezone

from growth.demo.team import Team
from growth.design.sequential.services import plan_test
from praca.projects.models import Project


def load(team: Team, project: Project) -> None:
    today = timezone.localdate()
    plan_test(
        team["sma"],
        project.campaigns.get(key="AVIONICS"),
        name="MTBF of the qualification model",
        measure="hours",
        accept_level=200,
        reject_level=100,
        producer_risk=0.2,
        consumer_risk=0.2,
        truncate_at=1200,
        starts_on=today - datetime.timedelta(days=200),
        notes="Counts from the delivery of AV-002.",
    )
    plan_test(
        team["sma"],
        project.campaigns.get(key="ENGINE"),
        name="Firings of the flight-standard engine",
        measure="pass_fail",
        accept_level=0.97,
        reject_level=0.8,
        starts_on=today - datetime.timedelta(days=130),
        notes="Counts from the delivery of E-003.",
    )
