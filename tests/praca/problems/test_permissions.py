"""Role by action by state, for pages and the API. The table restates the rules independently."""

from dataclasses import dataclass, field
from urllib.parse import urljoin

import pytest
from django.db import transaction
from django.test import Client
from rest_framework.test import APIClient

from praca.journal.models import Chain
from praca.problems import services, workflow
from praca.problems.models import DefectivePart
from praca.problems.selectors import other_actions_of
from tests.praca.actions.records import other
from tests.remembering import remembered
from tests.world import PASSWORD, api, browser, code, day, fresh, proof, version

ENGINEER, SMA = {"engineer"}, {"sma"}
MANAGERS = {"assurance_manager", "project_manager"}
SIGNERS = ENGINEER | SMA | MANAGERS
WRITERS = SIGNERS | {"admin", "root"}
REPORTERS = WRITERS | {"reporter"}
STRANGERS = {"outsider", "anonymous"}
PEOPLE = sorted(REPORTERS | {"viewer"} | STRANGERS)
OPEN = {"analysis", "review", "action", "approval"}
STATES = [*sorted(OPEN), "closed", "void"]


@dataclass
class Action:
    who: set
    when: set
    page: str
    route: str
    body: dict = field(default_factory=dict)
    form: dict = field(default_factory=dict)  # What the page's form needs besides.
    method: str = "post"


SIGNED, WHY = {"password": PASSWORD}, {"reason": "Because."}
TASK = {"text": "Add a filter.", "due_date": "2024-03-01"}
FILING = {"description": "It leaked.", "date_identified": "2024-01-01", "item": "{item}"}
ACTIONS = {
    "edit_filing": Action(
        ENGINEER, {"analysis"}, "edit-filing/", "", {"title": "New"}, FILING, "patch"
    ),
    "edit_analysis": Action(
        ENGINEER, {"analysis"}, "edit-analysis/", "", {"effect": "New"} | WHY, method="patch"
    ),
    "add action": Action(
        ENGINEER,
        {"analysis"},
        "actions/new/",
        "actions/",
        TASK | {"owner": "engineer"},
        {"owner": "{engineer}"},
    ),
    "edit action": Action(
        ENGINEER,
        {"analysis"},
        "actions/{action}/",
        "actions/{action}/",
        TASK,
        {"owner": "{engineer}"},
        "patch",
    ),
    "add part": Action(ENGINEER, {"analysis"}, "parts/new/", "parts/", {"name": "Seal"}),
    "edit part": Action(
        ENGINEER, {"analysis"}, "parts/{part}/", "parts/{part}/", {"name": "New"}, method="patch"
    ),
    "strike part": Action(ENGINEER, {"analysis"}, *["parts/{part}/strike/"] * 2, WHY),
    "send_to_review": Action(ENGINEER, {"analysis"}, *["send-to-review/"] * 2),
    "sign": Action(SIGNERS, {"review", "approval"}, *["sign/"] * 2, SIGNED, {"role": "{role}"}),
    "complete_action": Action(
        ENGINEER,
        {"analysis", "action"},
        *["actions/{action}/complete/"] * 2,
        {"done_date": "2024-01-02"},
    ),
    "reschedule_action": Action(
        WRITERS,
        OPEN | {"closed"},  # It is a follow-up. tests/praca/actions has the corrective ones.
        "../../actions/{open}/reschedule/",
        "actions/{open}/reschedule/",
        WHY | {"due_date": "2024-04-01"},
        {"owner": "{engineer}"},
    ),
    "add_other_action": Action(
        WRITERS,
        OPEN,
        "add-action/",
        "actions/",
        TASK | {"owner": "engineer", "type": "preventive"},
        {"owner": "{engineer}"},
    ),
    "add cause": Action(ENGINEER, {"analysis"}, "causes/new/", "causes/", {"text": "A burr"}),
    "verify": Action(
        SMA,
        {"action"},
        *["verify/"] * 2,
        SIGNED | {"date": "2024-01-05", "evidence": "Retested.", "effectiveness": 0.8},
    ),
    "reject": Action(
        SIGNERS, {"review", "action", "approval"}, *["reject/"] * 2, WHY | {"to": "analysis"}
    ),
    "reopen": Action(
        SMA | MANAGERS, {"closed", "void"}, *["reopen/"] * 2, WHY | {"to": "analysis"}
    ),
    "void": Action(SMA, OPEN, *["void/"] * 2, SIGNED | WHY),
    "rule_not_relevant": Action(SMA, OPEN, *["rule-not-relevant/"] * 2, SIGNED | WHY),
    "rule_relevant": Action(SIGNERS, OPEN | {"closed"}, *["rule-relevant/"] * 2, WHY),
    "set_final_code": Action(
        ENGINEER,
        {"analysis", "action"},
        "set-final-code/",
        "",
        {"final_code": "755"},
        {"final_code": "{code}"},
        "patch",
    ),
    "comment": Action(REPORTERS, set(STATES), "comment/", "comments/", {"text": "Seen."}),
    "assign": Action(WRITERS, OPEN, *["assign/"] * 2, {"due_date": "2024-03-01"}),
    "link": Action(
        SIGNERS, set(STATES), "link/", "links/", {"kind": "related", "target": "LV-0002"}
    ),
    "dissent": Action(
        REPORTERS | {"viewer"}, set(STATES), "dissent/", "dissents/", {"text": "No."}
    ),
    "answer_dissent": Action(
        SMA | MANAGERS, set(STATES), *["dissents/{dissent}/answer/"] * 2, {"answer": "Noted."}
    ),
    "vote": Action(SIGNERS, {"review"}, *["vote/"] * 2, {"choice": "abstain"}),
    "decide_board": Action(
        SMA, {"review"}, *["decide-board/"] * 2, SIGNED | {"decision": "approved", "rationale": "Y"}
    ),
    "defer_board": Action(SMA | {"assurance_manager"}, {"review"}, *["defer-board/"] * 2, WHY),
    "request_waiver": Action(
        ENGINEER,
        OPEN | {"closed"},
        "request-waiver/",
        "../../waivers/",
        {"problem": "LV-0001", "requirement": "R", "rationale": "Y", "other_articles": "Lot 1"},
    ),
}


OWN_REPORT = ("rule_relevant", "answer_dissent")


def test_the_table_covers_every_step():
    """Those left out have their own tests."""
    apart = {"submit", "attach", "add_addendum", "raise_class", "lower_class"}
    assert set(workflow.STEPS) - set(ACTIONS) == apart


def expected(name, action, person, state):
    if person in ("anonymous", "outsider"):
        return {"anonymous": "sign in", "outsider": 404}[person]
    if person not in action.who or (name, state, person in MANAGERS) == ("sign", "review", True):
        return 403
    return "done" if state in action.when else 409


def prepare(world, name, state):
    """A report in that state with nothing missing, so that only role and state decide."""
    problem = world.file()
    world.analyse(problem, final_code=None, initial_code=code(128), disposition="repair")
    world.finish_actions(problem)
    services.add_row(world.engineer, problem, version(problem), DefectivePart, name="O-ring")
    other(world, problem, type="follow_up")
    if name == "rule_relevant":
        services.rule_not_relevant(world.sma, problem, version(problem), proof(world.sma), "Rig.")
    if state in ("action", "approval", "closed"):
        world.edit(world.advance(problem, "action"), final_code=code(881))
    problem = world.advance(problem, state)
    if state == "review":
        for member in world.convene(problem, members=[getattr(world, n) for n in SIGNERS]).members:
            world.vote(problem, member)
    if name == "answer_dissent":
        services.record_dissent(world.viewer, problem, "I disagree.")
    return fresh(problem)


@remembered
def reports_in(world, state):
    return {name: prepare(world, name, state) for name in ("any", *OWN_REPORT)}


def clients(world, channel):
    world.reporter = world.member("reporter", "reporter")
    sign_in, anonymous = (browser, Client()) if channel == "page" else (api, APIClient())
    return {p: anonymous if p == "anonymous" else sign_in(getattr(world, p)) for p in PEOPLE}


def outcome(response, wrote):
    status = response.status_code
    if status == 401 or "/accounts/login/" in response.get("Location", ""):
        status = "sign in"
    elif status in (200, 201, 302):
        return "done" if wrote else "accepted, but nothing was written"
    return f"{status}, yet something was written" if wrote else status


@pytest.mark.parametrize("channel", ["page", "api"])
@pytest.mark.parametrize("state", STATES)
def test_role_by_action_by_state(world, state, channel):
    prepared = reports_in(world, state)
    people, wrong = clients(world, channel), {}
    journal = Chain.objects.filter(pk=world.project.pk)
    length = journal.get().length
    for name, action in ACTIONS.items():
        problem = prepared.get(name, prepared["any"])
        ids = {
            "action": problem.actions.get().pk,
            "open": other_actions_of(problem)[0].pk,
            "part": problem.parts.get().pk,
            "dissent": prepared["answer_dissent"].dissents.get().pk,
            "item": problem.item_id,
            "engineer": world.engineer.pk,
            "code": code(755).pk,
        }
        for person, client in people.items():
            if person in STRANGERS and state not in action.when:
                continue  # They are turned away before any report is read.
            ids["role"] = person
            base = f"/projects/LV/problems/{problem.number}/"
            with transaction.atomic():
                if channel == "page":
                    form = {key: text.format(**ids) for key, text in action.form.items()}
                    data = action.body | form | {"version": problem.version}
                    response = client.post(urljoin(base, action.page.format(**ids)), data)
                else:
                    response = getattr(client, action.method)(
                        urljoin(f"/api/v1{base}", action.route.format(**ids)),
                        action.body,
                        HTTP_IF_MATCH=f'"{problem.version}"',
                    )
                got = outcome(response, wrote=journal.get().length != length)
                transaction.set_rollback(True)
            if got != (wanted := expected(name, action, person, state)):
                wrong[name, person] = f"{got}, not {wanted}"
    assert wrong == {}


@pytest.mark.parametrize("channel", ["page", "api"])
def test_a_draft_is_its_authors_alone(world, channel):
    whole = {"title": "Mine", "description": "Text", "date_identified": day(1)}
    draft = services.save_draft(world.engineer, world.project, **whole)
    url = f"/projects/LV/drafts/{draft.pk}/"
    people = clients(world, channel)
    for person in [*(set(PEOPLE) - {"engineer", "anonymous"}), "engineer"]:
        client = people[person]
        if channel == "page":
            read = client.get(url)
            sent = client.post(url, whole | {"item": draft.item_id, "version": 1})
        else:
            read = client.get(f"/api/v1{url}")
            sent = client.post(f"/api/v1{url}submit/", HTTP_IF_MATCH='"1"')
        mine = person == "engineer"
        assert read.status_code == (200 if mine else 404), person
        assert fresh(draft).state == ("analysis" if mine else "draft"), (person, sent.status_code)


TREE = {"admin", "root", "engineer", "project_manager"}
CAMPAIGN = {"key": "C2", "name": "C", "prior": 0.5, "goal": 0.9, "effectiveness": 0.5}
RUN = {"date": "2024-01-01", "outcome": "pass"}
PROJECT_ACTIONS = {
    "file": Action(
        REPORTERS,
        set(),
        "problems/new/",
        "problems/",
        FILING | {"item": "LV", "title": "T"},
        {"item": "{item}"},
    ),
    "member": Action(
        {"admin", "root"},
        set(),
        "members/new/",
        "members/",
        {"user": "outsider", "roles": ["sma"]},
        {"user": "{outsider}"},
    ),
    "item": Action(
        TREE, set(), "items/new/", "items/", {"key": "P", "name": "Pump"}, {"parent": "{item}"}
    ),
    "unit": Action(TREE, set(), "units/new/", "units/", {"serial": "001"}, {"item": "{item}"}),
    "code": Action(
        {"admin", "root", "sma", "assurance_manager"},
        set(),
        "codes/new/",
        "codes/",
        {"code": "X1", "name": "X", "category": "Y", "stage": "final"},
    ),
    "retire code": Action(
        {"admin", "root", "sma", "assurance_manager"},
        set(),
        "codes/{code}/retire/",
        "codes/755/retire/",
    ),
    "signing rule": Action(
        {"admin", "root", "assurance_manager"},
        set(),
        "workflow/review/",
        "workflow/",
        WHY | {"step": "review", "roles": ["sma", "project_manager"]},
    ),
    "risk rule": Action(
        {"admin", "root", "assurance_manager"},
        set(),
        "workflow/risk-rating/",
        "risk-rule/",
        WHY | {"red_flag": "and"},
    ),
    "extra field": Action(
        {"admin", "root"},
        set(),
        "extra-fields/new/",
        "extra-fields/",
        {"key": "order", "label": "Order", "kind": "text", "section": "A"},
    ),
    "convene": Action(
        SMA | {"assurance_manager"},
        set(),
        "board/convene/",
        "meetings/",
        {"date": "2024-01-01", "members": ["sma", "engineer"]},
        {"members": "{sma} {engineer}"},
    ),
    "campaign": Action(
        WRITERS,
        set(),
        "new-campaign/",
        "campaigns/",
        CAMPAIGN
        | {"confidence": 0.9, "default_severity": 1, "test_type": "T", "repeat_coverage": 1},
        {"item": "{item}"},
    ),
    "run": Action(
        REPORTERS,
        set(),
        "campaigns/QUAL/runs/new/",
        "campaigns/QUAL/runs/",
        RUN,
        {"test_type": "{type}"},
    ),
    "void run": Action(WRITERS, set(), "runs/1/void/", "campaigns/QUAL/runs/1/void/", WHY),
    "correct run": Action(
        WRITERS,
        set(),
        "runs/1/correct/",
        "campaigns/QUAL/runs/1/",
        RUN | {"notes": "Cold."},
        {"test_type": "{type}"},
        "patch",
    ),
    "minor log": Action(
        REPORTERS,
        set(),
        "discrepancies/new/",
        "discrepancies/",
        FILING | {"item": "LV"},
        {"item": "{item}"},
    ),
    "approve change": Action(SMA, set(), *["changes/{change}/approve/"] * 2, SIGNED),
    "decline change": Action(SMA, set(), *["changes/{change}/decline/"] * 2, WHY),
    "withdraw change": Action(ENGINEER, set(), *["changes/{change}/withdraw/"] * 2),
}


@pytest.mark.parametrize("channel", ["page", "api"])
def test_role_by_action_on_the_project(world, channel):
    campaign = world.campaign()
    world.run(campaign)
    world.run(campaign, effectiveness=0.9)
    ids = {
        "item": campaign.item_id,
        **{name: getattr(world, name).pk for name in ("outsider", "sma", "engineer")},
        "code": code(755).pk,
        "type": campaign.default_test_type.pk,
        "change": campaign.change_requests.get().pk,
    }
    people, wrong = clients(world, channel), {}
    journal = Chain.objects.filter(pk=world.project.pk)
    length = journal.get().length
    for name, action in PROJECT_ACTIONS.items():
        for person, client in people.items():
            with transaction.atomic():
                if channel == "page":
                    form = {key: text.format(**ids).split() for key, text in action.form.items()}
                    seen = version(world.project) if name.endswith("rule") else 1
                    url = f"/projects/LV/{action.page.format(**ids)}"
                    response = client.post(url, action.body | form | {"version": seen})
                else:
                    url = f"/api/v1/projects/LV/{action.route.format(**ids)}"
                    response = getattr(client, action.method)(url, action.body, HTTP_IF_MATCH='"1"')
                got = outcome(response, wrote=journal.get().length != length)
                transaction.set_rollback(True)
            wanted = expected(name, Action(action.who, {"any"}, "", ""), person, "any")
            if got != wanted:
                wrong[name, person] = f"{got}, not {wanted}"
    assert wrong == {}
