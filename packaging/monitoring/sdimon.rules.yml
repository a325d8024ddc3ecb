# The daemon has already applied its delays, overrides and silences, so SdiAlarm only passes its
# alarms on. Leave that rule out if the daemons have a notifier for the same Alertmanager.
#
# An alarm gets the label "cause", such as router=A, if its channel shares that tag with another
# that has an alarm, on any daemon. alertmanager.yml makes one notification of each cause.
groups:
  - name: sdimon
    rules:
      # The cause is the tag that most channels with alarms share; of equals, that with the fewest
      # channels in all; and then the first by name. It is one expression because vmalert sees a
      # recorded series only later, and would first send each alert without its cause.
      - alert: SdiAlarm
        expr: |
          max without (silenced) (
              sdimon_alarm{silenced="false"} * on (instance, channel) group_left (cause)
                group by (instance, channel, cause) (
                  label_join(
                    topk by (instance, channel) (1,
                      (
                        1e9 * (count by (tag, value) (sdimon_channel_tag
                          and on (instance, channel) sdimon_alarm{silenced="false"}) > 1)
                        - 1e3 * count by (tag, value) (sdimon_channel_tag)
                      ) - on (tag, value) group_right () sdimon_channel_tag_order),
                    "cause", "=", "tag", "value"))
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
