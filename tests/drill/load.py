"""What the people of the drill do. Each notes in the book what the server acknowledged."""

import hashlib
import json
import random
import time

from tests.drill.client import Client, Rejected, Unanswered
from tests.processes.installation import PASSWORD

PEOPLE = ("engineer", "sma", "assurance_manager", "project_manager")
# The load writes to LV. A job that is stopped at a gate holds the lock of one of the others.
PROJECTS = ("LV", "OLD", "QUIET")
DAY = "2024-01-01"
PRIOR, EFFECTIVENESS, SEVERITY, FIX = 0.5, 0.01, 0.02, 0.8
ANALYSIS = {
    "analysis": "The seal was cut.",
    "root_cause": "A sharp edge on the bore.",
    "root_cause_category": "design",
    "effect": "Loss of pressure.",
    "failure_mode": "External leak",
    "severity": SEVERITY,
    "final_code": "881",
    "disposition": "rework",
    "disposition_rationale": "The seal can be replaced.",
    "fix_scope": "local",
    "claimed_effectiveness": FIX,
}
EVENTS = [
    *("report.submitted", "report.state_changed", "campaign.figure_changed"),
    *("status_report.issued", "import.finished"),
]


class Person(Client):
    def __init__(self, drill, name):
        super().__init__(drill, name)
        self.random = random.Random(f"{drill.seed} {name}")

    def set_up(self, campaigns):
        for key in PROJECTS:
            self.post("admin", "projects/", key=key, name=key)
            for name in PEOPLE:
                self.post("admin", f"projects/{key}/members/", user=name, roles=[name])
        inputs = {"goal": 0.9, "effectiveness": EFFECTIVENESS, "default_severity": SEVERITY}
        places = [*(("LV", key, PRIOR) for key in campaigns), ("QUIET", "QUIET", PRIOR)]
        # A range, so that its job samples a band. The nominal figure takes the midpoint.
        for project, key, prior in [*places, ("LV", "SHARED", [PRIOR - 0.1, PRIOR + 0.1])]:
            path = f"projects/{project}/campaigns/"
            self.post("engineer", path, key=key, name=key, prior=prior, **inputs)
        hook = {"name": "Receiver", "url": self.drill.receiver.url, "events": EVENTS}
        self.post("admin", "webhooks/", **hook)

    def work(self):
        """Every kind of work in each round, in a seeded order. What is begun is finished."""
        stories = [self.report, self.report, self.failure, *[self.passing] * 4]
        while True:
            for story in self.random.sample(stories, len(stories)):
                if self.drill.stopping.is_set():
                    return
                story()

    def post(self, *arguments, **body):
        """With a rest as long as the write, or the clients would leave the workers no processor."""
        started = time.monotonic()
        answer = super().post(*arguments, **body)
        if self.drill.threads:
            time.sleep(min(time.monotonic() - started, 1))
        return answer

    def work_hastily(self):
        """Log failures and never retry, so that some writes are left unacknowledged."""
        while not self.drill.stopping.wait(self.random.uniform(0.3, 1)):
            path = f"projects/LV/campaigns/{self.name.upper()}/runs/"
            run = {"date": DAY, "outcome": "fail", "notes": (mark := self.mark())}
            try:
                answer = self.send("engineer", "POST", path, json.dumps(run), retry=False)
            except Unanswered:
                self.book.unanswered.add(mark)
            else:
                self._note_run(self.name.upper(), answer.json, mark)

    def passing(self):
        self._run(self.random.choice(["SHARED", self.name.upper()]), "pass")

    def _run(self, campaign, outcome):
        path, mark = f"projects/LV/campaigns/{campaign}/runs/", self.mark()
        run = self.post("engineer", path, date=DAY, outcome=outcome, notes=mark).json
        self._note_run(campaign, run, mark)
        return run

    def _note_run(self, campaign, run, mark):
        self.book.note("run", mark, campaign, run["number"], run["problem"])
        self.book.events[campaign].append(run["outcome"])
        if run["problem"]:
            self.book.note("report", run["problem"], mark)

    def report(self):
        filing = {"title": "Leak", "description": (mark := self.mark()), "date_identified": DAY}
        answer = self.post("engineer", "projects/LV/problems/", **filing)
        self.book.note("report", number := answer.json["number"], mark)
        path = f"projects/LV/problems/{number}/"
        etag = self._edit(number, answer.headers["ETag"])
        self.post("sma", f"{path}comments/", text=(mark := self.mark()))
        self.book.note("comment", number, mark)
        content = self.random.randbytes(self.random.randrange(10_000, 60_000))
        self.upload(f"{path}attachments/", etag, "trace.bin", content)
        self.book.note("attachment", number, hashlib.sha256(content).hexdigest())

    def _edit(self, number, etag, **values):
        path, mark = f"projects/LV/problems/{number}/", self.mark()
        answer = self.patch("engineer", path, etag, title=mark, **values)
        self.book.note("edit", number, mark)
        return answer.headers["ETag"]

    def failure(self):
        """From a failed run to a verified fix, and half of them on to closure."""
        campaign = self.name.upper()
        number = self._run(campaign, "fail")["problem"]
        path = f"projects/LV/problems/{number}/"
        etag = self._edit(number, self.get(path).headers["ETag"], **ANALYSIS)

        def step(user, route, **body):
            nonlocal etag
            answer = self.post(user, f"{path}{route}/", etag, **body)
            etag = answer.headers["ETag"]
            return answer.json

        def sign(stage, people):
            for user in self.random.sample(people, len(people)):
                step(user, "sign", password=PASSWORD)
                self.book.note("signature", number, stage, user)

        action = step(
            "engineer", "actions", text=(mark := self.mark()), owner="engineer", due_date=DAY
        )
        self.book.note("action", number, mark)
        step("engineer", "send-to-review")
        sign("review", PEOPLE[:2])
        step("engineer", f"actions/{action['id']}/complete", done_date=DAY)
        proof = {"evidence": (mark := self.mark()), "effectiveness": FIX, "password": PASSWORD}
        step("sma", "verify", date=DAY, **proof)
        self.book.note("verification", number, mark)
        self.book.note("signature", number, "verification", "sma")
        self.book.events[campaign].append("fix")
        if self.random.random() < 0.5:
            sign("closure", PEOPLE)

    def import_reports(self, project="LV", name="old.csv", before_commit=lambda: None):
        """Ends once the import has been accepted. Its job is left to the workers."""
        marks = [self.mark() for _ in range(20)]
        rows = "".join(f"Old,{mark},{DAY}\n" for mark in marks)
        content = f"title,description,date_identified\n{rows}".encode()
        path = f"projects/{project}/uploads/"
        path += f"{self.upload(path, None, name, content, kind='problems').json['id']}/"
        while (answer := self.get(path)).json["state"] == "checking":
            time.sleep(0.2)
        assert answer.json["state"] == "ready", answer.json["error"] or answer.json["review"]
        before_commit()
        self.post("engineer", f"{path}commit/", answer.headers["ETag"])
        for mark in marks:
            self.book.note("imported", project, mark)

    def issue_status(self):
        body = {"remarks": (mark := self.mark()), "password": PASSWORD}
        while True:
            body["fingerprint"] = self.get("projects/QUIET/status/").json["fingerprint"]
            try:
                issued = self.post("sma", "projects/QUIET/status/reports/", **body).json
            except Rejected as rejected:
                if rejected.status != 409:  # The status moved, or its figures are not current yet.
                    raise
                time.sleep(0.2)
            else:
                return self.book.note("status report", issued["number"], mark)
