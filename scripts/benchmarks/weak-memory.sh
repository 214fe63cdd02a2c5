# shellcheck shell=bash
# Litmus tests, the cost of weak memory, and the advice on each mutant. See results/weak-memory.md.
litmus=${root:?}/../shared/litmus/tests.jsonl
[[ -f $litmus ]] || die "this needs $litmus"

HINDSIGHT_LITMUS=$litmus "${build:?}/harness/controlled/controlled_test" --gtest_filter='WeakLitmus.*' >"${scratch:?}/litmus" || true
read -r _ tests _ forbidden _ stale _ all_stale _ other _ all_other < <(grep '^tests ' "$scratch/litmus")
heading 'Litmus tests' 'Forbidden outcomes' 'Stale outcomes reached' 'Other outcomes reached'
row "$tests" "$(judged %d "$forbidden" '== 0')" "$(judged %d "$stale" ">= 0.95 * $all_stale") of $all_stale" "$other of $all_other"

echo
heading Structure 'Rate with --weak-memory, over the rate without'
# Takes a label, and the arguments of a command that passes.
compare() {
  local run=("$build/hindsight" "${@:2}" --scheduler random --jobs 1) sequential weak
  for _ in 1 2 3 4 5; do
    echo "$(cost_of "${run[@]}") $(cost_of "${run[@]}" --weak-memory)"
  done >"$scratch/runs"
  read -r sequential _ weak _ < <(medians <"$scratch/runs")
  row "$1" "$(judged %.2f "$(ratio "$sequential" "$weak")" '>= 0.5')"
}
compare 'The [schedule benchmark](scheduler.md#schedules-a-second)' \
  replay "$root/harness/controlled/benchmark/scenario.jsonl" "$build/benchmarks/harris_list.so" --rounds 100000
for structure in baseline/locked-map weak/skiplist weak/bwtree weak/hazard-map weak/seqlock-map; do
  compare "\`$structure\`" run "$structure" --workload uniform --seed 1 --rounds 10000
done

echo
heading Mutant 'Advice on seeds 2 and 3' 'The line'
for mutant in $("$build/hindsight" list 'mutant/weak-*' --json | jq -r .structure); do
  for seed in 2 3; do
    "$build/hindsight" run "$mutant" --weak-memory --seed "$seed" --json --out "$scratch/out" || true
  done | jq -r '.failure.advice // [] | map("\(.at) \(.to)") | join(" and ")' | sort | uniq -c >"$scratch/advice"
  while read -r count place advice; do
    source=$(find "$root/structures" '(' -path '*/weak/*' -o -path '*/queues/*' ')' -name "${place%:*}" -exec sed -n "${place#*:}s/^ *//p" {} ';')
    row "\`${mutant#mutant/}\`" "${place:-none} $advice ($count)" "${source:+\`${source//|/\\|}\`}"
  done <"$scratch/advice"
done
