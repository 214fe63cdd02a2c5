# shellcheck shell=bash
# The speed and memory of `hindsight check`, beside a peer's if its command is given:
#   scripts/benchmark checking [PEER [ARGS...]]
# results/checking.md says what a peer must print, and what ROWS, RUNS and ETCD_LOGS set.

require time:/usr/bin/time
peer=("$@")
scratch=$(mktemp -d "${build:?}/checking.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

# Runs a checker, and prints its verdicts, checking seconds, processor seconds and peak megabytes.
measure_once() {
  local TIMEFORMAT='%3U %3S'
  { time /usr/bin/time -qf %M -o "$scratch/memory" "$@" >"$scratch/out" 2>/dev/null || true; } 2>"$scratch/time"
  awk -v used="$(cat "$scratch/time" "$scratch/memory")" '
    match($0, /"verdict":"[a-z]+"/) { seen[verdict = substr($0, RSTART + 11, RLENGTH - 12)]++; files++ }
    match($0, /"check":[-+.e0-9]+/) { checking += substr($0, RSTART + 8, RLENGTH - 8) }
    END {
      split(used, usage)
      if (files > 1) verdict = seen["linearizable"] + 0 "/" seen["violation"] + 0 "/" files
      printf "%s %.4f %.3f %.0f\n", files ? verdict : "none", checking, usage[1] + usage[2], usage[3] * 1024 / 1e6
    }' "$scratch/out"
}

# The median of each figure, over lines of `measure_once`.
medians() {
  local column
  printf '%s ' "$(cut -d' ' -f1 "$1" | sort -u | paste -sd,)"
  for column in 2 3 4; do
    cut -d' ' -f$column "$1" | sort -g | awk '{ all[NR] = $1 } END { printf "%s ", all[int((NR + 1) / 2)] }'
  done
}

measure_peer() (
  ulimit -v $((9 << 20))
  GOMAXPROCS=1 measure_once timeout 30 "${peer[@]}" "$@"
)

# Takes a label, the verdict that is right or "any", a longer history or "", and the files. The
# runs take turns, so that a change in the machine's speed does not bend the ratios.
compare() {
  local label=$1 expected=$2 longer=$3 check=("$build/hindsight" check --json) theirs=
  shift 3
  rm -f "$scratch"/{one,two,longer}
  for _ in $(seq "${RUNS:-5}"); do
    measure_once "${check[@]}" --jobs 1 "$@" >>"$scratch/one"
    measure_once "${check[@]}" --jobs 2 "$@" >>"$scratch/two"
    [[ -z $longer ]] || measure_once "${check[@]}" --jobs 1 "$longer" >>"$scratch/longer"
  done
  if [[ $expected != any ]] && grep -sv "^$expected " "$scratch"/{one,two,longer} | grep . >&2; then
    die "$label: a verdict was wrong"
  fi
  ((${#peer[@]} == 0)) || theirs=$(measure_peer "$@")
  echo "$(medians "$scratch/one") $(medians "$scratch/two") $theirs" | awk -v label="$label" '{
    printf "%-22s %-13s %8.4f %7.3f %5d %7.2f", label, $1, $2, $3, $4, $2 / ($6 + 1e-9)
    if ($9 == $1) printf " | %8.4f %7.3f %5d %7.1f %7.1f", $10, $11, $12, $10 / ($2 + 1e-9), $11 / $3
    else if (NF > 8) printf " | verdict: %s, after %.0f s and %d MB", $9, $11, $12
    print ""
  }'
  [[ -z $longer ]] || echo "$(medians "$scratch/one") $(medians "$scratch/longer")" |
    awk '{ printf "%-36s %7.1fx %6.1fx %4.1fx\n", "  ten times the operations", $6 / $2, $7 / $3, $8 / $4 }'
}

printf '%-22s %-13s %8s %7s %5s %7s | %8s %7s %5s %7s %7s\n' 'mix ops keys threads' verdict \
  check CPU MB 2-cores 'peer' CPU MB 'check x' 'CPU x'
while read -r mix operations keys threads pending; do
  label="$mix $operations $keys $threads"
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
    compare "$label" "$verdict" "$longer" "$scratch/history.jsonl"
  done
done <<ROWS
set 1000000 64 8 0
blind 1000000 64 8 0
set 100000 1 64 0
blind 100000 1 64 0
full 100000 1 32 0
full 1000 1 4 50
ROWS

etcd_logs=${ETCD_LOGS:-${root:?}/../shared/histories/etcd}
if [[ etcd =~ ${ROWS:-.} ]]; then
  if [[ -d $etcd_logs ]]; then
    compare etcd any "" "$etcd_logs"/*.log
  else
    echo "etcd: skipped; set ETCD_LOGS to the folder of Porcupine's Jepsen logs"
  fi
fi
