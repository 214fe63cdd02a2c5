#include "checkers/models/append_map.hpp"

#include <algorithm>

namespace hindsight {
namespace {

constexpr State empty_string = 0;
constexpr State unreadable = illegal - 1;

}  // namespace

Problem& AppendMap::load(const KeyHistory& key) {
  key_ = key;
  intervals.clear();
  const auto text_of = [&](Atom atom) { return key.history->atoms.as_string(atom).value_or(""); };
  results_.assign(1, "");
  texts_.clear();
  key.for_each([&](std::uint32_t number, const Operation& op) {
    const bool reads = only_observes(*key.history->model, op);
    intervals.push_back({op.call, op.ret, number, op.pending, reads});
    texts_.push_back(text_of(reads ? op.result : op.value));
    if (reads) results_.push_back(texts_.back());
  });
  std::sort(results_.begin(), results_.end());
  results_.erase(std::unique(results_.begin(), results_.end()), results_.end());
  states_.clear();
  for (const std::string_view text : texts_) states_.push_back(extended(empty_string, text));
  initial = extended(empty_string, key.initial != nullptr ? text_of(key.initial->value) : "");
  blank = unreadable;
  return *this;
}

State AppendMap::extended(State state, std::string_view suffix) const {
  if (state == unreadable) return state;
  const auto first = results_.begin() + static_cast<std::ptrdiff_t>(state >> 32U);
  const std::string_view prefix = first->substr(0, static_cast<std::uint32_t>(state));
  const auto found = std::partition_point(first, results_.end(), [&](std::string_view result) {
    return result.starts_with(prefix) && result.substr(prefix.size()) < suffix;
  });
  if (found == results_.end() || !found->starts_with(prefix) ||
      !found->substr(prefix.size()).starts_with(suffix)) {
    return unreadable;
  }
  return static_cast<State>(found - results_.begin()) << 32U | (prefix.size() + suffix.size());
}

State AppendMap::step(State state, std::uint32_t number, Time /*now*/) {
  const Effect effect = key_.history->model->signature(key_[number].kind).effect;
  if (effect == Effect::reads) return state == states_[number] ? state : illegal;
  return effect == Effect::updates ? extended(state, texts_[number]) : states_[number];
}

}  // namespace hindsight
