#include "checkers/search/configuration_set.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {
namespace {

/// Comparing with every member would take quadratic time.
constexpr int most_compared = 256;

bool asks_no_more(ConstConfiguration a, ConstConfiguration b) {
  std::uint64_t extra = 0;
  for (std::size_t i = first_set_word; i < a.size(); ++i) extra |= a[i] & ~b[i];
  return extra == 0;
}

}  // namespace

void ConfigurationSet::reset(std::size_t words) {
  constexpr std::size_t most_words_kept = std::size_t{1} << 18U;
  if (members_.capacity() > most_words_kept) *this = {};
  words_ = words;
  members_.clear();
  links_.clear();
  by_contents_.clear();
}

std::uint32_t& ConfigurationSet::slot_in(std::vector<std::uint32_t>& table,
                                         ConstConfiguration words) {
  std::uint64_t hash = 0;
  for (const std::uint64_t word : words) {
    hash = (hash ^ word) * 0xBF58476D1CE4E5B9U;
    hash ^= hash >> 32U;
  }
  const std::size_t mask = table.size() - 1;
  std::size_t slot = (hash * 0x94D049BB133111EBU >> 32U) & mask;
  while (table[slot] != no_member &&
         !std::equal(words.begin(), words.end(), (*this)[table[slot]].begin(), std::equal_to{})) {
    slot = (slot + 1) & mask;
  }
  words_compared_ += words.size();
  return table[slot];
}

bool ConfigurationSet::covers(ConstConfiguration configuration) {
  if (links_.empty()) return false;
  std::uint32_t member = slot_in(by_state_, configuration.first(first_set_word));
  for (int left = most_compared; member != no_member; member = links_[member], --left) {
    if (left == 0) return slot_in(by_contents_, configuration) != no_member;
    words_compared_ += words_;
    if (asks_no_more((*this)[member], configuration)) return true;
  }
  return false;
}

void ConfigurationSet::retire_those_covered_by(std::uint32_t index) {
  std::uint32_t* link = &links_[index];
  for (int left = most_compared; *link != no_member && left > 0; --left) {
    words_compared_ += words_;
    if (asks_no_more((*this)[index], (*this)[*link])) {
      *link = std::exchange(links_[*link], retired);
    } else {
      link = &links_[*link];
    }
  }
}

bool ConfigurationSet::add(ConstConfiguration configuration) {
  if (covers(configuration)) return false;
  if (2 * size() >= by_contents_.size()) grow();
  const auto index = static_cast<std::uint32_t>(size());
  members_.insert(members_.end(), configuration.begin(), configuration.end());
  slot_in(by_contents_, configuration) = index;
  links_.push_back(std::exchange(slot_in(by_state_, configuration.first(first_set_word)), index));
  retire_those_covered_by(index);
  return true;
}

void ConfigurationSet::grow() {
  by_contents_.assign(std::max<std::size_t>(32, 2 * by_contents_.size()), no_member);
  by_state_.assign(by_contents_.size(), no_member);
  for (std::uint32_t index = 0; index < size(); ++index) {
    slot_in(by_contents_, (*this)[index]) = index;
    slot_in(by_state_, (*this)[index].first(first_set_word)) = index;
  }
}

std::uint64_t ConfigurationSet::take_steps() {
  constexpr std::uint64_t words_per_step = 8;
  return std::exchange(words_compared_, 0) / words_per_step;
}

}  // namespace hindsight
