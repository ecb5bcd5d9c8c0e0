#!/usr/bin/env bash
# Runs "headway check" as a Slurm job array, and merges the shards in a job that
# waits for the array. docs/nightly.md is the manual.
#
#   submit.sh SHARDS OUT [check flags] PATH...
#
# Prints the id of the merge job, whose exit status is that of the whole run.
# HEADWAY names the program. sbatch takes the partition, the time limit and so on
# from its SBATCH_* variables; with SBATCH_WAIT=1 this script ends with the merge
# job, and with its status.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS OUT [check flags] PATH..." >&2
  exit 2
fi
shards=$1 out=$2
shift 2
if ! headway=$(command -v "${HEADWAY:-headway}"); then
  echo "$0: cannot find ${HEADWAY:-headway}; put it on PATH, or set HEADWAY" >&2
  exit 2
fi
case $out in
  /*) ;;
  *) out=$PWD/$out ;;
esac
if [[ $out == *\\* ]]; then
  echo "$0: Slurm cannot write logs to a path with a backslash: $out" >&2
  exit 2
fi

# An earlier run's shard must not stand in for one that fails to start tonight.
mkdir -p "$out"
if ! mkdir "$out/shards" 2>/dev/null; then
  echo "$0: cannot make $out/shards; give each run a new, writable folder" >&2
  exit 2
fi
mkdir "$out/logs"
logs=${out//%/%%}/logs

# The jobs get all names as arguments, so no shell reads one as code.
array=$(env -u SBATCH_WAIT sbatch --parsable --job-name=headway --array="1-$shards" \
  --cpus-per-task="${HEADWAY_CPUS:-1}" --output="$logs/shard-%a.log" \
  /dev/stdin "$headway" "$shards" "$out" "$@" <<'JOB'
#!/bin/sh
headway=$1 shards=$2 out=$3
shift 3
exec "$headway" check --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "$SLURM_CPUS_PER_TASK" \
  --out "$out/shards/$SLURM_ARRAY_TASK_ID" "$@"
JOB
) || exit 2

# Not afterok: a shard that refutes a property ends with status 1.
exec sbatch --parsable --job-name=headway-merge --dependency="afterany:${array%%;*}" \
  --output="$logs/merge.log" /dev/stdin "$headway" "$out" <<'JOB'
#!/bin/sh
exec "$1" report --out "$2/merged" "$2"/shards/*
JOB
