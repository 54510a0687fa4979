# For the Prometheus Operator, which does not read the pods' annotations. Add it to kustomization.yaml if you run one.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: gridbill
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: gridbill}
  jobLabel: job
  podMetricsEndpoints:
    - port: http
