# shellcheck shell=bash
# How long each mutant survives `hindsight run` with default options on seeds 1 to 20, and how many
# preemptions it needs. See results/mutants.md.

# The text of a JSON field that occurs once in each line.
field() {
  sed -nE "s/.*\"$1\":\"?([^\",}]*).*/\1/p"
}

# Prints the run's result if it found a failure, and otherwise fails.
failure_of() {
  { "${build:?}/hindsight" run "$@" --shrink-time 0 --json --out "$build/out" || true; } |
    grep '"verdict":"fail"'
}

fewest_preemptions() {
  local bound
  for bound in 0 1 2 3; do
    if failure_of "$1" --scheduler exhaustive --preemptions "$bound" --threads 2 --ops 3 --keys 6 \
      --rounds 200000 --seed 1 --jobs 1 >/dev/null; then
      echo "$bound"
      return
    fi
  done
}

echo '| Mutant | Seeds caught | Median | Slowest | Finding | Preemptions |'
echo '|---|---|---|---|---|---|'
for mutant in $("$build/hindsight" list 'mutant/*' --json | field structure); do
  caught=$(for seed in {1..20}; do failure_of "$mutant" --seed "$seed" --time 1s || true; done)
  times=$(field seconds <<<"$caught" | sort -g | awk '
    function shown(rank) { return rank in ms ? sprintf("%.0f ms", ms[rank]) : "missed" }
    $1 <= 1 { ms[++count] = 1000 * $1 }
    END { printf "%d | %s | %s", count, shown(11), shown(20) }')
  findings=$(field kind <<<"$caught" | sort -u | paste -sd' ')
  echo "| \`${mutant#mutant/}\` | $times | $findings | $(fewest_preemptions "$mutant") |"
done
