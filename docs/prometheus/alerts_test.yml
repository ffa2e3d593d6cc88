# Run with: promtool test rules alerts_test.yml
rule_files: [alerts.yml]
tests:
  - name: a code begins to fail at minute 20, beside a sound one and a rare one
    interval: 1m
    input_series:
      - {series: 'starhash_flows_total{instance="a", service="*100#", node="HLR 1", outcome="ok"}', values: 0+20x20 410+10x20}
      - {series: 'starhash_flows_total{instance="a", service="*100#", node="HLR 1", outcome="error"}', values: 0x20 10+10x20}
      - {series: 'starhash_flows_total{instance="a", service="*130#", node="HLR 1", outcome="ok"}', values: 0+20x40}
      - {series: 'starhash_flows_total{instance="a", service="*130#", node="HLR 1", outcome="error"}', values: 0+1x40}
      - {series: 'starhash_flows_total{instance="a", service="*999#", node="HLR 1", outcome="error"}', values: 0+0.5x40}
      - {series: 'starhash_flows_total{instance="a", service="", node="HLR 1", outcome="error"}', values: 0+20x40}
    alert_rule_test:
      - {eval_time: 20m, alertname: ServiceCodeFailing}
      - eval_time: 35m
        alertname: ServiceCodeFailing
        exp_alerts:
          - exp_labels: {instance: a, service: "*100#", severity: warning}
            exp_annotations: {summary: "More than a fifth of the requests to *100# fail."}

  - name: a node stops answering at minute 10, and another is merely not asked
    interval: 1m
    input_series:
      - {series: 'starhash_node_requests_total{instance="a", node="HLR 1"}', values: 0+10x30}
      - {series: 'starhash_node_answers_total{instance="a", node="HLR 1"}', values: 0+10x10 100x20}
      - {series: 'starhash_node_requests_total{instance="a", node="HLR 2"}', values: 0+10x10 100x20}
      - {series: 'starhash_node_answers_total{instance="a", node="HLR 2"}', values: 0+10x10 100x20}
    alert_rule_test:
      - {eval_time: 12m, alertname: NodeSilent}
      - eval_time: 20m
        alertname: NodeSilent
        exp_alerts:
          - exp_labels: {instance: a, node: HLR 1, severity: critical}
            exp_annotations: {summary: "HLR 1 gets requests, and no answer from it is seen."}

  - name: a probe stops at minute 5, and the server then restarts without it
    interval: 1m
    input_series:
      - {series: 'starhash_live_last_packet_timestamp_seconds{instance="a", source="north", kind="stream"}', values: 0+60x5 300 300 stale}
      - {series: 'starhash_live_last_packet_timestamp_seconds{instance="a", source="south", kind="stream"}', values: 0+60x30}
      - {series: 'starhash_live_last_packet_timestamp_seconds{instance="a", source="demo", kind="sample"}', values: 0x30}
    alert_rule_test:
      - {eval_time: 14m, alertname: ProbeSilent}
      - eval_time: 25m
        alertname: ProbeSilent
        exp_alerts:
          - exp_labels: {instance: a, source: north, severity: warning}
            exp_annotations: {summary: "north has sent no packet for ten minutes."}
