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

best_of_runs() {
  for _ in $(seq "${RUNS:-5}"); do measure_once "$@"; done | sort -gk2,2 | sed -n 1p
}

measure_peer() (
  ulimit -v $((9 << 20))
  GOMAXPROCS=1 measure_once timeout 30 "${peer[@]}" "$@"
)

# Takes a label, the verdict that is right or "any", whether to ask the peer, and the files.
compare() {
  local label=$1 expected=$2 with_peer=$3 one two theirs=
  shift 3
  one=$(best_of_runs "$build/hindsight" check --json --jobs 1 "$@")
  two=$(best_of_runs "$build/hindsight" check --json --jobs 2 "$@")
  [[ $expected == any || ${one%% *} == "$expected" ]] || die "$label: the verdict was ${one%% *}"
  if [[ $with_peer == yes ]] && ((${#peer[@]} > 0)); then theirs=$(measure_peer "$@"); fi
  echo "$one $two $theirs" | awk -v label="$label" '{
    printf "%-22s %-13s %8.4f %7.3f %5d %7.2f", label, $1, $2, $3, $4, $2 / ($6 + 1e-9)
    if ($9 == $1) printf " | %8.4f %7.3f %5d %7.1f %7.1f", $10, $11, $12, $10 / ($2 + 1e-9), $11 / $3
    else if (NF > 8) printf " | verdict: %s, after %.0f s and %d MB", $9, $11, $12
    print ""
  }'
}

printf '%-22s %-13s %8s %7s %5s %7s | %8s %7s %5s %7s %7s\n' 'mix ops keys threads' verdict \
  check CPU MB 2-cores 'peer' CPU MB 'check x' 'CPU x'
while read -r mix operations keys threads pending with_peer; do
  label="$mix $operations $keys $threads"
  [[ $label =~ ${ROWS:-.} ]] || continue
  for verdict in linearizable violation; do
    "$build/benchmarks/make_history" "$mix" "$operations" "$keys" "$threads" "$pending" "$verdict" \
      >"$scratch/history.jsonl"
    compare "$label" "$verdict" "$with_peer" "$scratch/history.jsonl"
  done
done <<ROWS
set 1000000 64 8 0 yes
blind 1000000 64 8 0 yes
set 10000000 64 8 0 no
blind 10000000 64 8 0 no
set 100000 1 64 0 yes
blind 100000 1 64 0 yes
full 100000 1 32 0 yes
full 1000 1 4 50 yes
ROWS

etcd_logs=${ETCD_LOGS:-${root:?}/../shared/histories/etcd}
if [[ etcd =~ ${ROWS:-.} ]]; then
  if [[ -d $etcd_logs ]]; then
    compare etcd any yes "$etcd_logs"/*.log
  else
    echo "etcd: skipped; set ETCD_LOGS to the folder of Porcupine's Jepsen logs"
  fi
fi
