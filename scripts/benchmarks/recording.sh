# shellcheck shell=bash
# The cost of recording one operation. See results/recording.md.
"${build:?}/benchmarks/recording_benchmark" --benchmark_repetitions=9 \
  --benchmark_enable_random_interleaving --benchmark_report_aggregates_only | grep -e _median
