# Settings for every node and worker. Change all the names and the network.
hostname: mx.example.org
domains: [example.org]
state_dir: /var/lib/gatepost
log: {format: json}

# Whoever reaches the milter is believed about the client. network.yaml lets only the mail server do so.
milter: {listen: "0.0.0.0:8891"}
trusted_peers: [10.244.0.0/16] # the pods' network
web: {listen: "0.0.0.0:8025"}
console: {url: "https://gatepost.example.org", trusted_proxies: [10.244.0.0/16]}

relay: "postfix:10026"
database: postgresql://gatepost@postgresql:5432/gatepost?password_file=/etc/gatepost-secrets/postgresql-password
redis: redis://redis:6379/0?password_file=/etc/gatepost-secrets/redis-password
broker: redis://redis:6379/0?password_file=/etc/gatepost-secrets/redis-password
