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

  - name: one server loses NATS at minute 3, a site has no server from minute 6, and a spool fills
    interval: 1m
    input_series:
      - {series: 'starhash_engine_up{instance="a", engine="NATS"}', values: 1 1 1 0x20}
      - {series: 'starhash_engine_up{instance="a", engine="PostgreSQL"}', values: 1x20}
      - {series: 'starhash_site_held{instance="a", site="north"}', values: 1 1 1 0x20}
      - {series: 'starhash_site_held{instance="b", site="north"}', values: 1x5 0x20}
      - {series: 'starhash_probe_spool_bytes{instance="a", source="probe stp"}', values: 0+10x20}
      - {series: 'starhash_probe_spool_budget_bytes{instance="a", source="probe stp"}', values: 100x20}
    alert_rule_test:
      - {eval_time: 2m, alertname: EngineAway}
      - {eval_time: 5m, alertname: SiteNotRecorded}
      - {eval_time: 8m, alertname: ProbeSpoolFilling}
      - eval_time: 5m
        alertname: EngineAway
        exp_alerts:
          - exp_labels: {instance: a, engine: NATS, severity: critical}
            exp_annotations: {summary: "a cannot reach NATS."}
      - eval_time: 8m
        alertname: SiteNotRecorded
        exp_alerts:
          - exp_labels: {site: north, severity: critical}
            exp_annotations: {summary: "No server records the site north."}
      - eval_time: 12m
        alertname: ProbeSpoolFilling
        exp_alerts:
          - exp_labels: {instance: a, source: probe stp, severity: warning}
            exp_annotations: {summary: "The spool of probe stp is more than half full."}
