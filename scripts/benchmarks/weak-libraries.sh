# shellcheck shell=bash
# Runs each adapter of a set or a map under weak memory, and then xenium's map with two faults mended
# in copies of the headers. See results/libraries.md.

run_adapters() {
  heading "$1" Rounds Verdict Advice
  "${build:?}/hindsight" run --weak-memory --time 8s --seed 1 --allow-unhooked --json --out "$build/out" "${@:2}" \
    >"${scratch:?}/runs" || (($? == 1))
  jq -r '["`\(.structure | ltrimstr("library/"))`", .rounds, .failure.kind // .verdict,
          (.failure.advice // [] | map("`\(.at)` to \(.to)") | join(", "))]
         | "| \(join(" | ")) |"' "$scratch/runs"
}

mapfile -t adapters < <(library_adapters 'IN("set", "map")')
run_adapters 'As shipped' "${adapters[@]}"

mend xenium/impl/vyukov_hash_map.hpp \
  's/\(unlock\|state\.store\)(state, std::memory_order_relaxed/\1(state, std::memory_order_release/
   s/\(\.key\[.*\]\.store(k, std::memory_order_\)relaxed/\1release/
   s/\(state\.store(.*marker.*memory_order_\)relaxed/\1release/'
mend xenium/impl/vyukov_hash_map_traits.hpp '24s/_relaxed/_acquire/; 237s/_relaxed/_release/'
echo
run_adapters Mended "${root:?}/structures/library/xenium.cpp" 'library/xenium-vyukov*' \
  -- -I"$root/structures" -I"$scratch"
