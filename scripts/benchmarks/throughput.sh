# shellcheck shell=bash
# A whole native run on TBB's map, beside the same operations unrecorded. See results/recording.md.
plugin=${build:?}/examples/tbb_hash_map.so
heading Keys Unrecorded "\`hindsight run\`" Ratio
for keys in 64 1024; do
  for _ in 1 2 3 4 5; do
    echo "$("$build/benchmarks/unrecorded_benchmark" "$plugin" 2 10000 $keys 200)" \
      "$("$build/hindsight" run "$plugin" --scheduler native --workload uniform --threads 2 --ops 10000 \
        --keys $keys --rounds 200 --seed 1 --json --out "${scratch:?}/out" | jq '.operations / .seconds')"
  done >"${scratch:?}/runs"
  read -r bare whole < <(medians <"$scratch/runs")
  row $keys "$(printf '%.1f million/s' "$(ratio "$bare" 1e6)")" \
    "$(printf '%.1f million/s' "$(ratio "$whole" 1e6)")" "$(judged %.2f "$(ratio "$whole" "$bare")" '>= 0.2')"
done
