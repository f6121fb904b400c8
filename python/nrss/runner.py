"""The process in which `nrss run` lists the cases of a file, or runs one part of one."""

from __future__ import annotations

import contextlib
import inspect
import os
import random
import runpy
import select
import signal
import socket
import sys
import threading
import time
import traceback

from .cases import DECLARED
from .connection import Connection, Stopped, is_users, place_of
from .network import Test

FINALLY_SECONDS = 1.0
MAX_REASON = 600


def main(file: str, id: str | None = None, part: str = "body") -> None:
    connection = Connection(socket.socket(fileno=os.dup(0)))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=watch, args=[connection], daemon=True).start()
    sys.path[0], sys.argv = os.path.dirname(os.path.abspath(file)), [file]
    random.seed(id)
    try:
        runpy.run_path(file, run_name="nrss_cases")
        if id is None:
            if not DECLARED:
                raise LookupError("the file has no function with @case")
            connection.call("declare", cases=[case.declaration for case in DECLARED])
        else:
            run(connection, id, part)
    except Stopped as stop:
        # After a step that stopped nobody listens. This is for one that the script has raised.
        abort(connection, stop)
    except BaseException as error:  # noqa: BLE001
        show(error)
        abort(connection, error)


def run(connection: Connection, id: str, part: str) -> None:
    script = next(case for case in DECLARED if case.declaration["id"] == id).scripts[
        part
    ]
    result = script(Test(connection))
    if inspect.iscoroutine(result) or inspect.isgenerator(result):
        raise TypeError("a case is a plain function, with no `async` and no `yield`")
    connection.call("end")


def show(error: BaseException) -> None:
    """Prints the traceback from the user's first line on."""
    trace = error.__traceback__
    while trace is not None and not is_users(trace.tb_frame):
        trace = trace.tb_next
    traceback.print_exception(type(error), error, trace)


def abort(connection: Connection, error: BaseException) -> None:
    lines = [
        (it, line)
        for it, line in traceback.walk_tb(error.__traceback__)
        if is_users(it)
    ]
    source = f"{lines[-1][0].f_code.co_filename}:{lines[-1][1]}" if lines else None
    if isinstance(error, SyntaxError) and error.lineno:
        source = f"{error.filename}:{error.lineno}"
    reason = f"{type(error).__name__}: {error}".removesuffix(": ")[:MAX_REASON]
    with contextlib.suppress(Stopped):
        connection.send(
            "abort", {"reason": reason.encode(errors="replace").decode()}, source
        )


def watch(connection: Connection) -> None:
    """Once nrss falls silent, tells it where the script is, and ends all that the script started."""
    poll = select.poll()
    poll.register(connection.stream, select.POLLRDHUP)
    poll.poll()
    frame = sys._current_frames().get(threading.main_thread().ident or 0)
    with contextlib.suppress(Stopped):
        connection.send("abort", {"reason": "the script hangs"}, place_of(frame))
    time.sleep(FINALLY_SECONDS)
    os.killpg(0, signal.SIGKILL)
