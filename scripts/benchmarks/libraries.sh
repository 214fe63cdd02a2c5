# shellcheck shell=bash
# Runs each library adapter that matches a glob (default: all) for a minute, one at a time, and
# leaves any failures in build/out. See results/libraries.md.
"${build:?}/hindsight" run "${1:-library/*}" --time 1m --jobs 1 --seed 1 --out "$build/out" || (($? == 1))
