"""The fixture `bench`, which makes a pytest test a case of `nrss run`."""

from __future__ import annotations

import contextlib
import json
import re
import shlex
import subprocess
import tempfile
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from .cases import DECLARED, case
from .connection import Connection, Stopped
from .network import Test


class Run:
    """One `nrss run --socket`, from its start to its verdict."""

    def __init__(self, command: list[str], out: Path, sockets: str) -> None:
        self.out, path = out, f"{sockets}/api"
        options = ["--socket", path, "--out", str(out), "--retries", "0"]
        self.process = subprocess.Popen([*command, *options], stdin=subprocess.DEVNULL)
        while self.process.poll() is None:
            with contextlib.suppress(FileNotFoundError, ConnectionRefusedError):
                self.connection = Connection.to(path, patience=0.1)
                return
        pytest.fail(
            "nrss did not start; its reason is in the captured stderr", pytrace=False
        )

    def finish(self, method: str, **params: object) -> dict[str, Any]:
        with contextlib.suppress(Stopped):
            self.connection.call(method, **params)
        self.process.wait()
        results = self.out / "result.json"
        cases = json.loads(results.read_text())["cases"] if results.exists() else []
        refused = {
            "verdict": "error",
            "reason": "nrss gave no verdict; see the captured stderr",
        }
        return dict(cases[0]) if cases else refused


RUN = pytest.StashKey[Run]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("nrss")
    group.addoption("--nrss", default="nrss", metavar="PATH", help="the nrss binary")
    group.addoption(
        "--nrss-args", default="", help="for `nrss run`, such as '--profile direct'"
    )
    group.addoption(
        "--nrss-out", type=Path, metavar="DIR", help="keeps each test's evidence here"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "nrss(**options): what `nrss.case` takes, for `bench`"
    )


@pytest.fixture
def bench(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator[Test]:
    """A network with the UE off and Cell A serving, unless the mark `nrss` says otherwise."""
    option, mark = request.config.getoption, request.node.get_closest_marker("nrss")
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", request.node.name).strip("_-")[:64]
    case(name, request.node.nodeid, **(mark.kwargs if mark else {}))(lambda _: None)
    declaration = DECLARED.pop().declaration
    command = [option("--nrss"), "run", *shlex.split(option("--nrss-args"))]
    # The path of a socket must be short.
    with tempfile.TemporaryDirectory() as sockets:
        run = Run(command, (option("--nrss-out") or tmp_path) / name, sockets)
        try:
            run.connection.call("declare", cases=[declaration])
            request.node.stash[RUN] = run
            yield Test(run.connection)
        finally:
            run.connection.close()
            run.process.wait()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """A test passes only with the verdict `pass`, and is skipped with `not-applicable`."""
    run = item.stash.get(RUN, None)
    if run is None:
        return (yield)
    try:
        yield
        result = run.finish("end")
    except Stopped as stop:
        result = run.finish("abort", reason=str(stop)[:600])
    except Exception as error:
        run.finish("abort", reason=f"{type(error).__name__}: {error}"[:600])
        raise
    if result["verdict"] == "not-applicable":
        pytest.skip(result["reason"])
    if result["verdict"] != "pass":
        step = f" at step {result['step']}" if result.get("step") else ""
        pytest.fail(
            f"{result['verdict']}{step}: {result['reason']} ({run.out})", pytrace=False
        )
    return None
