# promtool test rules alerts.test.yaml
# Each alert fires on the first series, and stays quiet on the second.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="gatepost",instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: GatepostDown
        eval_time: 38m
        exp_alerts:
          - exp_labels: {job: gatepost, instance: a, severity: warning}
            exp_annotations:
              summary: A node or worker does not answer. Look at its log.
  - interval: 1m
    input_series:
      - {series: 'up{job="gatepost",instance="a"}', values: 1x40}
    alert_rule_test: [{alertname: GatepostDown, eval_time: 4m}, {alertname: GatepostDown, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'up{job="gatepost",instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: GatepostAllDown
        eval_time: 38m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Nothing answers, so mail is being deferred or is not filtered.
  - interval: 1m
    input_series:
      - {series: 'up{job="gatepost",instance="a"}', values: 1x40}
    alert_rule_test: [{alertname: GatepostAllDown, eval_time: 4m}, {alertname: GatepostAllDown, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_database_up{instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: GatepostDatabaseDown
        eval_time: 38m
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations:
              summary: The database cannot be read. Mail that must be held is deferred, and jobs wait.
  - interval: 1m
    input_series:
      - {series: 'gatepost_database_up{instance="a"}', values: 1x40}
    alert_rule_test: [{alertname: GatepostDatabaseDown, eval_time: 4m}, {alertname: GatepostDatabaseDown, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="next_hop"}', values: 0+3x40}
    alert_rule_test:
      - alertname: GatepostMailDeferredByFaults
        eval_time: 38m
        exp_alerts:
          - exp_labels: {instance: a, kind: next_hop, severity: critical}
            exp_annotations:
              summary: Mail keeps getting a temporary failure. The label kind and the log say why.
  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="next_hop"}', values: 0 1x39}
    alert_rule_test: [{alertname: GatepostMailDeferredByFaults, eval_time: 4m}, {alertname: GatepostMailDeferredByFaults, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="record_dropped"}', values: 0+3x40}
    alert_rule_test:
      - alertname: GatepostRecordsDropped
        eval_time: 38m
        exp_alerts:
          - exp_labels: {instance: a, kind: record_dropped, severity: warning}
            exp_annotations:
              summary: Mail is flowing without being recorded, as the database is down or too slow.
  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="record_dropped"}', values: 5x40}
    alert_rule_test: [{alertname: GatepostRecordsDropped, eval_time: 4m}, {alertname: GatepostRecordsDropped, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="broker"}', values: 0+20x40}
    alert_rule_test:
      - alertname: GatepostDegraded
        eval_time: 38m
        exp_alerts:
          - exp_labels: {instance: a, kind: broker, severity: warning}
            exp_annotations:
              summary: Redis or the broker is away. Each process counts for itself, or one worker does all jobs.
  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="broker"}', values: 0 9x39}
    alert_rule_test: [{alertname: GatepostDegraded, eval_time: 4m}, {alertname: GatepostDegraded, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="mailbox"}', values: 0x9 1x14 2x15}
    alert_rule_test:
      - alertname: GatepostMailboxFailing
        eval_time: 38m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A mailbox is not being filtered. The jobs page or the log names it.
  - interval: 1m
    input_series:
      - {series: 'gatepost_faults_total{instance="a",kind="mailbox"}', values: 0 1x39}
    alert_rule_test: [{alertname: GatepostMailboxFailing, eval_time: 4m}, {alertname: GatepostMailboxFailing, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_skipped_checks_total{check="dkim"}', values: 0+90x40}
      - {series: 'gatepost_messages_total{door="milter"}', values: 0+100x40}
    alert_rule_test:
      - alertname: GatepostCheckSkipped
        eval_time: 38m
        exp_alerts:
          - exp_labels: {check: dkim, severity: warning}
            exp_annotations:
              summary: Most mail is judged without this check. Look at DNS first.
  - interval: 1m
    input_series:
      - {series: 'gatepost_skipped_checks_total{check="dkim"}', values: 0+5x40}
      - {series: 'gatepost_messages_total{door="milter"}', values: 0+100x40}
    alert_rule_test: [{alertname: GatepostCheckSkipped, eval_time: 4m}, {alertname: GatepostCheckSkipped, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="2.5"}', values: 0+90x40}
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="5.0"}', values: 0+100x40}
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="+Inf"}', values: 0+100x40}
    alert_rule_test:
      - alertname: GatepostSlow
        eval_time: 38m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations:
              summary: One message in a hundred takes over 2.5 seconds. Look at DNS and the load.
  - interval: 1m
    input_series:
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="2.5"}', values: 0+100x40}
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="5.0"}', values: 0+100x40}
      - {series: 'gatepost_judge_seconds_bucket{instance="a",le="+Inf"}', values: 0+100x40}
    alert_rule_test: [{alertname: GatepostSlow, eval_time: 4m}, {alertname: GatepostSlow, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_job_workers{instance="a"}', values: 0x40}
    alert_rule_test:
      - alertname: GatepostNoWorker
        eval_time: 38m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No worker is running. Jobs wait, mailboxes are not filtered, and nothing expires.
  - interval: 1m
    input_series:
      - {series: 'gatepost_job_workers{instance="a"}', values: 2x40}
    alert_rule_test: [{alertname: GatepostNoWorker, eval_time: 4m}, {alertname: GatepostNoWorker, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_oldest_job_seconds{instance="a"}', values: 0+60x40}
    alert_rule_test:
      - alertname: GatepostJobsLate
        eval_time: 38m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A job has been due for over ten minutes. A receiver is slow, or there are too few workers.
  - interval: 1m
    input_series:
      - {series: 'gatepost_oldest_job_seconds{instance="a"}', values: 30x40}
    alert_rule_test: [{alertname: GatepostJobsLate, eval_time: 4m}, {alertname: GatepostJobsLate, eval_time: 38m}]

  - interval: 1m
    input_series:
      - {series: 'gatepost_jobs{instance="a",state="dead"}', values: 2x40}
      - {series: 'gatepost_jobs{instance="a",state="due"}', values: 9x40}
    alert_rule_test:
      - alertname: GatepostDeadLetters
        eval_time: 38m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs have failed for good. Replay or discard them on the jobs page.
  - interval: 1m
    input_series:
      - {series: 'gatepost_jobs{instance="a",state="dead"}', values: 0x40}
      - {series: 'gatepost_jobs{instance="a",state="due"}', values: 9x40}
    alert_rule_test: [{alertname: GatepostDeadLetters, eval_time: 4m}, {alertname: GatepostDeadLetters, eval_time: 38m}]
