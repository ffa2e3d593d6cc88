# Alert rules for starhash. Name this file under rule_files in prometheus.yml, and fit the thresholds to your traffic.
groups:
  - name: starhash
    rules:
      - alert: ServiceCodeFailing
        # The least number keeps a few failures of a rare code from raising it.
        expr: |
          sum by (instance, service) (increase(starhash_flows_total{service!="", outcome!="ok"}[10m]))
            / sum by (instance, service) (increase(starhash_flows_total{service!=""}[10m])) > 0.2
          and sum by (instance, service) (increase(starhash_flows_total{service!=""}[10m])) >= 10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "More than a fifth of the requests to {{ $labels.service }} fail."

      - alert: NodeSilent
        expr: |
          increase(starhash_node_requests_total[5m]) >= 5
          and increase(starhash_node_answers_total[5m]) == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.node }} gets requests, and no answer from it is seen."

      - alert: ProbeSilent
        # A server forgets its sources when it restarts, so this looks back a day.
        expr: |
          time() - max by (instance, source) (max_over_time(starhash_live_last_packet_timestamp_seconds{kind!="sample"}[1d])) > 600
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.source }} has sent no packet for ten minutes."

      - alert: ProbeSpoolFilling
        expr: starhash_probe_spool_bytes / starhash_probe_spool_budget_bytes > 0.5
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The spool of {{ $labels.source }} is more than half full."

      - alert: EngineAway
        expr: starhash_engine_up == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} cannot reach {{ $labels.engine }}."

      - alert: SiteNotRecorded
        expr: max by (site) (starhash_site_held) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "No server records the site {{ $labels.site }}."
