"""Types, rescheduling, teams and reminders."""

import datetime

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.inbox.rows import inbox_of
from praca.notices import tasks
from praca.problems import services as problems
from praca.problems.choices import Signing
from praca.problems.models import CorrectiveAction
from praca.problems.sections import signed_content
from praca.problems.services import actions
from praca.problems.services.teams import edit_team
from praca.projects.services import set_roles
from tests.growth.status.desk import Desk
from tests.praca.actions.records import other, reschedule, team
from tests.praca.imports.loading import load, undo
from tests.world import api, browser, day, fresh, one_line, proof, queued, version


def stored(action):
    return CorrectiveAction.every_type.get(pk=action.pk)


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days)


def complete(user, action, date=day(5)):  # noqa: B008
    return actions.complete_any_action(user, action, version(action.subject), done_date=date)


@pytest.mark.parametrize("state", ["analysis", "review", "action"])
def test_rescheduling_breaks_no_signature_and_keeps_the_first_date(world, state):
    problem = world.advance(world.analyse(world.file()), state)
    action, before = problem.actions.get(), signed_content(problem, Signing.REVIEW)
    helper = world.member("helper", "reporter")
    reschedule(world.sma, action, due_date=day(37))
    reschedule(world.project_manager, action, due_date=day(44), owner=helper)

    action = stored(action)
    assert (action.due_date, action.first_due, action.slip_days) == (day(44), day(30), 14)
    assert (action.owner, fresh(problem).state) == (helper, state)
    assert signed_content(fresh(problem), Signing.REVIEW) == before
    page = one_line(browser(world.viewer).get(problem.get_absolute_url()).text)
    assert "Slipped 14 days" in page and "from 2024-02-06 to 2024-02-13" in page
    # S&MA moved it, and is still independent.
    assert world.advance(problem, "closed").state == "closed"
    assert findings() == []


def test_a_signer_who_has_the_page_open_is_not_made_to_start_again(world):
    problem = world.in_review()
    seen = version(problem)
    reschedule(world.engineer, problem.actions.get(), due_date=day(37))
    from_before = problems.sign(world.sma, problem, seen, proof(world.sma))
    assert from_before.signatures.count() == 1


def test_a_rejection_and_an_edit_do_not_hide_a_slip(world):
    problem = world.analyse(world.file())
    action = problem.actions.get()
    problems.edit_row(world.engineer, action, version(problem), due_date=day(31))
    assert stored(action).slip_days == 0  # Nobody has reviewed it yet.
    world.reject(world.advance(problem, "action"))
    problems.edit_row(world.engineer, action, version(problem), due_date=day(61))
    assert (stored(action).first_due, stored(action).slip_days) == (day(31), 30)
    world.advance(problem, "closed")
    assert findings() == []


def test_an_import_that_moved_a_date_can_be_undone(world):
    rows = "id,title,date,action,action due\nN-1,Leak,2024-01-01,Chamfer it,{}\n"
    load(world, "problems", rows.format("2024-02-01"))
    problem = world.project.problems.get()
    other(world, problem, text="Chamfer it")  # An import knows only corrective actions.
    world.analyse(problem, action=False, no_action_reason="", fix_scope="local")
    world.reject(world.advance(world.edit(problem, claimed_effectiveness=0.8), "review"))
    later, _ = load(world, "problems", rows.format("2024-03-01"), answers={"changed": "update"})
    assert problem.actions.get().slip_days == 29
    undo(world, later)
    assert (problem.actions.get().due_date, problem.actions.get().slip_days) == (day(32), 0)


def test_what_a_reschedule_refuses(world):
    problem = world.advance(world.file(), "action")
    action, seen = problem.actions.get(), version(problem)
    for values, message in (
        ({"reason": " ", "due_date": day(40)}, "Give a reason"),
        ({"due_date": day(30)}, "Give another due date"),
        ({"owner": world.viewer}, "needs a role other than Viewer"),
        ({"text": "Do less."}, "cannot be set here"),
        ({"due_date": day(0)}, "found later"),
        ({"due_date": None}, "cannot be null"),
    ):
        with pytest.raises(ValidationError, match=message):
            reschedule(world.engineer, action, **values)
    assert version(problem) == seen
    reschedule(world.engineer, action, due_date=day(40))
    with pytest.raises(Stale):
        actions.reschedule_action(world.sma, action, seen, "Mine.", due_date=day(35))
    complete(world.engineer, action)
    with pytest.raises(Refused, match="is done"):
        reschedule(world.engineer, action, due_date=day(50))


def test_an_open_form_does_not_put_the_old_date_back(world):
    problem = world.analyse(world.file())
    action, seen = problem.actions.get(), version(problem)
    reschedule(world.sma, action, due_date=day(40))
    with pytest.raises(Stale):
        problems.edit_row(world.engineer, action, seen, text="Reworded.", due_date=day(30))


def test_the_api_reschedules_by_the_fixed_names(world):
    problem, client = world.advance(world.file(), "action"), api(world.engineer)
    url = f"/api/v1{problem.get_absolute_url()}actions/{problem.actions.get().pk}/reschedule/"
    body = {"due_date": "2024-02-06", "owner": "sma", "reason": "The part is late."}
    assert client.post(url, body).status_code == 428
    answer = client.post(url, body, HTTP_IF_MATCH=f'"{problem.version}"')
    assert answer["ETag"] == f'"{version(problem)}"'
    (row,) = client.get("/api/v1/projects/LV/actions/").json()["results"]
    wanted = {"problem": "LV-0001", "owner": "sma", "due_date": "2024-02-06"}
    assert row.items() >= (wanted | {"first_due_date": "2024-01-30", "slip_days": 7}).items()


def test_other_types_are_unsigned_hold_nothing_up_and_outlive_the_report(world):
    problem = world.advance(world.file(), "action")
    before = signed_content(problem, Signing.CLOSURE)
    action = other(world, problem, world.sma, type="preventive", text="Audit the other bores.")
    assert signed_content(fresh(problem), Signing.CLOSURE) == before
    assert world.advance(problem, "closed").state == "closed"

    assert stored(action).status == "overdue"
    assert [row.queues for row in inbox_of(world.engineer)] == [["other-action"]]
    (caution,) = (c for c in Desk(world).status()["cautions"] if c["kind"] == "overdue_action")
    assert "Audit the other bores." in caution["text"]
    found = api(world.viewer).get("/api/v1/search/?q=audit").json()["results"]
    assert [each["number"] for each in found] == ["LV-0001"]
    with pytest.raises(Refused, match="closed"):
        other(world, problem)
    complete(world.engineer, action)
    with pytest.raises(Refused, match="is done"):
        actions.edit_action(world.engineer, action, version(problem), text="Audit them all.")
    assert inbox_of(world.engineer) == [] and findings() == []


def test_no_other_type_stands_in_for_a_corrective_action(world):
    problem = world.analyse(world.file(), action=False, no_action_reason="")
    action = other(world, problem)
    with pytest.raises(Refused) as refusal:
        world.advance(problem, "review")
    assert [each.field for each in refusal.value.missing] == ["actions"]
    for values in ({"type": "corrective"}, {"due_date": day(99)}):
        with pytest.raises(ValidationError):
            actions.edit_action(world.engineer, action, version(problem), **values)


def test_the_actions_of_a_void_report_lapse(world):
    problem = world.analyse(world.file())
    action = other(world, problem)
    world.advance(problem, "void")
    assert not CorrectiveAction.every_type.open().exists()
    assert {each.status for each in CorrectiveAction.every_type.all()} == {"lapsed"}
    with pytest.raises(Refused, match="void"):
        complete(world.engineer, action)
    problems.reopen(world.sma, problem, version(problem), "analysis", "It was real.")
    assert CorrectiveAction.every_type.open().count() == 2


def test_every_member_of_a_team_shares_its_action(world, told):
    member, stranger = (world.member(name, "reporter") for name in ("member", "stranger"))
    crew, problem = team(world, member), world.advance(world.file(), "action")
    told()
    containment = other(world, problem, world.sma, team=crew)
    assert containment.owner == world.engineer
    assert told().kinds == {"engineer": "assignment", "member": "assignment"}
    corrective = reschedule(world.sma, problem.actions.get(), team=crew)
    assert {name for row in inbox_of(member) for name in row.queues} == {"action", "other-action"}
    for action in (containment, corrective):
        with pytest.raises(Forbidden):
            complete(stranger, action)
        assert complete(member, action).done_date == day(5)
    edit_team(world.admin, crew, version(crew), members=[], retired=True)
    with pytest.raises(Forbidden):
        complete(member, containment, None)
    with pytest.raises(ValidationError, match="retired"):
        other(world, problem, team=fresh(crew))
    assert findings() == []


def test_the_form_asks_for_an_owner_or_a_team(world):
    crew, problem = team(world), world.file()
    client, url = browser(world.engineer), f"{problem.get_absolute_url()}add-action/"
    typed = {"type": "containment", "text": "Hold", "due_date": day(9), "version": problem.version}
    assert client.post(url, typed).context["form"].errors == {
        "owner": ["Choose an owner, or a team."]
    }
    client.post(url, typed | {"team": crew.pk})
    assert CorrectiveAction.every_type.get().owner == crew.lead


def test_a_team_is_named_once_and_holds_only_workers(world):
    team(world)
    for members, values, message in (
        ((), {"name": "PROPULSION"}, "has this name"),
        ((world.viewer,), {"name": "B"}, "needs a role"),
        ((), {"name": "B", "lead": world.outsider}, "needs a role"),
    ):
        with pytest.raises(ValidationError, match=message):
            team(world, *members, **values)
    assert world.project.teams.count() == 1


def test_the_action_of_someone_who_has_left_is_handed_on_without_a_rejection(world):
    leaver, problem = world.member("leaver", "reporter"), world.advance(world.file(), "action")
    action = reschedule(world.engineer, problem.actions.get(), owner=leaver)
    set_roles(world.root, world.project, leaver, [])
    assert queued(world.engineer, "ownerless") == ["LV-0001"]
    reschedule(world.engineer, action, owner=world.admin)
    assert queued(world.engineer, "ownerless") == []


def test_owners_are_reminded_once_before_and_once_after_each_due_date(world, told):
    member = world.member("member", "reporter")
    action = other(world, world.file(world.sma), team=team(world, member), due_date=in_days(4))
    for days, kind in ((5, None), (3, "reminder"), (0, "reminder"), (-1, "overdue")):
        reschedule(world.sma, action, due_date=in_days(days))
        assert any(" moved from " in notice.headline for notice in told().notices)
        tasks.find_overdue()
        tasks.find_overdue()
        assert told().kinds == ({"engineer": kind, "member": kind} if kind else {})
    complete(member, action)
    tasks.find_overdue()
    assert told().kinds == {}
