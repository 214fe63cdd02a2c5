# shellcheck shell=bash
# A whole native run on TBB's map, beside the same operations unrecorded. See results/recording.md.
plugin=${build:?}/examples/tbb_hash_map.so
for keys in 64 1024; do
  bare=$("$build/benchmarks/unrecorded_benchmark" "$plugin" 2 10000 $keys 500)
  "$build/hindsight" run "$plugin" --scheduler native --workload uniform --threads 2 --ops 10000 \
    --keys $keys --rounds 500 --seed 1 --json --out "$build/out" |
    sed -E 's/.*"operations":([0-9]+).*"seconds":([0-9.]+).*/\1 \2/' |
    awk -v keys=$keys -v bare="$bare" \
      '{printf "%d keys: unrecorded %.1fM/s, run %.1fM/s, ratio %.2f\n", keys, bare / 1e6, $1 / $2 / 1e6, $1 / $2 / bare}'
done
