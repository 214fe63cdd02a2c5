# shellcheck shell=bash
# The time to a finding beside the last release's, and what each part of the search is worth. See
# results/search.md. MORE_FAULTS may name a file with the arguments of further runs, one to a line.

real_sizes() {
  "${build:?}/hindsight" list 'mutant/full-size-*' --json | jq -r .structure
  printf 'mutant/%s --set capacity=256\n' bwtree-blind-consolidation give-up-{late-range,no-range-check} \
    link-{dropped-link,early-publish,ignored-link,late-link,scan-stale-range} \
    lsm-{dropped-tombstone,early-empty,older-copy,scan-upwards,single-retry,torn-scan}
}

# Reads runs, and prints for each seed the run, a tab, and the seconds that it took to fail:
# seconds_to_fail PROGRAM FIRST-SEED LAST-SEED
seconds_to_fail() {
  export program=$1 limit scratch
  while read -r run; do
    for seed in $(seq "$2" "$3"); do printf '%s\0' "$seed" "$run"; done
  done | xargs -0 -n 2 -P "$(nproc)" bash -c "$(declare -f time_one_run); time_one_run \"\$@\"" _
}

time_one_run() {
  local words
  read -ra words <<<"$2"
  "$program" run --jobs 1 --time "${limit}s" --shrink-time 0 --hang-timeout 1s --json --out "${scratch:?}/out" \
    --seed "$1" "${words[@]}" 2>/dev/null |
    jq -r --arg run "$2" --argjson limit "$limit" \
      '[$run, if .failure then [.failure.seconds // .seconds, 0.001] | max | [., $limit] | min else $limit end] | @tsv'
}

# Prints the geometric mean in milliseconds, the runs that found their fault, and all runs.
summary() {
  awk -F '\t' -v limit="$limit" '{ sum += log($2); found += $2 < limit }
                                 END { printf "%.0f %d %d\n", 1000 * exp(sum / NR), found, NR }'
}

# Prints the run that takes the most times longer in the second file than in the first.
most_slowed() {
  awk -F '\t' '{ slowing[$1] += (NR == FNR ? -1 : 1) * log($2) } END { for (run in slowing) print slowing[run] "\t" run }' "$@" |
    sort -g | tail -n 1 | cut -f 2
}

real_sizes >"$scratch/faults"
if [[ -n ${MORE_FAULTS:-} ]]; then
  cat "$MORE_FAULTS" >>"$scratch/faults"
  touch "$scratch/partial"
fi
limit=20
read -r old old_found runs < <(seconds_to_fail "$(last_release)" 1 5 <"$scratch/faults" | summary)
read -r new new_found _ < <(seconds_to_fail "$build/hindsight" 1 5 <"$scratch/faults" | summary)
heading 'Last release' Found Now Found Ratio
row "$old ms" "$old_found of $runs" "$new ms" "$new_found of $runs" "$(judged %.2f "$(ratio "$new" "$old")" '<= 0.2')"

limit=2
printf 'mutant/%s\n' baseline-peek-then-take coupling-unlocked-rotation lsm-{torn-scan,two-paths} stack-aba \
  weak-{hazard-no-scan-fence,seqlock-relaxed-version} >>"$scratch/faults"
echo
heading Without Milliseconds Found 'Most slowed' 'On other seeds, with it' Without
seconds_to_fail "$build/hindsight" 1 3 <"$scratch/faults" >"$scratch/whole"
read -r mean found runs < <(summary <"$scratch/whole")
row Nothing "$mean" "$found of $runs" '' '' ''
for part in scripts streams sweeps runs dives random classes probes 'third thread' 'held addresses' \
  maintenance 'kept instances'; do
  HINDSIGHT_WITHOUT=$part seconds_to_fail "$build/hindsight" 1 3 <"$scratch/faults" >"$scratch/without"
  read -r mean found runs < <(summary <"$scratch/without")
  run=$(most_slowed "$scratch/whole" "$scratch/without")
  read -r with _ < <(seconds_to_fail "$build/hindsight" 4 11 <<<"$run" | summary)
  read -r without _ < <(HINDSIGHT_WITHOUT=$part seconds_to_fail "$build/hindsight" 4 11 <<<"$run" | summary)
  row "${part^}" "$mean" "$found of $runs" "\`${run#mutant/}\`" "$with" "$without"
done
