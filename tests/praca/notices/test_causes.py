"""Who is told of what."""

import datetime
import random
import re
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

import praca
from growth import services as growth
from praca.common.errors import Forbidden, Refused
from praca.discrepancies import services as log
from praca.journal.signals import entry_written
from praca.notices import services, tasks
from praca.notices.models import Notice
from praca.notices.receivers import CAUSES, tell_those_concerned
from praca.problems import services as problems
from praca.problems.models import CorrectiveAction, RiskRule
from praca.projects import services as projects
from praca.projects.stand_ins import end_stand_in, name_stand_in
from tests.world import code, day, fresh, proof, version


def assign(world, problem, **values):
    return problems.assign(world.admin, problem, version(problem), **values)


def stand_in(world, deputy, absent, role):
    days = {"first_day": timezone.localdate(), "last_day": timezone.localdate()}
    return name_stand_in(absent, world.project, "Leave.", deputy=deputy, role=role, **days)


def test_every_action_listened_for_is_one_that_a_service_writes():
    root = Path(praca.__file__).parents[1]
    files = [*(root / "praca").rglob("*.py"), *(root / "growth").rglob("*.py")]
    source = "".join(path.read_text() for path in files if "notices" not in path.parts[-3:])
    # These are put together from a noun, and have tests of their own below or in actions/.
    built = {"action.added", "action.edited", "board.deferred", "board_member.added", "part.added"}
    for kind in ("containment", "preventive", "follow_up"):
        built |= {f"{kind}_action.added", f"{kind}_action.rescheduled"}
    assert set(CAUSES) - set(re.findall(r'"(\w+\.\w+)"', source)) <= built


def test_an_assignee_and_an_owner_are_told_unless_they_did_it_themselves(world, told):
    problem = world.analyse(world.file())
    assert told().kinds == {}
    assign(world, problem, assignee=world.sma, due_date=day(40))
    notice = told()["sma"]
    assert notice.headline == "LV-0001 was assigned to you, due 2024-02-09"
    assert (notice.title, notice.actor_name) == ("Valve leaks", "admin")
    assign(world, problem, due_date=day(41))
    assign(world, problem, assignee=world.admin)
    assert told().kinds == {}

    row = {"text": "Retrain.", "owner": world.sma, "due_date": day(9)}
    action = problems.add_row(world.engineer, problem, version(problem), CorrectiveAction, **row)
    assert told().kinds == {"sma": "assignment"}
    problems.edit_row(world.engineer, action, version(problem), text="Retrain all.")
    problems.edit_row(world.engineer, action, version(problem), owner=world.project_manager)
    assert told().kinds == {"project_manager": "assignment"}


def test_a_notice_falls_with_the_act_that_caused_it(world, told):
    problem = world.file()
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        assign(world, problem, assignee=world.sma)
        assert Notice.objects.count() == 1
        raise ZeroDivisionError
    assert told().kinds == {}


def test_each_signature_is_asked_for_when_it_can_be_given(world, told):
    world.member("second_sma", "sma")
    problem = world.analyse(world.file(world.admin), final_code=None, initial_code=code(881))
    world.advance(problem, "review")
    assert told().kinds == {"sma": "signature", "second_sma": "signature", "admin": "watching"}
    world.advance(problem, "action")
    assert told().kinds == {"admin": "watching"}
    world.finish_actions(problem)
    assert told().kinds == {}
    world.edit(problem, final_code=code(881))
    assert told().kinds == {"sma": "signature", "second_sma": "signature"}
    action = problem.actions.get()
    problems.complete_action(world.engineer, action, version(problem), completion_note="ECO 7")
    assert told().kinds == {}
    world.verify(problem)
    closers = {"engineer", "second_sma", "assurance_manager", "project_manager"}
    assert told().of("signature") == closers
    world.advance(problem, "closed")
    assert told()["admin"].headline == "LV-0001 was closed"


def succeeds(act):
    with transaction.atomic():
        try:
            act()
        except (Forbidden, Refused, ValidationError):
            return False
        transaction.set_rollback(True)
        return True


@pytest.mark.parametrize("seed", range(2))
def test_those_asked_are_exactly_those_whose_signature_would_be_taken(world, told, seed):
    chance, roles = random.Random(seed), ["engineer", "sma", "project_manager"]
    author = world.member("author", "engineer", "sma")
    crowd = [world.member(f"p{n}", *chance.sample(roles, chance.randint(1, 2))) for n in range(3)]
    stand_in(world, world.admin, author, "sma")
    stand_in(world, world.assurance_manager, chance.choice([author, world.sma]), "sma")
    stand_in(world, world.project_manager, world.engineer, "engineer")
    crowd += [author, world.admin, world.assurance_manager, world.project_manager, world.viewer]
    problem = world.analyse(world.file(), author)
    editors = [person for person in crowd if "engineer" in world.project.roles_of(person)]
    world.edit(problem, chance.choice(editors), effect="Loss of the stage.")
    told()

    def check(act):
        able = {person.username for person in crowd if act(person)}
        assert told().of("signature") - {"engineer", "sma"} == able

    def signs(person):
        return any(succeeds(lambda r=role: world.sign(problem, person, r)) for role in [*roles, ""])

    world.advance(problem, "review")
    check(signs)
    world.advance(problem, "action")
    told()
    world.finish_actions(problem)
    check(lambda person: succeeds(lambda: world.verify(problem, person)))


def test_closure_is_asked_for_only_once_the_dissent_is_answered(world, told):
    problem = world.advance(world.file(), "action")
    world.finish_actions(problem)
    told()
    dissent = problems.record_dissent(world.project_manager, problem, "Too few tests, @viewer.")
    assert told().kinds == {
        "sma": "dissent",
        "assurance_manager": "dissent",
        "viewer": "mention",
        "engineer": "watching",
    }
    world.verify(problem)
    assert told().kinds == {"engineer": "watching"}
    problems.answer_dissent(world.sma, dissent, "Two more were run, @admin.")
    news = told()
    assert news.of("signature") == {"engineer", "assurance_manager", "project_manager"}
    assert news["project_manager"].also == ["Your dissent on LV-0001 was answered"]
    assert news.of("mention") == {"admin"}


def test_a_red_flag_asks_only_the_signer_that_it_adds(world, told):
    problems.set_risk_rule(world.admin, world.project, "Lenient.", red_flag=RiskRule.Flag.BOTH)
    problem = world.analyse(world.file(), process="inspection", impact=2, understanding=1)
    world.advance(problem, "approval")
    told()
    problems.set_risk_rule(world.admin, world.project, "Stricter.", red_flag=RiskRule.Flag.EITHER)
    assert told().kinds == {"project_manager": "signature"}


def test_the_board_and_a_waiver_from_agenda_to_verification(world, told):
    problem = world.analyse(world.file(), action=False, disposition="waiver")
    world.waiver(problem)
    assert told().kinds == {}
    world.advance(problem, "review")
    news = told()
    assert news.kinds == {"sma": "signature", "assurance_manager": "board"}
    assert news["sma"].also == ["LV-0001 needs a place on the board’s agenda"]

    world.convene(problem)
    assert told().kinds == {"engineer": "board"}
    problems.defer_board(world.sma, problem, version(problem), "No quorum.")
    assert told().kinds == {"assurance_manager": "board"}
    meeting = world.convene(problem)
    told()
    members = [world.engineer, world.sma, world.project_manager]
    problems.edit_meeting(world.sma, meeting, version(meeting), members)
    assert told().kinds == {"project_manager": "board"}
    world.vote(problem, world.sma)
    assert told().kinds == {}
    world.vote(problem, world.engineer)
    world.vote(problem, world.project_manager)
    assert told().kinds == {"sma": "signature"}

    world.decide(problem)
    world.sign(problem, world.sma)
    world.sign(problem, world.engineer)
    news = told()
    assert news.kinds == {"sma": "signature", "project_manager": "signature"}
    assert news["sma"].subject_url() == "/projects/LV/waivers/LV-W001/"
    world.approve(problem.waivers.get())
    assert told()["sma"].headline == "LV-0001 is ready for you to verify"
    world.waiver(problem)
    assert told().kinds == {"sma": "signature", "project_manager": "signature"}

    world.reject(problem)
    assert told().kinds == {"engineer": "sent_back", "project_manager": "sent_back"}


def test_an_occurrence_can_be_verified_once_the_shared_fix_is(world, told):
    world.member("second_sma", "sma")
    parent = world.advance(world.file(), "action")
    world.advance(world.occurrence(parent), "action")
    world.finish_actions(parent)
    told()
    world.verify(parent)
    assert told()["second_sma"].also == ["LV-0002 is ready for you to verify"]


def test_a_rejection_reaches_those_whose_work_it_undoes_even_if_they_do_not_watch(world, told):
    initiator, assignee = (world.member(name, "engineer") for name in ("initiator", "assignee"))
    problem = assign(world, world.file(initiator), assignee=assignee)
    for person in (initiator, assignee):
        services.set_watching(person, problem, False)
    world.advance(problem, "approval")
    world.sign(problem, world.project_manager)
    told()
    problems.reject(world.assurance_manager, problem, version(problem), "action", "Retest it.")
    news = told()
    assert news.of("sent_back") == {"initiator", "assignee", "engineer", "sma", "project_manager"}
    assert news["sma"].headline == "LV-0001 was rejected, and is back in action"
    assert (news["sma"].text, news["sma"].also) == (
        "Retest it.",
        ["LV-0001 is ready for you to verify"],
    )
    world.reject(problem)
    assert told().of("sent_back") == {"initiator", "assignee", "engineer"}


def test_sma_hears_of_a_recurrence_and_is_asked_once_about_a_possible_one(world, told):
    campaign = world.campaign()
    fixed = world.advance(world.run(campaign, "fail").problem, "closed")
    told()
    world.run(campaign, "fail", day(5), problem=fixed)
    news = told()
    assert news.kinds == {"sma": "recurrence"}
    assert "the fix of LV-0001 did not hold" in news["sma"].headline

    alike = world.edit(world.file(kind="failure", date_identified=day(6)), failure_mode="Crack")
    assert told().kinds == {}
    world.edit(alike, failure_mode="external leak")
    world.edit(alike, initial_code=code(881))
    assert told().kinds == {"sma": "recurrence"}
    problems.link(world.engineer, alike, "recurrence_of", fixed)
    assert told().kinds == {"sma": "recurrence"}


def test_a_fix_dated_before_a_failure_on_file_raises_the_question(world, told):
    world.member("second_sma", "sma")
    world.analyse(world.file(date_identified=day(6)))
    world.advance(world.file(), "approval")
    latest = Notice.objects.filter(user__username="second_sma").first()
    assert latest.also == ["LV-0001 matches a problem that was fixed. Is it a recurrence?"]


def test_a_stand_in_is_told_of_the_start_and_the_end(world, told):
    named = stand_in(world, world.engineer, world.sma, "sma")
    assert told().kinds == {"engineer": "stand_in"}
    end_stand_in(world.admin, named, "Back early.")
    assert told().kinds == {"engineer": "stand_in", "sma": "stand_in"}


def test_a_change_request_goes_to_sma_who_can_approve_it(world, told):
    author = world.member("author", "engineer", "sma")
    run = world.run(world.campaign(), "fail")
    world.edit(run.problem, author, analysis="A cut seal.")
    told()
    change = growth.void_run(world.engineer, run, version(run), "The rig failed.")
    news = told()
    assert news.kinds == {"sma": "signature"}
    assert news["sma"].subject_url() == change.get_absolute_url()
    growth.decline_change(world.sma, change, "It did not.")
    assert told().kinds == {"engineer": "outcome"}


def test_a_minor_discrepancy_from_logging_to_a_full_report(world, told):
    author = world.member("author", "engineer", "sma")
    entry = log.log(world.admin, world.project, description="A scratch.")
    assert told().kinds == {"engineer": "assignment", "author": "assignment"}
    log.edit(author, entry, version(entry), disposition="use_as_is", rationale="Cosmetic.")
    log.edit(author, entry, version(entry), rationale="Only cosmetic.")
    assert told().kinds == {"engineer": "signature", "sma": "signature"}
    for signer in (world.engineer, world.sma):
        log.sign(signer, entry, version(entry), proof(signer))
    assert told().kinds == {"admin": "outcome", "author": "outcome"}
    log.send_back(world.sma, entry, version(entry), "Measure it.")
    assert told().of("sent_back") == {"admin", "author", "engineer"}
    log.raise_to_report(world.sma, entry, version(entry), "It is deep.")
    assert told()["admin"].headline.endswith("LV-D0001 was raised to the full report LV-0001")

    entry = log.log(author, world.project, description="Dust.", disposition="rework", rationale="-")
    assert told().kinds == {"engineer": "signature", "sma": "signature"}
    log.void(world.sma, entry, version(entry), proof(world.sma), "Twice.")
    assert told().kinds == {"author": "outcome"}


def test_what_is_overdue_is_told_once_for_each_due_date(world, told):
    today = timezone.localdate()
    problem = assign(world, world.analyse(world.file()), assignee=world.sma, due_date=today)
    told()
    tasks.find_overdue()
    assert told().kinds == {}
    for days in (1, 2):
        assign(world, problem, due_date=today - datetime.timedelta(days))
        tasks.find_overdue()
        assert told().kinds == {"sma": "overdue", "engineer": "overdue"}
        with CaptureQueriesContext(connection) as queries:
            tasks.find_overdue()
        assert all(query["sql"].startswith("SELECT") for query in queries)

    world.advance(problem, "action")
    told()
    tasks.find_overdue()
    tasks.find_overdue()
    news = told()
    assert news.kinds == {"sma": "overdue", "engineer": "overdue"}
    assert news["engineer"].text == "Chamfer the bore."
    assign(world, problem, due_date=day(3))
    world.advance(problem, "closed")
    told()
    tasks.find_overdue()
    assert told().kinds == {}


def test_nobody_who_has_left_is_told(world, told):
    problem = world.file(world.project_manager)
    problems.add_comment(world.sma, problem, "Noted.")
    projects.set_roles(world.root, world.project, world.project_manager, [])
    type(world.sma).objects.filter(pk=world.sma.pk).update(is_active=False)
    told()
    problems.add_comment(world.engineer, problem, "@project_manager @sma @outsider @root")
    world.advance(problem, "review")
    assert told().kinds == {}


def test_writes_pay_little_for_notices_and_nothing_where_none_can_arise(world):
    campaign = world.campaign()

    def cost(act):
        counts = []
        succeeds(act)  # The first time also fills caches.
        for change in (entry_written.disconnect, entry_written.connect):
            change(tell_those_concerned)
            try:
                with CaptureQueriesContext(connection) as queries:
                    assert succeeds(act)
            finally:
                entry_written.connect(tell_those_concerned)
            counts.append(len(queries))
        return counts[1] - counts[0]

    problem = fresh(world.analyse(world.file()))
    for number in range(10):
        services.set_watching(world.member(f"sma{number}", "sma"), problem, True)
    assert cost(lambda: world.run(campaign)) == 0
    assert cost(lambda: world.run(campaign, "fail")) == 0
    assert cost(lambda: world.edit(problem, analysis="More.")) == 0
    assert cost(lambda: assign(world, problem, assignee=world.sma)) == 3
    assert cost(lambda: problems.add_comment(world.sma, problem, "@sma1")) == 5
    assert cost(lambda: world.advance(problem, "review")) == 13
