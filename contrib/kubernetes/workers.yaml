apiVersion: apps/v1
kind: Deployment
metadata:
  name: gatepost-worker
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8025"}
    spec:
      terminationGracePeriodSeconds: 60 # work under way gets 20 seconds
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: worker}
      containers:
        - name: gatepost
          image: gatepost
          args: [worker, --listen, "0.0.0.0:8025"]
          ports:
            - {name: http, containerPort: 8025}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: settings, mountPath: /etc/gatepost, readOnly: true}
            - {name: secrets, mountPath: /etc/gatepost-secrets, readOnly: true}
            - {name: state, mountPath: /var/lib/gatepost}
            - {name: secrets, mountPath: /var/lib/gatepost/secret.key, subPath: secret.key, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: settings, configMap: {name: gatepost}}
        - {name: secrets, secret: {secretName: gatepost, defaultMode: 288}} # 0440
        - {name: state, emptyDir: {}} # all that must last is in PostgreSQL
        - {name: tmp, emptyDir: {}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gatepost-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: worker}
