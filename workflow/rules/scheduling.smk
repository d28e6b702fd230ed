def lift_default_rate_limit():
    """Drop Snakemake's default of 100 jobs a second, which guards a queue, in a local run.

    While a limit is set, each finished job leaves a timer that checks every waiting input
    once a second. No flag removes it.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def runs_alone():
    """Whether the main Snakefile is the workflow's own, or the one at a checkout's root."""
    own = os.path.realpath(consensus.snakefile())
    root = os.path.join(os.path.dirname(os.path.dirname(own)), "Snakefile")
    return os.path.realpath(workflow.main_snakefile) in (own, root)


# There is one `onstart` per run, so a host keeps its own.
if runs_alone():

    onstart:
        lift_default_rate_limit()
