"""Test cases and a client for nrss, the 5G NR System Simulator."""

from .cases import Purpose, case
from .connection import Refused, Stopped
from .network import ANY, Fields, Network, Test, connect

__all__ = [
    "ANY",
    "Fields",
    "Network",
    "Purpose",
    "Refused",
    "Stopped",
    "Test",
    "case",
    "connect",
]
