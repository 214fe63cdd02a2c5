# shellcheck shell=bash
# What scans, batches and snapshots add to `hindsight check`. See results/checking.md.

# Prints the checking seconds, processor seconds and peak megabytes: check_once VERDICT FILE
check_once() {
  command time -qf '%U %S %M' -o "${scratch:?}/spent" "${build:?}/hindsight" check --json --jobs 1 "$2" >"${scratch:?}/out" || true
  [[ $(jq -r .verdict "$scratch/out") == "$1" ]] || die "a verdict was wrong: $(cat "$scratch/out")"
  echo "$(jq .seconds.check "$scratch/out") $(awk '{ print $1 + $2, $3 / 1000 }' "$scratch/spent")"
}

heading 'A million operations' 'Check, without scans' 'With 1% weak scans' Ratio 'Ratio for the process'
for keys in 64 10000; do
  "$build/benchmarks/make_scans" weak 1000000 "$keys" 0 linearizable >"$scratch/without.jsonl"
  "$build/benchmarks/make_scans" weak 1000000 "$keys" 1 linearizable >"$scratch/with.jsonl"
  read -r without with check process < <(for _ in 1 2 3 4 5; do
    echo "$(check_once linearizable "$scratch/without.jsonl") $(check_once linearizable "$scratch/with.jsonl")"
  done | awk '{ print $1, $4, $4 / $1, $5 / $2 }' | medians)
  row "$keys keys" "$(printf %.3f "$without")" "$(printf %.3f "$with")" "$(judged %.1f "$check" '<= 3')" "$(judged %.2f "$process" '<= 3')"
done

# Prints a row for each verdict and shape: decide_each KIND 'KEYS PERCENT'...
decide_each() {
  local shape keys percent verdict process memory
  for shape in "${@:2}"; do
    read -r keys percent <<<"$shape"
    for verdict in linearizable violation; do
      "$build/benchmarks/make_scans" "$1" 100000 "$keys" "$percent" "$verdict" >"$scratch/with.jsonl"
      read -r _ process memory < <(check_once "$verdict" "$scratch/with.jsonl")
      row "$keys keys" "$percent%" "$verdict" "$(judged %.2f "$process" '<= 10')" "$(judged %.0f "$memory" '<= 256')"
    done
  done
}

echo
heading '100,000 operations' 'Atomic scans' Verdict 'Process seconds' MB
decide_each atomic '4 10' '16 1' '16 30' '1000 10'

echo
heading '100,000 operations' 'Batches and snapshots' Verdict 'Process seconds' MB
decide_each store '4 30' '16 30' '64 30' '1000 30'
