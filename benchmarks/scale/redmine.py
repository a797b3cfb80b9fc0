"""Debian's Redmine under Puma, holding the same reports. It must run as root or www-data."""

import os
import re
import subprocess
from pathlib import Path

import psycopg

from tests.processes.client import Browser
from tests.processes.installation import PASSWORD
from tests.processes.process import Process, free_port

ROOT = Path("/usr/share/redmine")
KEY = "a" * 40

_RACK = f"""
require "{ROOT}/config/environment"
Rails.logger.level = :warn
run Rails.application
"""
_SET_UP = f"""
Redmine::DefaultData::Loader.load("en")
Setting.rest_api_enabled = "1"
project = Project.create!(name: "Launcher", identifier: "lv", is_public: false)
(0...50).each do |n|
  user = User.new(firstname: "Engineer", lastname: n.to_s, mail: "engineer#{{n}}@example.org")
  user.login, user.password = "engineer#{{n}}", "{PASSWORD}"
  user.save!
  Member.create!(project: project, user: user, roles: [Role.find_by!(name: "Developer")])
end
Token.create!(user: User.find_by!(login: "engineer0"), action: "api").update_column(:value, "{KEY}")
"""
_REPORTS = """
    SELECT p.sequence, title, concat_ws(E'\\n\\n', description, identifier, analysis, root_cause,
        failure_mode, (SELECT string_agg(text, ' ') FROM problems_correctiveaction
        WHERE problem_id = p.id)),
        array_position(ARRAY['analysis', 'review', 'action', 'approval', 'closed', 'void'],
        state::text), i.name, a.username, b.username, date_identified, closed_on
    FROM problems_problem p JOIN projects_item i ON i.id = item_id
    JOIN accounts_user a ON a.id = initiator_id LEFT JOIN accounts_user b ON b.id = assignee_id
"""
_HISTORY = """
    SELECT p.sequence, e.at, coalesce(c.text, ''), e.action
    FROM journal_entry e JOIN problems_problem p ON p.id = subject_id
    LEFT JOIN problems_comment c ON row_type = 'problems.comment' AND c.id = row_id
    WHERE subject_type = 'problems.problem' AND e.action <> 'report.submitted' ORDER BY e.id
"""
_FILL = """
    INSERT INTO issue_categories (project_id, name) SELECT DISTINCT 1, item FROM reports;
    INSERT INTO issues (id, root_id, lft, rgt, project_id, tracker_id, priority_id, subject,
        description, status_id, category_id, author_id, assigned_to_id, start_date, created_on,
        updated_on, closed_on)
    SELECT r.id, r.id, 1, 2, 1, 1, 2, title, body, state, c.id,
        coalesce(a.id, (SELECT id FROM users WHERE login = 'engineer1')), b.id, found, found,
        found, closed
    FROM reports r JOIN issue_categories c ON c.name = item
    LEFT JOIN users a ON a.login = author LEFT JOIN users b ON b.login = assignee ORDER BY r.id;
    INSERT INTO journals (journalized_type, journalized_id, user_id, created_on, notes)
    SELECT 'Issue', id, (SELECT id FROM users WHERE login = 'engineer1'), at, notes FROM history;
    INSERT INTO journal_details (journal_id, property, prop_key, old_value, value)
    SELECT id, 'attr', 'status_id', '1', '2' FROM journals WHERE notes = '';
"""


class Redmine:
    def __init__(self, folder: Path, database_url: str) -> None:
        self.folder, self.database_url, self.port = folder, database_url, free_port()
        self.environment = os.environ | {"RAILS_ENV": "production", "DATABASE_URL": database_url}

    def load(self, praca_url: str) -> None:
        """An issue for each report, and a change of it for each later journal entry."""
        self._run("bin/rake", "db:migrate")
        self._run("bin/rails", "runner", _SET_UP)
        with psycopg.connect(praca_url) as source, psycopg.connect(self.database_url) as target:
            target.execute(
                "CREATE TEMP TABLE reports (id int, title text, body text, state int, item text,"
                " author text, assignee text, found date, closed date);"
                "CREATE TEMP TABLE history (id int, at timestamptz, notes text, action text)"
            )
            for table, query in (("reports", _REPORTS), ("history", _HISTORY)):
                with (
                    source.cursor().copy(f"COPY ({query}) TO STDOUT") as rows,
                    target.cursor().copy(f"COPY {table} FROM STDIN") as into,
                ):
                    for data in rows:
                        into.write(data)
            target.execute(_FILL)
        with psycopg.connect(self.database_url, autocommit=True) as target:
            target.execute("VACUUM ANALYZE")

    def _run(self, *command: str) -> None:
        subprocess.run(
            ["ruby", *command],
            cwd=ROOT,
            env=self.environment | {"SCHEMA": str(self.folder / "schema.rb")},
            stdout=subprocess.DEVNULL,
            check=True,
        )

    def serve(self) -> Process:
        rack = self.folder / "config.ru"
        rack.write_text(_RACK)
        command = ["puma", "--threads", "8:8", "--bind", f"tcp://127.0.0.1:{self.port}", str(rack)]
        server = Process(command, self.environment, self.folder / "redmine.log")
        server.wait_for("Use Ctrl-C")
        return server

    def signed_in(self, name: str) -> Browser:
        browser = Browser(self.port)
        token = re.findall(r'name="authenticity_token" value="(.+?)"', browser.open("/login").text)
        form = {"authenticity_token": token[0], "username": name, "password": PASSWORD}
        if browser.open("/login", form).status != 302:
            raise RuntimeError(f"Redmine did not let {name} in.")
        return browser

    def user_id(self, name: str) -> int:
        with psycopg.connect(self.database_url) as database:
            ((found,),) = database.execute("SELECT id FROM users WHERE login = %s", [name])
        return int(found)
