# The daemon has already applied its delays, overrides and silences, so SdiAlarm only passes its
# alarms on. Leave that rule out if the daemons have a notifier for the same Alertmanager.
#
# An alarm gets the label "cause", such as router=A, if its channel shares that tag with another
# that has an alarm, on any daemon. alertmanager.yml makes one notification of each cause.
groups:
  - name: sdimon
    rules:
      - record: sdimon:alarmed_tag
        expr: |
          label_join(sdimon_channel_tag, "cause", "=", "tag", "value")
            and on (instance, channel) sdimon_alarm{silenced="false"}

      # As within a daemon: the tag that most of them share, and of equals, that with the fewest
      # channels in all.
      - record: sdimon:cause_rank
        expr: |
          (count by (tag, value) (sdimon:alarmed_tag) > 1)
            + 1 / count by (tag, value) (sdimon_channel_tag)

      - record: sdimon:channel_cause
        expr: |
          group by (instance, channel, cause) (
            topk by (instance, channel) (1,
              sdimon:alarmed_tag * on (tag, value) group_left sdimon:cause_rank))

      - alert: SdiAlarm
        expr: |
          max without (silenced) (
              sdimon_alarm{silenced="false"}
                * on (instance, channel) group_left (cause) sdimon:channel_cause
            or ignoring (cause)
              sdimon_alarm{silenced="false"})
        annotations:
          summary: '{{ $labels.type }} on {{ or $labels.channel $labels.device $labels.instance }}'

      - alert: SdimonDown
        expr: up{job="sdimon"} == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} does not answer, so nobody watches its channels'

      - alert: SdimonAbsent
        expr: absent(up{job="sdimon"})
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No sdimon is being scraped

      # It raises no alarm of its own then. The slowest poll that can be configured is 10 s.
      - alert: SdimonPollingStalled
        expr: changes(sdimon_device_polls_total[1m]) == 0 and sdimon_device_polls_total offset 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} has stopped polling {{ $labels.device }}'

      - alert: SdimonLostRecords
        expr: increase(sdimon_history_dropped_records_total[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: 'The history of {{ $labels.instance }} has a gap'

      - alert: SdimonLostMessages
        expr: increase(sdimon_notifier_dropped_messages_total[10m]) > 0
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} could not deliver a message to {{ $labels.notifier }}'
