import random

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from praca.attachments.services import strike_attachment
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.inbox.rows import inbox_of
from praca.problems import services as problems
from praca.problems.cause_tree import MOST_CAUSES, MOST_LEVELS, CauseTree
from praca.problems.choices import Signing
from praca.problems.sections import signed_content
from praca.problems.services import causes
from tests.growth.status.desk import Desk
from tests.praca.actions.records import other
from tests.praca.attachments.files import attach
from tests.praca.causes.records import cause, change, outline
from tests.praca.transfer.moving import move
from tests.world import api, browser, day, fresh, version


def lacks(problem):
    return [each.message for each in CauseTree(fresh(problem)).unfinished()]


def test_a_pasted_outline_becomes_a_tree(world):
    problem = world.file()
    text = "  - Seal cut\r\n\t\t* Sharp edge\n\n\t\t\t• No chamfer\n"
    text += "      -40 °C soak\n  2. 1.5 mm seal\n"
    causes.add_outline(world.engineer, problem, text)
    assert outline(problem) == [
        "1 Seal cut",
        "1.1 Sharp edge",
        "1.1.1 No chamfer",
        "1.2 -40 °C soak",
        "2 1.5 mm seal",
    ]
    with pytest.raises(ValidationError, match="at most 300"):
        causes.add_outline(world.engineer, problem, "Fine\n" + "x" * 301)
    assert len(outline(problem)) == 5


def test_the_fishbone_is_started_once(world):
    problem = world.file()
    for _ in range(2):
        causes.start_fishbone(world.engineer, problem)
    assert len(outline(problem)) == 6 and CauseTree(problem).is_fishbone


def test_review_needs_every_leaf_decided_and_every_root_answered(world):
    problem = world.analyse(world.file())
    edge = cause(world, problem, "Edge")
    root, burr = (cause(world, problem, text, parent=edge) for text in ("No chamfer", "Burr"))
    lot = cause(world, problem, "Lot")
    below = cause(world, problem, "Old stock", parent=lot)
    assert lacks(problem) == [
        "Decide each open cause: “1.1 No chamfer”, “1.2 Burr”, “2.1 Old stock”."
    ]
    with pytest.raises(Refused):
        world.advance(problem, "review")
    change(world, lot, state="ruled_out")
    for node in (root, burr):
        change(world, node, state="root")
    assert [text.partition(":")[0] for text in lacks(problem)] == [
        "Give each root cause a category",
        "Give each root cause a corrective action, or a reason for none",
    ]
    change(world, root, category="design", action=problem.actions.get())
    change(world, burr, category="manufacturing", no_action_reason="The chamfer removes it too.")
    assert lacks(problem) == []
    change(world, below, state="contributing")
    assert lacks(problem) == [
        "A cause that was found lies under one that is ruled out: “2.1 Old stock”."
    ]
    change(world, below, state="open")
    problems.remove_row(world.engineer, problem.actions.get(), version(problem), "Too weak.")
    assert "“1.1 No chamfer”" in lacks(problem)[0]
    action = {"text": "Radius it.", "owner": world.engineer, "due_date": day(9)}
    causes.add_action_for_cause(world.engineer, root, version(problem), **action)
    assert world.advance(problem, "closed").state == "closed" and findings() == []


def test_a_cause_takes_nothing_of_another_report(world):
    problem, sister = world.analyse(world.file()), world.analyse(world.file())
    for values in (
        {"parent": cause(world, sister)},
        {"action": sister.actions.get()},
        {"action": other(world, problem)},
        {"files": [attach(world.engineer, sister)]},
        {"owner": world.viewer},
    ):
        with pytest.raises(ValidationError) as refusal:
            cause(world, problem, **values)
        assert refusal.value.message_dict.keys() == values.keys()
    assert outline(problem) == []


def test_loops_and_trees_past_the_limits_are_refused(world, monkeypatch):
    problem = world.file()
    chain = causes.add_outline(
        world.engineer, problem, "\n".join(" " * n + "Why" for n in range(MOST_LEVELS))
    )
    for parent in (chain[0], chain[1], chain[-1]):
        with pytest.raises(ValidationError, match="loop"):
            change(world, chain[0], parent=parent)
    with pytest.raises(ValidationError, match="at most 20 levels"):
        cause(world, problem, parent=chain[-1])
    with pytest.raises(ValidationError, match="at most 20 levels"):
        change(world, chain[0], parent=cause(world, problem))
    with pytest.raises(ValidationError, match="at most 500 causes"):
        causes.add_outline(world.engineer, problem, "Cause\n" * (MOST_CAUSES - 20))
    assert len(outline(problem)) == 21


@pytest.mark.parametrize("seed", range(3))
def test_any_moves_leave_a_whole_tree(world, seed):
    chance, problem = random.Random(seed), world.file()
    nodes = causes.add_outline(world.engineer, problem, "A\n B\n C\n  D\nE\n F\nG")
    for _ in range(40):
        node = chance.choice(nodes)
        if direction := chance.choice(["up", "down", "in", "out", ""]):
            causes.move_cause(world.engineer, node, version(problem), direction)
            continue
        parent = chance.choice([None, *nodes])
        above, at = set(), parent and fresh(parent)
        while at:
            above.add(at)
            at = at.parent
        if node in above:
            with pytest.raises(ValidationError, match="loop"):
                change(world, node, parent=parent)
        else:
            change(world, node, parent=parent)
        assert sorted(line[-1] for line in outline(problem)) == list("ABCDEFG")
    assert findings() == []


def test_moving_and_striking(world):
    problem = world.file()
    first, second, below = causes.add_outline(world.engineer, problem, "A\nB\n C")
    for node, direction, wanted in (
        (second, "up", ["1 B", "1.1 C", "2 A"]),
        (second, "up", ["1 B", "1.1 C", "2 A"]),
        (first, "in", ["1 B", "1.1 C", "1.2 A"]),
        (below, "out", ["1 B", "1.1 A", "2 C"]),
    ):
        causes.move_cause(world.engineer, node, version(problem), direction)
        assert outline(problem) == wanted
    causes.strike_cause(world.engineer, second, version(problem), "Entered twice.")
    assert outline(problem) == ["1 C"] and problem.causes.count() == 3
    with pytest.raises(Refused, match="struck out"):
        change(world, first, text="A again")


def test_people_work_on_different_causes_at_once_but_overwrite_nothing(world):
    problem = world.file()
    first, second = causes.add_outline(world.engineer, problem, "A\nB")
    seen = version(problem)
    change(world, first, evidence="Mine.")
    causes.edit_cause(world.engineer, second, seen, evidence="Theirs.")
    with pytest.raises(Stale):
        causes.edit_cause(world.engineer, first, seen, evidence="Theirs.")
    seen = version(problem)
    cause(world, problem, "Added meanwhile", parent=second)
    with pytest.raises(Stale):
        causes.strike_cause(world.engineer, second, seen, "Not a cause.")


def test_the_tree_is_signed_with_section_c(world):
    both, problem = world.member("both", "engineer", "sma"), world.analyse(world.file())
    assert "causes" not in signed_content(problem, Signing.REVIEW)
    file = attach(world.engineer, problem)
    causes.add_cause(both, problem, text="Burr", state="contributing", files=[file])
    strike_attachment(world.engineer, file, version(problem), "Superseded.")
    world.advance(problem, "review")
    with pytest.raises(Forbidden, match="only as Project engineer"):
        world.sign(problem, both, "sma")
    world.advance(problem, "closed")
    assert findings() == []
    with connection.cursor() as cursor:
        cursor.execute("UPDATE problems_causenode SET state = 'ruled_out'")
    assert "no longer matches the record, in “Causes”" in "\n".join(map(str, findings()))


def test_the_api_builds_a_tree_by_the_fixed_names(world):
    client, url = api(world.engineer), f"/api/v1{world.file().get_absolute_url()}causes/"
    top = client.post(url, {"text": "Seal cut"})
    below = client.post(url, {"text": "Sharp edge", "parent": top.json()["id"]}).json()
    rows = client.get(url).json()["results"]
    assert [(row["text"], row["parent"]) for row in rows] == [
        ("Seal cut", None),
        ("Sharp edge", rows[0]["id"]),
    ]
    loop = client.patch(
        f"{url}{rows[0]['id']}/", {"parent": below["id"]}, HTTP_IF_MATCH=top["ETag"]
    )
    assert loop.status_code == 400 and "loop" in loop.json()["detail"]
    assert client.post(url, {"text": "Lost", "parent": 10**9}).status_code == 400
    client.patch(f"{url}{rows[0]['id']}/", {"state": "ruled_out"}, HTTP_IF_MATCH=top["ETag"])
    shown = client.get(f"{url}{below['id']}/").json()
    assert (shown["number"], shown["state"], shown["shown_state"]) == ("1.1", "open", "ruled_out")
    assert client.get("/api/v1/search/?q=sharp").json()["count"] == 1


def test_the_owner_of_an_open_cause_is_asked_until_it_is_decided(world, told):
    problem, helper = world.file(), world.member("helper", "reporter")
    top = cause(world, problem)
    cause(world, problem, parent=top, owner=helper)
    assert told().kinds == {"helper": "assignment"}
    assert [row.queues for row in inbox_of(helper)] == [["cause"]]
    change(world, top, state="ruled_out")
    assert inbox_of(helper) == []


def test_trends_count_a_report_once_in_each_category_of_its_root_causes(world):
    problem = world.analyse(world.file())
    world.analyse(world.file(), root_cause_category="supplier")
    for category, state in (
        *[("supplier", "root")] * 2,
        ("design", "root"),
        ("procedure", "root"),
        ("software", "contributing"),
    ):
        cause(world, problem, state=state, category=category)
    struck = cause(world, problem, state="root", category="quality")
    causes.strike_cause(world.engineer, struck, version(problem), "Wrong report.")
    wanted = {"supplier": 2, "design": 1, "procedure": 1}
    page = browser(world.viewer)
    for counted in (
        Desk(world).status()["trends"],
        api(world.viewer)
        .get("/api/v1/projects/LV/status/trends/?step=quarter&date_from=2024-01-01")
        .json(),
    ):
        assert {row["group"]: row["count"] for row in counted["pareto"]["cause"]} == wanted
    behind = page.get("/projects/LV/status/trends/reports/?by=cause&group=procedure").text
    assert "LV-0001" in behind and "LV-0002" not in behind


def test_a_tree_moves_with_its_project(world):
    problem = world.analyse(world.file())
    child, parent = causes.add_outline(world.engineer, problem, "Entered first\nEntered second")
    file = attach(world.engineer, problem)
    change(world, child, parent=parent, action=problem.actions.get(), files=[file])
    arrived = move(world).project.problems.get()
    assert outline(arrived) == ["1 Entered second", "1.1 Entered first"]
    node = arrived.causes.get(text="Entered first")
    assert (node.action, node.files) == (arrived.actions.get(), [arrived.attachments.get()])
    assert findings() == []


def test_the_timeline_folds_a_run_of_changes_to_the_tree(world):
    problem = world.file()
    causes.start_fishbone(world.engineer, problem)
    page = browser(world.viewer).get(problem.get_absolute_url())
    assert page.context["timeline"][-1].sentence == "made 6 changes to the cause tree"
    assert "added the cause “Machine”" in page.text


def test_two_people_who_cite_files_at_once_keep_both(world):
    problem = world.file()
    first, second = causes.add_outline(world.engineer, problem, "A\nB")
    mine, theirs, elsewhere = (attach(world.engineer, problem, name=name) for name in "abc")
    typed = {"text": "A", "state": "open", "gate": "or", "version": version(problem)}
    change(world, first, files=[theirs])
    change(world, second, files=[elsewhere])
    url = f"{problem.get_absolute_url()}causes/{first.pk}/"
    answer = browser(world.engineer).post(url, typed | {"files": [mine.pk]})
    assert answer.status_code == 409
    assert set(answer.context["form"].initial["files"]) == {mine, theirs}
