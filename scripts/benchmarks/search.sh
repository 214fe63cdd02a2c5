# shellcheck shell=bash
# The time to a finding beside the last release's, and what each part of the search is worth. See
# results/search.md. MORE_FAULTS may name a file with the arguments of further runs, one to a line.
limit=3

real_sizes() {
  "${build:?}/hindsight" list 'mutant/full-size-*' --json | jq -r .structure
  printf 'mutant/%s --set capacity=256\n' bwtree-blind-consolidation give-up-{late-range,no-range-check} \
    link-{dropped-link,early-publish,ignored-link,late-link,scan-stale-range} \
    lsm-{dropped-tombstone,early-empty,older-copy,scan-upwards,single-retry,torn-scan}
}

# Reads runs, and prints the seconds that each took to fail on each seed: seconds_to_fail PROGRAM SEEDS
seconds_to_fail() {
  local options="--jobs 1 --time ${limit}s --shrink-time 0 --hang-timeout 1s --json --out ${scratch:?}/out"
  while read -r run; do
    for seed in $(seq "$2"); do echo "$options --seed $seed $run"; done
  done | { xargs -L 1 -P "$(nproc)" "$1" run 2>/dev/null || true; } |
    jq --argjson limit $limit 'if .failure then [.failure.seconds // .seconds, $limit] | min else $limit end'
}

# Prints the geometric mean in milliseconds, the runs that found their fault, and all runs.
summary() {
  awk -v limit=$limit '{ sum += log($1 < 0.001 ? 0.001 : $1); found += $1 < limit }
                       END { printf "%.0f %d %d\n", 1000 * exp(sum / NR), found, NR }'
}

real_sizes >"$scratch/faults"
if [[ -n ${MORE_FAULTS:-} ]]; then
  cat "$MORE_FAULTS" >>"$scratch/faults"
  touch "$scratch/partial"
fi
read -r old old_found runs < <(seconds_to_fail "$(last_release)" 5 <"$scratch/faults" | summary)
read -r new new_found _ < <(seconds_to_fail "$build/hindsight" 5 <"$scratch/faults" | summary)
heading 'Last release' Found Now Found Ratio
row "$old ms" "$old_found of $runs" "$new ms" "$new_found of $runs" "$(judged %.2f "$(ratio "$new" "$old")" '<= 0.2')"

printf 'mutant/%s\n' baseline-peek-then-take coupling-unlocked-rotation lsm-{torn-scan,two-paths} stack-aba \
  weak-{hazard-no-scan-fence,seqlock-relaxed-version} >>"$scratch/faults"
echo
heading Without Milliseconds Found
for part in nothing sweeps pairs crowds runs scenarios dives random pct classes probes 'least tried' \
  'third thread' 'held addresses' maintenance 'kept instances'; do
  read -r mean found runs < <(HINDSIGHT_WITHOUT=$part seconds_to_fail "$build/hindsight" 3 <"$scratch/faults" | summary)
  row "${part^}" "$mean" "$found of $runs"
done
