#!/bin/sh
# Submits study.yaml as an array of 16 shards, and a merge that follows them.
# Run it in a folder that all nodes share, with simulate on the PATH.
# If a shard is cut short, run it again: finished cases are kept.
set -eu

shards=$(sbatch --parsable --job-name=echelon --array=1-16 --cpus-per-task=4 --mem=1G --time=1:00:00 --requeue <<'JOB'
#!/bin/sh
exec simulate batch study.yaml --workers "$SLURM_CPUS_PER_TASK" \
  --shard "$SLURM_ARRAY_TASK_ID/16" --out "shards/$SLURM_ARRAY_TASK_ID"
JOB
)

# After any outcome, so that the merge's log names the shards that are missing.
sbatch --job-name=echelon-merge --dependency="afterany:${shards%%;*}" --mem=1G --time=0:20:00 \
  --wrap 'simulate merge shards/* --out study'
