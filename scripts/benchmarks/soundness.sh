# shellcheck shell=bash
# 100 million operations on a correct set of release stores. See results/recording.md.
heading Operations Overlapped 'Undecided rounds' Verdict Time
{
  "${build:?}/hindsight" run "$build/harness/testing/release_store_set.so" --scheduler native \
    --workload uniform --threads 2 --ops 1000 --keys 2 --rounds 50000 --seed 1 --json \
    --out "$build/out" || (($? != 2))
} | jq -r '"| \(.operations / 1e6 | floor) million | \(100 * .overlapped / .operations | floor)% | \(
             .undecided) | \(.verdict) | \(.seconds | round) s |"'
