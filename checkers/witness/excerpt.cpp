#include "checkers/witness/excerpt.hpp"

#include <algorithm>

#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {
namespace {

void add_as_pending(Excerpt& excerpt, Excerpt::Item item) {
  if (!excerpt.signature(item.op).writes()) return;
  item.op.pending = true;
  item.op.result = Atom::missing;
  item.op.ret = item.op.call;
  excerpt.items.push_back(item);
}

}  // namespace

std::size_t Excerpt::finished() const {
  const auto has_returned = [](const Item& item) { return !item.op.pending; };
  return static_cast<std::size_t>(std::partition_point(items.begin(), items.end(), has_returned) -
                                  items.begin());
}

void Excerpt::copy_to(History& history) const {
  history.model = model;
  history.initial.clear();
  if (initial) history.initial.push_back(*initial);
  history.operations.clear();
  history.operations.reserve(items.size());
  for (const Item& item : items) history.operations.push_back(item.op);
}

std::vector<std::uint32_t> in_order_of_return(const History& history, Atom key) {
  const std::vector<Operation>& operations = history.operations;
  std::vector<std::uint32_t> indices;
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    if (op.key == key && (!op.pending || history.model->signature(op.kind).writes()))
      indices.push_back(i);
  }
  std::ranges::stable_sort(indices, [&](std::uint32_t a, std::uint32_t b) {
    return !operations[a].pending &&
           (operations[b].pending || operations[a].ret < operations[b].ret);
  });
  return indices;
}

Excerpt start_of_key(const History& history, Atom key) {
  Excerpt excerpt{history.model};
  for (const Entry& entry : history.initial) {
    if (entry.key == key) excerpt.initial = entry;
  }
  return excerpt;
}

Excerpt keep_one_key(const History& history, Atom key, std::span<const std::uint32_t> indices) {
  Excerpt excerpt = start_of_key(history, key);
  excerpt.items.reserve(indices.size());
  for (const std::uint32_t index : indices)
    excerpt.items.push_back({history.operations[index], index});
  return excerpt;
}

Excerpt cut_tail(const Excerpt& excerpt, std::size_t finished) {
  const auto cut = excerpt.items.begin() + static_cast<std::ptrdiff_t>(finished);
  Excerpt head{excerpt.model, excerpt.initial, {excerpt.items.begin(), cut}};
  const Time end = head.items.back().op.ret;
  for (auto item = cut; item != excerpt.items.end(); ++item) {
    if (item->op.call <= end) add_as_pending(head, *item);
  }
  return head;
}

std::optional<Excerpt> start_at(const Excerpt& excerpt, std::size_t anchor) {
  const Operation& first = excerpt.items[anchor].op;
  const auto [value, can_come_first] = excerpt.model->state_left_by(first);
  if (value == Atom::missing) return std::nullopt;
  Excerpt tail{excerpt.model};
  // The operation itself says more to a reader than the state that it left.
  if (can_come_first) {
    tail.items.push_back(excerpt.items[anchor]);
  } else if (value != Atom::null) {
    tail.initial = {first.key, value == Atom::yes ? Atom::missing : value, first.version};
  }
  for (const Excerpt::Item& item : excerpt.items) {
    if (!item.op.pending && item.op.call > first.ret) tail.items.push_back(item);
  }
  for (const Excerpt::Item& item : excerpt.items) {
    const bool overlaps = item.op.call <= first.ret && item.op.ret >= first.call;
    if (&item.op == &first || excerpt.only_observes(item.op)) continue;
    if (item.op.pending || overlaps) add_as_pending(tail, item);
  }
  return tail;
}

Excerpt forget_write_results(const Excerpt& excerpt) {
  Excerpt blind{excerpt.model, excerpt.initial};
  for (Excerpt::Item item : excerpt.items) {
    const Signature& signature = excerpt.signature(item.op);
    if (excerpt.only_observes(item.op) && !signature.returns_value()) continue;
    // An insert without its result might have done nothing, which would say less to a reader.
    if (signature.result == ResultType::optional_boolean && !signature.adds_if_absent())
      item.op.result = Atom::missing;
    blind.items.push_back(item);
  }
  return blind;
}

UnseenWrites::UnseenWrites(const Excerpt& excerpt)
    : model_(excerpt.model), applies_(model_->has_guarded_writes) {
  if (!applies_) return;
  for (const Excerpt::Item& item : excerpt.items) {
    const GuardedWrite effect = guarded_write(item.op);
    applies_ = applies_ && effect.guard != Guard::differs && !effect.lenient;
    if (effect.guard == Guard::equals) seen_.insert(effect.operand);
  }
}

bool UnseenWrites::contains(const Operation& op) const {
  return applies_ && !only_observes(*model_, op) && !seen_.contains(guarded_write(op).writes);
}

}  // namespace hindsight
