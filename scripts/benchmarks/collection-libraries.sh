# shellcheck shell=bash
# Runs each adapter of another library's queue, stack or deque, as shipped and with the causes of
# its findings mended in copies of the headers. TIME=1s is a trial, which rewrites nothing.
# See results/libraries.md.
[[ -z ${TIME:-} ]] || touch "${scratch:?}/partial"

# Prints the verdict of one run as a cell.
verdict_of() {
  { "${build:?}/hindsight" run --time "${TIME:-1m}" --seed 1 --jobs 1 --shrink-time 0 --json \
    --out "$build/out" "$@" || (($? == 1)); } |
    jq -r '"\(.failure.kind // .verdict), \(.rounds | tostring
             | gsub("(?<digit>[0-9])(?=([0-9]{3})+$)"; "\(.digit),")) rounds"'
}

# Takes an adapter's name, and any further arguments of both its runs, which go side by side.
print_row() {
  verdict_of "library/$1" "${@:2}" >"${scratch:?}/default" &
  local weak
  weak=$(verdict_of --weak-memory --races "library/$1" "${@:2}")
  wait $!
  echo "| \`$1\` | $(<"$scratch/default") | $weak |"
}

heading 'As shipped' Default "\`--weak-memory --races\`"
for name in $(library_adapters 'IN("set", "map") | not'); do
  print_row "${name#library/}"
done

mend concurrentqueue/concurrentqueue.h '1469s/memory_order_relaxed/memory_order_acquire/
  1586s/memory_order_release/memory_order_acq_rel/'
mend oneapi/tbb/detail/_concurrent_queue_base.h '126s/if (.*!= k) //'
mend oneapi/tbb/concurrent_queue.h '183s/memory_order_relaxed/memory_order_acquire/'
mend xenium/detail/growing_circular_array.hpp 's/i % new_mod_mask/i \& new_mod_mask/
  34s/return \(.*\)order);/T* item = \1std::memory_order_acquire); return capacity() == capacitiy ? item : get(idx, order);/
  39s/order);/std::memory_order_release);/'
mend xenium/chase_work_stealing_deque.hpp '133s/memory_order_relaxed/memory_order_acquire/'
mend xenium/ramalhete_queue.hpp '256s/memory_order_release/memory_order_acq_rel/'

echo
heading Mended Default "\`--weak-memory --races\`"
sources=${root:?}/structures/library
flags=(-- -I"$root/structures" -I"$scratch" -ltbb)
print_row moodycamel-queue "$sources/moodycamel.cpp" "${flags[@]}"
print_row tbb-queue "$sources/tbb_queues.cpp" "${flags[@]}"
print_row xenium-deque "$sources/xenium_queues.cpp" "${flags[@]}"
print_row xenium-ramalhete "$sources/xenium_queues.cpp" "${flags[@]}"
