apiVersion: v1
kind: Service
metadata:
  name: gatepost
spec:
  selector: {app.kubernetes.io/name: gatepost, app.kubernetes.io/component: node}
  ports:
    - {name: milter, port: 8891, targetPort: milter}
    - {name: http, port: 8025, targetPort: http}
---
# Label your mail server's pods gatepost/milter=allowed, and your ingress's and Prometheus's gatepost/http=allowed.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gatepost
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: gatepost}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 8891}]
      from:
        - podSelector:
            matchLabels: {gatepost/milter: allowed}
    - ports: [{port: 8025}]
      from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: {gatepost/http: allowed}
