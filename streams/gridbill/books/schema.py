"""The tables of the books. This is a stored format: a change needs a new VERSION and a migration."""

APPLICATION_ID = 0x4772426C  # "GrBl"
VERSION = 1
SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};

-- The state machine's keys and values, as stored/state.py lays them out. SQLite checks no value, hence the CRC-32.
CREATE TABLE state (key BLOB PRIMARY KEY, value BLOB NOT NULL, crc INTEGER NOT NULL) WITHOUT ROWID;

-- What would be on the invoices, alerts, rejects and notices topics. Rows are only ever added.
CREATE TABLE outputs (
    position INTEGER PRIMARY KEY,
    topic TEXT NOT NULL,
    id TEXT NOT NULL,
    point TEXT,
    at_ms INTEGER NOT NULL,
    json TEXT NOT NULL,
    crc INTEGER NOT NULL,
    UNIQUE (topic, id)
);
CREATE INDEX outputs_in_order ON outputs (topic, position);
CREATE INDEX outputs_by_point ON outputs (topic, point, position);

-- The notifier's ledger: the last record of each key.
CREATE TABLE ledger (position INTEGER PRIMARY KEY AUTOINCREMENT, key BLOB NOT NULL UNIQUE, value BLOB);

-- `generation` rises with every change of the state. The others count readings by outcome.
CREATE TABLE counts (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;
INSERT INTO counts VALUES ('generation', 0);

-- For people. Amounts are exact text; sums should use the cents.
CREATE VIEW documents AS SELECT
    json_extract(json, '$.number') AS number,
    json_extract(json, '$.kind') AS kind,
    json_extract(json, '$.issued_on') AS issued_on,
    json_extract(json, '$.due_on') AS due_on,
    json_extract(json, '$.variable_symbol') AS variable_symbol,
    point,
    json_extract(json, '$.customer') AS customer,
    json_extract(json, '$.buyer.name') AS name,
    json_extract(json, '$.period.from') AS period_from,
    json_extract(json, '$.period.to') AS period_to,
    json_extract(json, '$.net') AS net,
    json_extract(json, '$.vat') AS vat,
    json_extract(json, '$.total') AS total,
    CAST(round(json_extract(json, '$.total') * 100) AS INTEGER) AS total_cents,
    json_extract(json, '$.corrects_number') AS corrects_number,
    json_extract(json, '$.reason') AS reason,
    id,
    json
FROM outputs WHERE topic = 'invoices' ORDER BY position;

CREATE VIEW document_lines AS SELECT
    number,
    json_extract(line.value, '$.code') AS code,
    json_extract(line.value, '$.description') AS description,
    json_extract(line.value, '$.quantity') AS quantity,
    json_extract(line.value, '$.unit') AS unit,
    json_extract(line.value, '$.unit_price') AS unit_price,
    json_extract(line.value, '$.amount') AS amount,
    CAST(round(json_extract(line.value, '$.amount') * 100) AS INTEGER) AS amount_cents,
    json_extract(line.value, '$.vat_percent') AS vat_percent
FROM documents, json_each(documents.json, '$.lines') AS line;
"""
