# shellcheck shell=bash
# Planning and merging 100,000 jobs, and a campaign's own cost and memory. See results/campaign.md.

cd "${scratch:?}" || exit
hindsight=${build:?}/hindsight

# Runs hindsight five times, and prints the medians. The second argument must be in its output.
measure() {
  local seconds processor megabytes
  rm -f taken
  for _ in 1 2 3 4 5; do
    /usr/bin/time -qao taken -f '%e %U %S %M' "$hindsight" "${@:3}" &>said || true
    grep -qF "$2" said || die "expected '$2' from ${*:3}, and got: $(tail -n 1 said)"
  done
  read -r seconds processor megabytes < <(awk '{print $1, $2 + $3, $4 / 1024}' taken | medians)
  printf '| %s | %.2f s | %.2f s | %.0f MB |\n' "$1" "$seconds" "$processor" "$megabytes"
}

# Ten structures, five workloads and two schedulers.
matrix() {
  cat <<JSON
{"structures": ["baseline/locked-map", "baseline/locked-set", "link/btree", "link/hash",
                "coupling/bst", "coupling/list", "bwtree/delta-chain", "skiplist/michael",
                "two-node/array", "give-up/btree"],
 "workloads": ["swarm", "uniform", "hot-key", "zipf", "churn"], "schedulers": ["pct", "random"],
 "rounds": 50, $1}
JSON
}

# One seed is run, and its results are copied for the other 999, into four folders.
matrix '"seeds": 1000' >seeds.json
matrix "\"threads\": [$(seq -s , 1 1000)]" >cells.json
"$hindsight" campaign seeds.json --shard 99999/100000 --out shard-0 &>/dev/null
matrix '"seeds": 1' >first.json
"$hindsight" campaign first.json --out first &>/dev/null || true
rm shard-0/jobs/*
for shard in 1 2 3; do cp -r shard-0 "shard-$shard"; done
awk '{
  stem = FILENAME; sub(/.*\//, "", stem); sub(/1\.json$/, "", stem)
  for (seed = 1; seed <= 1000; seed++) {
    line = $0; sub(/seed=1/, "seed=" seed, line); sub(/"seed":1/, "\"seed\":" seed, line)
    file = "shard-" seed % 4 "/jobs/" stem seed ".json"
    print line >file; close(file)
  }
}' first/jobs/*.json
mkdir -p whole/jobs
find shard-?/jobs -type f -exec ln -t whole/jobs {} +

heading '100,000 jobs' Time Processor 'Peak memory'
measure 'Plan 100 cells on 1,000 seeds' '100,000 jobs' campaign seeds.json --dry-run
measure 'Plan 100,000 cells on one seed' '100,000 jobs' campaign cells.json --dry-run
measure 'Resume, with all finished' 'Finished already: 100,000' campaign seeds.json --out whole
measure 'Merge four folders' '100,000 passed' report shard-?
measure 'Merge, and write HTML and JUnit' '100,000 passed' report shard-? --html r.html --junit r.xml

# A job of one round is nearly all overhead.
echo '{"structures": "baseline/locked-set", "schedulers": "pct", "threads": 1, "rounds": 1,
       "seeds": 5000}' >short.json
mkfifo results
start=$(date +%s%N)
"$hindsight" campaign short.json --json --out short >results 2>/dev/null &
campaign=$!
ended=0
echo
heading 'Jobs of one round that have ended' "The campaign's own memory" 'Its descriptors'
while read -r _; do
  ((++ended == 100 || ended == 2500 || ended == 4900)) || continue
  row "$ended" "$(awk '/^VmRSS/ {print $2, $3}' "/proc/$campaign/status")" \
    "$(find "/proc/$campaign/fd" -mindepth 1 | wc -l)"
done <results
wait "$campaign"
printf '\n%d such jobs ended in a second.\n' $((ended * 1000000000 / ($(date +%s%N) - start)))
