from contextlib import closing

from praca.accounts import services as accounts
from praca.attachments.incoming import Incoming
from praca.guests import comments, services
from praca.projects import services as projects
from tests.praca.attachments.files import attach
from tests.world import PASSWORD


def guest(world, name="supplier", until=None, **account):
    user = accounts.create_user(None, name, PASSWORD, **account)
    projects.set_roles(world.root, world.project, user, ["guest"], guest_until=until)
    return user


def share(world, problem, user, sections="AB", files=()):
    return services.share_report(world.sma, problem, user, sections, files)


def send_file(user, problem, text, name="certificate.txt", content=b"In tolerance."):
    with closing(Incoming(name)) as file:
        file.write(content)
        file.finish()
        return comments.comment_as_guest(user, problem, text, [file])


def add(world, text):
    problem, visitor = world.project.problems.get(number="LV-0001"), guest(world, "visitor")
    files = problem.rows("attachments")
    if not files and problem.state == "analysis":
        files = [attach(world.engineer, problem, text.encode(), f"{text}.txt", text)]
    shared = share(world, problem, visitor, "ABCDEFG", files)
    comments.write_to_guests(world.sma, problem, text, [visitor])
    answer = send_file(visitor, problem, text, f"{text}.txt", text.encode())
    return {"shares": shared, "shared-comments": answer, "comment-files": answer.files.get()}
