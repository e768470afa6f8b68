# Settings for every node and worker in compose.yaml. Change hostname and domains, here and in ../postfix/main.cf.
hostname: mx.example.org
domains: [example.org]
state_dir: /var/lib/gatepost

# Whoever reaches the milter is believed about the client, so never publish this port.
milter: {listen: "0.0.0.0:8891"}
trusted_peers: [172.28.25.0/24]
web: {listen: "0.0.0.0:8025"}
console: {url: "http://127.0.0.1:8025"}

relay: "postfix:10026"
database: postgresql://gatepost@postgresql:5432/gatepost?password_file=/run/secrets/postgresql-password
redis: redis://redis:6379/0?password_file=/run/secrets/redis-password
broker: redis://redis:6379/0?password_file=/run/secrets/redis-password
