# shellcheck shell=bash
# Schedules a second beside Relacy, on one core, and memory over a long run. See results/scheduler.md.
rounds=1000000
ours=("${build:?}/hindsight" replay "${root:?}/harness/controlled/benchmark/scenario.jsonl"
  "$build/benchmarks/harris_list.so" --scheduler random --machine sequential --jobs 1 --out "${scratch:?}/out" --rounds)

# Takes a command whose last argument is a number of rounds. Prints thousands of rounds for each
# second of processor time, and the peak megabytes.
spend() {
  cost_of "$@" | awk -v rounds="${*: -1}" '{ print rounds / $1 / 1000, $2 }'
}

for _ in 1 2 3 4 5 6 7; do
  hindsight=$(spend "${ours[@]}" $rounds)
  relacy=$(spend "$build/benchmarks/relacy_benchmark" $rounds)
  echo "$hindsight $relacy"
done >"$scratch/runs"
read -r hindsight _ relacy _ < <(medians <"$scratch/runs")
read -r _ short < <(spend "${ours[@]}" 100000)
read -r _ long < <(spend "${ours[@]}" 10000000)

heading Hindsight Relacy Ratio 'Peak memory over 100,000 schedules' 'Over ten million'
row "${hindsight%.*},000/s" "${relacy%.*},000/s" "$(judged %.2f "$(ratio "$hindsight" "$relacy")" '>= 1.2')" \
  "$(printf '%.1f MB' "$short")" "$(printf '%.1f MB' "$long")"
printf 'thousand schedules a second\nHindsight\t%s\t2\nRelacy\t%s\t5\n' "$hindsight" "$relacy" |
  plot bars 'Schedules a second, for Hindsight and Relacy'
