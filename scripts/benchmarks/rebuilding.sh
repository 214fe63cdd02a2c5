# shellcheck shell=bash
# A run after an edit to the adapter alone, beside one with nothing cached. See results/building.md.
cd "${scratch:?}" || exit
cp -r "${root:?}/examples/guide/." .
library=(src/striped_map.cpp "$root"/checkers/base/{json,text}.cpp "$root"/checkers/history/{atom,history,model}.cpp)

# Prints the elapsed seconds of a run of one round.
elapsed() {
  XDG_CACHE_HOME=$scratch/cache command time -f %e -o spent "${build:?}/hindsight" run map_adapter.cpp \
    --rounds 1 --threads 1 -- -Isrc -I"$root" "${library[@]}" -lfmt &>said || die "$(cat said)"
  cat spent
}

for turn in 1 2 3; do
  rm -rf cache
  whole=$(elapsed)
  echo "int edit_$turn;" >>map_adapter.cpp
  edited=$(elapsed)
  echo "$whole $edited $(ratio "$edited" "$whole") $(elapsed)"
done >runs
read -r whole edited share unchanged < <(medians <runs)
heading 'Nothing cached' 'After an edit to the adapter' Ratio 'With no edit'
row "$whole s" "$edited s" "$(judged %.2f "$share" '< 1 / 3')" "$unchanged s"
