apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gridbill
spec:
  replicas: 2
  serviceName: gridbill-workers
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app.kubernetes.io/name: gridbill}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridbill
        # The rules and dashboards select job="gridbill". Scraping by annotation copies a pod's labels to its metrics.
        job: gridbill
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8066"
    spec:
      automountServiceAccountToken: false
      # The services' names would become GRIDBILL_ variables.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: gridbill}
      containers:
        - name: worker
          image: gridbill
          args: [worker]
          ports:
            - {name: http, containerPort: 8066}
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: GRIDBILL_WEB__WORKER_URL, value: "http://$(POD_NAME).gridbill-workers:8066"}
            - {name: GRIDBILL_CONFIG, value: /etc/gridbill/settings/gridbill.yaml}
          # A restore counts as progress, so /healthz holds however long it takes.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          # No CPU limit: throttling would delay alerts. Size by docs/performance.md.
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/gridbill}
            - {name: settings, mountPath: /etc/gridbill/settings, readOnly: true}
            - {name: tariffs, mountPath: /etc/gridbill/tariffs, readOnly: true}
            - {name: secrets, mountPath: /run/secrets/gridbill, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: settings, configMap: {name: gridbill-settings}}
        - {name: tariffs, configMap: {name: gridbill-tariffs}}
        - {name: secrets, secret: {secretName: gridbill, defaultMode: 0440}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gridbill
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gridbill}
