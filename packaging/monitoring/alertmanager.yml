# An Alertmanager configuration for the alerts of sdimon.rules.yml. Put in your own receiver.
route:
  receiver: engineers
  # What has no common cause: one notification for each daemon and kind of alarm.
  group_by: [alertname, instance, type]
  # Long enough for every daemon to raise its alarm and be scraped.
  group_wait: 30s
  group_interval: 5m
  routes:
    # One cause is one notification, however many daemons see it.
    - matchers: ['cause != ""']
      group_by: [cause]
    # So is a network that takes several daemons with it.
    - matchers: ['alertname = "SdimonDown"']
      group_by: [alertname]

receivers:
  - name: engineers
    webhook_configs:
      - url: http://pager.example/hook
