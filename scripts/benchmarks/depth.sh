# shellcheck shell=bash
# What checkpoints save, and what coverage costs. See results/depth.md.
one_core=(--scheduler random --jobs 1 --out "${scratch:?}/out")

# Rounds a second of two threads on the B-tree, after a set-up of this many keys.
rate_after() {
  local rounds=100000 seconds
  jq -nc --argjson keys "$1" '
    {hindsight: 1, model: "map", scenario: {
      setup: [range($keys) | ["insert", 4 * . + 4, . + 100]],
      threads: [[["insert", 5, 11], ["get", 9], ["erase", 8]], [["insert", 9, 12], ["get", 8], ["get", 5]]],
      closing: [["get", 5], ["get", 8], ["get", 9]]}}' >"$scratch/scenario.jsonl"
  echo '{"thread":0,"op":"get","key":2,"call":0}' >>"$scratch/scenario.jsonl"
  read -r seconds _ < <(cost_of "${build:?}/hindsight" replay "$scratch/scenario.jsonl" full-size/btree \
    "${one_core[@]}" --rounds $rounds)
  ratio $rounds "$seconds"
}

rounds_on_large_table() {
  "$build/hindsight" run "$build/benchmarks/large_table.so" "${one_core[@]}" --seed 1 --time 5s --json "$@" | jq .rounds
}

small=$(rate_after 4)
large=$(rate_after 10000)
heading 'Rounds a second after 4 keys' 'After 10,000' Ratio
row "$(printf %.0f "$small")" "$(printf %.0f "$large")" "$(judged %.2f "$(ratio "$large" "$small")" '>= 0.1')"

afresh=$(HINDSIGHT_WITHOUT='kept instances' rounds_on_large_table --workload uniform)
restored=$(rounds_on_large_table)
echo
heading 'Rounds in 5 s on a table of 64 MiB, each built afresh' 'By default' Ratio
row "$afresh" "$restored" "$(judged %.0f "$(ratio "$restored" "$afresh")" '>= 100')"

build_target uncovered_hooked
mkdir "$scratch/bare"
cp -a "$build"/{hindsight,lib} "$scratch/bare"
cp "$build/benchmarks/uncovered_hooked" "$scratch/bare/lib/hindsight/hindsight-hooked-worker"
echo
heading Structure 'Time with coverage, over time without'
for structure in baseline/locked-map skiplist/herlihy-shavit link/btree lsm/dag bwtree/delta-chain full-size/btree; do
  for _ in 1 2 3 4 5; do
    for copy in "$build" "$scratch/bare"; do
      cost_of "$copy/hindsight" run "$structure" "${one_core[@]}" --workload uniform --seed 1 --rounds 10000
    done | xargs
  done >"$scratch/runs"
  read -r with _ without _ < <(medians <"$scratch/runs")
  row "\`$structure\`" "$(judged %.2f "$(ratio "$with" "$without")" '<= 1.15')"
done

echo
heading Structure 'Keys reached in 15 s' 'Peak memory of the largest process'
for structure in full-size/btree full-size/striped-hash; do
  command time -f %M -o "$scratch/peak" "$build/hindsight" run "$structure" "${one_core[@]}" --seed 1 --time 15s >"$scratch/summary"
  row "\`$structure\`" "$(grep -oP '^  largest.* \K[0-9,]+(?= keys)' "$scratch/summary")" \
    "$(judged %.0f "$(ratio "$(<"$scratch/peak")" 1000)" '< 1000') MB"
done
