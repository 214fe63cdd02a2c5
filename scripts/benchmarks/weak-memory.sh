# shellcheck shell=bash
# Litmus tests, the cost of each memory model, and the weak mutants. See results/weak-memory.md.
litmus=${root:?}/../shared/litmus
[[ -d $litmus ]] || die "this needs $litmus"

# Takes a label, and a filter for one test.
litmus_row() {
  local tests forbidden stale all_stale other all_other
  read -r _ tests _ forbidden _ stale _ all_stale _ other _ all_other < <(
    HINDSIGHT_LITMUS=$litmus "${build:?}/harness/controlled/controlled_test" --gtest_filter="$2" | grep '^tests ')
  row "$1" "$tests" "$(judged %d "$forbidden" '== 0')" \
    "$(judged %d "$stale" ">= 0.95 * $all_stale") of $all_stale" "$other of $all_other"
}
litmus_row "\`--weak-memory\`" 'WeakLitmus.*Cxx20*' >"${scratch:?}/litmus" &
heading Model 'Litmus tests' 'Forbidden outcomes' 'Stale outcomes reached' 'Other outcomes reached'
litmus_row "\`--machine x86-64\`" 'WeakLitmus.*X86*'
litmus_row "\`--machine armv8\`" 'WeakLitmus.*Arm*'
litmus_row 'ARMv8 without LDAPR, in the engine alone' '*MachineLitmus.*/armv8'
wait
cat "$scratch/litmus"

# Takes a label, and reads the four rates.
rate_row() {
  local rate rates cells=()
  read -ra rates
  for rate in "${rates[@]}"; do cells+=("$(judged %.2f "$rate" '>= 0.5')"); done
  row "$1" "${cells[@]}"
}

echo
heading Structure x86-64 ARMv8 "\`--weak-memory\`" Default
for structure in baseline/locked-map bwtree/delta-chain coupling/list full-size/epoch-hash link/btree lsm/list \
  queue/michael-scott skiplist/michael weak/hazard-map library/tbb-hash-map library/xenium-hazard-list; do
  for _ in 1 2 3; do
    for model in --machine={sequential,x86-64,armv8} --weak-memory ''; do
      cost_of "$build/hindsight" run "$structure" ${model:+"$model"} --scheduler random --threads 3 --ops 3 \
        --keys 4 --rounds 20000 --seed 1 --jobs 1 | cut -d' ' -f1
    done | paste -sd' '
  done | medians | awk '{ print $1 / $2, $1 / $3, $1 / $4, $1 / $5 }' | tee -a "$scratch/ratios" >"$scratch/row"
  rate_row "\`$structure\`" <"$scratch/row"
done
awk '{ for (i = 1; i <= NF; i++) sum[i] += log($i) }
  END { print exp(sum[1] / NR), exp(sum[2] / NR), exp(sum[3] / NR), exp(sum[4] / NR) }' "$scratch/ratios" |
  rate_row 'Geometric mean'

# Prints the result of each mutant on each seed: caught SEEDS OPTIONS MUTANT...
caught() {
  local seed options
  read -ra options <<<"$2"
  for seed in $(seq "$1"); do
    "$build/hindsight" run "${@:3}" "${options[@]}" --seed "$seed" --hang-timeout 500ms --json --out "$scratch/out" ||
      (($? != 2))
  done
}
mapfile -t mutants < <("$build/hindsight" list 'mutant/*' --json | jq -r .structure)
mapfile -t weak < <(printf '%s\n' "${mutants[@]}" | grep -E 'weak-|relaxed-publish')
mapfile -t others < <(printf '%s\n' "${mutants[@]}" | grep -vE 'weak-|relaxed-publish')

echo
heading 'Mutants that need no stale read' "Time to a finding, over that with \`--machine sequential\`" 'Worst mutant'
caught 7 '--time 2s --shrink-time 0' "${others[@]}" >"$scratch/default"
caught 7 '--time 2s --shrink-time 0 --machine sequential' "${others[@]}" >"$scratch/sequential"
read -r mean worst < <(jq -rn --slurpfile a "$scratch/default" --slurpfile b "$scratch/sequential" '
  def times: group_by(.structure) | map(map(.failure.seconds // .seconds | log) | add / length);
  [($a | times), ($b | times)] | transpose | map(.[0] - .[1]) | "\(add / length | exp) \(max | exp)"')
row "${#others[@]}" "$(judged %.2f "$mean" '<= 2')" "$(printf %.2f "$worst")"

echo
heading Mutant 'Caught with no option' 'Slowest, in ms' Machines Advice 'The line'
for mutant in "${weak[@]}"; do
  caught 20 '--time 1s --jobs 1 --shrink-time 0' "$mutant" >"$scratch/runs" &
  caught 1 '--time 1s --jobs 1 --weak-memory' "$mutant" >"$scratch/advised"
  wait $!
  advice=$(jq -r '.failure.advice // [] | map("\(.at) \(.to)") | join(" and ")' "$scratch/advised")
  place=${advice%% *}
  source=$(find "$root/structures" '(' -path '*/weak/*' -o -path '*/queues/*' ')' -name "${place%:*}" ! -name mutants.cpp -exec sed -n "${place#*:}s/^ *//p" {} ';')
  row "\`${mutant#mutant/}\`" "$(jq -s 'map(select(.failure)) | length' "$scratch/runs") of 20" \
    "$(jq -rs 'map(select(.failure) | .failure.seconds // .seconds) | max | if . then . * 1000 | ceil else "-" end' "$scratch/runs")" \
    "$(jq -r '.failure.machines | if . == [] then "none" else join(", ") end' "$scratch/advised")" \
    "${advice:-none}" "${source:+\`${source//|/\\|}\`}"
done
