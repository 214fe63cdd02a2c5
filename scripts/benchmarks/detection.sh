# shellcheck shell=bash
# How long each mutant survives each scheduler, on seeds 1 to 20 or 1 to 3. See results/mutants.md.

# Takes the structures, the schedulers, the seeds and any more fields, and prints each job's result.
campaign() {
  echo "{\"structures\": $1, \"schedulers\": $2, \"seeds\": $3, \"time\": \"1s\",
         \"shrink-time\": \"0\", \"hang-timeout\": \"500ms\", ${4:-}}" >"${scratch:?}/campaign.json"
  rm -rf "$scratch/out"
  "${build:?}/hindsight" campaign "$scratch/campaign.json" --json --out "$scratch/out" || (($? != 2))
}

schedulers='["auto", "conflicts", "pct", "pos", "random", "exhaustive", "jitter", "native"]'
names() {
  "$build/hindsight" list "$1" --json | jq -sc 'map(.structure)'
}
# An address dependency protects these on every machine.
weak='["mutant/weak-bwtree-relaxed-read", "mutant/weak-skiplist-relaxed-follow"]'
{
  for part in '[:1] 20' '[1:] 3'; do
    some=$(jq -c ".${part% *}" <<<"$schedulers")
    campaign "$(names 'mutant/*' | jq -c ". - $weak")" "$some" "${part#* }"
    campaign "$weak" "$some" "${part#* }" '"weak-memory": true'
  done
} | jq -s 'map({mutant: (.structure | ltrimstr("mutant/")), scheduler: (.job | split(" ")[2]),
                kind: .failure.kind,
                ms: ((.failure.seconds // .seconds) as $s | if .verdict == "fail" and $s <= 1 then $s * 1000 else null end)})' \
  >"$scratch/runs.json"

heading Mutant Finding auto 'Slowest' conflicts pct pos random exhaustive jitter native
jq -r --argjson schedulers "$schedulers" '
  def caught: map(.ms | numbers) | sort;
  def at($rank): caught[$rank] | if . then [round, 1] | max | tostring else "-" end;
  def cell: if length == 0 then ""
            else at(length / 2 | floor) + if (caught | length) < length then " (\(caught | length))" else "" end end;
  def cells: . as $runs | [$schedulers[] as $name | $runs | map(select(.scheduler == $name))]
             | [(.[0] | cell | if contains("(") then "**\(.)**" else . end), (.[0] | at(length - 1))]
               + (.[1:] | map(cell)) | join(" | ");
  (group_by(.mutant)[]
   | (map(select(.scheduler == "auto").kind | strings) | unique | join(", ")) as $kinds
   | "| `\(.[0].mutant)` | \($kinds) | \(cells) |"),
  "| Those with tiny nodes | | \(map(select(.mutant | test("^(full-size|weak)-") | not)) | cells) |",
  "| All | | \(cells) |"' "$scratch/runs.json"

jq -r 'group_by(.scheduler)[] | length as $runs
       | .[] | select(.ms) | [.scheduler, ([.ms, 1] | max), 100 / $runs] | @tsv' "$scratch/runs.json" |
  plot detection 'The share of runs that have caught their mutant, by time and scheduler'
