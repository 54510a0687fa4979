"""What is not installed on Windows."""

from importlib import import_module

from gridbill.errors import UserError


def require_posix(what: str, *modules: str) -> None:
    try:
        for name in modules:
            import_module(name)
    except ImportError:
        raise UserError(
            f"{what} needs Linux, macOS or WSL: `{name}` is not available here. "
            "The books need no Kafka: `gridbill init --books`."
        ) from None
