"""How features and observers are joined to the window."""

import pkgutil

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QObject

from beamstudio.gui import features
from beamstudio.gui.app import FEATURES
from beamstudio.gui.features.fault_reports import FaultDialog
from beamstudio.gui.toolkit.observing import observe
from tests.gui.driving import settle, shown


def test_every_feature_is_installed():
    present = {
        module.name for module in pkgutil.iter_modules(features.__path__, f"{features.__name__}.")
    }
    assert present <= {feature.__name__ for feature in FEATURES}


def test_a_deleted_observer_is_no_longer_called(bench):
    owner, calls, signal = QObject(bench), [], bench.document.selection_changed
    others = len(signal)
    observe(owner, signal, lambda: calls.append(bench.document.selection))
    bench.document.select([1])
    owner.deleteLater()
    QCoreApplication.sendPostedEvents(owner, QEvent.Type.DeferredDelete)
    bench.document.select([2])
    assert calls == [(1,)]
    assert len(signal) == others


@pytest.mark.qt_no_exception_capture
def test_a_failing_observer_is_reported_and_the_others_still_run(bench):
    calls = []
    observe(bench, bench.document.selection_changed, lambda: 1 / 0)
    observe(bench, bench.document.selection_changed, lambda: calls.append("later"))
    bench.document.select([1])
    settle(bench)
    assert calls == ["later"]
    assert "ZeroDivisionError" in shown(bench, FaultDialog).report.toPlainText()
