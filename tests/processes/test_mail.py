"""Mail from `praca serve` and its embedded worker, through a real SMTP server."""

import pytest

from tests.processes.expected import after_passes
from tests.processes.installation import PASSWORD
from tests.processes.process import PATIENCE, eventually


@pytest.mark.one_database
def test_mail_outlasts_an_outage_and_a_hanging_server_holds_up_no_figure(site, smtp):
    site.environment |= {
        **smtp.settings,
        # Longer than this test would wait for a figure that was stuck behind a mail.
        "PRACA_MAIL_TIMEOUT": "300",
        "PRACA_SWEEP_SECONDS": "0.1",
    }
    server, api = site.serve_with_admin()
    campaign = api.new_campaign("LV", "operator")
    api.post("users/", username="sma", password=PASSWORD, email="sma@example.org")
    api.post("projects/LV/members/", user="sma", roles=["sma"])
    api.post(
        "projects/LV/problems/", title="Leak", description="Wet.", date_identified="2024-01-01"
    )
    comments = "projects/LV/problems/LV-0001/comments/"

    api.post(comments, text="During the outage, @sma.")
    failure = eventually(lambda: api.get("mail/")["server_failure"], "the failure to show")
    assert "refused" in failure["error"]

    smtp.answering.clear()
    smtp.start()
    assert smtp.hanging.wait(PATIENCE)
    api.post(comments, text="During the hang, @sma.")
    api.log_run(campaign)
    assert api.current_figure(campaign)["reliability"] == pytest.approx(after_passes(1, 0.5, 0.5))

    smtp.answering.set()
    eventually(lambda: api.get("mail/")["waiting"] == 0, "the mail to go")
    assert smtp.attempts == smtp.recipients == ["sma@example.org"] * 2
    first, second = (mail.get_content() for mail in smtp.mails)
    assert "During the outage" in first and "During the hang" in second
    assert api.get("mail/")["server_failure"] is None
    assert server.stop() == 0
    assert "Traceback" not in server.output
