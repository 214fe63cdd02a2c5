# shellcheck shell=bash
# What the detectors cost, on the same schedules. See results/scheduler.md.

# Prints the processor seconds of 50,000 rounds.
spend() {
  local TIMEFORMAT='%3U %3S'
  { time "${build:?}/hindsight" run "$@" --scheduler pct --rounds 50000 --seed 1 --jobs 1 \
    --out "${scratch:?}/out" &>/dev/null; } 2>"${scratch:?}/spent" || die "no pass: $*"
  awk '{ print $1 + $2 }' "$scratch/spent"
}

heading Structure 'Rounds a second, with --allow-use-after-free' Default --races
for structure in baseline/locked-map link/btree skiplist/herlihy-shavit lsm/list lsm/lock-free; do
  for _ in 1 2 3 4 5; do
    bare=$(spend "$structure" --allow-use-after-free)
    default=$(spend "$structure")
    races=$(spend "$structure" --races)
    echo "$bare $default $races"
  done >"$scratch/runs"
  read -r bare default races < <(medians <"$scratch/runs")
  row "\`$structure\`" "$(printf '%.0f,000' "$(ratio 50 "$bare")")" \
    "$(judged %.2f "$(ratio "$bare" "$default")" '>= 0.7')" \
    "$(judged %.2f "$(ratio "$bare" "$races")" '>= 0.3')"
done
