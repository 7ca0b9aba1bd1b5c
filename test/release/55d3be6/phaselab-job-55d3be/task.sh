#!/bin/sh
# Phaselab job files, format 1. Arguments: NODE MAIN FOLDER, and the task for each index of the array.
node=$1 main=$2 folder=$3
shift $((3 + SLURM_ARRAY_TASK_ID))
for path in "$node" "$main"; do
  [ -e "$path" ] && continue
  printf '%s: not found. Node.js and Phaselab must be on a file system that the nodes share\n' "$path" >&2
  exit 1
done
exec "$node" "$main" "$folder" "$1"
