# Settings for compose.yaml. Change hostname and domains, here and in postfix/main.cf.
hostname: mx.example.org
domains: [example.org]
state_dir: /var/lib/gatepost

# Whoever reaches the milter is believed about the client, so never publish this port.
milter: {listen: "0.0.0.0:8891"}
trusted_peers: [172.28.25.0/24]
web: {listen: "0.0.0.0:8025"}

relay: "postfix:10026"
redis: redis://redis:6379/0
