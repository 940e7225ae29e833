"""Threads, processes, signals and progress."""

import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
import pytest

import ldu
from common import planted, run_python


def noise(*shape):
    return np.random.default_rng(0).integers(-(2**62), 2**62, shape)


def long_work(**options):
    """Minutes of work in little memory."""
    return ldu.det(noise(400, 400), algorithm="direct", **options)


@contextmanager
def interrupted_after(seconds):
    """The signal comes from another thread, which shows too that the GIL is released."""
    timer = threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGINT))
    # A shell starts its background jobs with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - start < seconds + 1


def test_ctrl_c_stops_the_work():
    with interrupted_after(0.3):
        long_work()
    time.sleep(0.5)
    before = time.process_time()
    time.sleep(0.2)
    assert time.process_time() - before < 0.02
    assert ldu.det([[2]]) == 2


def test_ctrl_c_stops_a_batch():
    stack = ldu.Matrix(noise(100, 100))
    with interrupted_after(0.2):
        ldu.det([stack] * 20_000)


def test_ctrl_c_stops_conversions():
    with interrupted_after(0.1):
        ldu.rank([[0] * 8000] * 8000)
    f = ldu.factor(np.ones((8000, 1)))
    with interrupted_after(0.1):
        _ = f.L


def test_ctrl_c_stops_a_read_that_waits(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with interrupted_after(0.1):
        ldu.read(tmp_path / "pipe")
    open(tmp_path / "pipe", "w").close()


def test_progress_comes_on_the_calling_thread():
    reports = []
    ldu.factor(noise(60, 60), progress=lambda report: reports.append((threading.get_ident(), report)))
    assert {thread for thread, _ in reports} == {threading.get_ident()}
    assert all(report.stage and 0 <= report.done <= report.total for _, report in reports)


def test_an_exception_in_progress_stops_the_work():
    def stop(report):
        nonlocal raised
        raised = time.monotonic()
        raise ZeroDivisionError(ldu.det([[report.total]]))

    raised, batch = None, [ldu.Matrix(noise(100, 100))] * 20_000
    with pytest.raises(ZeroDivisionError):
        ldu.det(batch, progress=stop)
    assert time.monotonic() - raised < 1


def test_threads_may_share_matrices_and_factors():
    a = ldu.Matrix(planted(1, 50, 50, 50))
    f = ldu.factor(a)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda k: (ldu.det(a), f.L, f.solve([k * row[0] for row in a])), range(8)))
    assert answers == [(f.det, f.L, [k] + [0] * 49) for k in range(8)]


def test_a_forked_child_works_after_its_parent_did():
    source = """
        import multiprocessing, random, ldu
        random.seed(1)
        a = [[random.getrandbits(60) for _ in range(120)] for _ in range(120)]
        inputs = [a, [[[2]]] * 5000]
        answers = [ldu.det(given) for given in inputs]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(ldu.det, inputs).get(100) == answers)
            print(pool.apply_async(ldu.factor, [[[2, 1], [4, 5]]]).get(100).det)
            try:
                pool.apply_async(ldu.inverse, [[[0]]]).get(100)
            except ldu.SingularError as error:
                print(error.kind)
    """
    assert run_python(source) == ["True", "6", "singular"]


def test_the_interpreter_ends_while_a_daemon_thread_computes():
    source = """
        import random, threading, time, ldu
        a = ldu.Matrix([[random.getrandbits(60) for _ in range(300)] for _ in range(300)])
        threading.Thread(target=ldu.det, args=[a], kwargs={"algorithm": "direct"}, daemon=True).start()
        time.sleep(0.2)
        print("done")
    """
    assert run_python(source) == ["done"]


@pytest.mark.parametrize("modulus", [None, 101])
def test_answers_survive_pickling(modulus):
    a = planted(4, 4, 4, 3, bits=80)
    f = ldu.factor(a, modulus=modulus, progress=lambda _: None)
    copy = pickle.loads(pickle.dumps(f))
    assert copy == f != ldu.factor(a, modulus=103)
    b = [row[0] for row in a]
    assert (repr(copy), copy.solve(b), ldu.verify(a, copy).proved) == (repr(f), f.solve(b), False)
    for name in "L", "D", "U", "M", "W", "pivots", "det", "rank":
        assert getattr(copy, name) == getattr(f, name)
    for value in ldu.profile(a), ldu.pinv(a), ldu.verify(a, f), ldu.Matrix([[0, Fraction(1, 3)]]):
        assert pickle.loads(pickle.dumps(value)) == value
