# shellcheck shell=bash
# How soon the mutants are caught with nodes of 256 keys, on seeds 1 to 20. See results/depth.md.
hindsight() {
  "${build:?}/hindsight" run "$@" --set capacity=256 --shrink-time 0 --json --time 2s --out "${scratch:?}/out" 2>/dev/null || true
}

heading Mutant 'Caught within 2 s' 'Median milliseconds' Slowest
for mutant in $("$build/hindsight" list 'mutant/*' --json | jq -r .structure); do
  [[ $mutant != */lsm-two-paths && $mutant != mutant/weak-* ]] || continue
  # A structure that does not read the setting is refused.
  [[ $(hindsight "$mutant" --rounds 1 | jq -r .verdict) =~ pass|fail|unknown ]] || continue
  for seed in $(seq 20); do
    hindsight "$mutant" --seed "$seed" | jq 'select(.failure) | (.failure.seconds // .seconds) * 1000 | ceil'
  done | sort -n >"$scratch/times"
  row "\`${mutant#mutant/}\`" "$(judged %d "$(wc -l <"$scratch/times")" '>= 20') of 20" \
    "$(medians <"$scratch/times")" "$(tail -n 1 "$scratch/times")"
done
