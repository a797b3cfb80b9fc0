import pytest


@pytest.fixture(autouse=True)
def own_files(settings, tmp_path):
    settings.ATTACHMENTS = tmp_path / "attachments"
