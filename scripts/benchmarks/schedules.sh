# shellcheck shell=bash
# Schedules a second beside Relacy, on one core, and memory over a long run. See results/scheduler.md.
rounds=1000000
ours=("${build:?}/hindsight" replay "${root:?}/harness/runtime/benchmark/scenario.jsonl"
  "$build/benchmarks/harris_list.so" --scheduler random --jobs 1 --out "$build/out" --rounds)

# Prints the CPU seconds and the peak kilobytes of a command and its children.
spend() {
  command time -f '%U %S %M' -o "$build/spent" taskset -c 0 "$@" >/dev/null 2>&1 || die "failed: $*"
  awk '{print $1 + $2, $3}' "$build/spent"
}

for _ in 1 2 3; do
  echo "$(spend "${ours[@]}" $rounds) $(spend "$build/benchmarks/relacy_benchmark" $rounds)" |
    awk -v n=$rounds '{printf "hindsight %d/s   Relacy %d/s   ratio %.2f\n", n / $1, n / $3, $3 / $1}'
done
for count in 100000 10000000; do
  echo "peak memory over $count schedules: $(spend "${ours[@]}" $count | cut -d' ' -f2) kB"
done
