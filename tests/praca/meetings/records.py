from contextlib import closing

from praca.attachments.incoming import Incoming
from praca.journal import services as journal
from praca.meetings.services import attach_to_meeting
from praca.problems import services as problems
from praca.problems.models import CrossProjectLink
from praca.problems.services.actions import raise_action
from praca.projects.access import writing
from tests.world import day, fresh, proof, version


def review(world, *agenda, date=day(2)):  # noqa: B008
    members = [world.engineer, world.sma]
    kind = "failure_review"
    return problems.convene(world.sma, world.project, members, agenda, kind=kind, date=date)


def find(world, meeting, finding="Section the bearing."):
    row = fresh(meeting).reviewed[0]
    return problems.record_finding(world.sma, row, version(meeting), finding)


def paper(user, meeting, name="slides.txt", content=b"abc", caption=""):
    with closing(Incoming(name)) as file:
        file.write(content)
        file.finish()
        return attach_to_meeting(user, meeting, [file], caption)[0]


def raised(world, meeting, problem=None, **values):
    usual = {"text": "Book the test stand.", "owner": world.engineer, "due_date": day(10)}
    return raise_action(world.sma, meeting, problem, **usual | values)


def close(world, meeting, minutes="The board met."):
    problems.edit_meeting(world.sma, meeting, version(meeting), minutes=minutes)
    return problems.sign_minutes(world.sma, meeting, version(meeting), proof(world.sma))


def add(world, text):
    problem = world.project.problems.filter(state="analysis").earliest("sequence")
    meeting = review(world, problem)
    find(world, meeting, text)
    raised(world, meeting, text=text)
    # As if to a report of another project, which the walks must not have.
    with writing(world.sma, world.project):
        link = CrossProjectLink(problem=fresh(problem), kind="related", target_id=10**9)
        journal.create(world.sma, "link.added", link, subject=link.problem)
    return {"reviews": meeting.reviewed[0], "papers": paper(world.sma, meeting, text, caption=text)}
