# A whole installation on one machine, fed by a simulated site. See docs/operations.md.
name: gridbill

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-gridbill: &gridbill
  <<: *service
  image: gridbill:local
  pull_policy: never # `setup` builds it.
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-settings: &settings
  GRIDBILL_KAFKA: kafka:19092
  GRIDBILL_TARIFFS_DIR: /etc/gridbill/tariffs
  GRIDBILL_HTTP_HOST: 0.0.0.0
  GRIDBILL_WEB__TOKEN_FILE: /etc/gridbill/web-token
  GRIDBILL_WEB__CLERKS_FILE: /etc/gridbill/clerks
  GRIDBILL_NOTIFY__SMTP_HOST: mail
  GRIDBILL_NOTIFY__SMTP_PORT: 1025
  GRIDBILL_NOTIFY__SMTP_SECURITY: none
  GRIDBILL_NOTIFY__SENDER: gridbill@example.com
  GRIDBILL_NOTIFY__OPERATOR_EMAILS: operator@example.com
  # The simulated site's. No name or number here is real.
  GRIDBILL_ISSUER__NAME: Ukážkový priemyselný park, s. r. o.
  GRIDBILL_ISSUER__STREET: Továrenská 1
  GRIDBILL_ISSUER__CITY: Žilina
  GRIDBILL_ISSUER__POSTCODE: "010 01"
  GRIDBILL_ISSUER__ICO: "00000001"
  GRIDBILL_ISSUER__DIC: "2020000004"
  GRIDBILL_ISSUER__IC_DPH: SK2020000004
  GRIDBILL_ISSUER__IBAN: SK71 9999 0000 0000 0000 0000
  GRIDBILL_ISSUER__REGISTER_ENTRY: Obchodný register, oddiel Sro, vložka 0/L
  GRIDBILL_ISSUER__QUALITY_STANDARDS: https://www.example.com/standardy-kvality
  GRIDBILL_ISSUER__EMAIL: faktury@example.com
  GRIDBILL_TAXES: '{"vat": [{"from": "2025-01-01", "percent": 23}]}'

x-health: &health
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 90s

x-worker: &worker
  <<: *gridbill
  stop_grace_period: 20s
  depends_on:
    setup: {condition: service_completed_successfully}
    kafka: {condition: service_healthy}
  healthcheck:
    <<: *health
    test: [CMD, python, -c, "import urllib.request as http; http.urlopen('http://127.0.0.1:8066/readyz')"]

services:
  kafka:
    <<: *service
    image: apache/kafka:4.1.1
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    stop_grace_period: 60s
    environment:
      CLUSTER_ID: Z3JpZGJpbGwtY29tcG9zZQ
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      # A topic made by accident would have the broker's retention, not the one that gridbill needs.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
    healthcheck:
      <<: *health
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 20s
      timeout: 20s

  # Runs once: writes the simulated site's price decision, and a token for the pages unless there is one.
  setup:
    <<: *gridbill
    build: {context: ., dockerfile: deploy/Dockerfile}
    pull_policy: build
    restart: "no"
    volumes: ["settings:/etc/gridbill"]
    entrypoint: [sh, -ec]
    command:
      - |
        mkdir -p /etc/gridbill/tariffs
        gridbill simulate --tariffs-out /etc/gridbill/tariffs
        umask 077
        test -s /etc/gridbill/web-token || python -c 'import secrets; print(secrets.token_hex(24))' > /etc/gridbill/web-token

  # Two services, not two replicas: each worker needs a volume of its own.
  worker-1:
    <<: *worker
    ports: ["127.0.0.1:8066:8066"]
    volumes: ["worker-1:/var/lib/gridbill", "settings:/etc/gridbill:ro"]
    environment:
      <<: *settings
      GRIDBILL_WEB__WORKER_URL: http://worker-1:8066

  worker-2:
    <<: *worker
    volumes: ["worker-2:/var/lib/gridbill", "settings:/etc/gridbill:ro"]
    environment:
      <<: *settings
      GRIDBILL_WEB__WORKER_URL: http://worker-2:8066

  simulator:
    <<: *gridbill
    command: [simulate]
    volumes: ["settings:/etc/gridbill:ro"]
    environment: *settings
    depends_on:
      worker-1: {condition: service_healthy}

  mail:
    <<: *service
    image: axllent/mailpit:v1.33.1
    ports: ["127.0.0.1:8025:8025"]
    volumes: ["mail:/data"]
    environment:
      MP_DATABASE: /data/mailpit.db
    healthcheck:
      <<: *health
      test: [CMD, /mailpit, readyz]

  prometheus:
    <<: *service
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=400d
      - --web.external-url=http://127.0.0.1:9090
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      <<: *health
      test: [CMD, wget, -qO-, "http://127.0.0.1:9090/-/ready"]

  alertmanager:
    <<: *service
    image: prom/alertmanager:v0.28.1
    command:
      - --config.file=/etc/alertmanager/alertmanager.yml
      - --storage.path=/alertmanager
      - --cluster.listen-address=
      - --web.external-url=http://127.0.0.1:9093
    ports: ["127.0.0.1:9093:9093"]
    volumes: ["./deploy/alertmanager:/etc/alertmanager:ro", "alertmanager:/alertmanager"]
    healthcheck:
      <<: *health
      test: [CMD, wget, -qO-, "http://127.0.0.1:9093/-/ready"]

  grafana:
    <<: *service
    image: grafana/grafana:12.3.1
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    environment:
      # Anyone on this machine may look. Nobody can log in, so the default password opens nothing.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/billing.json
    healthcheck:
      <<: *health
      test: [CMD, wget, -qO-, "http://127.0.0.1:3000/api/health"]

volumes:
  kafka:
  settings:
  worker-1:
  worker-2:
  mail:
  prometheus:
  alertmanager:
  grafana:
