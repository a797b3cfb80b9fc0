import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.http import Http404

from praca.articles import services as articles
from praca.common.errors import Forbidden, Refused
from praca.inbox.rows import inbox_of
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.problems.pending import read_pending_work
from praca.projects import services as projects
from praca.restrictions import services
from praca.restrictions.selectors import group_of
from praca.webhooks.models import Delivery
from praca.webhooks.services import add_webhook
from tests.growth.status.desk import Desk
from tests.praca.guests.records import guest, share
from tests.praca.printing.reading import Printed
from tests.praca.restrictions.records import group
from tests.praca.transfer.moving import move
from tests.world import api, browser, day, fresh, version

pytestmark = pytest.mark.django_db

API = "/api/v1/projects/LV"


@pytest.fixture
def export(world):
    world.excluded = world.member("excluded", "engineer", "sma", "admin")
    return group(world, world.viewer)


def restricted(world, export, problem=None):
    return services.restrict(world.engineer, problem or world.file(), export)


def test_only_its_group_reads_it(world, export):
    problem = restricted(world, export)
    assert Problem.objects.visible_to(world.sma).get() == problem
    for user in (world.excluded, world.root):
        assert not Problem.objects.visible_to(user).exists()
    page = browser(world.excluded).get(problem.get_absolute_url())
    assert (page.status_code, "<h1>Restricted report</h1>" in page.text) == (403, True)
    listed = api(world.excluded).get(f"{API}/restricted-reports/").json()["results"]
    assert listed == [
        {"number": "LV-0001", "state": "analysis", "group": "Export", "title": "Restricted report"}
    ]
    assert api(world.excluded).get(f"{API}/problems/").json()["count"] == 0
    assert "This leaves out 1" in browser(world.excluded).get("/projects/LV/problems/").text


def test_its_page_and_its_print_are_marked(world, export):
    problem = restricted(world, export)
    problems.assign(world.sma, problem, version(problem), assignee=world.excluded)
    url = problem.get_absolute_url()
    page = browser(world.sma).get(url).text
    assert "Restricted to" in page
    assert "people who cannot read it: excluded" in page
    assert "RESTRICTED to Export" in Printed(browser(world.sma).get(f"{url}pdf/").content)


def test_it_counts_and_blocks_the_same_for_everybody(world, export):
    desk = Desk(world)
    campaign = desk.met()
    problem = world.run(campaign, "fail").problem
    before, figures = desk.status(), world.reliability(campaign)
    restricted(world, export, problem)
    after = desk.status()
    for name in ("ready", "blockers", "cautions", "open_reports", "trends"):
        assert after[name] == before[name]
    seen = api(world.excluded).get(f"{API}/status/").json()
    assert (seen["ready"], len(seen["blockers"])) == (False, len(before["blockers"]))
    assert {each["title"] for each in seen["blockers"] if each["problem"]} == {"Restricted report"}
    answer = api(world.excluded).get(f"{API}/campaigns/QUAL/reliability/").json()
    assert answer["reliability"] == world.reliability(campaign) == figures


def test_a_ready_vehicle_is_blocked_for_an_outsider_by_its_hold_alone(world, export):
    desk = Desk(world)
    desk.met()
    vehicle, spare = desk.unit(world.project.root_item, "V1"), desk.item("SPARE")
    desk.settle()
    client, url = api(world.excluded), f"{API}/status/?unit={vehicle}"
    assert client.get(url).json()["ready"]
    problem = restricted(world, export, world.file(unit=desk.unit(spare, "S1")))
    articles.add_lines(world.engineer, problem, [{"unit": vehicle, "hold": True}])
    assert client.get(url).json()["ready"] is False


def test_an_outsider_writes_nothing_to_it_and_is_not_asked_to(world, export):
    problem, other = restricted(world, export, world.in_review()), world.file()
    out, board = world.excluded, [world.engineer, world.sma]
    with pytest.raises(Http404):
        world.sign(problem, out, "sma")
    for write in (
        lambda: problems.link(out, other, "related", problem),
        lambda: problems.convene(
            out, world.project, board, [problem], kind="failure_review", date=day(2)
        ),
    ):
        with pytest.raises(Forbidden, match="restricted report"):
            write()
    problems.add_comment(world.sma, problem, "@excluded look")
    assert [row.pk for row in inbox_of(out)] == [other.pk]
    assert not Notice.objects.filter(user=out).exists()
    assert world.advance(problem, "closed").state == "closed"


def test_an_outsider_still_logs_a_failure(world, export):
    campaign = world.campaign()
    restricted(world, export, world.run(campaign, "fail").problem)
    run = {"date": day(2), "outcome": "fail"}
    answer = api(world.excluded).post(f"{API}/campaigns/QUAL/runs/", run, "json")
    assert (answer.status_code, answer.json()["problem"]) == (201, "LV-0002")


@pytest.mark.parametrize("as_draft", [False, True])
def test_restricted_as_it_is_filed(world, export, as_draft):
    add_webhook(world.root, name="Tracker", url="http://127.0.0.1/", events=["report.submitted"])
    client, url = browser(world.engineer), "/projects/LV/problems/new/"
    assert "Only Export" in client.get(url).text
    typed = {"title": "Seeker fault", "description": "Drift.", "date_identified": day(1)}
    typed |= {"item": world.project.root_item.pk, "restricted_to": export.pk}
    assert client.post(url, typed | ({"as_draft": 1} if as_draft else {})).status_code == 302
    problem = Problem.objects.get()
    if as_draft:
        assert f'value="{export.pk}" selected' in client.get(problem.get_absolute_url()).text
        problems.submit(world.engineer, problem, problem.version)
    assert group_of(problem) == export
    assert Delivery.objects.get().data["title"] == "Restricted report"
    call_command("verify")  # It raises on any finding.


def test_filing_for_a_group_that_one_is_not_in_files_nothing(world, export):
    typed = {"title": "Seeker fault", "description": "Drift.", "date_identified": day(1)}
    typed |= {"item": world.project.root_item.pk, "restricted_to": export.pk}
    assert browser(world.excluded).post("/projects/LV/problems/new/", typed).status_code == 400
    assert not Problem.objects.exists()


def test_lifting_takes_a_keeper_and_a_reason(world, export):
    problem = restricted(world, export)
    url = f"{API}/problems/LV-0001/restriction/"
    lift = {"group": None, "reason": "Ruled not controlled."}
    for user in (world.engineer, world.excluded, world.root):
        assert api(user).post(url, lift, "json").status_code == 403
    assert api(world.sma).post(url, {"group": None}, "json").status_code == 400
    assert api(world.sma).post(url, lift, "json").json() == {"group": None}
    page = browser(world.excluded).get(problem.get_absolute_url())
    assert "Ruled not controlled." in page.text


def test_nobody_lets_themselves_in_until_the_keepers_have_left(world, export):
    restricted(world, export)
    everyone = [*export.members, world.excluded]
    for user in (world.excluded, world.root, world.engineer):
        with pytest.raises(Forbidden):
            services.edit_group(user, export, version(export), everyone)
    for user in (world.sma, world.assurance_manager, world.project_manager):
        projects.set_roles(world.root, world.project, user, [])
    services.edit_group(world.root, export, version(export), everyone)
    assert Problem.objects.visible_to(world.excluded).exists()


def test_a_group_needs_its_signers_and_says_when_it_has_lost_one(world, export):
    few = services.add_group(world.sma, world.project, [world.engineer], name="Few")
    with pytest.raises(ValidationError, match="S&MA"):
        restricted(world, few)
    problem = restricted(world, export, world.in_review())
    with pytest.raises(ValidationError, match="S&MA"):
        services.edit_group(world.sma, export, version(export), [world.engineer])
    projects.set_roles(world.root, world.project, world.sma, ["viewer"])
    assert read_pending_work([problem.pk])[0].unstaffed
    assert ["unstaffed-group"] in [row.queues for row in inbox_of(world.admin)]


def test_leaving_the_group_takes_its_notices_back(world, export):
    members = export.members
    services.edit_group(world.sma, export, version(export), [*members, world.excluded])
    problems.add_comment(world.sma, restricted(world, export), "@excluded look")
    assert Notice.objects.filter(user=world.excluded).exists()
    services.edit_group(world.sma, export, version(export), members)
    assert not Notice.objects.filter(user=world.excluded).exists()


def test_reports_that_share_a_plan_share_a_group(world, export):
    parent = world.analyse(world.file())
    child = world.occurrence(parent)
    restricted(world, export, child)
    assert group_of(parent) == export
    with pytest.raises(ValidationError, match="same group"):
        world.occurrence(parent)


@pytest.mark.parametrize("restricted_first", [True, False])
def test_a_recurrence_that_copies_its_title_is_restricted_too(world, export, restricted_first):
    campaign = world.campaign()
    fixed = world.advance(world.run(campaign, "fail").problem, "closed")
    if restricted_first:
        restricted(world, export, fixed)
    again = world.run(campaign, "fail", day(9), problem=fixed).problem
    if not restricted_first:
        restricted(world, export, fixed)
    assert (fresh(again).recurrence_of, group_of(again)) == (fixed, export)


def test_a_moved_project_keeps_its_restrictions(world, export):
    restricted(world, export)
    move(world)
    moved = Problem.objects.get(project__key="NEW")
    assert len(group_of(moved).members) == 1
    assert not Problem.objects.visible_to(world.excluded).exists()
    call_command("verify")


def test_a_guest_keeps_a_shared_report_only_from_inside_the_group(world, export):
    problem, supplier = world.file(), guest(world)
    share(world, problem, supplier)
    restricted(world, export, problem)
    for url in ("/", problem.get_absolute_url()):
        assert problem.title not in browser(supplier).get(url, follow=True).text
    services.edit_group(world.sma, export, version(export), [*export.members, supplier])
    assert problem.title in browser(supplier).get(problem.get_absolute_url()).text


def test_an_administrator_outside_the_group_can_still_end_a_guests_access(world, export):
    problem, visitor = world.file(), guest(world)
    share(world, problem, visitor)
    restricted(world, export, problem)
    assert "cannot read it: supplier" in browser(world.sma).get(problem.get_absolute_url()).text
    projects.set_roles(world.excluded, world.project, visitor, [])
    assert problem.shares.get().ended


def test_it_goes_before_no_meeting_whose_members_it_would_shut_out(world, export):
    problem = restricted(world, export, world.in_review(disposition="repair"))
    with pytest.raises(Refused, match="excluded could no longer open"):
        world.convene(problem, members=[world.engineer, world.sma, world.excluded])
    assert world.convene(problem).agenda.get().problem == problem


def test_an_outsider_removes_no_link_to_it(world, export):
    problem, other = world.file(), world.file()
    problems.link(world.engineer, other, "related", problem)
    restricted(world, export, problem)
    with pytest.raises(Forbidden, match="restricted"):
        problems.unlink(world.excluded, other, "related", problem, "Tidying.")
