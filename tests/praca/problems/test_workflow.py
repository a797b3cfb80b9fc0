import datetime
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.common.errors import Forbidden, Refused
from praca.problems import selectors, services, workflow
from praca.problems.models import CorrectiveAction, DamageEffect, Problem
from praca.projects import services as projects
from tests.world import code, day, fresh, version


def still_needed(world, problem, step=services.send_to_review):
    with pytest.raises(Refused) as refusal:
        step(world.engineer, problem, version(problem))
    return {missing.field for missing in refusal.value.missing}


def test_numbers_run_on_within_each_project_and_drafts_take_none(world):
    other = projects.create_project(world.root, "SAT", name="Satellite")
    whole = {"title": "T", "description": "D", "date_identified": day(1)}
    draft = services.save_draft(world.engineer, world.project, **whole)
    with pytest.raises(ValidationError):
        world.file(title="")
    numbers = [
        world.advance(world.file(), "void").number,
        services.file_problem(world.root, other, **whole).number,
        world.file().number,
        services.submit(world.engineer, draft, 1).number,
    ]
    assert numbers == ["LV-0001", "SAT-0001", "LV-0002", "LV-0003"]


def test_a_draft_may_be_incomplete_until_it_is_submitted(world):
    draft = services.save_draft(world.engineer, world.project, title="Half a thought")
    assert still_needed(world, draft, services.submit) == {"date_identified", "description"}
    services.discard_draft(world.engineer, draft, 1)
    assert not Problem.objects.exists()


def test_a_submitted_report_cannot_be_discarded_or_saved_as_a_draft(world):
    problem = world.file()
    with pytest.raises(Refused):
        services.discard_draft(world.engineer, problem, 1)
    with pytest.raises(Refused):
        services.save_draft(world.engineer, world.project, problem, 1, title="Unjournalled")


def test_a_future_date_is_refused(world):
    with pytest.raises(ValidationError, match="future"):
        world.file(date_identified=timezone.localdate() + datetime.timedelta(days=1))


def test_review_names_all_that_is_missing(world):
    assert still_needed(world, world.file(kind="failure")) == {
        *("process", "analysis", "root_cause", "root_cause_category", "effect", "failure_mode"),
        *("severity", "initial_code", "disposition", "disposition_rationale", "actions"),
    }


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"damage_assessment_needed": True}, "damage_effects"),
        ({"claimed_effectiveness": None}, "claimed_effectiveness"),
        ({"fix_scope": "extended"}, "claimed_diagnosis"),
        ({"claimed_diagnosis": 0.5}, "claimed_diagnosis"),
        ({"no_action_reason": "None needed."}, "no_action_reason"),
        ({"action": False, "claimed_effectiveness": 0.5}, "claimed_effectiveness"),
        ({"action": False, "no_action_reason": ""}, "actions"),
    ],
)
def test_review_needs_a_plan_that_holds_together(world, values, field):
    assert still_needed(world, world.analyse(world.file(), **values)) == {field}


def test_a_struck_out_row_does_not_satisfy_a_guard(world):
    problem = world.analyse(world.file(), damage_assessment_needed=True)
    line = dict.fromkeys(DamageEffect.FIELDS, "Text")
    row = services.add_row(world.engineer, problem, version(problem), DamageEffect, **line)
    services.remove_row(world.engineer, row, version(problem), "Wrong report.")
    assert still_needed(world, problem) == {"damage_effects"}
    assert problem.damage_effects.count() == 1


@pytest.mark.parametrize(
    "disposition", ["rework", "repair", "use_as_is", "return", "scrap", "waiver"]
)
def test_each_disposition_reaches_closure_on_the_verification_date(world, disposition):
    problem = world.analyse(world.file(), disposition=disposition)
    assert world.advance(problem, "closed", date=day(9)).closed_on == day(9)


def test_verification_waits_for_the_actions_and_a_final_code(world):
    problem = world.analyse(world.file(), final_code=None, initial_code=code(750))
    world.advance(problem, "action")
    with pytest.raises(Refused) as refusal:
        world.verify(problem)
    assert [missing.field for missing in refusal.value.missing] == ["actions", "final_code"]
    world.finish_actions(problem)
    world.edit(problem, final_code=code(755))
    assert world.verify(problem).state == "approval"


@pytest.mark.parametrize("number", [117, 750, 760])
def test_initial_and_suspect_codes_are_not_final(world, number):
    with pytest.raises(ValidationError, match="final_code"):
        world.edit(world.file(), final_code=code(number))


def test_verification_cannot_predate_the_work(world):
    problem = world.advance(world.file(), "action")
    action = problem.actions.get()
    services.complete_action(world.engineer, action, version(problem), done_date=day(10))
    with pytest.raises(ValidationError, match="2024-01-10"):
        world.verify(problem, date=day(9))
    assert not problem.verifications.exists()


def test_an_action_cannot_be_done_before_its_problem_was_found(world):
    problem = world.analyse(world.file(date_identified=day(5)))
    with pytest.raises(ValidationError, match="2024-01-05"):
        services.complete_action(
            world.engineer, problem.actions.get(), version(problem), done_date=day(4)
        )


def test_no_action_earns_no_fix(world):
    problem = world.advance(world.analyse(world.file(), action=False), "action")
    with pytest.raises(ValidationError, match="no fix"):
        world.verify(problem, effectiveness=0.9)


def test_a_local_plan_earns_no_extended_credit(world):
    problem = world.advance(world.file(), "action")
    world.finish_actions(problem)
    with pytest.raises(ValidationError, match="diagnosis"):
        world.verify(problem, diagnosis=0.9)


def test_the_initiator_edits_their_own_sections_only(world):
    problem = world.file(world.project_manager)
    assert world.edit(problem, world.project_manager, title="Clearer").title == "Clearer"
    with pytest.raises(Forbidden):
        world.edit(problem, world.project_manager, title="Again", analysis="Mine")


def test_an_owner_completes_their_own_action(world):
    problem = world.analyse(world.file())
    task = {"text": "Buy a gauge.", "owner": world.project_manager, "due_date": day(5)}
    mine = services.add_row(world.engineer, problem, version(problem), CorrectiveAction, **task)
    world.advance(problem, "action")
    assert list(selectors.actions_owed_by(world.project_manager)) == [mine]
    services.complete_action(world.project_manager, mine, version(problem), done_date=day(2))
    with pytest.raises(Forbidden):
        services.complete_action(
            world.project_manager, problem.actions.first(), version(problem), done_date=day(2)
        )


@pytest.mark.parametrize("owner", ["viewer", "outsider"])
def test_an_action_needs_an_owner_who_can_act(world, owner):
    task = {"text": "T", "owner": getattr(world, owner), "due_date": day(5)}
    with pytest.raises(ValidationError, match="owner"):
        services.add_row(world.engineer, world.file(), 1, CorrectiveAction, **task)


def test_rewording_an_action_marks_it_not_done(world):
    problem = world.analyse(world.file())
    world.finish_actions(problem)
    action = problem.actions.get()
    assert services.edit_row(world.engineer, action, version(problem), due_date=day(3)).done_date
    assert not services.edit_row(world.engineer, action, version(problem), text="Other").done_date


@pytest.mark.parametrize("field", ["state", "relevant", "counted_severity", "number", "signers"])
def test_an_edit_cannot_reach_the_bookkeeping(world, field):
    with pytest.raises(ValidationError, match="cannot be set"):
        world.edit(world.file(), **{field: "closed"})


def test_going_back_needs_a_reason_and_an_earlier_state(world):
    problem = world.advance(world.file(), "action")
    for to, reason in [("analysis", " "), ("approval", "Skip ahead."), ("action", "Stay.")]:
        with pytest.raises(ValidationError):
            services.reject(world.sma, problem, problem.version, to, reason)
    assert fresh(problem).state == "action"


def test_home_queues_hold_what_each_person_can_do(world):
    made = {state: world.advance(world.file(), state) for state in ("analysis", "review", "action")}
    made["approval"] = world.advance(world.file(), "approval")
    world.finish_actions(made["action"])
    world.sign(made["approval"], world.sma)

    def queues(user):
        return {q.name: [p.state for p in q.problems] for q in selectors.waiting_for(user)}

    assert queues(world.engineer) == {"analyse": ["analysis"], "sign": ["review", "approval"]}
    assert queues(world.sma) == {
        "sign": ["review"],
        "verify": ["action"],
        "question": ["review", "action"],  # They fail as the one in approval did.
    }
    assert queues(world.project_manager) == {"sign": ["approval"]}
    assert queues(world.viewer) == queues(world.root) == queues(world.outsider) == {}


def test_the_docs_hold_the_workflow_table():
    docs = (Path(__file__).parents[3] / "docs/guide/workflow.md").read_text()
    for step in workflow.STEPS.values():
        signed = "Yes" if step.signed else ""
        cells = [step.label, ", ".join(step.states), step.who, step.needs, signed]
        assert f"| {' | '.join(cells)} |" in docs
