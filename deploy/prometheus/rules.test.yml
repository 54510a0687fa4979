# promtool test rules deploy/prometheus/rules.test.yml
# Samples are a minute apart, and time() starts at 0.
rule_files: [rules.yml]

tests:
  - name: "GridbillPartitionsUnowned: a takeover is quiet; a partition left behind is not"
    interval: 1m
    input_series:
      - {series: 'gridbill_partitions_owned{job="gridbill", instance="a"}', values: 2x10 4x10 3x20}
      - {series: 'gridbill_partitions_owned{job="gridbill", instance="b"}', values: 2x8 stale}
      - {series: 'gridbill_partitions_expected{job="gridbill", instance="a"}', values: 4x45}
    alert_rule_test:
      - {alertname: GridbillPartitionsUnowned, eval_time: 10m, exp_alerts: []}
      - {alertname: GridbillPartitionsUnowned, eval_time: 20m, exp_alerts: []}
      - alertname: GridbillPartitionsUnowned
        eval_time: 28m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "Some points are processed by no worker"
              runbook: docs/monitoring.md#gridbillpartitionsunowned

  - name: "GridbillPartitionsUnowned: no worker answers"
    interval: 1m
    input_series:
      - {series: 'up{job="gridbill", instance="a"}', values: 0x10}
    alert_rule_test:
      - {alertname: GridbillPartitionsUnowned, eval_time: 4m, exp_alerts: []}
      - alertname: GridbillPartitionsUnowned
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "Some points are processed by no worker"
              runbook: docs/monitoring.md#gridbillpartitionsunowned

  - name: "GridbillPartitionsUnowned: a worker answers but never joins"
    interval: 1m
    input_series:
      - {series: 'gridbill_partitions_owned{job="gridbill", instance="a"}', values: 0x10}
      - {series: 'gridbill_partitions_expected{job="gridbill", instance="a"}', values: 0x10}
    alert_rule_test:
      - {alertname: GridbillPartitionsUnowned, eval_time: 4m, exp_alerts: []}
      - alertname: GridbillPartitionsUnowned
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "Some points are processed by no worker"
              runbook: docs/monitoring.md#gridbillpartitionsunowned

  - name: "GridbillWorkerDown: a restart is quiet; an absence is not"
    interval: 1m
    input_series:
      - {series: 'up{job="gridbill", instance="a"}', values: 1 0 0 1 1 0x10}
      - {series: 'up{job="other"}', values: 0x15}
    alert_rule_test:
      - {alertname: GridbillWorkerDown, eval_time: 2m, exp_alerts: []}
      - alertname: GridbillWorkerDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering, job: gridbill, instance: a}
            exp_annotations:
              summary: "Worker a does not answer"
              runbook: docs/monitoring.md#gridbillworkerdown

  - name: "GridbillWorkerRestarting: the third restart in half an hour"
    interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="gridbill", instance="a"}', values: 0x4 300x4 600x4 900x4}
    alert_rule_test:
      - {alertname: GridbillWorkerRestarting, eval_time: 12m, exp_alerts: []}
      - alertname: GridbillWorkerRestarting
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering, job: gridbill, instance: a}
            exp_annotations:
              summary: "Worker a keeps restarting"
              runbook: docs/monitoring.md#gridbillworkerrestarting

  - name: "GridbillFallingBehind: one worker's clock stands still"
    interval: 1m
    input_series:
      - {series: 'gridbill_clock_lag_seconds{job="gridbill", instance="a"}', values: 1x30}
      - {series: 'gridbill_clock_lag_seconds{job="gridbill", instance="b"}', values: 0+60x30}
    alert_rule_test:
      - {alertname: GridbillFallingBehind, eval_time: 15m, exp_alerts: []}
      - alertname: GridbillFallingBehind
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "Input has waited 20m 0s, so alerts are late and no month closes"
              runbook: docs/monitoring.md#gridbillfallingbehind

  - name: "GridbillRetrying: one retry is quiet; a run of them is not"
    interval: 1m
    input_series:
      - {series: 'gridbill_retries_total{stage="journal"}', values: 0 1x20 2+1x20}
    alert_rule_test:
      - {alertname: GridbillRetrying, eval_time: 12m, exp_alerts: []}
      - alertname: GridbillRetrying
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering, stage: journal}
            exp_annotations:
              summary: "The journal stage keeps failing and trying again"
              runbook: docs/monitoring.md#gridbillretrying

  - name: "GridbillAlertsSlow: no alerts, then quick ones, then slow ones"
    interval: 1m
    input_series:
      - {series: 'gridbill_alert_latency_seconds_bucket{le="10.0"}', values: 0x20 0+5x20 100x30}
      - {series: 'gridbill_alert_latency_seconds_bucket{le="30.0"}', values: 0x20 0+5x51}
      - {series: 'gridbill_alert_latency_seconds_bucket{le="+Inf"}', values: 0x20 0+5x51}
    alert_rule_test:
      - {alertname: GridbillAlertsSlow, eval_time: 19m, exp_alerts: []}
      - {alertname: GridbillAlertsSlow, eval_time: 40m, exp_alerts: []}
      - alertname: GridbillAlertsSlow
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering}
            exp_annotations:
              summary: "More than one alert in twenty takes over 10 s"
              runbook: docs/monitoring.md#gridbillalertsslow

  - name: "GridbillNoReadings: the last reading comes after half an hour"
    interval: 1m
    input_series:
      - {series: 'gridbill_last_reading_timestamp_seconds{job="gridbill", instance="a"}', values: 0+60x30 1800x150}
      - {series: 'gridbill_last_reading_timestamp_seconds{job="gridbill", instance="b"}', values: 0x180}
      - {series: 'gridbill_contracts_running{operator="used"}', values: 3x180}
    alert_rule_test:
      - {alertname: GridbillNoReadings, eval_time: 149m, exp_alerts: []}
      - alertname: GridbillNoReadings
        eval_time: 165m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "No meter has sent a reading for two hours"
              runbook: docs/monitoring.md#gridbillnoreadings

  - name: "GridbillNoReadings: an empty installation expects none"
    interval: 1m
    input_series:
      - {series: 'gridbill_last_reading_timestamp_seconds{job="gridbill", instance="a"}', values: 0x180}
      - {series: 'gridbill_contracts_running{operator="used"}', values: 0x180}
    alert_rule_test:
      - {alertname: GridbillNoReadings, eval_time: 165m, exp_alerts: []}

  - name: "GridbillInputRejected: a single reject, for an hour"
    interval: 1m
    input_series:
      - {series: 'gridbill_rejects_total{reason="negative"}', values: 0x5 1x80}
      - {series: 'gridbill_rejects_total{reason="schema"}', values: 0x85}
    alert_rule_test:
      - {alertname: GridbillInputRejected, eval_time: 4m, exp_alerts: []}
      - {alertname: GridbillInputRejected, eval_time: 70m, exp_alerts: []}
      - alertname: GridbillInputRejected
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering, reason: negative}
            exp_annotations:
              summary: "Input was rejected as negative in the last hour"
              runbook: docs/monitoring.md#gridbillinputrejected

  - name: "GridbillNotificationsStuck: a queue that empties is quiet"
    interval: 1m
    input_series:
      - {series: 'gridbill_notifications_pending{job="gridbill", instance="a"}', values: 5x20 0 2x40}
    alert_rule_test:
      - {alertname: GridbillNotificationsStuck, eval_time: 40m, exp_alerts: []}
      - alertname: GridbillNotificationsStuck
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering}
            exp_annotations:
              summary: "Notifications have been waiting for half an hour"
              runbook: docs/monitoring.md#gridbillnotificationsstuck

  - name: "GridbillNotificationsFailed: until they are sent again"
    interval: 1m
    input_series:
      - {series: 'gridbill_notifications_failed{job="gridbill", instance="a"}', values: 0x5 2x10 0x5}
    alert_rule_test:
      - {alertname: GridbillNotificationsFailed, eval_time: 4m, exp_alerts: []}
      - {alertname: GridbillNotificationsFailed, eval_time: 18m, exp_alerts: []}
      - alertname: GridbillNotificationsFailed
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering}
            exp_annotations:
              summary: "Notifications given up on: 2"
              runbook: docs/monitoring.md#gridbillnotificationsfailed

  - name: "GridbillMonthsHeld: summed over the workers"
    interval: 1m
    input_series:
      - {series: 'gridbill_months_held{reason="gaps", instance="a"}', values: 1x70}
      - {series: 'gridbill_months_held{reason="gaps", instance="b"}', values: 2x70}
      - {series: 'gridbill_months_held{reason="error", instance="b"}', values: 0x70}
    alert_rule_test:
      - {alertname: GridbillMonthsHeld, eval_time: 59m, exp_alerts: []}
      - alertname: GridbillMonthsHeld
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: warning, team: billing, reason: gaps}
            exp_annotations:
              summary: "Months held for gaps: 3"
              runbook: docs/monitoring.md#gridbillmonthsheld

  - name: "GridbillReadingsWaiting: a contract that comes soon is quiet"
    interval: 1m
    input_series:
      - {series: 'gridbill_waiting_readings{job="gridbill", instance="a"}', values: 96x30 0 4x70}
    alert_rule_test:
      - {alertname: GridbillReadingsWaiting, eval_time: 65m, exp_alerts: []}
      - alertname: GridbillReadingsWaiting
        eval_time: 95m
        exp_alerts:
          - exp_labels: {severity: warning, team: billing}
            exp_annotations:
              summary: "Readings that wait for a contract: 4"
              runbook: docs/monitoring.md#gridbillreadingswaiting

  - name: "GridbillDecisionExpiring: 30 days and an hour ahead, for an operator in use"
    interval: 1m
    input_series:
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="used"}', values: 2595600x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="a"}', values: 0x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="b"}', values: 3x200}
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="unused"}', values: 2595600x200}
      - {series: 'gridbill_contracts_running{operator="unused"}', values: 0x200}
    alert_rule_test:
      - {alertname: GridbillDecisionExpiring, eval_time: 50m, exp_alerts: []}
      - alertname: GridbillDecisionExpiring
        eval_time: 70m
        exp_alerts:
          - exp_labels: {severity: warning, team: billing, operator: used}
            exp_annotations:
              summary: "Days left of the price decision of used: 29"
              runbook: docs/monitoring.md#gridbilldecisionexpiring

  - name: "GridbillDecisionExpiring: not once it has expired"
    interval: 1m
    input_series:
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="used"}', values: 3600x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="a"}', values: 0x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="b"}', values: 3x200}
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="unused"}', values: 3600x200}
      - {series: 'gridbill_contracts_running{operator="unused"}', values: 0x200}
    alert_rule_test:
      - {alertname: GridbillDecisionExpiring, eval_time: 70m, exp_alerts: []}

  - name: "GridbillDecisionExpired: from the moment that it ends, for an operator in use"
    interval: 1m
    input_series:
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="used"}', values: 3600x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="a"}', values: 0x200}
      - {series: 'gridbill_contracts_running{operator="used", instance="b"}', values: 3x200}
      - {series: 'gridbill_decision_expiry_timestamp_seconds{operator="unused"}', values: 3600x200}
      - {series: 'gridbill_contracts_running{operator="unused"}', values: 0x200}
    alert_rule_test:
      - {alertname: GridbillDecisionExpired, eval_time: 59m, exp_alerts: []}
      - alertname: GridbillDecisionExpired
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: critical, team: billing, operator: used}
            exp_annotations:
              summary: "used has running contracts and no price decision"
              runbook: docs/monitoring.md#gridbilldecisionexpired

  - name: "GridbillTopicLosesRecords: until the setting is mended"
    interval: 1m
    input_series:
      - {series: 'gridbill_topic_faults{instance="a"}', values: 1x10 0x10}
    alert_rule_test:
      - alertname: GridbillTopicLosesRecords
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, team: engineering}
            exp_annotations:
              summary: "A topic's settings let Kafka delete what must be kept"
              runbook: docs/monitoring.md#gridbilltopiclosesrecords
      - {alertname: GridbillTopicLosesRecords, eval_time: 15m, exp_alerts: []}

  - name: "GridbillSamplesStopped: quiet before the first sample and while they flow"
    interval: 1m
    input_series:
      - {series: 'gridbill_samples_total{job="gridbill", instance="a", outcome="applied"}', values: 0x20 6+6x20 126x30}
    alert_rule_test:
      - {alertname: GridbillSamplesStopped, eval_time: 19m, exp_alerts: []}
      - {alertname: GridbillSamplesStopped, eval_time: 50m, exp_alerts: []}
      - alertname: GridbillSamplesStopped
        eval_time: 60m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering}
            exp_annotations:
              summary: "No samples are coming in, so overruns are not forecast"
              runbook: docs/monitoring.md#gridbillsamplesstopped

  - name: "GridbillSamplesStopped: the MQTT broker is away"
    interval: 1m
    input_series:
      - {series: 'gridbill_mqtt_down{job="gridbill", instance="a"}', values: 1x15}
    alert_rule_test:
      - {alertname: GridbillSamplesStopped, eval_time: 9m, exp_alerts: []}
      - alertname: GridbillSamplesStopped
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, team: engineering}
            exp_annotations:
              summary: "No samples are coming in, so overruns are not forecast"
              runbook: docs/monitoring.md#gridbillsamplesstopped

  - name: "GridbillInputLost: for a day from the loss"
    interval: 1m
    input_series:
      - {series: 'gridbill_input_lost_timestamp_seconds{instance="a"}', values: 0x9 600x1500}
      - {series: 'gridbill_input_lost_timestamp_seconds{instance="b"}', values: 0x1510}
    alert_rule_test:
      - {alertname: GridbillInputLost, eval_time: 5m, exp_alerts: []}
      - alertname: GridbillInputLost
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, team: billing}
            exp_annotations:
              summary: "Input was lost before it was read: send it again"
              runbook: docs/monitoring.md#gridbillinputlost
      - {alertname: GridbillInputLost, eval_time: 24h20m, exp_alerts: []}
