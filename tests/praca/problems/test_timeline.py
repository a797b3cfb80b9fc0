import re

from praca.problems import services
from praca.problems.timeline import timeline
from tests.world import browser, day, fresh, version


def test_comments_signatures_and_changes_are_one_story(world):
    problem = world.file()
    world.edit(problem, title="Valve sticks", measured="7 N")
    services.assign(world.sma, problem, version(problem), assignee=world.engineer, due_date=day(9))
    services.add_comment(world.sma, problem, "Keep the seal.")
    world.advance(problem, "review")
    world.sign(problem, world.engineer)
    world.reject(problem)
    told = [f"{event.who} {event.sentence}" for event in timeline(fresh(problem))]
    assert told[:4] == [
        "engineer filed this report",
        "engineer changed “Title” and “Measured”",
        f"sma assigned it to engineer and made it due on {day(9)}",
        "sma commented",
    ]
    assert told[-4:-2] == [
        "engineer sent it to review",
        "engineer signed: Review, as Project engineer",
    ]
    assert "sma rejected it, back to analysis" in told[-2:]


def test_a_new_report_has_no_empty_section_and_takes_a_comment_once(world):
    client, address = browser(world.engineer), world.file().get_absolute_url()
    page = client.get(address).text
    assert re.findall(r'class="letter">(.)<', page) == ["B", "A"]
    menu = page[page.index('id="add"') : page.index('id="more"')]
    for offer in ("Attach files", "Edit analysis", "Add an action", "Record a dissent"):
        assert offer in menu
    typed = {"text": "Twice?", "key_of_form": re.search(r'"key_of_form" value="(.+?)"', page)[1]}
    for _ in range(2):
        client.post(f"{address}comment/", typed)
    assert client.get(address).text.count("Twice?") == 1
    assert "Add the comment" not in browser(world.viewer).get(address).text
