"""Invented sequential tests: one of MTBF that goes on, and one of firings that has accepted."""

from django.utils import timezone

from growth.demo.clock import Story
from growth.demo.team import Team
from growth.design.sequential.services import plan_test
from praca.projects.models import Project


def story(team: Team, project: Project) -> Story:
    yield 230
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
        starts_on=timezone.localdate(),
        notes="Counts from the delivery of AV-002.",
    )
    yield 300
    plan_test(
        team["sma"],
        project.campaigns.get(key="ENGINE"),
        name="Firings of the flight-standard engine",
        measure="pass_fail",
        accept_level=0.97,
        reject_level=0.8,
        starts_on=timezone.localdate(),
        notes="Counts from the delivery of E-003.",
    )
