"""The library's statuses as Python's exceptions."""

from typing import TYPE_CHECKING

from numpy.linalg import LinAlgError

from ._library import Status

if TYPE_CHECKING:
    from ._result import Result


class BadProblem(LinAlgError, RuntimeError):
    """The problem is singular, or is not what it was declared to be."""


class NotConverged(RuntimeError):
    """Some wanted pairs are missing. ``result`` has those that did converge."""

    def __init__(self, result: "Result") -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return self.result.message


class UnsureWarning(RuntimeWarning):
    """The result makes no claim, so a more wanted value may be missing from it."""


_EXCEPTIONS: dict[int, type[Exception]] = {
    Status.BAD_ARGUMENT: ValueError, Status.NOT_FINITE: ValueError,
    Status.BAD_PROBLEM: BadProblem, Status.OUT_OF_MEMORY: MemoryError}


def raise_for(status: int, message: bytes) -> None:
    if status < 0:
        text = message.decode(errors="replace")
        if text.startswith("there is no option"):
            raise TypeError(text)
        raise _EXCEPTIONS.get(status, RuntimeError)(text)
