import hashlib
import json
import time

import pytest
from django.core.exceptions import ValidationError

from praca.common.errors import Forbidden, Refused, Stale
from praca.journal.signing import Proof
from praca.problems import services
from praca.problems.models import DamageEffect, DefectivePart
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS
from praca.projects import services as projects
from tests.world import PASSWORD, api, browser, code, day, fresh, proof, version


def standing(problem):
    return [(s.step, s.role) for s in problem.signatures.standing()]


def test_a_signature_holds_who_as_what_and_the_hash_of_what_they_saw(world):
    rated = world.analyse(world.file(), impact=1, understanding=1, software_severity=4)
    problem = world.sign(world.advance(rated, "review"), world.sma)
    signature = problem.signatures.get()
    content = json.loads(signature.content)
    assert (signature.signer, signature.role) == (world.sma, "sma")
    assert "concur" in signature.meaning
    assert signature.content_hash == hashlib.sha256(signature.content.encode()).hexdigest()
    signed_once_set = {"occurrence_of", "lot_affected", "quantity_affected"}
    assert set(content) >= {*FINDER_FIELDS, *ENGINEER_FIELDS} - signed_once_set
    assert (content["severity"], content["actions"][0]["text"]) == ("0.5", "Chamfer the bore.")


@pytest.mark.parametrize(
    ("process", "roles"),
    [
        ("test", ["engineer", "sma", "assurance_manager", "project_manager"]),
        ("assembly", ["engineer", "sma"]),
    ],
)
def test_who_closes_depends_on_where_it_was_found(world, process, roles):
    problem = world.advance(world.analyse(world.file(), process=process), "closed")
    assert [role for step, role in standing(problem) if step == "closure"] == roles


def test_a_failed_run_needs_four_signers_whatever_section_a_says(world):
    problem = world.analyse(world.run(world.campaign(), "fail").problem, process="assembly")
    assert len(world.advance(problem, "approval").signers) == 4


def test_a_failed_run_linked_during_approval_adds_the_managers(world):
    problem = world.advance(
        world.analyse(world.file(), process="assembly"), "approval", date=day(5)
    )
    world.run(world.campaign(), "fail", day(1), problem=problem)
    assert len(fresh(problem).signers) == 4


def test_one_person_fills_one_slot(world):
    both = world.member("both", "engineer", "sma")
    problem = world.advance(world.file(), "review")
    with pytest.raises(ValidationError, match="role"):
        world.sign(problem, both)
    world.sign(problem, both, "sma")
    with pytest.raises(Refused, match="One person"):
        world.sign(problem, both, "engineer")
    assert world.sign(problem, world.engineer).state == "action"


def test_the_page_says_when_no_member_can_fill_a_slot(world):
    projects.set_roles(world.root, world.project, world.sma, [])
    projects.set_roles(world.root, world.project, world.engineer, ["engineer", "sma"])
    page = browser(world.viewer).get(world.advance(world.file(), "review").get_absolute_url())
    assert "No member can sign as S&amp;MA:" in page.text


def test_nobody_signs_for_a_role_they_lack(world):
    with pytest.raises(Forbidden):
        world.sign(world.advance(world.file(), "review"), world.engineer, "sma")


WAYS_TO_WRITE = {
    "C": lambda w, p, user: w.edit(p, user, root_cause="Mine."),
    "D": lambda w, p, user: w.edit(p, user, disposition="scrap"),
    "E": lambda w, p, user: w.edit(p, user, claimed_effectiveness=0.9),
    "part": lambda w, p, user: services.add_row(user, p, version(p), DefectivePart, name="Seal"),
    "action": lambda w, p, user: services.edit_row(user, p.actions.get(), version(p), text="New"),
    "done": lambda w, p, user: services.complete_action(
        user, p.actions.get(), version(p), done_date=day(1)
    ),
    "analyst": lambda w, p, user: services.send_to_review(user, p, version(p)),
}


@pytest.mark.parametrize("way", WAYS_TO_WRITE)
def test_whoever_wrote_c_d_or_e_never_signs_for_sma(world, way):
    both = world.member("both", "engineer", "sma")
    problem = world.analyse(world.file())
    WAYS_TO_WRITE[way](world, problem, both)
    for state in ("review", "approval"):
        problem = world.advance(problem, state)
        with pytest.raises(Forbidden):
            world.sign(problem, both, "sma")
        for signed_step in (services.void, services.rule_not_relevant):
            with pytest.raises(Forbidden, match="You wrote"):
                signed_step(both, problem, problem.version, proof(both), "Why not.")
    problem = services.reject(world.sma, problem, problem.version, "action", "Again.")
    with pytest.raises(Forbidden, match="You wrote"):
        world.verify(problem, both)


def test_writing_a_or_b_or_saving_unchanged_leaves_a_signer_independent(world):
    both = world.member("both", "engineer", "sma")
    problem = world.analyse(world.file(both))
    world.edit(problem, both, title="Clearer", root_cause=problem.root_cause, severity="50%")
    assert standing(world.sign(world.advance(problem, "review"), both, "sma")) == [
        ("review", "sma")
    ]


@pytest.mark.parametrize("state", ["review", "action", "approval", "closed", "void"])
def test_signed_content_is_locked_on_every_path(world, state):
    problem = world.analyse(world.file())
    part = services.add_row(world.engineer, problem, version(problem), DefectivePart, name="Seal")
    problem, user = world.advance(problem, state), world.engineer
    action, seen = problem.actions.get(), problem.version
    line = dict.fromkeys(DamageEffect.FIELDS, "Text")
    writes = [
        *(
            lambda name=name: services.edit(user, problem, seen, **{name: None})
            for name in FINDER_FIELDS + ENGINEER_FIELDS
        ),
        lambda: services.add_row(user, problem, seen, DamageEffect, **line),
        lambda: services.edit_row(user, action, seen, text="Less"),
        lambda: services.remove_row(user, part, seen, "Gone."),
        lambda: services.save_draft(user, world.project, problem, seen, title="New"),
        lambda: services.submit(user, problem, seen, title="New"),
    ]
    if state != "action":
        writes.append(lambda: services.complete_action(user, action, seen, done_date=None))
    for write in writes:
        with pytest.raises(Refused):
            write()
    assert version(problem) == seen
    assert services.add_comment(user, problem, "Comments stay open.").pk


def test_a_ruling_of_not_relevant_locks_what_it_was_made_on(world):
    problem = world.file(kind="failure")
    services.rule_not_relevant(world.sma, problem, 1, proof(world.sma), "A power cut.")
    with pytest.raises(Refused, match="Count it again"):
        world.edit(problem, description="The flight valve burst.")
    assert world.advance(problem, "closed").relevant is False


def test_a_serial_number_is_locked_with_the_report_that_names_it(world):
    unit = projects.create_unit(world.engineer, world.project, serial="01")
    problem = world.file(unit=unit)
    projects.edit_unit(world.engineer, unit, 1, serial="001")
    world.advance(problem, "review")
    with pytest.raises(ValidationError, match="LV-0001"):
        projects.edit_unit(world.engineer, unit, 2, serial="002")


def test_completing_an_action_cannot_reword_it(world):
    problem = world.advance(world.file(), "action")
    with pytest.raises(ValidationError, match="text"):
        services.complete_action(world.engineer, problem.actions.get(), problem.version, text="No")


def test_a_final_code_left_open_at_review_is_signed_at_verification(world):
    problem = world.analyse(world.file(), final_code=None, initial_code=code(128))
    world.edit(world.advance(problem, "action"), final_code=code(881))
    signatures = world.advance(problem, "approval").signatures
    contents = {signature.step: json.loads(signature.content) for signature in signatures}
    assert "final_code" not in contents["review"]
    assert contents["verification"]["final_code"]["label"].startswith("881")


def test_nobody_signs_content_that_changed_after_they_read_it(world):
    problem = world.advance(world.file(), "review")
    read = problem.version
    services.reject(world.engineer, problem, read, "analysis", "Second thoughts.")
    world.edit(problem, disposition="use_as_is")
    world.advance(problem, "review")
    with pytest.raises(Stale):
        services.sign(world.sma, problem, read, proof(world.sma))


def test_a_fellow_signer_or_a_comment_is_no_conflict(world):
    problem = world.advance(world.file(), "review")
    read = problem.version
    services.sign(world.sma, problem, read, proof(world.sma))
    services.add_comment(world.sma, problem, "Signed.")
    assert services.sign(world.engineer, problem, read, proof(world.engineer)).state == "action"


@pytest.mark.parametrize(
    ("to", "kept"),
    [("analysis", 0), ("review", 0), ("action", 2), ("approval", 3)],
)
def test_reopening_supersedes_later_signatures_and_keeps_them_visible(world, to, kept):
    problem = world.advance(world.file(), "closed")
    before = standing(problem)
    problem = services.reopen(world.sma, problem, problem.version, to, "New evidence.")
    assert (problem.state, problem.closed_on) == (to, None)
    assert standing(problem) == before[:kept]
    assert problem.signatures.count() == 7
    assert (problem.verification is not None) == (to == "approval")
    assert len(standing(world.advance(problem, "closed"))) == 7


def test_proof_must_be_the_signers_own_and_fresh(world):
    problem = world.advance(world.file(), "review")
    for bad in (proof(world.engineer), Proof(world.sma.pk, time.monotonic() - 3600)):
        with pytest.raises(ValidationError, match="password"):
            services.sign(world.sma, problem, problem.version, bad)
    assert standing(problem) == []


def sign_by_api(world, problem, **body):
    url = f"/api/v1/projects/LV/problems/{problem.number}/sign/"
    headers = {"If-Match": f'"{problem.version}"', "Idempotency-Key": "same"}
    return api(world.sma).post(url, body, headers=headers)


@pytest.mark.parametrize("body", [{}, {"password": ""}, {"password": "wrong"}, {"password": 5}])
def test_a_token_alone_cannot_sign(world, body):
    problem = world.advance(world.file(), "review")
    response = sign_by_api(world, problem, **body)
    assert (response.status_code, list(response.json()["errors"])) == (400, ["password"])
    assert standing(problem) == []


def test_guessing_a_password_at_the_signing_route_is_cut_off(world):
    problem = world.advance(world.file(), "review")
    for guess in range(11):
        sign_by_api(world, problem, password=f"guess {guess}")
    assert "Too many" in sign_by_api(world, problem, password=PASSWORD).json()["detail"]


def test_a_role_taken_away_stops_working_at_once(world):
    problem = world.advance(world.file(), "review")
    projects.set_roles(world.root, world.project, world.sma, ["viewer"])
    with pytest.raises(Forbidden):
        world.sign(problem, world.sma)


@pytest.mark.parametrize(
    "roles", [["sma"], ["sma", "sma"], ["engineer", "project_manager"], ["sma", "admin"], []]
)
def test_a_step_always_takes_two_people_one_of_them_sma(world, roles):
    with pytest.raises(ValidationError, match="roles"):
        services.set_signing_rule(world.admin, world.project, "review", roles, "Quicker.")


def test_a_new_rule_applies_to_reports_that_enter_the_step_later(world):
    earlier = world.advance(world.file(), "review")
    services.set_signing_rule(world.admin, world.project, "review", ["sma", "project_manager"], "X")
    later = world.advance(world.file(), "action")
    assert standing(later) == [("review", "sma"), ("review", "project_manager")]
    assert standing(world.advance(earlier, "action")) == [("review", "engineer"), ("review", "sma")]
