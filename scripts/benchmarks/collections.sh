# shellcheck shell=bash
# `hindsight check` of long queue, stack and priority queue histories, beside fastlin if $FASTLIN
# names a build of it. See results/checking.md.

# Prints the wall seconds and the peak megabytes of a command whose output must match: timed PATTERN COMMAND...
timed() {
  command time -qf '%e %M' -o "${scratch:?}/spent" "${@:2}" >"${scratch:?}/out"
  grep -q "$1" "$scratch/out" || die "a verdict was wrong: $(cat "$scratch/out")"
  awk '{ print $1, $2 / 1000 }' "$scratch/spent"
}
ours() { timed '"linearizable"' "${build:?}/hindsight" check --json --jobs 1 --max-memory 4G "$1"; }
peers() { if [[ -n ${FASTLIN:-} ]]; then timed '^1' "$FASTLIN" -x "$1"; else echo 0 0; fi; }

[[ -n ${FASTLIN:-} ]] || touch "${scratch:?}/partial"
heading 'A million operations' Seconds MB 'fastlin, seconds' 'fastlin, MB' 'Times as fast' 'Ten million, times as long'
for type in queue stack priorityqueue; do
  "${build:?}/benchmarks/make_collection" "$type" 1000000 >"$scratch/short.log"
  "$build/benchmarks/make_collection" "$type" 10000000 >"$scratch/long.log"
  read -r seconds memory peer_seconds peer_memory speed growth < <(for _ in 1 2 3; do
    echo "$(ours "$scratch/short.log") $(peers "$scratch/short.log") $(ours "$scratch/long.log")"
  done | awk '{ print $1, $2, $3, $4, $3 / $1, $5 / $1 }' | medians)
  row "$type" "$seconds" "$(judged %.0f "$memory" '<= 200')" "$peer_seconds" "$(printf %.0f "$peer_memory")" \
    "$(judged %.1f "$speed" '>= 1')" "$(judged %.1f "$growth" '<= 13')"
done
