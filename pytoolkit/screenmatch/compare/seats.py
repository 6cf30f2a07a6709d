"""Which page is the desktop and which the phone, and what each has last said to the other."""

import threading
import time
from dataclasses import dataclass
from typing import Any

__all__ = ["SIDES", "Seats"]

SIDES = ("desk", "phone")
PATIENCE = 2.0  # seconds for which a listener waits before it must ask again
LAPSE = 7.0  # seconds of silence after which a page counts as gone


@dataclass
class _Seat:
    page: object = None  # what the page that holds it calls itself
    heard: float | None = None  # when, if any page has held it
    count: int = 0  # of its messages; only the latest is kept
    message: object = None
    testing: bool = False

    @property
    def here(self) -> bool:
        return self.page is not None and time.monotonic() - (self.heard or 0) < LAPSE

    def give(self, page: object) -> None:
        self.page, self.heard = page, time.monotonic()
        self.count, self.message, self.testing = self.count + 1, None, False


class Seats:
    """One page holds each side's seat, so that no other can disturb a test. It is thread-safe."""

    def __init__(self) -> None:
        self._seats = {side: _Seat() for side in SIDES}
        self._news = threading.Condition()
        self._closing = False

    def listen(self, side: str, page: object, seen: object) -> dict[str, Any]:
        """Return the other side's message, once the news of it is not what the page has `seen`."""
        with self._news:
            self._arrive(side, page)
            self._news.wait_for(lambda: self._closing or self._view(side, page) != seen, PATIENCE)
            view = self._view(side, page)
            return view | {"message": self._other(side).message if view["seated"] else None}

    def tell(self, side: str, page: object, message: object, *, testing: bool) -> None:
        """Keep a message for the other side, if it comes from the page that holds the seat."""
        with self._news:
            if (seat := self._seats[side]).page == page:
                seat.count, seat.message, seat.testing = seat.count + 1, message, testing
                self._news.notify_all()

    def insist(self, side: str, page: object) -> None:
        """Take the seat from another page, unless that is in the middle of a test."""
        with self._news:
            if not self._in_test(side):
                self._seats[side].give(page)
                self._news.notify_all()

    def leave(self, side: str, page: object) -> None:
        """Free the seat, if this page holds it."""
        with self._news:
            if (seat := self._seats[side]).page == page:
                seat.give(None)
                self._news.notify_all()

    def close(self) -> None:
        """End every wait."""
        with self._news:
            self._closing = True
            self._news.notify_all()

    def _arrive(self, side: str, page: object) -> None:
        seat = self._seats[side]
        was_here = seat.here
        # A page that has fallen silent in a test may yet come back to it.
        lapsed = not was_here and not self._seats["desk"].testing
        if seat.page == page:
            seat.heard = time.monotonic()
        elif seat.page is None or lapsed:
            seat.give(page)
        if seat.here != was_here:
            self._news.notify_all()

    def _other(self, side: str) -> _Seat:
        return self._seats["phone" if side == "desk" else "desk"]

    def _in_test(self, side: str) -> bool:
        return self._seats["desk"].testing and self._seats[side].here

    def _view(self, side: str, page: object) -> dict[str, Any]:
        seated, other = self._seats[side].page == page, self._other(side)
        return {
            "seated": seated,
            "testing": not seated and self._in_test(side),
            "other": "here" if other.here else "none" if other.heard is None else "gone",
            "count": other.count if seated else 0,
        }
