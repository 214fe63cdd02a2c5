# shellcheck shell=bash
# The speed and memory of `hindsight check`, beside a peer's. results/checking.md says what PEER,
# ROWS, RUNS and ETCD_LOGS set.

read -ra peer <<<"${PEER:-}"
[[ -z ${ROWS:-} ]] || touch "${scratch:?}/partial"

# Runs a checker, and prints its verdicts, checking seconds, processor seconds, peak megabytes and
# elapsed seconds.
measure_once() {
  local TIMEFORMAT='%3U %3S %3R'
  { time /usr/bin/time -qf %M -o "$scratch/memory" "$@" >"$scratch/out" 2>/dev/null || true; } 2>"$scratch/time"
  awk -v used="$(cat "$scratch/time" "$scratch/memory")" '
    match($0, /"verdict":"[a-z]+"/) { seen[verdict = substr($0, RSTART + 11, RLENGTH - 12)]++; files++ }
    match($0, /"check":[-+.e0-9]+/) { checking += substr($0, RSTART + 8, RLENGTH - 8) }
    END {
      split(used, usage)
      if (files > 1) verdict = seen["linearizable"] + 0 "+" seen["violation"] + 0
      printf "%s %.4f %.3f %.0f %.3f\n", files ? verdict : "none", checking, usage[1] + usage[2],
        usage[4] * 1024 / 1e6, usage[3]
    }' "$scratch/out"
}

measure_peer() (
  ulimit -v $((9 << 20))
  GOMAXPROCS=1 measure_once timeout 30 "${peer[@]}" "$@"
)

# The medians of the figures in a file of `measure_once`.
figures() {
  cut -d' ' -f2- "$scratch/$1" | medians
}

# Takes the verdict that is right or "any", a longer history or "", and the files. The runs take
# turns, so that a change in the machine's speed does not bend the ratios.
measure() {
  local expected=$1 longer=$2 check=("${build:?}/hindsight" check --json)
  shift 2
  rm -f "$scratch"/{one,two,longer}
  for _ in $(seq "${RUNS:-15}"); do
    measure_once "${check[@]}" --jobs 1 "$@" >>"$scratch/one"
    measure_once "${check[@]}" --jobs 2 "$@" >>"$scratch/two"
    [[ -z $longer ]] || measure_once "${check[@]}" --jobs 1 "$longer" >>"$scratch/longer"
  done
  if [[ $expected != any ]] && grep -sv "^$expected " "$scratch"/{one,two,longer} | grep . >&2; then
    die "a verdict was wrong"
  fi
}

# Takes a label, the targets for the times as fast as the peer in checking and in all, the most
# seconds and megabytes, and the files that were just measured.
compare() {
  local label=$1 verdict check process memory theirs=('' '' '')
  local their_verdict their_check their_process their_memory
  verdict=$(head -n 1 "$scratch/one" | cut -d' ' -f1)
  read -r check process memory _ < <(figures one)
  if ((${#peer[@]} > 0)); then
    read -r their_verdict their_check their_process their_memory _ < <(measure_peer "${@:6}")
    theirs=("$(printf 'verdict: %s, after %.0f s' "$their_verdict" "$their_process")" '' "$their_memory")
    if [[ $their_verdict == "$verdict" ]]; then
      theirs[0]=$(judged %.3g "$(ratio "$their_check" "$check")" ">= $2")
      theirs[1]=$(judged %.3g "$(ratio "$their_process" "$process")" ">= $3")
      (($3 == 0)) || printf '%s, %s: Hindsight\t%s\t2\nPorcupine\t%s\t5\n' "$label" "$verdict" \
        "$process" "$their_process" >>"$scratch/bars"
    fi
  fi
  row "$label" "$verdict" "$check" "$(judged %.2f "$process" "<= $4")" "$(judged %d "$memory" "<= $5")" "${theirs[@]}"
}

# The median ratio of each figure between two files of `measure_once`, turn by turn.
ratios() {
  paste -d' ' "$scratch/$1" "$scratch/$2" | awk '{ print $2 / $7, $3 / $8, $4 / $9, $5 / $10 }' | medians
}

add_growth_row() {
  local gain tenfold
  read -ra gain < <(ratios one two)
  read -ra tenfold < <(ratios longer one)
  row "$1" "$2" "$(judged %.2f "${gain[0]}" '>= 1.6')" "$(judged %.2f "${gain[3]}" '>= 1.6')" \
    "$(judged %.1f "${tenfold[0]}" '<= 12')" \
    "$(judged %.1f "${tenfold[1]}" '<= 12')" "$(judged %.1f "${tenfold[2]}" '<= 10')" >>"$scratch/growth"
}

heading History Verdict Check Process MB 'Times as fast as the peer: check' Process "The peer's MB"
while read -r mix operations keys threads pending check_gain process_gain seconds megabytes label; do
  [[ $label =~ ${ROWS:-.} ]] || continue
  for verdict in linearizable violation; do
    shape=("$keys" "$threads" "$pending" "$verdict")
    "$build/benchmarks/make_history" "$mix" "$operations" "${shape[@]}" >"$scratch/history.jsonl"
    longer=
    if ((keys > 1)); then
      longer=$scratch/longer.jsonl
      "$build/benchmarks/make_history" "$mix" $((10 * operations)) "${shape[@]}" >"$longer"
    fi
    sync "$scratch"/*.jsonl
    measure "$verdict" "$longer" "$scratch/history.jsonl"
    compare "$label" "$check_gain" "$process_gain" "$seconds" "$megabytes" "$scratch/history.jsonl"
    [[ -z $longer ]] || add_growth_row "$label" "$verdict"
  done
done <<ROWS
set   1000000 64 8  0  30 40 60 150 Long set
blind 1000000 64 8  0  30 40 60 150 Long map
set   100000  1  64 0  0  0  1  256 Contended set
blind 100000  1  64 0  0  0  1  256 Contended map
full  100000  1  32 0  0  0  10 256 Full map
full  1000    1  4  50 0  0  1  256 Pending writes
ROWS

etcd_logs=${ETCD_LOGS:-${root:?}/../shared/histories/etcd}
if [[ etcd =~ ${ROWS:-.} && -d $etcd_logs ]]; then
  measure any "" "$etcd_logs"/*.log
  compare etcd 10 10 60 256 "$etcd_logs"/*.log
fi

if [[ -f $scratch/growth ]]; then
  echo
  heading History Verdict 'Gain from a second core: check' Process 'Ten times the operations: check' Process Memory
  cat "$scratch/growth"
fi
if [[ -f $scratch/bars ]]; then
  { echo 'processor seconds for the whole process' && cat "$scratch/bars"; } |
    plot bars 'The time that Hindsight and Porcupine take on each history'
fi
