apiVersion: apps/v1
kind: Deployment
metadata:
  name: gatepost-node
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: node}
  template:
    metadata:
      labels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: node}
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
            matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: node}
      containers:
        - name: gatepost
          image: gatepost
          args: [serve]
          ports:
            - {name: milter, containerPort: 8891}
            - {name: http, containerPort: 8025}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 150
          # Not /readyz: without the database every node would leave the Service at once, though mail can still flow.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # It stops listening at SIGTERM, so the Service must have dropped it by then.
            preStop:
              exec: {command: [sleep, "10"]}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 2Gi}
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
  name: gatepost-node
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: node}
