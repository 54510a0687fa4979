"""Who is signed in. A session lives in one worker's memory alone, so that nothing can bring an ended one back."""

import secrets
import time
from dataclasses import dataclass, field

from gridbill.settings.clerks import Clerk

COOKIE = "gridbill_session"
SESSION_S = 12 * 3600
_MAX_SESSIONS = 10_000


@dataclass(frozen=True)
class Session:
    clerk: Clerk | None  # None: opened with the token, and so only for reading
    expires_s: float
    id: str = field(default_factory=secrets.token_urlsafe, repr=False)
    form_token: str = field(default_factory=secrets.token_urlsafe, repr=False)


class Sessions:
    def __init__(self) -> None:
        self._by_id: dict[str, Session] = {}  # oldest first

    def begin(self, clerk: Clerk | None) -> Session:
        session = Session(clerk, time.time() + SESSION_S)
        self._by_id[session.id] = session
        if len(self._by_id) > _MAX_SESSIONS:
            self.end(next(iter(self._by_id)))
        return session

    def find(self, session_id: str) -> Session | None:
        session = self._by_id.get(session_id)
        return session if session and time.time() < session.expires_s else None

    def end(self, session_id: str) -> None:
        self._by_id.pop(session_id, None)
