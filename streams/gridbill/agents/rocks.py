"""The table's RocksDB: one database a partition, which only ever holds committed checkpoints."""

import logging
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import msgspec
import rocksdict
from faust.stores import rocksdb

from gridbill.clock import now_ms
from gridbill.stored.changelog import SEAL_PREFIX, Changes, Seal, read_seal
from gridbill.stored.state import HEAD_KEY, Head, decode_head
from gridbill.stored.store import StoreError

_MIB = 1024**2
_BEGINNING_KEY = SEAL_PREFIX + b"beginning"
_CACHE = rocksdict.Cache(32 * _MIB)


class LocalCopy:
    """One partition's database. rocksdict raises bare exceptions; here they become StoreError."""

    def __init__(self, database: rocksdict.Rdict) -> None:
        self._database = database

    def close(self) -> None:
        try:
            self._database.close()
        except Exception as error:
            raise StoreError(str(error)) from error

    def get(self, key: bytes) -> bytes | None:
        try:
            value: bytes | None = self._database.get(key)
        except Exception as error:
            raise StoreError(str(error)) from error
        return value

    def scan(self, prefix: bytes) -> Iterator[tuple[bytes, bytes]]:
        try:
            cursor = self._database.iter()
            cursor.seek(prefix)
            while cursor.valid() and (key := cursor.key()).startswith(prefix):
                yield key, cursor.value()
                cursor.next()
            cursor.status()
        except Exception as error:
            raise StoreError(str(error)) from error

    def seal(self) -> Seal:
        value = self.get(SEAL_PREFIX)
        return read_seal(value) if value else Seal()

    @property
    def beginning(self) -> int:
        """Where the changelog began when it was last read whole."""
        return int(self.get(_BEGINNING_KEY) or 0)

    @beginning.setter
    def beginning(self, offset: int) -> None:
        batch = rocksdict.WriteBatch(raw_mode=True)
        batch.put(_BEGINNING_KEY, str(offset).encode())
        self._write(batch)

    def head(self) -> Head | None:
        value = self.get(HEAD_KEY)
        return decode_head(value) if value else None

    def write(self, changes: Changes, seal: Seal) -> None:
        batch = rocksdict.WriteBatch(raw_mode=True)
        for key, value in changes.items():
            if value is None:
                batch.delete(key)
            else:
                batch.put(key, value)
        batch.put(SEAL_PREFIX, msgspec.msgpack.encode(seal))
        self._write(batch)

    def _write(self, batch: rocksdict.WriteBatch) -> None:
        try:
            self._database.write(batch)
        except Exception as error:
            raise StoreError(str(error)) from error


class CheckpointStore(rocksdb.Store):
    """Faust's store with one small cache for all partitions, opened and closed by whoever works on the partition."""

    logger = logging.getLogger("faust")
    _aside: Path | None = None

    def open(self, partition: int) -> LocalCopy:
        try:
            return LocalCopy(self._db_for_partition(partition))
        except Exception as error:
            raise StoreError(str(error)) from error

    def close(self, partition: int) -> None:
        if (database := self._dbs.pop(partition, None)) is not None:
            try:
                database.close()
            except Exception as error:
                self.log.warning("closing partition %s failed: %s", partition, error)

    def set_aside(self, partition: int) -> Path:
        """Into a folder that can be read as a data folder: one for each run of the worker, as far as they fit."""
        self.close(partition)
        path = self.partition_path(partition)
        if self._aside is None or (self._aside / path.name).exists():
            self._aside = path.with_name(f"state.set-aside-{now_ms()}")
        self._aside.mkdir(exist_ok=True)
        return path.rename(self._aside / path.name)

    @contextmanager
    def beside(self, partition: int) -> Iterator[LocalCopy]:
        """An empty database, which takes the place of the partition's only if the block ends well."""
        path = self.partition_path(partition)
        unfinished = path.with_name(f"{path.name}.unfinished")
        _remove(unfinished)
        try:
            with closing(open_copy(unfinished)) as fresh:
                yield fresh
            self.close(partition)
            _remove(path)
            unfinished.rename(path)
        finally:
            _remove(unfinished)

    async def on_rebalance(self, *_: Any, **__: Any) -> None:
        """Faust would close a database under a running checkpoint, and crash on a corrupt one."""

    def _open_for_partition(self, partition: int) -> rocksdict.Rdict:
        return rocksdict.Rdict(str(self.partition_path(partition)), _options())


def copies_in(folder: Path) -> dict[int, Path]:
    """By partition."""
    names = {path: re.fullmatch(r"state-([0-9]+)\.db", path.name) for path in folder.iterdir()}
    return {int(name[1]): path for path, name in names.items() if name}


def open_copy(path: Path, *, read_only: bool = False) -> LocalCopy:
    access = rocksdict.AccessType.read_only() if read_only else rocksdict.AccessType.read_write()
    try:
        return LocalCopy(rocksdict.Rdict(str(path), _options(), access_type=access))
    except Exception as error:
        raise StoreError(str(error)) from error


def _options() -> rocksdict.Options:
    blocks = rocksdict.BlockBasedOptions()
    blocks.set_block_cache(_CACHE)
    blocks.set_block_size(16 * 1024)
    blocks.set_bloom_filter(10, False)
    options = rocksdict.Options(raw_mode=True)
    options.create_if_missing(True)
    options.set_block_based_table_factory(blocks)
    options.set_compression_type(rocksdict.DBCompressionType.zstd())
    options.set_write_buffer_size(8 * _MIB)
    options.set_max_open_files(64)  # Each open file keeps its filter and index in memory.
    options.set_keep_log_file_num(1)
    options.set_stats_dump_period_sec(0)
    return options


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)
