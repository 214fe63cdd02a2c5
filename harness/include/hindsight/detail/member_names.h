/* The names that an adapter's member might have, if it was meant to be an operation that the
 * adapter does not offer. Not public. Each has a bit of hindsight_structure.member_names_, in this
 * order, so add new ones at the end. */
#pragma once

/* clang-format off */
#define HINDSIGHT_MEMBER_NAMES_(X) \
  X(exchange) X(take) X(get_or_insert) X(erase_if) X(lower_bound) X(take_min) X(scan) X(entries) \
  X(size) X(clear) X(add) X(put_if_absent) X(remove) X(del) X(has) X(exists) X(contains_key) \
  X(upsert) X(insert_or_assign) X(find) X(lookup) X(search) X(compare_and_set) \
  X(compare_and_swap) X(extract) X(ceiling) X(range_scan) X(pop_min) X(Insert) X(Add) X(Erase) \
  X(Remove) X(Delete) X(Contains) X(Put) X(Get) X(Find) X(Lookup) X(Scan) \
  X(enqueue) X(dequeue) X(try_push) X(try_pop) X(try_enqueue) X(try_dequeue) X(offer) X(poll) \
  X(push_back) X(pop_front) X(wait_dequeue) X(wait_and_pop) X(try_steal) X(Push) X(Pop) \
  X(write_batch) X(multi_get) X(snapshot) X(reopen) X(push_many) X(pop_many)
/* clang-format on */
