import threading

import pytest

from gamut_plugin.runtime.background import meanwhile
from gamut_plugin.runtime.progress import report, reporting_to


def test_its_progress_reaches_the_caller_on_the_callers_thread():
    heard, was_heard = [], threading.Event()

    def work():
        report("Searching", 0.5)
        return was_heard.wait(30)

    def listen(*stage):
        heard.append((*stage, threading.get_ident()))
        was_heard.set()

    with reporting_to(listen), meanwhile(work) as result:
        assert result()
    assert set(heard) == {("Searching", 0.5, threading.get_ident())}


def test_endless_work_is_abandoned_when_the_caller_fails():
    def work():
        while True:
            report("Searching", 0.5)

    with pytest.raises(KeyError), meanwhile(work):
        raise KeyError


def test_its_error_is_raised_for_the_caller():
    with meanwhile(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()
