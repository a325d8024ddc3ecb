# A Prometheus configuration for a facility. List one target for each daemon.
#
# A daemon answers only to the names that it is given, and to other machines only with a token.
# So the sdimon.conf of rack1 has these, and the section that "sdimon token new --role read" prints:
#
#   [server]
#   listen = 0.0.0.0:8352
#   allowed_hosts = rack1.example
#
rule_files:
  - sdimon.rules.yml

# alertmanager.yml is the configuration that goes with those rules.
alerting:
  alertmanagers:
    - static_configs:
        - targets: ['alertmanager.example:9093']

global:
  evaluation_interval: 5s

scrape_configs:
  - job_name: sdimon
    scrape_interval: 5s
    # A token with the role "read", unless the daemons have anonymous_read = yes:
    # authorization:
    #   credentials_file: /etc/prometheus/sdimon.token
    static_configs:
      - targets: ['rack1.example:8352', 'rack2.example:8352']
