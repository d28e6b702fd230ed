#!/bin/bash
# Runs the workflow through sbatch on a one-node Slurm, and compares with a local run.
#
# Needs root, Debian's slurm-wlm, munge and iproute2, and phylo-consensus[slurm] on PATH.
# The node lives in namespaces of its own: it has only a private loopback, its config hides
# the machine's /etc/slurm without touching it, and every process ends with this script.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    chmod 755 "$work"
    timeout --signal KILL 600 unshare --mount --net --uts --pid --fork --kill-child --mount-proc "$0" --inside "$work"
    exit
fi

example=$(realpath "$(dirname "$0")/../examples/bootstrap/example.nwk")
cd "$2"
trap '[ $? = 0 ] || tail -n 60 ./*.log' EXIT
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, Slurm's address look-ups fail
hostname localhost
mount -t tmpfs tmpfs /etc/slurm # the executor plugin clears SLURM_CONF inside jobs
mkdir state spool
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$PWD/completed
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mungekey --create --keyfile munge.key
munged --force --key-file munge.key --socket "$PWD/munge.socket" --pid-file "$PWD/munge.pid" \
    --log-file "$PWD/munge.log" --seed-file "$PWD/munge.seed"
slurmctld
slurmd
timeout 20 sh -c 'until [ "$(sinfo --noheader --format %t)" = idle ]; do sleep 1; done'

cat >config.yaml <<CONFIG
methods: [majority_plus]
batch_size: 2
datasets:
  chunked: {trees: $example, chunk_size: 250}
  small_1: $example
  small_2: {trees: $example, burnin: 0.5}
  0010: {trees: $example, burnin: 0.9}
CONFIG
mkdir slurm # a user's own folder, which is not the profile
on_cluster() {
    phylo-consensus workflow "$@" --configfile config.yaml --workflow-profile slurm \
        --slurm-status-command squeue --slurm-no-account \
        --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 --retries 0 >>cluster.log 2>&1
}
completed() { grep -c JobState=COMPLETED completed; }

on_cluster
phylo-consensus workflow --configfile config.yaml --cores 2 --directory local >local.log 2>&1
diff -r --exclude .cache results local/results
[ -s results/0010/majority_plus.nwk ]
# split, two chunks in three passes, three merges, and two batches
[ "$(completed)" = 12 ]

# A job on a node is not told that the user forced it, and must still make its datasets again.
touch before
on_cluster --forcerun batch
[ "$(completed)" = 14 ]
[ results/small_2/summary.json -nt before ]
diff -r --exclude .cache results local/results
echo "Slurm ran $(completed) jobs, and their results equal the local run's."
