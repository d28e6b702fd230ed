# Each rule states its own threads, memory and runtime, and doubles the last two on a retry.
executor: slurm
jobs: 100
retries: 2
keep-going: true
rerun-incomplete: true
show-failed-logs: true
latency-wait: 60
