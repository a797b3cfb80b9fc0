"""Try an installed copy as a new user would.

python -m tests.processes.check_install VENV/bin FOLDER [CLONE]
A second run in the same folder finds the demo loaded. With CLONE, the command is its manage.py.
"""

import html
import re
import sys
from pathlib import Path

from tests.processes.client import Api, Browser
from tests.processes.installation import Server, Site


def check_pages(site: Site, server: Server) -> None:
    browser = Browser(server.port)
    _, page = browser.sign_in_page()
    files = browser.static_files(page)
    assert {path.rpartition(".")[2] for path in files} >= {"css", "js"}, page.text
    for path, file in files.items():
        assert file.status == 200 and file.text, path

    (name,) = re.findall(r"Sign in as any of these:\s+(\S+)", server.output)
    (password,) = re.findall(r"Password for all of them: (\S+)", server.output)
    assert browser.sign_in(name, password).status == 302

    site.environment["PRACA_HOME"] = str(site.home / "demo")
    api = Api(server.port, site.praca("token", name).strip())
    campaigns = [
        f"projects/{project['key']}/campaigns/{campaign['key']}/"
        for project in api.every("projects/")
        for campaign in api.every(f"projects/{project['key']}/campaigns/")
    ]
    assert campaigns
    for campaign in campaigns:
        assert api.current_figure(campaign)["points"], campaign
        page = browser.open(f"/{campaign}")
        assert page.status == 200, campaign
        (source,) = set(re.findall(r'src="([^"]*track\.svg[^"]*)"', page.text))
        chart = browser.open(html.unescape(source))
        assert chart.status == 200 and "<svg" in chart.text, source
    check_printing(browser)
    check_version_is_known(site, browser)
    print(f"Served {len(files)} static files, and {len(campaigns)} campaigns with their charts.")


def check_printing(browser: Browser) -> None:
    """It needs templates and fonts that no page does."""
    assert browser.open("/projects/LARK/problems/LARK-0048/pdf/").status == 200


def check_version_is_known(site: Site, browser: Browser) -> None:
    """Each of these notes the release."""
    assert re.fullmatch(r"\d+\.\d+\S*\n", site.praca("--version"))
    assert browser.open("/projects/LARK/status/").status == 200
    site.praca("backup", "demo.zip", "--overwrite")
    (site.folder / "project.zip").unlink(missing_ok=True)
    site.praca("export", "project.zip", "--project", "LARK", "--user", "sma")


def manage_py_as_command(scripts: Path, folder: Path, clone: Path) -> Path:
    """Gives a folder whose `praca` runs `python manage.py`."""
    assert not (scripts / "praca").exists(), "The package must not be installed."
    command = folder / "uninstalled" / "praca"
    command.parent.mkdir(exist_ok=True)
    command.write_text(f'#!/bin/sh\nexec "{scripts}/python" "{clone}/manage.py" "$@"\n')
    command.chmod(0o700)
    return command.parent


def main(scripts: Path, folder: Path, clone: Path | None = None) -> None:
    if clone:
        scripts = manage_py_as_command(scripts, folder, clone)
    with Site(folder, scripts) as site:
        server = site.serve("--demo")
        try:
            check_pages(site, server)
            assert server.stop() == 0
            assert not re.search("WARNING|ERROR|Warning|Traceback", server.output)
        except BaseException:
            print(server.output)
            raise


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
