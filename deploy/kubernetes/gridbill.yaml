# The workers' settings. Each key of the Secret `gridbill` is a file in /run/secrets/gridbill.
kafka: kafka.example.com:9093
kafka_security:
  tls: true
  sasl_mechanism: SCRAM-SHA-512
  username: gridbill
  password_file: /run/secrets/gridbill/kafka-password
# Fixed at the first start. No more workers than this can share the load.
partitions: 8
tariffs_dir: /etc/gridbill/tariffs
# Add `issuer` and `taxes` before the first month closes, as in config/gridbill.example.yaml: invoices keep them.
http_host: 0.0.0.0
web:
  token_file: /run/secrets/gridbill/web-token
  clerks_file: /run/secrets/gridbill/clerks
notify:
  smtp_host: smtp.example.com
  smtp_username: gridbill
  smtp_password_file: /run/secrets/gridbill/smtp-password
  sender: gridbill@example.com
  operator_emails: [operator@example.com]
