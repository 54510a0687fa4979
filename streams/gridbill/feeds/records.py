"""Samples as input records."""

from collections.abc import Iterable, Iterator

_BYTES_PER_RECORD = 100_000


def records_of(samples: Iterable[bytes]) -> Iterator[bytes]:
    """JSON objects, joined into arrays that are well within every limit of intake and of Kafka."""
    some: list[bytes] = []
    size = 0
    for sample in samples:
        some.append(sample)
        if (size := size + len(sample)) > _BYTES_PER_RECORD:
            yield b"[%b]" % b",".join(some)
            some, size = [], 0
    if some:
        yield b"[%b]" % b",".join(some)
