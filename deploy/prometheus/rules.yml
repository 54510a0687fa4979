# Each rule has an entry in docs/monitoring.md and a test in rules.test.yml.
groups:
  - name: gridbill-engineering
    rules:
      - alert: GridbillPartitionsUnowned
        expr: (sum(gridbill_partitions_owned) or vector(0)) < (max(gridbill_partitions_expected) > 0 or vector(1))
        for: 5m
        labels: {severity: critical, team: engineering}
        annotations:
          summary: "Some points are processed by no worker"
          runbook: docs/monitoring.md#gridbillpartitionsunowned

      - alert: GridbillWorkerDown
        expr: up{job="gridbill"} == 0
        for: 3m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "Worker {{ $labels.instance }} does not answer"
          runbook: docs/monitoring.md#gridbillworkerdown

      - alert: GridbillWorkerRestarting
        expr: changes(process_start_time_seconds{job="gridbill"}[30m]) >= 3
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "Worker {{ $labels.instance }} keeps restarting"
          runbook: docs/monitoring.md#gridbillworkerrestarting

      - alert: GridbillFallingBehind
        expr: max(gridbill_clock_lag_seconds) > 300
        for: 10m
        labels: {severity: critical, team: engineering}
        annotations:
          summary: "Input has waited {{ $value | humanizeDuration }}, so alerts are late and no month closes"
          runbook: docs/monitoring.md#gridbillfallingbehind

      - alert: GridbillRetrying
        expr: sum by (stage) (increase(gridbill_retries_total[5m])) > 0
        for: 10m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "The {{ $labels.stage }} stage keeps failing and trying again"
          runbook: docs/monitoring.md#gridbillretrying

      - alert: GridbillInputLost
        expr: time() - (max(gridbill_input_lost_timestamp_seconds) > 0) < 86400
        labels: {severity: critical, team: billing}
        annotations:
          summary: "Input was lost before it was read: send it again"
          runbook: docs/monitoring.md#gridbillinputlost

      - alert: GridbillTopicLosesRecords
        expr: max(gridbill_topic_faults) > 0
        labels: {severity: critical, team: engineering}
        annotations:
          summary: "A topic's settings let Kafka delete what must be kept"
          runbook: docs/monitoring.md#gridbilltopiclosesrecords

      - alert: GridbillAlertsSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(gridbill_alert_latency_seconds_bucket[10m]))) > 10
        for: 15m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "More than one alert in twenty takes over 10 s"
          runbook: docs/monitoring.md#gridbillalertsslow

      - alert: GridbillNoReadings
        expr: time() - max(gridbill_last_reading_timestamp_seconds) > 7200 and sum(gridbill_contracts_running) > 0
        for: 10m
        labels: {severity: critical, team: engineering}
        annotations:
          summary: "No meter has sent a reading for two hours"
          runbook: docs/monitoring.md#gridbillnoreadings

      - alert: GridbillSamplesStopped
        expr: >-
          max(gridbill_mqtt_down) > 0
          or sum(increase(gridbill_samples_total{outcome="applied"}[5m])) == 0
          and sum(increase(gridbill_samples_total{outcome="applied"}[1d])) > 0
        for: 10m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "No samples are coming in, so overruns are not forecast"
          runbook: docs/monitoring.md#gridbillsamplesstopped

      - alert: GridbillInputRejected
        expr: sum by (reason) (increase(gridbill_rejects_total[1h])) > 0
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "Input was rejected as {{ $labels.reason }} in the last hour"
          runbook: docs/monitoring.md#gridbillinputrejected

      - alert: GridbillNotificationsStuck
        expr: sum(gridbill_notifications_pending) > 0
        for: 30m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "Notifications have been waiting for half an hour"
          runbook: docs/monitoring.md#gridbillnotificationsstuck

      - alert: GridbillNotificationsFailed
        expr: sum(gridbill_notifications_failed) > 0
        for: 5m
        labels: {severity: warning, team: engineering}
        annotations:
          summary: "Notifications given up on: {{ $value }}"
          runbook: docs/monitoring.md#gridbillnotificationsfailed

  - name: gridbill-billing
    rules:
      - alert: GridbillMonthsHeld
        expr: sum by (reason) (gridbill_months_held) > 0
        for: 1h
        labels: {severity: warning, team: billing}
        annotations:
          summary: "Months held for {{ $labels.reason }}: {{ $value }}"
          runbook: docs/monitoring.md#gridbillmonthsheld

      - alert: GridbillReadingsWaiting
        expr: sum(gridbill_waiting_readings) > 0
        for: 1h
        labels: {severity: warning, team: billing}
        annotations:
          summary: "Readings that wait for a contract: {{ $value }}"
          runbook: docs/monitoring.md#gridbillreadingswaiting

      - alert: GridbillDecisionExpiring
        expr: >-
          floor((min by (operator) (gridbill_decision_expiry_timestamp_seconds) - time()) / 86400) >= 0 < 30
          and on (operator) sum by (operator) (gridbill_contracts_running) > 0
        labels: {severity: warning, team: billing}
        annotations:
          summary: "Days left of the price decision of {{ $labels.operator }}: {{ $value }}"
          runbook: docs/monitoring.md#gridbilldecisionexpiring

      - alert: GridbillDecisionExpired
        expr: >-
          min by (operator) (gridbill_decision_expiry_timestamp_seconds) <= time()
          and on (operator) sum by (operator) (gridbill_contracts_running) > 0
        labels: {severity: critical, team: billing}
        annotations:
          summary: "{{ $labels.operator }} has running contracts and no price decision"
          runbook: docs/monitoring.md#gridbilldecisionexpired
