# shellcheck shell=bash
# Whether seeds repeat across processes, and how soon libcuckoo's crash shows. See results/scheduler.md.
hindsight() {
  "${build:?}/hindsight" "$@" --json --out "${scratch:?}/out" 2>/dev/null || true
}

heading Structure 'Seeds with identical traces'
for structure in library/{tbb-hash-map,tbb-set,xenium-hazard-list,libcds-skip-list}; do
  same=0
  for seed in $(seq 300); do
    for copy in a b; do
      rm -f "$scratch/trace-$copy"
      hindsight run "$structure" --scheduler pct --seed "$seed" --jobs 1 --rounds 3 \
        --threads 3 --ops 4 --keys 6 --save-history "$scratch/trace-$copy" >/dev/null
    done
    if grep -q '"turns":\[\[' "$scratch/trace-a" && cmp -s "$scratch"/trace-[ab]; then ((++same)); fi
  done
  row "\`$structure\`" "$(judged %d "$same" '== 300') of 300"
done

for seed in $(seq 20); do
  hindsight run library/libcuckoo --seed "$seed" --shrink-time 0 | jq 'select(.failure).seconds * 1000'
done | sort -n >"$scratch/times"
file=$(hindsight run library/libcuckoo --seed 1 | jq -er .failure.file)
at_once=$(for _ in $(seq 100); do hindsight replay "$file" --shrink-time 0; done |
  jq -s 'map(select(.failure and .rounds == 1)) | length')

echo
heading 'Seeds on which libcuckoo fails' Median Slowest 'Replays that fail in their first round'
row "$(judged %d "$(wc -l <"$scratch/times")" '== 20') of 20" \
  "$(printf %.0f "$(medians <"$scratch/times")") ms" \
  "$(judged %.0f "$(tail -n 1 "$scratch/times")" '< 5000') ms" "$(judged %d "$at_once" '== 100') of 100"
