# shellcheck shell=bash
# Twenty minutes of every correct built-in structure. See results/campaign.md.

mkdir "${scratch:?}"/{tmp,out}
echo '{"structures": "*", "workloads": ["swarm", "hot-key", "grow-drain", "soak"], "seeds": 1000,
       "time": "3s"}' >"$scratch/endurance.json"
mark=HINDSIGHT_ENDURANCE=$$
env "$mark" TMPDIR="$scratch/tmp" "${build:?}/hindsight" campaign "$scratch/endurance.json" --json \
  --out "$scratch/out" >"$scratch/results" 2>"$scratch/said" &
campaign=$!
trap 'kill "$campaign" 2>/dev/null || true' EXIT

# The folders in /proc of the campaign and all that it started.
processes() {
  { grep -lsxzF "$mark" /proc/[0-9]*/environ || true; } | sed 's|/environ$||'
}

resident_megabytes() {
  { sed 's|$|/status|' | xargs -r cat 2>/dev/null || true; } | awk '/^VmRSS/ { kb += $2 } END { print kb / 1000 }'
}

heading Minutes "The campaign's own process" 'Its descriptors' 'All its processes, at most'
for quarter in 0 1 2 3; do
  for ((end = SECONDS + 300; SECONDS < end; )); do
    processes | resident_megabytes
    sleep 1
  done >"$scratch/samples"
  row "$((5 * quarter)) to $((5 * quarter + 5))" "$(printf '%.1f MB' "$(resident_megabytes <<<"/proc/$campaign")")" \
    "$(find "/proc/$campaign/fd" -mindepth 1 | wc -l)" "$(printf '%.0f MB' "$(sort -g "$scratch/samples" | tail -n 1)")"
done
kill -TERM "$campaign"
wait "$campaign" || true

echo
heading Structures 'Jobs passed' Failed Rounds Operations 'Processes left' 'Temporary files left'
jq -rs --arg left "$(processes | wc -l) | $(find "$scratch"/{tmp,out} -mindepth 1 -type f ! -name '*.json' | wc -l)" '
  def count($verdict): map(select(.verdict == $verdict)) | length;
  def millions(f): "\(map(f) | add / 1e6 | round) million";
  "| \(map(select(.rounds > 0).structure) | unique | length) | \(count("pass")) | \(count("fail")) | \(
     millions(.rounds)) | \(millions(.operations)) | \($left) |"' "$scratch/results"
cp -r "$scratch"/out/failures "$build/out" 2>/dev/null || true
