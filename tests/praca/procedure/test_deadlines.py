import datetime
import random

import numpy as np
import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.inbox.rows import inbox_of
from praca.notices.models import Notice
from praca.problems.models import Deadline
from praca.problems.models.deadline import due_after
from praca.problems.services import actions
from praca.problems.services.deadlines import record_met
from praca.procedure.tasks import find_missed_deadlines
from tests.growth.status.desk import Desk
from tests.praca.actions.records import other
from tests.praca.printing.reading import Printed
from tests.praca.procedure.records import lower_class, raise_class, report_class
from tests.world import api, browser, day, version


def ago(days):
    return timezone.localdate() - datetime.timedelta(days)


def due(problem):
    return {each.kind: each.due_on for each in problem.deadlines.in_force()}


def met(problem):
    return {each.kind: each.met_on for each in problem.deadlines.exclude(met_on=None)}


def test_working_days_agree_with_numpy():
    draw = random.Random(20)
    for _ in range(300):
        start, days = day(draw.randrange(700)), draw.randrange(1, 90)
        assert due_after(start, days, True) == np.busday_offset(start, days, "backward").item()


def test_they_run_from_the_day_found_and_follow_its_correction_and_the_class(world):
    major = report_class(world, containment_days=2, closure_days=30)
    minor = report_class(world, "Minor", closure_days=90)
    problem = world.file()
    assert due(problem) == {"containment": day(3), "closure": day(31)}
    world.edit(problem, date_identified=day(11))
    assert due(problem) == {"containment": day(13), "closure": day(41)}
    assert due(lower_class(world, problem, minor)) == {"closure": day(101)}
    assert due(raise_class(world, problem, major)) == {"containment": day(13), "closure": day(41)}
    assert due(world.advance(problem, "void")) == {} and findings() == []


def test_signatures_meet_them_today_however_the_verification_is_dated(world):
    report_class(world, disposition_days=5, closure_days=30)
    problem = world.advance(world.file(), "action")
    assert met(problem) == {"disposition": ago(0)}
    assert world.advance(problem, "closed").closed_on == day(1)
    world.reject(problem)
    assert met(problem) == {"disposition": ago(0), "closure": ago(0)}
    with pytest.raises(Refused, match="signatures"):
        row = problem.deadlines.get(kind="closure")
        record_met(world.sma, row, row.version, day(2), "Earlier.")


def test_containment_is_met_by_its_text_by_its_actions_or_by_hand(world):
    report_class(world, containment_days=1)
    assert met(world.file(containment="Quarantined.")) == {"containment": ago(0)}
    problem = world.file()
    for action, done in zip([other(world, problem) for _ in "12"], (4, 2), strict=True):
        assert met(problem) == {}
        actions.complete_any_action(world.engineer, action, version(problem), done_date=day(done))
    row = problem.deadlines.get()
    assert (row.met_on, row.status) == (day(4), "met_late")
    for wrong in (day(0), ago(-2)):
        with pytest.raises(ValidationError, match="met_on"):
            record_met(world.sma, row, row.version, wrong, "Tagged.")
    body, seen = {"met_on": day(2), "note": "Tagged."}, f'"{row.version}"'
    url = f"/api/v1/projects/LV/deadlines/{row.pk}/"
    assert api(world.engineer).patch(url, body, HTTP_IF_MATCH=seen).json()["status"] == "met"
    printed = Printed(browser(world.viewer).get(f"{problem.get_absolute_url()}pdf/").content)
    assert "Met on 2024-01-02" in printed


def test_a_miss_is_told_once_and_escalated_in_time(world):
    report_class(world, closure_days=10, escalate_to=["project_manager"], escalation_days=3)
    for late in (0, 1, 3, 4):
        world.file(date_identified=ago(10 + late))
    for _ in "12":
        find_missed_deadlines()

    def told(user):
        notices = Notice.objects.filter(user=user, kind="overdue")
        return sorted(each.headline.partition(" has")[0] for each in notices)

    assert told(world.engineer) == told(world.sma) == ["LV-0002", "LV-0003", "LV-0004"]
    assert told(world.project_manager) == ["Escalated to you: LV-0004"]
    assert told(world.assurance_manager) == []
    rows = [row.details for row in inbox_of(world.project_manager)]
    assert [(each.name, each.wanted) for each in rows] == [("LV-0004", "Escalated: Close it")]
    assert Deadline.objects.overdue().count() == 3
    cautions = [each["text"] for each in Desk(world).status()["cautions"]]
    assert "3 reports are past the closure deadline." in cautions
    listed = api(world.viewer).get("/api/v1/projects/LV/problems/?missed_deadline=true")
    assert listed.json()["count"] == 3
