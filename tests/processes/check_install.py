"""Try an installed copy as a new user would: python -m tests.processes.check_install VENV/bin"""

import html
import re
import sys
import tempfile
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
    print(f"Served {len(files)} static files, and {len(campaigns)} campaigns with their charts.")


def main(scripts: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), scripts) as site:
        server = site.serve("--demo")
        try:
            check_pages(site, server)
            assert server.stop() == 0
            assert not re.search("WARNING|ERROR|Warning|Traceback", server.output)
        except BaseException:
            print(server.output)
            raise


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
