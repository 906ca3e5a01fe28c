"""Forking while other threads import."""

import sys
import threading
from importlib import import_module

import pytest

from gmaxsat.core.runtime import imports
from gmaxsat.core.runtime.children import CAN_FORK, Child, with_news
from tests import cold_threads

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="needs fork")
SLOW = "import sys\nsys.has_started.set()\nsys.may_end.wait(60)\nis_whole = True"


@pytest.mark.parametrize("is_needed", [True, False])
def test_a_worker_waits_only_for_the_modules_that_it_may_need(is_needed, folder, monkeypatch):
    name = folder(f"slow_{is_needed}.py", SLOW).removesuffix(".py")
    monkeypatch.syspath_prepend(".")
    for event in ("has_started", "may_end"):
        monkeypatch.setattr(sys, event, threading.Event(), raising=False)
    monkeypatch.setattr(imports, "_PACKAGES", {name} if is_needed else set())
    monkeypatch.setattr(imports, "sleep", lambda seconds: sys.may_end.set())
    (host := threading.Thread(target=import_module, args=[name])).start()
    sys.has_started.wait(60)
    worker = Child(lambda channel: channel.send(hasattr(sys.modules[name], "is_whole")))
    try:
        assert with_news([worker], 60) and worker.receive() == is_needed == sys.may_end.is_set()
    finally:
        worker.stop()
        sys.may_end.set()
        host.join()


def test_fresh_processes_that_solve_from_several_threads(seeds):
    assert not any(map(cold_threads.fault, seeds(3)))
