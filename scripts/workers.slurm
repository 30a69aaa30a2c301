#!/bin/bash
# Workers for a pnsbatch cluster, as a Slurm job array. Each gives its cores back when the work runs out.
# Start `pns broker --host 0.0.0.0 > broker.url` in this folder first; docs/cluster.md has the steps.
# The commands below are tested as plain processes. The script has not been run under a real Slurm.
#
#SBATCH --job-name=pns-worker
#SBATCH --array=1-4
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --output=pns-worker-%A-%a.log
#SBATCH --requeue
# A minute before the time is up, the worker is told to give its work back.
#SBATCH --signal=B:USR1@60

set -eu

# From a file, so that the password is in no command line.
PNS_BROKER=$(cat "${BROKER_FILE:-broker.url}")
export PNS_BROKER

# With exec, the worker itself gets Slurm's signals. It starts one slot for each of the job's cores.
exec pns worker --wait-for-broker "${WAIT_SECONDS:-600}" --exit-when-idle "${IDLE_SECONDS:-120}"
