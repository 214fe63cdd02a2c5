# shellcheck shell=bash
# Runs each adapter of a set or a map under weak memory, and then xenium's map with two faults mended
# in a copy of the header. See results/libraries.md.

run_adapters() {
  heading "$1" Rounds Verdict Advice
  "${build:?}/hindsight" run --weak-memory --time 8s --seed 1 --json --out "$build/out" "${@:2}" \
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
   s/accessor acc = traits::acquire(bucket/std::atomic_thread_fence(std::memory_order_acquire); &/'
echo
run_adapters Mended "${root:?}/structures/library/xenium.cpp" 'library/xenium-vyukov*' \
  -- -I"$root/structures" -I"$scratch"
