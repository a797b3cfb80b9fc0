import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.forms.grading import field_of
from growth.ledger.fix_record import fix_record
from growth.models import Grading
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.estimates import Estimate
from tests.world import api, browser, day, fresh, version

GRADES = {"Heritage": "Flown", "Review": "Light"}
RESULT = Estimate(0.5, 0.7)
ROUTE = "/api/v1/projects/LV/"


def factors(world, subject):
    scales = {
        "Heritage": (2, "New: 0.1\nFlown: 0.6 to 0.8"),
        "Review": (1, "Light: 30 to 50%\nDeep: 1"),
    }
    return [
        growth.add_factor(
            world.sma, world.project, subject=subject, name=name, weight=weight, grades=grades
        )
        for name, (weight, grades) in scales.items()
    ]


def grade(world, target, record=None, user=None, grades=GRADES):
    seen = version(record or target)
    return growth.grade(user or world.engineer, target, seen, grades=grades, rationale="It flew.")


def test_a_graded_prior_is_used_and_keeps_its_factors_as_they_stood(world):
    heritage, _ = factors(world, "prior")
    campaign = world.campaign()
    assert grade(world, campaign)[1] is None
    growth.edit_factor(world.admin, heritage, 1, grades="Any: 0.1\nOther: 0.2", name="Past")
    assert fresh(campaign).prior == RESULT
    page = browser(world.viewer).get(campaign.get_absolute_url()).text
    assert "Heritage: Flown" in page and "It flew." in page and "In use" in page
    assert findings() == []


def test_once_there_are_runs_a_graded_effectiveness_waits_for_sma(world, approve):
    factors(world, "test_effectiveness")
    campaign = world.campaign()
    world.run(campaign)
    body = {"campaign": "QUAL", "test_type": "test", "grades": GRADES, "rationale": "It flew."}
    client = api(world.engineer)
    assert client.post(f"{ROUTE}gradings/", body).status_code == 428
    answer = client.post(f"{ROUTE}gradings/", body, HTTP_IF_MATCH=f'"{version(campaign)}"')
    assert (answer.status_code, answer.json()["in_use"]) == (202, False)
    assert "Review: Light (0.3 to 0.5)" in answer.json()["change"]["reason"]
    approve(campaign.change_requests.get())
    assert client.get(f"{ROUTE}gradings/").json()["results"][0]["in_use"]
    assert world.reliability(campaign) == pytest.approx(1 / 1.4)


def test_a_fix_is_graded_by_an_engineer_and_never_once_it_is_locked(world):
    chosen = {field_of(each): GRADES[each.name] for each in factors(world, "fix_effectiveness")}
    problem = world.analyse(world.file())
    with pytest.raises(Forbidden):
        grade(world, problem, user=world.sma)
    data = chosen | {"rationale": "It flew.", "version": problem.version}
    assert (
        browser(world.engineer).post("/projects/LV/fixes/LV-0001/grade/", data).status_code == 302
    )
    assert world.advance(problem, "review").claimed_effectiveness == RESULT
    with pytest.raises(Refused):
        grade(world, problem, grades=GRADES | {"Review": "Deep"})
    assert (Grading.objects.count(), findings()) == (1, [])


def test_refusals(world):
    campaign = world.campaign()
    with pytest.raises(Refused, match="no factors for prior"):
        grade(world, campaign)
    factors(world, "prior")
    with pytest.raises(ValidationError, match="Grade “Review” as one of: Light, Deep"):
        grade(world, campaign, grades={"Heritage": "Flown"})
    with pytest.raises(Stale):
        growth.grade(world.engineer, campaign, 1, grades=GRADES, rationale="R")
    with pytest.raises(Forbidden):
        grade(world, campaign, user=world.viewer)
    new = {"subject": "prior", "name": "New", "grades": "Good: 0.9\nBad 0.1"}
    assert api(world.engineer).post(f"{ROUTE}factors/", new).status_code == 403
    assert "Line 2" in api(world.sma).post(f"{ROUTE}factors/", new).json()["detail"]
    assert not Grading.objects.exists()


def test_a_fix_that_did_not_hold_stays_on_the_record_when_it_is_reopened(world):
    campaign = world.campaign()
    held, broke, risk = (world.run(campaign, "fail").problem for _ in range(3))
    world.analyse(held, claimed_effectiveness=0.95)
    world.analyse(risk, action=False)
    for each in (held, broke, risk):
        world.advance(each, "approval")
    assert fix_record(world.project)["overall"]["not_run_since"] == 2
    world.run(campaign, "fail", day(9), problem=broke)
    world.reject(broke, "action")
    record = api(world.viewer).get(f"{ROUTE}fixes/").json()
    assert [(row["claimed"], row["held"], row["fixes"]) for row in record["by_claim"]] == [
        (0.8, 0, 1),
        (0.95, 1, 1),
    ]
    assert record["overall"]["upper"] == pytest.approx(0.95**0.5)
    assert record["did_not_hold"][0]["recurrences"] == ["LV-0004"]
