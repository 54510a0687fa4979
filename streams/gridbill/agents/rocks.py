"""The table's RocksDB: one database a partition, which only ever holds committed checkpoints."""

import logging
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec
import rocksdict
from faust.stores import rocksdb

from gridbill.stored.changelog import SEAL_PREFIX, Changes, Seal, read_seal
from gridbill.stored.store import StoreError

_MIB = 1024**2


class LocalCopy:
    """One partition's database. rocksdict raises bare exceptions; here they become StoreError."""

    def __init__(self, database: rocksdict.Rdict) -> None:
        self._database = database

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

    def write(self, changes: Changes, seal: Seal) -> None:
        batch = rocksdict.WriteBatch(raw_mode=True)
        for key, value in changes.items():
            if value is None:
                batch.delete(key)
            else:
                batch.put(key, value)
        batch.put(SEAL_PREFIX, msgspec.msgpack.encode(seal))
        # The changelog is the write-ahead log: after a crash this copy is merely some checkpoints behind.
        options = rocksdict.WriteOptions()
        options.disable_wal = True  # type: ignore[method-assign, assignment]  # its stub calls this a method
        try:
            self._database.write(batch, options)
        except Exception as error:
            raise StoreError(str(error)) from error


class CheckpointStore(rocksdb.Store):
    """Faust's store with one small cache for all partitions, opened and closed by whoever works on the partition."""

    logger = logging.getLogger("faust")
    _cache = rocksdict.Cache(32 * _MIB)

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

    def discard(self, partition: int, *, keep_as: str | None = None) -> Path:
        self.close(partition)
        path = self.partition_path(partition)
        if keep_as:
            return path.rename(path.with_name(f"{path.name}.{keep_as}"))
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)
        return path

    async def on_rebalance(self, *_: Any, **__: Any) -> None:
        """Faust would close a database under a running checkpoint, and crash on a corrupt one."""

    def _open_for_partition(self, partition: int) -> rocksdict.Rdict:
        blocks = rocksdict.BlockBasedOptions()
        blocks.set_block_cache(self._cache)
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
        return rocksdict.Rdict(str(self.partition_path(partition)), options)
