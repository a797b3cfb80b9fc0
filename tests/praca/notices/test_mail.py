"""Mail, through a real SMTP server."""

import datetime
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import CommandError, call_command
from django.db import connections
from django.utils import timezone

from praca.accounts.models import User
from praca.notices import services
from praca.notices.mail import outbox
from praca.notices.models import Mailbox, MailServer, Notice
from praca.notices.tasks import send_mail
from praca.problems import services as problems
from praca.projects import services as projects
from tests.certificates import server_context
from tests.praca.notices.mailserver import Smtp
from tests.processes.process import PATIENCE
from tests.world import api, browser

SMA, VIEWER = "sma@example.org", "viewer@example.org"


@pytest.fixture
def smtp(settings, world):
    server = Smtp()
    settings.MAIL_ON = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    settings.EMAIL_USE_TLS, settings.EMAIL_TIMEOUT, settings.SWEEP_SECONDS = False, PATIENCE, 5
    settings.DEFAULT_FROM_EMAIL = "PRACA <praca@example.org>"
    settings.SITE_URL = "https://praca.example.org"
    for name in ("sma", "viewer"):
        User.objects.filter(username=name).update(email=f"{name}@example.org")
    server.start()
    yield server
    server.stop()


@pytest.fixture
def say(world):
    problem = world.file()
    return lambda text: problems.add_comment(world.engineer, problem, text)


class Clock:
    def __init__(self):
        self.now = timezone.now()

    def advance(self, **span):
        self.now += datetime.timedelta(**span)


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(timezone, "now", lambda: clock.now)
    return clock


def status(world):
    return api(world.root).get("/api/v1/mail/").json()


def test_a_notice_is_mailed_once_after_its_commit(smtp, say, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        say("Please look, @sma.\n.\nToday.")
        assert smtp.mails == []
    (mail,) = smtp.mails
    send_mail()
    assert smtp.recipients == [SMA]
    assert mail["From"] == "PRACA <praca@example.org>"
    assert mail["Subject"] == "[PRACA] You were mentioned in a comment on LV-0001 (Valve leaks)"
    notice, lines = Notice.objects.get(), mail.get_content().splitlines()
    link = f"https://praca.example.org/notices/{notice.pk}/"
    assert lines[3:7] == ["> Please look, @sma.", "> .", "> Today.", link]
    assert notice.mailed_at and not notice.read_at


@pytest.mark.parametrize(
    ("title", "shown"),
    [
        ("Leak\r\nBcc: x@example.org\n\nBody", "Leak Bcc: x@example.org Body"),
        ("Fuite à 5 µm\u2028漏れ\x0b\x85\x1b" + "é" * 150, "Fuite à 5 µm 漏れ " + "é" * 150),
        ("=?utf-8?q?Other=0Awords?= " + "x" * 150, "=?utf-8?q?Other=0Awords?= " + "x" * 150),
    ],
    ids=["newlines", "non-ascii", "encoded word"],
)
def test_a_title_stays_text_in_the_subject(world, smtp, title, shown):
    problems.add_comment(world.engineer, world.file(title=title), "@sma " + "ü" * 900)
    send_mail()
    (mail,) = smtp.mails
    assert mail["Subject"] == f"[PRACA] You were mentioned in a comment on LV-0001 ({shown})"
    assert (smtp.recipients, mail["Bcc"], mail.defects) == ([SMA], None, [])
    assert "ü" * 900 in mail.get_content()


def test_an_outage_is_shown_is_retried_ever_less_often_and_loses_nothing(world, smtp, say, clock):
    smtp.stop()
    say("One, @sma.")
    say("Two, @sma @viewer.")
    waits = []
    for _ in range(8):
        send_mail()
        send_mail()
        waits.append((MailServer.objects.get().retry_at - clock.now).total_seconds())
        clock.advance(seconds=waits[-1])
    assert waits == [10, 20, 40, 80, 160, 320, 600, 600]
    assert status(world)["waiting"] == 3
    assert "refused" in status(world)["server_failure"]["error"]
    page = browser(world.root).get("/mail/").text
    assert "Mail is failing" in page and "Connection refused" in page
    assert "Mail is failing" not in browser(world.admin).get("/").text

    smtp.start()
    send_mail()
    assert sorted(smtp.recipients) == [SMA, SMA, VIEWER]
    assert (status(world)["waiting"], status(world)["server_failure"]) == (0, None)
    assert "Mail is failing" not in browser(world.root).get("/mail/").text


@pytest.mark.parametrize(("fault", "why"), [("refused", "550 No such"), ("dropped", "closed")])
def test_one_bad_address_holds_up_nobody_else(world, smtp, say, fault, why):
    bad, good = sorted([world.sma, world.viewer], key=lambda user: user.pk)
    getattr(smtp, fault).add(f"{bad}@example.org")
    say("@sma @viewer")
    say("@sma @viewer")
    send_mail()
    send_mail()
    assert smtp.recipients == [f"{good}@example.org"] * 2
    assert smtp.attempts.count(f"{bad}@example.org") == 1
    (failing,) = status(world)["failing_recipients"]
    assert failing["user"] == bad.username and why in failing["error"]
    for user, url in ((world.root, "/mail/"), (bad, "/notices/preferences/")):
        page = browser(user).get(url).text
        assert why in page and "<b>mailbox" not in page

    User.objects.filter(pk=bad.pk).update(email="mended@example.org")
    assert browser(world.root).post("/mail/").status_code == 302
    send_mail()
    assert smtp.recipients[2:] == ["mended@example.org"] * 2
    assert status(world)["failing_recipients"] == []


def test_a_refused_sender_is_the_fault_of_the_server(world, smtp, say):
    smtp.refuses_sender = True
    say("@sma @viewer")
    send_mail()
    assert (
        status(world)["server_failure"]["error"] == "The sender was refused: 553 Not your address"
    )
    assert status(world)["failing_recipients"] == []
    smtp.refuses_sender = False
    assert api(world.root).post("/api/v1/mail/retry/").status_code == 200
    send_mail()
    assert sorted(smtp.recipients) == [SMA, VIEWER]


def test_a_server_that_hangs_is_given_up_on(world, smtp, say, settings):
    settings.EMAIL_TIMEOUT = 0.2
    smtp.answering.clear()
    say("@sma")
    send_mail()
    assert "timed out" in str(status(world))
    assert Notice.objects.get().mail_pending


def test_only_a_site_administrator_sees_or_retries_mail(world):
    assert "Mail is off" in browser(world.root).get("/mail/").text
    assert api(world.root).post("/api/v1/mail/retry/").status_code == 409
    page, client = browser(world.admin), api(world.admin)
    answers = [page.get("/mail/"), page.post("/mail/")]
    answers += [client.get("/api/v1/mail/"), client.post("/api/v1/mail/retry/")]
    assert {answer.status_code for answer in answers} == {403}


def test_a_digest_comes_once_a_day_at_the_local_hour(world, smtp, say, clock, settings):
    settings.TIME_ZONE, settings.DIGEST_HOUR = "Asia/Tokyo", 7
    # 07:00 in Tokyo is 22:00 UTC.
    clock.now = datetime.datetime(2025, 3, 1, 12, tzinfo=datetime.UTC)
    services.choose_delivery(world.sma, "digest")
    sent_at = []
    for hour in range(36):
        if hour in (0, 1, 11):
            say(f"At hour {hour}, @sma.")
        before = len(smtp.envelopes)
        send_mail()
        sent_at += [hour] * (len(smtp.envelopes) - before)
        clock.advance(hours=1)
    assert sent_at == [10, 34]
    first, second = smtp.mails
    assert first["Subject"] == "[PRACA] Daily digest: 2 notices"
    assert "hour 0," in first.get_content() and "hour 1," in first.get_content()
    assert second["Subject"] == "[PRACA] Daily digest: 1 notice"


def test_a_long_backlog_comes_as_one_mail(smtp, say):
    for number in range(11):
        say(f"Number {number}, @sma.")
    send_mail()
    (mail,) = smtp.mails
    assert mail["Subject"] == "[PRACA] 11 notices"
    assert all(f"Number {number}," in mail.get_content() for number in range(11))


def test_nothing_old_is_sent_when_mail_an_address_or_a_choice_is_turned_on(
    world, smtp, say, settings
):
    settings.MAIL_ON = False
    say("@viewer")
    settings.MAIL_ON = True
    services.choose_delivery(world.sma, "none")
    say("@sma @admin")
    send_mail()
    services.choose_delivery(world.sma, "each")
    User.objects.filter(username="admin").update(email="admin@example.org")
    send_mail()
    assert (smtp.attempts, Notice.objects.count()) == ([], 3)


@pytest.mark.parametrize("change", ["left", "deactivated", "read"])
def test_whether_to_mail_is_decided_again_at_the_time(world, smtp, say, change):
    say("@sma @viewer")
    if change == "left":
        projects.set_roles(world.root, world.project, world.sma, [])
    elif change == "read":
        services.mark_all_read(world.sma)
    else:
        User.objects.filter(username="sma").update(is_active=False)
    send_mail()
    assert smtp.attempts == [VIEWER]


def test_mail_held_by_a_worker_that_died_goes_when_the_hold_runs_out(world, smtp, say, clock):
    say("@sma")
    assert outbox.hold(world.sma.pk)
    assert outbox.hold(world.sma.pk) is None
    send_mail()
    assert smtp.recipients == []
    clock.now = Mailbox.objects.get().held_until
    send_mail()
    assert smtp.recipients == [SMA]


@pytest.mark.django_db(transaction=True)
def test_while_one_worker_talks_smtp_work_goes_on_and_no_other_repeats_it(
    world, smtp, say, settings
):
    def work():
        try:
            send_mail()
        finally:
            connections.close_all()

    def pending(*texts):
        settings.MAIL_ON = False
        for text in texts:
            say(text)
        Notice.objects.filter(mailed_at=None).update(mail_pending=True)
        settings.MAIL_ON = True

    pending("First, @sma.")
    smtp.answering.clear()
    with ThreadPoolExecutor(4) as workers:
        first = workers.submit(work)
        try:
            assert smtp.hanging.wait(PATIENCE)
            say("Second, @sma.")
            services.choose_delivery(world.sma, "each")
            assert smtp.attempts == [SMA] and not first.done()
        finally:
            smtp.answering.set()
        first.result()
        assert smtp.recipients == [SMA, SMA]
        pending(*["@sma @viewer"] * 4)
        for racer in [workers.submit(work) for _ in range(4)]:
            racer.result()
    assert sorted(smtp.recipients) == [SMA] * 6 + [VIEWER] * 4
    assert len({mail["Message-ID"] for mail in smtp.mails}) == 10


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_the_test_mail_checks_certificate_and_password(
    smtp, settings, tmp_path, monkeypatch, security
):
    context, certificate = server_context(tmp_path)
    smtp.stop()
    smtp.start(
        **{"ssl_context" if security == "tls" else "tls_context": context},
        auth_require_tls=security == "starttls",
        authenticator=lambda *a: AuthResult(success=a[-1].password == b"right", handled=False),
    )
    settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = security == "starttls", security == "tls"
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "praca", "wrong"
    with pytest.raises(CommandError, match="certificate verify failed"):
        call_command("sendtestemail", SMA)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with pytest.raises(CommandError, match="user name or password was refused: 535"):
        call_command("sendtestemail", SMA)
    settings.EMAIL_HOST_PASSWORD = "right"
    call_command("sendtestemail", SMA, stdout=io.StringIO())
    assert smtp.recipients == [SMA]


def test_the_test_mail_says_when_mail_is_off_or_the_address_is_bad(smtp, settings):
    with pytest.raises(CommandError, match="not an e-mail address"):
        call_command("sendtestemail", "sma")
    settings.MAIL_ON = False
    with pytest.raises(CommandError, match="Set PRACA_MAIL_HOST"):
        call_command("sendtestemail", SMA)
