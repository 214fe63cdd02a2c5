# shellcheck shell=bash
# How small each mutant's failure gets with default options, and how soon. See results/shrinking.md.
reports=${build:?}/shrunk-reports.txt
: >"$reports"
echo '| Mutant | Found with | Shrunk to | Seconds |'
echo '|---|---|---|---|'
for mutant in $("$build/hindsight" list 'mutant/*' | grep -o 'mutant/[^ ]*'); do
  start=$EPOCHREALTIME
  found=$("$build/hindsight" run "$mutant" --seed 1 --time 2s --json --out "$build/out") && continue
  end=$EPOCHREALTIME
  read -r seconds file size < <(
    sed -E 's/.*"seconds":([^,]+).*"file":"([^"]+)","operations":([0-9]+).*/\1 \2 \3/' <<<"$found")
  first=$(grep -oE '"shrunk_from":[0-9]+' "$file" | cut -d: -f2 || echo 'cut short')
  awk -v row="| \`${mutant#mutant/}\` | $first | $size |" \
    "BEGIN { printf \"%s %.2f |\n\", row, $end - $start - $seconds }"
  "$build/hindsight" report "$file" >>"$reports" || true
done
echo "The reports are in $reports."
