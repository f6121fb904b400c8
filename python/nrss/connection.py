"""JSON-RPC 2.0 over a Unix socket."""

from __future__ import annotations

import collections
import json
import socket
import sys
import time
from types import FrameType
from typing import Any

STOPPED = 1
MAX_UNREAD_EVENTS = 10_000


class Refused(Exception):
    """The call was wrong: an unknown name, say, or a value that its IE cannot carry."""


class Stopped(Exception):
    """A step did not complete. In a case, nrss has taken the verdict from there."""


def place_of(frame: FrameType | None) -> str | None:
    """The innermost line that is the user's, and not of this package or of Python's library."""
    while frame is not None:
        if is_users(frame):
            return f"{frame.f_code.co_filename}:{frame.f_lineno}"
        frame = frame.f_back
    return None


def is_users(frame: FrameType) -> bool:
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    library = json.__file__.rpartition("/json/")[0]
    return package != "nrss" and not frame.f_code.co_filename.startswith((library, "<"))


def in_json(value: object) -> object:
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    raise TypeError(f"a {type(value).__name__} cannot be sent to nrss")


class Connection:
    def __init__(self, stream: socket.socket) -> None:
        self.stream = stream
        self.lines = stream.makefile("rb")
        self.events: collections.deque[dict[str, Any]] = collections.deque(
            maxlen=MAX_UNREAD_EVENTS
        )
        self.calls = 0

    @classmethod
    def to(cls, path: str, patience: float) -> Connection:
        """Tries for `patience` seconds, since nrss may still be starting."""
        deadline = time.monotonic() + patience
        while True:
            stream = socket.socket(socket.AF_UNIX)
            try:
                stream.connect(path)
                return cls(stream)
            except (FileNotFoundError, ConnectionRefusedError):
                stream.close()
                if time.monotonic() >= deadline:
                    raise
                time.sleep(0.02)

    def call(self, method: str, **params: object) -> Any:
        self.calls += 1
        self.send(method, params, place_of(sys._getframe()), self.calls)
        while True:
            answer = self.read()
            if "error" in answer:
                error = answer["error"]
                raise (Stopped if error["code"] == STOPPED else Refused)(
                    error["message"]
                )
            if answer.get("id") == self.calls:
                return answer["result"]

    def send(
        self, method: str, params: object, source: str | None, number: int = 0
    ) -> None:
        request = {"jsonrpc": "2.0", "id": number, "method": method, "params": params}
        line = json.dumps(
            {**request, "source": source}, default=in_json, allow_nan=False
        )
        try:
            self.stream.sendall(line.encode() + b"\n")
        except OSError:
            raise Stopped("nrss has ended the connection") from None

    def read(self) -> dict[str, Any]:
        try:
            message: dict[str, Any] = json.loads(self.lines.readline())
        except (OSError, ValueError):
            raise Stopped("nrss has ended the connection") from None
        if message.get("method") == "event":
            self.events.append(message["params"])
        return message

    def close(self) -> None:
        self.lines.close()
        self.stream.close()
