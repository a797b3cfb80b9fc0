import pytest


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"
    return settings.ATTACHMENTS


@pytest.fixture
def archive(tmp_path):
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "site.zip"
