# shellcheck shell=bash
# `hindsight check` of long queue, stack and priority queue histories, beside fastlin if $FASTLIN
# names a build of it. See results/checking.md.

# Prints the elapsed seconds, the peak megabytes and the user seconds of a command whose output must
# match: timed PATTERN COMMAND...
timed() {
  command time -qf '%e %M %U' -o "${scratch:?}/spent" "${@:2}" >"${scratch:?}/out"
  grep -q "$1" "$scratch/out" || die "a verdict was wrong: $(cat "$scratch/out")"
  awk '{ print $1, $2 / 1000, $3 }' "$scratch/spent"
}
ours() { timed '"linearizable"' "${build:?}/hindsight" check --json --jobs 1 --max-memory 4G "$1"; }
peers() { if [[ -n ${FASTLIN:-} ]]; then timed '^1' "$FASTLIN" -x "$1"; else echo 0 0 0; fi; }

[[ -n ${FASTLIN:-} ]] || touch "${scratch:?}/partial"
heading 'A million operations' Seconds MB 'fastlin, seconds' 'fastlin, MB' 'Times as fast' \
  'Ten million, times as long' 'By user time'
for type in queue stack priorityqueue; do
  "${build:?}/benchmarks/make_collection" "$type" 1000000 >"$scratch/short.log"
  "$build/benchmarks/make_collection" "$type" 10000000 >"$scratch/long.log"
  read -r seconds memory peer_seconds peer_memory speed < <(for _ in 1 2 3; do
    echo "$(ours "$scratch/short.log") $(peers "$scratch/short.log")"
  done | awk '{ print $1, $2, $4, $5, $4 / $1 }' | medians)
  ours "$scratch/long.log" >/dev/null
  read -r growth user_growth < <(for _ in 1 2 3; do
    echo "$(ours "$scratch/long.log") $(ours "$scratch/short.log")"
  done | awk '{ print $1 / $4, $3 / $6 }' | medians)
  row "$type" "$seconds" "$(judged %.0f "$memory" '<= 200')" "$peer_seconds" "$(printf %.0f "$peer_memory")" \
    "$(judged %.1f "$speed" '>= 1')" "$(judged %.1f "$growth" '<= 13')" "$(judged %.1f "$user_growth" '<= 13')"
done
