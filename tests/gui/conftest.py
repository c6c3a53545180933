import pytest
from PySide6.QtCore import QSettings


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path_factory):
    qapp.setOrganizationName("Relidraw tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    for scope in (QSettings.Scope.UserScope, QSettings.Scope.SystemScope):
        QSettings.setPath(QSettings.Format.IniFormat, scope, str(tmp_path_factory.mktemp("settings")))
