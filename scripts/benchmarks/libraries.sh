# shellcheck shell=bash
# Runs each library adapter for a minute, or for the time given, and leaves any failures in
# build/out. Then it does the same with three faults mended in copies of their headers, which shows
# that each is the cause and that nothing hides behind it. See results/libraries.md.
options=(--time "${1:-1m}" --seed 1 --out "${build:?}/out")
"$build/hindsight" run 'library/*' "${options[@]}" || (($? == 1))

mended=$build/mended
rm -rf "$mended"
mkdir -p "$mended/cds/intrusive/impl"
cp -r /usr/include/{libcuckoo,xenium} "$mended"

# Copies a header through a sed script.
mend() {
  sed "$2" "/usr/include/$1" >"$mended/$1"
  if cmp -s "/usr/include/$1" "$mended/$1"; then die "$1 is not the version that had the fault"; fi
}
mend cds/intrusive/impl/skip_list.h \
  's/return find_fastpath_found;/return pCur->next( 0 ).load().bits() ? find_fastpath_abort : find_fastpath_found;/'
mend libcuckoo/cuckoohash_map.hh \
  's/old_buckets_.swap(buckets_);/buckets_t other(new_hp, get_allocator()); buckets_.swap(other);/
   s/buckets_ = buckets_t(new_hp, get_allocator());/old_buckets_.swap(other);/'
mend xenium/reclamation/impl/generic_epoch_based.hpp \
  's/bool success = global_epoch/auto* adopted = orphans[new_epoch % number_epochs].adopt(); &/
   s/  reclaim_orphans(new_epoch);/detail::delete_objects(adopted);/'

echo "With the headers mended:"
"$build/hindsight" run "${root:?}"/structures/library/{libcds,libcuckoo,xenium}.cpp \
  library/{libcds-skip-list,libcuckoo,xenium-epoch-orphans} "${options[@]}" \
  -- -I"$root/structures" -I"$mended" -lcds
