# shellcheck shell=bash
# Runs each adapter of a set or a map for a minute. Then it does the same with five faults mended in
# copies of their headers, which shows that each is the cause and that nothing hides behind it.
# TIME=1s is a trial, which rewrites nothing. See results/libraries.md.
[[ -z ${TIME:-} ]] || touch "${scratch:?}/partial"

# Prints a row for each structure. Failure files stay in build/out.
run_adapters() {
  heading "$1" Rounds Operations Overlapped Verdict
  "${build:?}/hindsight" run --time "${TIME:-1m}" --seed 1 --allow-unhooked --json --out "$build/out" "${@:2}" \
    >"${scratch:?}/runs" || (($? == 1))
  jq -r 'def grouped: tostring | gsub("(?<digit>[0-9])(?=([0-9]{3})+$)"; "\(.digit),");
    ["`\(.structure | ltrimstr("library/"))`", (.rounds, .operations | grouped),
     "\(.overlapped * 100 / .operations | if . < 1 then (. * 10 | round) / 10 else round end)%",
     if .failure then "\(.failure.kind), shrunk to \(.failure.operations) operations" else .verdict end]
    | "| \(join(" | ")) |"' "$scratch/runs"
}

mend cds/intrusive/impl/skip_list.h \
  's/return find_fastpath_found;/return pCur->next( 0 ).load().bits() ? find_fastpath_abort : find_fastpath_found;/'
mend libcuckoo/cuckoohash_map.hh \
  's/old_buckets_.swap(buckets_);/buckets_t other(new_hp, get_allocator()); buckets_.swap(other);/
   s/buckets_ = buckets_t(new_hp, get_allocator());/old_buckets_.swap(other);/'
mend xenium/reclamation/impl/generic_epoch_based.hpp \
  's/bool success = global_epoch/auto* adopted = orphans[new_epoch % number_epochs].adopt(); &/
   s/  reclaim_orphans(new_epoch);/detail::delete_objects(adopted);/'
mend xenium/harris_michael_list_based_set.hpp \
  's/  list->find(key, info, backoff);/  if (list->find(key, info, backoff)) ++*this;/'
mend xenium/impl/vyukov_hash_map.hpp 's/\(\.key\[.*\]\.store(k, std::memory_order_\)relaxed/\1release/'
mend xenium/impl/vyukov_hash_map_traits.hpp '24s/_relaxed/_acquire/; 237s/_relaxed/_release/'

mapfile -t adapters < <(library_adapters 'IN("set", "map")')
run_adapters 'As shipped' "${adapters[@]}"

echo
run_adapters Mended "${root:?}"/structures/library/{libcds,libcuckoo,xenium}.cpp \
  library/{libcds-skip-list,libcuckoo,xenium-epoch-orphans,xenium-iterated-list,xenium-vyukov,xenium-vyukov-overflow} \
  -- -I"$root/structures" -I"$scratch" -lcds
