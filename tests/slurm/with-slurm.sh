#!/bin/bash
# Runs a command beside a real one-node Slurm cluster: with-slurm.sh COMMAND [ARGUMENT...]
# The cluster has no authentication, so it lives in network, mount, host-name and process namespaces of its own. Nothing outside can
# reach it, and all its processes end with this script. Exit code 77 means that it cannot be started here.
set -euo pipefail
export PATH="$PATH:/usr/sbin:/sbin"

if [ "${1:-}" != --inside ]; then
    skip() { echo "skipped: $1" >&2; exit 77; }
    [ "$(id -u)" = 0 ] || skip "starting Slurm needs root"
    for tool in slurmctld slurmd sbatch ip unshare; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
    namespaces=(unshare --net --uts --mount --pid --fork --mount-proc --kill-child)
    "${namespaces[@]}" ip link add node0 type veth peer name node1 2>/dev/null || skip "namespaces or veth pairs are not allowed"
    state=$(mktemp -d)
    trap 'rm -rf "$state"' EXIT
    "${namespaces[@]}" bash "$0" --inside "$state" "$@"
    exit
fi

state=$2
shift 2

# Slurm resolves names with AI_ADDRCONFIG, which finds nothing on a host that has only loopback.
address=192.0.2.1
hostname node
ip link set lo up
ip link add node0 type veth peer name node1
ip address add "$address/24" dev node0
ip link set node0 up
ip link set node1 up
printf '127.0.0.1 localhost\n%s node\n' "$address" >"$state/hosts"
mount --bind "$state/hosts" /etc/hosts

export SLURM_CONF="$state/slurm.conf"
mkdir "$state/controller" "$state/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=node($address)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=node NodeAddr=$address CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=closed Nodes=node State=DOWN
CONF

slurmctld -D >"$state/slurmctld.log" 2>&1 &
slurmd -D >"$state/slurmd.log" 2>&1 &
for _ in $(seq 120); do
    if [ "$(sinfo --noheader --partition=main --format=%t 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 0.25
done

echo "Slurm did not start:" >&2
tail -n 20 "$state"/*.log >&2
exit 1
