"""Whose work a submission is, as a learning platform tells it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Student:
    """A student, or a group, in a platform's download.

    `prefix` begins the name of a file that the platform takes back as feedback. `assignment` is the assignment's name
    where the download gives it. Of two attempts, the one with the greater `attempt` is the later.
    """

    id: str
    name: str
    platform: str
    late: bool = False
    prefix: str = ""
    assignment: str = ""
    attempt: str = ""
