# shellcheck shell=bash
# How small each failure and its report get with default options, and how soon. See results/shrinking.md.
# The reports stay in build/reports, to be read.
reports=${build:?}/reports
mkdir -p "$reports"

# Takes a name, and the arguments of a command that fails.
measure() {
  local report=$reports/$1.txt start=$EPOCHREALTIME found seconds file size first explaining lines offsets
  "$build/hindsight" "${@:2}" --out "${scratch:?}/out" >"$report" 2>/dev/null && die "$1 passed"
  found=$(grep -m 1 -oP 'round [0-9,]+, \K[0-9.]+(?= s)' "$report")
  seconds=$(jq -n "$EPOCHREALTIME - $start - $found")
  file=$(grep -oP 'Replay: .* replay \K.*' "$report")
  read -r size first < <(head -n 1 "$file" |
    jq -r '"\(.scenario | [.setup[], .threads[][]] | length) \(.run.shrunk_from // "cut short")"')
  # A sixteenth of --shrink-time goes to the cause. A shrunk file is not shrunk again.
  explaining=-
  if [[ $first != 'cut short' ]] && ! grep -q 'Advice\|no advice' "$report"; then
    start=$EPOCHREALTIME
    "$build/hindsight" replay "$file" --out "$scratch/out" &>/dev/null && die "$1 did not replay"
    explaining=$(judged %.2f "$(jq -n "$EPOCHREALTIME - $start")" '<= 1')
  fi
  lines=$(wc -l <"$report")
  offsets=$(sed 's/  | .*//' "$report" | grep -cP '(#\d+|instance)\+\d|(block|variable)#' || true)
  row "\`$1\`" "$first" "$size" "$(printf %.2f "$seconds")" "$explaining" "$(judged %d "$lines" '<= 50')" "$offsets"
  echo "$size $seconds $lines $offsets" >>"$scratch/all"
}

heading Failure 'Found with' 'Shrunk to' Seconds 'To replay and explain' Lines 'Rows with an offset'
for mutant in $("$build/hindsight" list 'mutant/*' --json | jq -r .structure); do
  options=(--seed 1 --time 5s)
  [[ $mutant != */skiplist-relaxed-publish ]] || options+=(--races)
  [[ $mutant != mutant/weak-* ]] || options+=(--weak-memory)
  measure "${mutant#mutant/}" run "$mutant" "${options[@]}"
done
for finding in ck-ht libcds-skip-list libcuckoo xenium-epoch-orphans; do
  measure "$finding" run "library/$finding" --seed 1 --time 1m
done
measure xenium-vyukov run library/xenium-vyukov --seed 1 --time 1m --weak-memory
read -r size seconds lines _ < <(medians <"$scratch/all")
row Median '' "$(judged %d "$size" '<= 6')" "$(judged %.2f "$seconds" '< 2')" '' "$lines" ''
awk '{ small += $1 <= 6; named += $4 == 0 }
     END { printf "\n%d of %d end at six operations or fewer. In %d, no object goes by an offset.\n", small, NR, named }' "$scratch/all"
