# Prometheus alerts. They expect every node and worker in a scrape job named "gatepost".
groups:
  - name: gatepost
    rules:
      - alert: GatepostDown
        expr: up{job="gatepost"} == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: A node or worker does not answer. Look at its log.

      - alert: GatepostAllDown
        expr: absent(up{job="gatepost"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Nothing answers, so mail is being deferred or is not filtered.

      - alert: GatepostDatabaseDown
        expr: gatepost_database_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The database cannot be read. Mail that must be held is deferred, and jobs wait.

      - alert: GatepostMailDeferredByFaults
        expr: sum by (instance, kind) (increase(gatepost_faults_total{kind=~"next_hop|quarantine|milter|proxy|spamd|connections|memory"}[5m])) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Mail keeps getting a temporary failure. The label kind and the log say why.

      - alert: GatepostRecordsDropped
        expr: sum by (instance, kind) (increase(gatepost_faults_total{kind=~"record_dropped|body_dropped"}[5m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Mail is flowing without being recorded, as the database is down or too slow.

      - alert: GatepostDegraded
        expr: sum by (instance, kind) (increase(gatepost_faults_total{kind=~"redis|broker"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Redis or the broker is away. Each process counts for itself, or one worker does all jobs.

      - alert: GatepostMailboxFailing
        expr: sum(increase(gatepost_faults_total{kind="mailbox"}[20m])) > 0
        for: 25m
        labels: {severity: warning}
        annotations:
          summary: A mailbox is not being filtered. The jobs page or the log names it.

      - alert: GatepostCheckSkipped
        expr: sum by (check) (rate(gatepost_skipped_checks_total[10m])) / scalar(sum(rate(gatepost_messages_total[10m]))) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Most mail is judged without this check. Look at DNS first.

      - alert: GatepostSlow
        expr: histogram_quantile(0.99, sum by (instance, le) (rate(gatepost_judge_seconds_bucket[10m]))) > 2.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: One message in a hundred takes over 2.5 seconds. Look at DNS and the load.

      - alert: GatepostNoWorker
        expr: max(gatepost_job_workers) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker is running. Jobs wait, mailboxes are not filtered, and nothing expires.

      - alert: GatepostJobsLate
        expr: max(gatepost_oldest_job_seconds) > 600
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A job has been due for over ten minutes. A receiver is slow, or there are too few workers.

      - alert: GatepostDeadLetters
        expr: max(gatepost_jobs{state="dead"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Jobs have failed for good. Replay or discard them on the jobs page.
