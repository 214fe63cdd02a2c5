#include "checkers/multikey/worlds.hpp"

#include <algorithm>

namespace hindsight {
namespace {

template <class Own>
auto place_of_key(Own& own, std::uint32_t key) {
  return std::ranges::partition_point(own, [&](const auto& entry) { return entry.first < key; });
}

// The states are in order of value, so those of an absent key come first.
bool may_be_absent(const KeyStates& states) {
  return !states.empty() && states.front().value == no_value;
}

bool may_be_present(const KeyStates& states) {
  return !states.empty() && states.back().value != no_value;
}

}  // namespace

void Worlds::clear() {
  worlds_.assign(1, {});
  shared_.clear();
  is_surely_present_.clear();
  is_doubtful_.clear();
  doubtful_.clear();
  surely_present_ = observers_ = steps_ = 0;
}

void Worlds::add_key(KeyStates states) {
  shared_.push_back(std::move(states));
  is_surely_present_.push_back(false);
  is_doubtful_.push_back(false);
  note_presence(static_cast<std::uint32_t>(shared_.size() - 1));
}

KeyStates* Worlds::own_states(World& world, std::uint32_t key) {
  const auto place = place_of_key(world.own, key);
  return place != world.own.end() && place->first == key ? &place->second : nullptr;
}

const KeyStates& Worlds::states_in(const World& world, std::uint32_t key) const {
  const auto place = place_of_key(world.own, key);
  return place != world.own.end() && place->first == key ? place->second : shared_[key];
}

void Worlds::set_states(World& world, std::uint32_t key, KeyStates states) const {
  auto place = place_of_key(world.own, key);
  if (place != world.own.end() && place->first == key) place = world.own.erase(place);
  if (states != shared_[key]) world.own.emplace(place, key, std::move(states));
}

void Worlds::note_presence(std::uint32_t key) {
  const KeyStates& states = shared_[key];
  const bool is_sure = may_be_present(states) && !may_be_absent(states);
  const bool is_doubtful = may_be_present(states) && may_be_absent(states);
  surely_present_ += (is_sure ? 1 : 0);
  surely_present_ -= (is_surely_present_[key] ? 1 : 0);
  is_surely_present_[key] = is_sure;
  if (is_doubtful && !is_doubtful_[key]) doubtful_.insert(key);
  if (!is_doubtful && is_doubtful_[key]) doubtful_.erase(key);
  is_doubtful_[key] = is_doubtful;
}

std::size_t Worlds::count_present(const World& world, std::vector<std::uint32_t>& doubtful) const {
  doubtful.clear();
  for (const std::uint32_t key : doubtful_) {
    if (&states_in(world, key) == &shared_[key]) doubtful.push_back(key);
  }
  std::size_t count = surely_present_;
  for (const auto& [key, states] : world.own) {
    count -= is_surely_present_[key] ? 1 : 0;
    if (!may_be_absent(states)) ++count;
    if (may_be_absent(states) && may_be_present(states)) doubtful.push_back(key);
  }
  return count;
}

void Worlds::share_if_possible(std::uint32_t key) {
  const auto has_own = [&](World& world) { return own_states(world, key) != nullptr; };
  if (!worlds_.empty() && std::ranges::all_of(worlds_, has_own))
    shared_[key] = *own_states(worlds_.front(), key);
  for (World& world : worlds_) {
    const KeyStates* own = own_states(world, key);
    if (own != nullptr && *own == shared_[key]) world.own.erase(place_of_key(world.own, key));
  }
  note_presence(key);
}

void Worlds::settle(std::uint32_t key, bool differed) {
  steps_ += worlds_.size();
  if (!differed) {
    if (shared_[key].empty()) worlds_.clear();
    return note_presence(key);
  }
  std::erase_if(worlds_, [&](const World& world) { return states_in(world, key).empty(); });
  share_if_possible(key);
  simplify();
}

Worlds::Relation Worlds::relate(const World& a, const World& b) {
  const std::uint64_t differing = a.placed ^ b.placed;
  Relation relation{.covers = (differing & ~(a.placed & observers_)) == 0,
                    .is_covered = (differing & ~(b.placed & observers_)) == 0,
                    .differences = differing == 0 ? 0U : 2U};
  ++steps_;
  auto in_a = a.own.begin();
  auto in_b = b.own.begin();
  while ((in_a != a.own.end() || in_b != b.own.end()) &&
         (relation.covers || relation.is_covered || relation.differences < 2)) {
    const std::uint32_t key = std::min(in_a != a.own.end() ? in_a->first : AtomIndex::none,
                                       in_b != b.own.end() ? in_b->first : AtomIndex::none);
    const KeyStates& ours =
        in_a != a.own.end() && in_a->first == key ? (in_a++)->second : shared_[key];
    const KeyStates& theirs =
        in_b != b.own.end() && in_b->first == key ? (in_b++)->second : shared_[key];
    steps_ += 1 + ours.size() / 4;
    if (ours == theirs) continue;
    ++relation.differences;
    relation.differing_key = key;
    relation.covers = relation.covers && covers(ours, theirs);
    relation.is_covered = relation.is_covered && covers(theirs, ours);
  }
  return relation;
}

bool Worlds::add(World world) {
  bool is_new = false;
  for (std::size_t i = 0; i < worlds_.size();) {
    const Relation relation = relate(world, worlds_[i]);
    if (relation.is_covered) return is_new;
    if (!relation.covers && relation.differences != 1) {
      ++i;
      continue;
    }
    // Two products that differ in one factor are one product.
    if (!relation.covers) {
      const std::uint32_t key = relation.differing_key;
      KeyStates both = states_in(world, key);
      const KeyStates& theirs = states_in(worlds_[i], key);
      both.insert(both.end(), theirs.begin(), theirs.end());
      tidy(both);
      set_states(world, key, std::move(both));
    }
    is_new = true;
    worlds_.erase(worlds_.begin() + static_cast<std::ptrdiff_t>(i));
    if (!relation.covers) i = 0;
  }
  worlds_.push_back(std::move(world));
  return true;
}

void Worlds::simplify() {
  if (worlds_.size() > 1) {
    for (World& world : std::exchange(worlds_, {})) add(std::move(world));
  }
  if (worlds_.size() != 1) return;
  for (auto& [key, states] : worlds_.front().own) {
    shared_[key] = std::move(states);
    note_presence(key);
  }
  worlds_.front().own.clear();
}

void Worlds::retire(std::uint64_t bit) {
  std::erase_if(worlds_, [&](const World& world) { return (world.placed & bit) == 0; });
  for (World& world : worlds_) world.placed &= ~bit;
  simplify();
  for (std::size_t i = worlds_.empty() ? 0 : worlds_.front().own.size(); i-- > 0;)
    share_if_possible(worlds_.front().own[i].first);
}

std::size_t Worlds::bytes() const {
  constexpr std::size_t bytes_per_list = sizeof(KeyStates) + 2 * sizeof(KeyState);
  std::size_t bytes = shared_.size() * bytes_per_list;
  for (const World& world : worlds_) {
    bytes += sizeof(World);
    for (const auto& [key, states] : world.own)
      bytes += bytes_per_list + states.capacity() * sizeof(KeyState);
  }
  return bytes;
}

}  // namespace hindsight
