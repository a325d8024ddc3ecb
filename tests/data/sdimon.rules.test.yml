# For "promtool test rules". A case without exp_alerts expects none.
rule_files:
  - ../../packaging/monitoring/sdimon.rules.yml
evaluation_interval: 10s

tests:
  - name: an alarm fires unless it is silenced
    interval: 10s
    input_series:
      - series: sdimon_alarm{instance="r1",type="signal_lost",severity="critical",channel="cam1",silenced="false"}
        values: _ 1 1 stale
      - series: sdimon_alarm{instance="r1",type="black",severity="warning",channel="cam2",silenced="true"}
        values: 1x5
    alert_rule_test:
      - eval_time: 0s
        alertname: SdiAlarm
      - eval_time: 10s
        alertname: SdiAlarm
        exp_alerts:
          - exp_labels: { instance: r1, type: signal_lost, severity: critical, channel: cam1 }
            exp_annotations:
              summary: 'signal_lost on cam1'
      - eval_time: 30s
        alertname: SdiAlarm

  - name: the cause is the narrowest tag that channels with alarms share, silenced ones aside
    interval: 10s
    input_series:
      - series: sdimon_channel_tag{instance="r1",channel="a",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r1",channel="a",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r1",channel="a",tag="router",value="A"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r1",channel="a",tag="router",value="A"}
        values: 2x2
      - series: sdimon_alarm{instance="r1",channel="a",type="signal_lost",silenced="false"}
        values: 1x2
      - series: sdimon_alarm{instance="r1",channel="a",type="black",silenced="false"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r2",channel="a",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r2",channel="a",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r2",channel="a",tag="router",value="A"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r2",channel="a",tag="router",value="A"}
        values: 2x2
      - series: sdimon_alarm{instance="r2",channel="a",type="signal_lost",silenced="false"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r2",channel="well",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r2",channel="well",tag="building",value="1"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r3",channel="alone",tag="router",value="B"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r3",channel="alone",tag="router",value="B"}
        values: 1x2
      - series: sdimon_alarm{instance="r3",channel="alone",type="signal_lost",silenced="false"}
        values: 1x2
      - series: sdimon_channel_tag{instance="r3",channel="quiet",tag="router",value="B"}
        values: 1x2
      - series: sdimon_channel_tag_order{instance="r3",channel="quiet",tag="router",value="B"}
        values: 1x2
      - series: sdimon_alarm{instance="r3",channel="quiet",type="signal_lost",silenced="true"}
        values: 1x2
    alert_rule_test:
      - eval_time: 0s
        alertname: SdiAlarm
        exp_alerts:
          - exp_labels: { instance: r1, channel: a, type: signal_lost, cause: router=A }
            exp_annotations:
              summary: 'signal_lost on a'
          - exp_labels: { instance: r1, channel: a, type: black, cause: router=A }
            exp_annotations:
              summary: 'black on a'
          - exp_labels: { instance: r2, channel: a, type: signal_lost, cause: router=A }
            exp_annotations:
              summary: 'signal_lost on a'
          - exp_labels: { instance: r3, channel: alone, type: signal_lost }
            exp_annotations:
              summary: 'signal_lost on alone'

  - name: a restart passes, and a dead daemon fires
    interval: 10s
    input_series:
      - series: up{job="sdimon",instance="r1"}
        values: 1 0 0 1 0x9
    alert_rule_test:
      - eval_time: 20s
        alertname: SdimonDown
      - eval_time: 70s
        alertname: SdimonDown
        exp_alerts:
          - exp_labels: { job: sdimon, instance: r1, severity: critical }
            exp_annotations:
              summary: 'r1 does not answer, so nobody watches its channels'
      - eval_time: 1m
        alertname: SdimonAbsent

  - name: no target at all fires
    interval: 10s
    input_series:
      - series: up{job="node"}
        values: 1x40
    alert_rule_test:
      - eval_time: 6m
        alertname: SdimonAbsent
        exp_alerts:
          - exp_labels: { job: sdimon, severity: critical }
            exp_annotations:
              summary: 'No sdimon is being scraped'

  - name: a poll count that stands still fires, but not at the first scrape
    interval: 10s
    input_series:
      - series: sdimon_device_polls_total{instance="r1",device="a"}
        values: 0+1000x12 12000x12
    alert_rule_test:
      - eval_time: 0s
        alertname: SdimonPollingStalled
      - eval_time: 2m
        alertname: SdimonPollingStalled
      - eval_time: 200s
        alertname: SdimonPollingStalled
        exp_alerts:
          - exp_labels: { instance: r1, device: a, severity: critical }
            exp_annotations:
              summary: 'r1 has stopped polling a'

  - name: losses fire when they happen
    interval: 10s
    input_series:
      - series: sdimon_history_dropped_records_total{instance="r1"}
        values: 0x6 40x80
      - series: sdimon_notifier_dropped_messages_total{instance="r1",notifier="noc"}
        values: 0x6 1x80
    alert_rule_test:
      - eval_time: 1m
        alertname: SdimonLostRecords
      - eval_time: 2m
        alertname: SdimonLostRecords
        exp_alerts:
          - exp_labels: { instance: r1, severity: warning }
            exp_annotations:
              summary: 'The history of r1 has a gap'
      - eval_time: 2m
        alertname: SdimonLostMessages
        exp_alerts:
          - exp_labels: { instance: r1, notifier: noc, severity: warning }
            exp_annotations:
              summary: 'r1 could not deliver a message to noc'
      - eval_time: 13m
        alertname: SdimonLostMessages
