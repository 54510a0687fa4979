"""Why a request gets no answer, in words for whoever made it."""

from gridbill.wording.phrases import Phrase, Wording


class RequestError(Exception):
    """Its text is the API's English. A page says a Phrase in the reader's language."""

    status = 400
    title = Wording("Bad request", "Chybná požiadavka")

    def __init__(self, cause: Phrase | str) -> None:
        super().__init__(cause if isinstance(cause, str) else cause.text("en"))
        self.cause = cause


class SignInError(RequestError):
    status = 401
    title = Wording("Sign in", "Prihlásenie")


class ForbiddenError(RequestError):
    status = 403
    title = Wording("Not allowed", "Nepovolené")


class NotFoundError(RequestError):
    status = 404
    title = Wording("Not found", "Nenašlo sa")


class IncompleteError(RequestError):
    status = 409
    title = Wording("This document cannot be written yet", "Tento doklad sa zatiaľ nedá vytvoriť")


class ExpiredError(RequestError):
    status = 410
    title = Wording("This link has expired", "Platnosť odkazu uplynula")


class TooLargeError(RequestError):
    status = 413
    title = Wording("Too large", "Príliš veľké")


class TooManyError(RequestError):
    status = 429
    title = Wording("Too many attempts", "Priveľa pokusov")


class FaultError(RequestError):
    status = 500
    title = Wording("Something went wrong", "Nastala chyba")


class UnavailableError(RequestError):
    status = 503
    title = Wording("Unavailable for a moment", "Chvíľu nedostupné")
