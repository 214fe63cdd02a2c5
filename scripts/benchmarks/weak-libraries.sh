# shellcheck shell=bash
# Runs each library adapter under weak memory, and then xenium's map with two faults mended in a
# copy of the header. See results/libraries.md.

run_adapters() {
  heading "$1" Rounds Verdict Advice
  "${build:?}/hindsight" run --weak-memory --time 8s --seed 1 --json --out "$build/out" "${@:2}" \
    >"${scratch:?}/runs" || (($? == 1))
  jq -r '["`\(.structure | ltrimstr("library/"))`", .rounds, .failure.kind // .verdict,
          (.failure.advice // [] | map("`\(.at)` to \(.to)") | join(", "))]
         | "| \(join(" | ")) |"' "$scratch/runs"
}

header=xenium/impl/vyukov_hash_map.hpp
cp -r /usr/include/xenium "$scratch"
sed -E 's/(unlock|state\.store)\(state, std::memory_order_relaxed/\1(state, std::memory_order_release/
        s/(\.key\[.*\]\.store\(k, std::memory_order_)relaxed/\1release/
        s/accessor acc = traits::acquire\(bucket/std::atomic_thread_fence(std::memory_order_acquire); &/' \
  "/usr/include/$header" >"$scratch/$header"
if cmp -s "/usr/include/$header" "$scratch/$header"; then die "$header is not the version that had the fault"; fi

run_adapters 'As shipped' 'library/*'
echo
run_adapters Mended "${root:?}/structures/library/xenium.cpp" 'library/xenium-vyukov*' \
  -- -I"$root/structures" -I"$scratch"
