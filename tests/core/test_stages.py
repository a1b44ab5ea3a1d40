"""The stage driver, on an engine whose stages only note that they ran."""

import time

import numpy as np
import pytest
from cases import TRAPS, problem

from networkx_terminal_backup._core import AlgorithmError, Answer, Control
from networkx_terminal_backup._core.base.control import OutOfTime, Unprovable
from networkx_terminal_backup._core.base.work import OutOfWork
from networkx_terminal_backup._core.bounds.incumbent import Incumbent
from networkx_terminal_backup._core.stages import Engine, Method, Stage

ALL = ["start", "round", "improve", "tidy", "finish"]


class Scripted(Engine):
    """Each keyword names a stage, and is an exception to raise or a function of the engine."""

    default_parameters = None

    def __init__(self, **script):
        super().__init__(Control())
        prepared = problem(TRAPS[0][0])._prepared
        self.best = Incumbent(prepared.scale, prepared.own_network(), None)
        self.script = script
        self.ran = []

    def _play(self, name):
        self.ran.append(name)
        action = self.script.get(name, lambda _: None)
        if isinstance(action, BaseException):
            raise action
        action(self)

    def _start(self):
        self._play("start")

    def _stages(self):
        methods = Method.ROUNDED, Method.IMPROVED, Method.IMPROVED, Method.EXACT
        return [
            Stage(name, method, lambda name=name: self._play(name), name == "tidy")
            for name, method in zip(ALL[1:], methods, strict=True)
        ]

    def _checked_answer(self, lower_bound, optimal):
        return Answer(self.best.copies, lower_bound, optimal, None)

    def warnings(self):
        return [answer.warning for answer in (self.rounded(), self.improved(), self.exact())]


def test_each_stage_runs_once_and_only_when_its_method_is_asked_for():
    engine = Scripted()
    for method, count in (engine.rounded, 2), (engine.improved, 4), (engine.exact, 5):
        method()
        method()
        assert engine.ran == ALL[:count]


def test_a_closed_gap_skips_all_but_the_stages_that_run_anyway():
    engine = Scripted(start=lambda engine: engine.best.prove(np.inf, None))
    assert engine.warnings() == [None] * 3
    assert engine.ran == ["start", "tidy"]


@pytest.mark.parametrize("stage", ALL)
def test_no_stage_follows_a_deadline(stage):
    engine = Scripted(**{stage: OutOfTime()})
    assert engine.warnings() == [None] * 3
    assert engine.ran[-1] == stage


def test_no_stage_follows_a_deadline_that_a_stage_has_caught():
    engine = Scripted(round=lambda engine: setattr(engine.control, "deadline", 0.0))
    assert engine.warnings() == [None] * 3
    assert engine.ran == ALL[:2]


def test_no_stage_follows_an_interrupt():
    engine = Scripted(round=KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        engine.exact()
    assert not engine.exact().optimal
    assert engine.ran == ALL[:2]


@pytest.mark.parametrize("stage", ALL)
def test_a_spent_budget_ends_one_stage_only(stage):
    engine = Scripted(**{stage: OutOfWork()})
    assert "more digits" in engine.exact().warning
    assert engine.ran == ALL


@pytest.mark.parametrize(("failure", "silent"), [(AlgorithmError, 0), (Unprovable, 2)])
def test_a_failure_warns_every_method_and_a_limit_only_the_exact_one(failure, silent):
    engine = Scripted(round=failure("Cause."))
    warning = "The network is not proven optimal. Cause."
    assert engine.warnings() == [None] * silent + [warning] * (3 - silent)
    assert engine.ran == ALL[:2]


def test_a_failure_of_the_first_stage_is_an_error():
    with pytest.raises(AlgorithmError):
        Scripted(start=AlgorithmError()).rounded()


@pytest.mark.parametrize(("preparing", "deadline"), [(0.25, 100), (3, 95)])
def test_time_is_kept_to_wind_up(preparing, deadline, monkeypatch):
    engine = Scripted()
    engine.control.deadline = 100
    with monkeypatch.context() as patched:
        patched.setattr(time, "perf_counter", iter([0, preparing]).__next__)
        with engine._preparing():
            pass
    assert engine.control.deadline == deadline
