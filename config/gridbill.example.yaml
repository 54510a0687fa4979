# gridbill's settings. Every one is optional: remove the # in front of a line to set it.
# The values shown are the defaults, except in books, first_month, tariffs_dir and the indented groups, which are examples.
# A variable such as GRIDBILL_KAFKA or GRIDBILL_ISSUER__IBAN goes over this file.

# --- The books ---

# The one file that holds readings, contracts and documents. With it, no Kafka is used.
#books: books.sqlite

# With manual, every document is a draft until `gridbill approve`. With auto, closing issues it.
#approval: auto

# Earlier months are history: they count in yearly rules and advice, but are never invoiced.
#first_month: 2027-01

# --- Invoices ---

# You, as invoices name you. Each keeps these as they were at its issue. Put numbers that start with 0 in quotes.
#issuer:
#  name: Vzorový park, s. r. o.
#  street: Továrenská 1
#  city: Žilina
#  postcode: "010 01"
#  ico: "00000001"
#  dic: "2020000004"
#  ic_dph: SK2020000004
#  iban: SK31 1200 0000 1987 4263 7541
#  register_entry: Obchodný register Okresného súdu Žilina, oddiel Sro, vložka 0/L
#  quality_standards: https://www.example.com/standardy-kvality  # where you publish their evaluation
#  #logo_file: logo.png
#  due_days: 14
#  language: sk

# The price decisions give no VAT or levy rates. Until you set them, invoices are net only.
# Ask your accountant which apply; each entry holds until the next.
#taxes:
#  vat:
#    - {from: 2025-01-01, percent: 23}
#  levies:
#    - {code: levy_njf, name: National Nuclear Fund levy, name_sk: Odvod do Národného jadrového fondu,
#       from: 2019-02-01, eur_per_mwh: 3.27}

# A folder with your own price decisions, beside the shipped ones.
#tariffs_dir: tariffs

# Starts each series of document numbers.
#number_prefix: GB

# A month with more of its quarter-hours missing is held instead of billed.
#max_missing_percent: 5

# Days after its end before the worker closes a month.
#grace_days: 3

# --- Alerts ---

# The share of reserved capacity at which a customer is warned.
#rk_warning_percent: 90

# Seconds without a reading before a point is reported as silent.
#silence_s: 7200

# --- Kafka, where there are no books ---

#kafka: 127.0.0.1:9092
#kafka_security:
#  tls: true
#  sasl_mechanism: SCRAM-SHA-512
#  username: gridbill
#  password_file: kafka-password.txt
#topic_prefix: gridbill

# Fixed at the first start. No more workers than this can share the load.
#partitions: 4

#data_dir: gridbill-data

# --- The worker ---

#http_host: 127.0.0.1
#http_port: 8066
#log_level: info

# The token opens the pages and the API; `openssl rand -hex 24` makes one. public_url turns customers' links on.
#web:
#  token_file: web-token.txt
#  public_url: https://meters.example.com

# Samples from meters, for a warning before an overrun. docs/feeds.md has the presets.
#mqtt:
#  host: 127.0.0.1
#  feeds:
#    - {topic: tele/main/SENSOR, point: SAWMILL-1, preset: tasmota}

# Invoices and alerts by e-mail. Each contract names its customer's addresses; gaps and held months go to operator_emails.
#notify:
#  smtp_host: mail.example.com
#  smtp_username: gridbill
#  smtp_password_file: smtp-password.txt
#  sender: alerts@example.com
#  operator_emails: [billing@example.com]
