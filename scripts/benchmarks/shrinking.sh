# shellcheck shell=bash
# How small each mutant's failure gets with default options, and how soon. See results/shrinking.md.
heading Mutant 'Found with' 'Shrunk to' Seconds
for mutant in $("${build:?}/hindsight" list 'mutant/*' --json | jq -r .structure); do
  options=(--seed 1 --time 2s --json --out "${scratch:?}/out")
  [[ $mutant != */skiplist-relaxed-publish ]] || options+=(--races)
  [[ $mutant != mutant/full-size-* ]] || options+=(--set tiny=1)
  start=$EPOCHREALTIME
  "$build/hindsight" run "$mutant" "${options[@]}" >"$scratch/found" && die "$mutant passed"
  seconds=$(jq "$EPOCHREALTIME - $start - .seconds" "$scratch/found")
  size=$(jq .failure.operations "$scratch/found")
  first=$(head -n 1 "$(jq -r .failure.file "$scratch/found")" | jq -r '.run.shrunk_from // "cut short"')
  row "\`${mutant#mutant/}\`" "$first" "$size" "$(printf %.2f "$seconds")"
  echo "$size $seconds" >>"$scratch/all"
done
read -r size seconds < <(medians <"$scratch/all")
row Median '' "$(judged %d "$size" '<= 6')" "$(judged %.2f "$seconds" '< 2')"
printf '\n%d of %d end at six operations or fewer.\n' "$(awk '$1 <= 6' "$scratch/all" | wc -l)" "$(wc -l <"$scratch/all")"
