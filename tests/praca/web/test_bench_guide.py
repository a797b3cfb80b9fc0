"""The script in docs/guide/bench.md, as printed, against a live server."""

import re
import subprocess
import sys
from pathlib import Path

from growth import selectors, tasks
from growth.api.routes import RunViewSet
from praca.accounts.services import issue_token
from praca.common import jobs

GUIDE = Path(__file__).parents[3] / "docs/guide/bench.md"


def test_the_script_logs_one_run_through_a_lost_answer_and_waits_for_the_figure(
    live_server, world, monkeypatch, tmp_path
):
    campaign, script = world.campaign(), tmp_path / "log_run.py"
    script.write_text(re.findall(r"```python\n(.*?)```", GUIDE.read_text("utf-8"), re.S)[0])
    environment = {"PRACA_URL": live_server.url, "PRACA_TOKEN": issue_token(world.engineer)}
    finalize, figures, lost = RunViewSet.finalize_response, selectors.figures, []

    def lose_the_first_answer(*arguments, **options):
        response = finalize(*arguments, **options)
        if not lost:
            lost.append(response.status_code)
            response.status_code = 502
        return response

    def compute_only_once_asked(found):
        shown = figures(found)
        tasks.refresh(found.pk)
        return shown

    def bench(*arguments):
        command = [sys.executable, "-S", script, "LV", "QUAL", *arguments]  # -S: no packages.
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)

    monkeypatch.setattr(RunViewSet, "finalize_response", lose_the_first_answer)
    monkeypatch.setattr(jobs, "_enqueue", lambda *_: None)
    monkeypatch.setattr(selectors, "figures", compute_only_once_asked)
    first, again = (bench("b-1", "2024-01-01", "pass") for _ in range(2))
    assert (first.returncode, lost, "502" in first.stderr) == (0, [201], True)
    assert first.stdout.startswith("Logged run 1.\nReliability: 0.666")
    assert again.stdout == first.stdout
    refused = bench("b-1", "2024-01-01", "fail")
    assert (refused.returncode, "different request" in refused.stderr) == (1, True)
    assert campaign.runs.count() == 1
    assert "under report LV-0001" in bench("b-2", "2024-01-02", "fail", "Leak").stdout
