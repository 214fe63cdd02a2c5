# shellcheck shell=bash
# The size of a report's page, and how soon it can be used. See results/page.md.

histories=()
while read -r mix operations keys threads verdict; do
  histories+=("${scratch:?}/$mix-$operations-$keys-$threads-$verdict.jsonl")
  "${build:?}/benchmarks/make_history" "$mix" "$operations" "$keys" "$threads" 0 "$verdict" \
    >"${histories[-1]}"
done <<ROWS
set 100000 64 8 linearizable
full 100000 64 8 linearizable
full 100000 10000 64 linearizable
blind 100000 64 8 violation
blind 1000000 64 8 violation
ROWS

histories+=("$scratch/distinct-36-byte-strings.jsonl")
awk 'BEGIN {
  for (i = 0; i < 100000; i++)
    printf "{\"thread\":%d,\"op\":\"put\",\"key\":%d,\"value\":\"%036d\",\"call\":%d,\"return\":%d}\n",
      i % 8, i % 64, i, 10 * i, 10 * i + 75
}' >"${histories[-1]}"

histories+=("$scratch/recorded-on-real-threads.jsonl")
"$build/hindsight" run baseline/locked-map --scheduler native --workload uniform --threads 2 \
  --ops 50000 --keys 1000 --rounds 1 --seed 1 --out "$scratch" --save-history "${histories[-1]}" >&2

HINDSIGHT_PROGRAM=$build/hindsight \
  node "${root:?}/harness/supervisor/reports/page/page_benchmark.mjs" "${histories[@]}"
