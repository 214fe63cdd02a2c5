# shellcheck shell=bash
# The cost of recording one operation. See results/recording.md.
"${build:?}/benchmarks/recording_benchmark" --benchmark_repetitions=9 --benchmark_format=json \
  --benchmark_enable_random_interleaving >"${scratch:?}/timings.json"

median_of() {
  jq --arg name "$1_median" '.benchmarks[] | select(.name == $name).real_time' "$scratch/timings.json"
}

heading Clock 'Two fenced stamps' 'Recording one operation' Ratio
while read -r clock label; do
  stamps=$(median_of "two_fenced_stamps<$clock>")
  recording=$(median_of "record_one_operation<$clock>")
  row "$label" "$(printf '%.1f ns' "$stamps")" "$(printf '%.1f ns' "$recording")" \
    "$(judged %.2f "$(ratio "$recording" "$stamps")" '<= 1.3')"
  printf '%s: two stamps\t%s\t5\nrecording\t%s\t2\n' "$clock" "$stamps" "$recording" >>"$scratch/bars"
done <<'CLOCKS'
CycleCounter The cycle counter, used where the kernel trusts it
SteadyClock `steady_clock`, used elsewhere
CLOCKS
{ echo nanoseconds && cat "$scratch/bars"; } | plot bars 'Recording an operation, beside two bare timestamps'
