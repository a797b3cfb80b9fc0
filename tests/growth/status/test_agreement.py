"""The overview and the milestones read less than the status, and must never disagree with it."""

import random
from contextlib import suppress

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.design.life import services as life
from growth.status import selectors, services
from growth.status.scope import Scope
from praca.common.errors import Refused
from praca.problems import services as problems
from praca.problems.models import Problem
from tests.praca.imports.loading import load
from tests.world import day, fresh, proof, version

SHARED = ("ready", "blockers", "milestones", "open_reports", "uncovered_items")


class Team:
    """Each of its acts writes one kind of record that a blocker can rest on."""

    def __init__(self, world, desk, chance):
        self.world, self.desk, self.chance, self.user = world, desk, chance, world.engineer
        self.items = [desk.item("PUMP"), desk.item("TANK")]
        self.unit = desk.unit(self.items[0], "P1")
        self.campaign = desk.met(item=self.items[0], prior=0.9, mtbf_target=500, clock="hours")
        self.milestones = [
            services.add_milestone(
                world.sma, world.project, name=kind, kind=kind, date=day(9000), goals={"QUAL": 0.8}
            )
            for kind in ("delivery", "other")
        ]
        life.add_limit(
            world.sma, world.project, item=self.items[0], clock="hours", limit=30, basis="Fatigue."
        )
        self.file()

    def report(self):
        return self.chance.choice(list(self.world.project.problems.order_by("pk")))

    def file(self):
        kind = self.chance.choice(["failure", "nonconformance"])
        self.world.file(item=self.chance.choice(self.items), kind=kind)

    def run(self):
        outcome = self.chance.choice(["pass", "fail"])
        self.world.run(self.campaign, outcome, unit=self.unit, hours=20)

    def void_run(self):
        if run := self.campaign.runs.filter(void=False).first():
            self.sign(growth.void_run(self.user, run, run.version, "Twice."))

    def end(self):
        for report in self.world.project.problems.exclude(state__in=("closed", "void")):
            self.world.advance(report, self.chance.choice(["closed", "void"]))

    def dissent(self):
        problems.record_dissent(self.user, self.report(), "No.")

    def constrain(self):
        services.mark_constraint(self.user, self.report(), self.chance.choice(self.milestones))

    def import_closed(self):
        load(
            self.world,
            "problems",
            f"title,date,status,kind\n{self.chance.random()},2024-01-01,closed,failure",
        )

    def old_failure(self):
        """As a release stored it that knew a failure by its kind or its run alone."""
        self.end()
        marks = {"counts_as_failure": False, "counted_severity": None}
        Problem.objects.filter(pk=self.report().pk).update(**marks)

    def retire(self):
        self.sign(growth.retire_campaign(self.user, self.campaign, version(self.campaign), "Old."))
        self.campaign = self.desk.met(
            f"C{self.chance.getrandbits(20)}", item=self.chance.choice(self.items)
        )

    def sign(self, change):
        if change:
            growth.approve_change(self.world.sma, fresh(change), proof(self.world.sma))


ACTS = ("file", "run", "run", "void_run", "end", "end", "dissent", "constrain")
ACTS += ("import_closed", "old_failure", "retire")


@pytest.mark.parametrize("seed", range(6))
def test_on_random_records(world, desk, monkeypatch, seed):
    monkeypatch.setattr(selectors, "_SAMPLE", 1)
    chance, project = random.Random(seed), world.project
    team = Team(world, desk, chance)
    for act in chance.sample(ACTS, 8):
        with suppress(Refused, ValidationError):
            getattr(team, act)()
        if chance.random() < 0.8:
            desk.settle()
        for scope in (
            Scope(project, unit=team.unit),
            Scope(project, team.items[1]),
            Scope(project),
        ):
            whole, brief = selectors.read_status(scope)[1], selectors.brief_status(scope)
            assert [brief[name] for name in SHARED] == [whole[name] for name in SHARED], act
        assert selectors.milestone_status(project)["milestones"] == whole["milestones"], act


def test_a_spent_life_blocks_its_unit_in_both(world, desk):
    team = Team(world, desk, random.Random(0))
    world.run(team.campaign, unit=team.unit, hours=31)
    blockers = selectors.brief_status(Scope(world.project, unit=team.unit))["blockers"]
    assert "life_used" in {each["kind"] for each in blockers}
