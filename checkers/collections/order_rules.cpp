#include "checkers/collections/order_rules.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checkers/collections/range_trees.hpp"

namespace hindsight {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// A counting sort of the numbers below `count`, by keys that are at most `greatest`. It leaves in
/// `ends[k]` how many have a key of at most k.
template <class KeyOf>
void sort_by_key(std::size_t count, std::size_t greatest, const KeyOf& key_of, Numbers& sorted,
                 Numbers& ends) {
  ends.assign(greatest + 1, 0);
  for (std::uint32_t i = 0; i < count; ++i) ++ends[key_of(i)];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
  sorted.resize(count);
  for (std::uint32_t i = 0; i < count; ++i) sorted[ends[key_of(i)]++] = i;
}

}  // namespace

class OrderRules::Queue {
 public:
  std::optional<std::uint32_t> check(const Lives& lives) {
    const std::vector<Life>& values = lives.values;
    load(lives);
    std::size_t may_be_added = 0;
    std::size_t may_be_front = 0;
    std::size_t oldest = 0;
    std::size_t soonest = 0;
    std::size_t second = 0;
    for (left_ = values.size(); left_ > 1;) {
      skip_deleted(by_add_last_, oldest);
      skip_deleted(by_front_last_, soonest);
      second = std::max(second, soonest + 1);
      skip_deleted(by_front_last_, second);
      const std::uint32_t due = by_front_last_[soonest];
      const std::size_t before = left_;
      for (; may_be_added < values.size() &&
             values[by_add_first_[may_be_added]].add.first <= values[by_add_last_[oldest]].add.last;
           ++may_be_added)
        mark(by_add_first_[may_be_added], can_be_oldest);
      for (; may_be_front < values.size() &&
             values[by_removal_first_[may_be_front]].removal.first <= fronts_[due].last;
           ++may_be_front)
        mark(by_removal_first_[may_be_front], can_be_front);
      // A value's own sighting does not hold up its removal.
      if (values[due].removal.first <= fronts_[by_front_last_[second]].last)
        mark(due, can_be_front);
      if (left_ == before) return fronts_[due].operation;
    }
    return std::nullopt;
  }

 private:
  static constexpr std::uint8_t can_be_oldest = 1;
  static constexpr std::uint8_t can_be_front = 2;
  static constexpr std::uint8_t deleted = can_be_oldest | can_be_front;

  /// The first to end of the operations that found a value at the front.
  struct Front {
    std::uint32_t last;
    std::uint32_t operation;
  };

  void load(const Lives& lives) {
    const std::vector<Life>& values = lives.values;
    fronts_.clear();
    for (const Life& life : values) fronts_.push_back({life.removal.last, life.remover});
    for (const Sighting& seen : lives.sightings) {
      if (seen.range.last < fronts_[seen.life].last)
        fronts_[seen.life] = {seen.range.last, seen.operation};
    }
    const auto sort = [&](Numbers& sorted, const auto& key_of) {
      sort_by_key(values.size(), lives.end, key_of, sorted, ends_);
    };
    sort(by_add_first_, [&](std::uint32_t i) { return values[i].add.first; });
    sort(by_add_last_, [&](std::uint32_t i) { return values[i].add.last; });
    sort(by_removal_first_, [&](std::uint32_t i) { return values[i].removal.first; });
    sort(by_front_last_, [&](std::uint32_t i) { return fronts_[i].last; });
    marks_.assign(values.size(), 0);
  }

  void mark(std::uint32_t life, std::uint8_t bit) {
    if (marks_[life] != deleted && (marks_[life] |= bit) == deleted) --left_;
  }

  void skip_deleted(const Numbers& sorted, std::size_t& place) const {
    while (marks_[sorted[place]] == deleted) ++place;
  }

  std::vector<Front> fronts_;
  Numbers by_add_first_;
  Numbers by_add_last_;
  Numbers by_removal_first_;
  Numbers by_front_last_;
  Numbers ends_;
  std::vector<std::uint8_t> marks_;
  std::size_t left_ = 0;
};

/// An operation is *met* once it has an instant at which no other remaining value is surely
/// present. Those of value i are numbered 2i and 2i + 1, and the sightings follow them all.
class OrderRules::Stack {
 public:
  std::optional<std::uint32_t> check(const Lives& lives) {
    lives_ = &lives;
    load();
    const bool has_sightings = !lives.sightings.empty();
    if (has_sightings) load_sightings();
    std::size_t left = lives.values.size();
    for (;;) {
      vacant_.take(0, [&](std::uint32_t instant) {
        unmet_.take(0, started_by_[instant], instant, [&](std::size_t i) { meet(by_first_[i]); });
      });
      if (has_sightings) lone_.take(1, [&](std::uint32_t instant) { meet_sightings_at(instant); });
      if (deletable_.empty()) break;
      for (const std::uint32_t number : deletable_) {
        const Life& life = lives.values[number];
        vacant_.lower(life.add.last + 1, life.removal.first);
        if (!has_sightings) continue;
        lone_.lower(life.add.last + 1, life.removal.first);
        toggle_presence(number);
      }
      left -= deletable_.size();
      deletable_.clear();
    }
    return left == 0 ? std::nullopt : std::optional(first_unmet_result());
  }

 private:
  [[nodiscard]] std::size_t first_sighting() const { return 2 * lives_->values.size(); }
  [[nodiscard]] InstantRange range_of(std::size_t operation) const {
    if (operation >= first_sighting()) return lives_->sightings[operation - first_sighting()].range;
    const Life& life = lives_->values[operation / 2];
    return operation % 2 == 0 ? life.add : life.removal;
  }

  void load() {
    counts_.assign(lives_->end + 1, 0);
    for (const Life& life : lives_->values) {
      if (life.add.last >= life.removal.first) continue;
      ++counts_[life.add.last + 1];
      --counts_[life.removal.first];
    }
    std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
    vacant_.load(counts_);
    const std::size_t operations = first_sighting() + lives_->sightings.size();
    sort_by_key(
        operations, lives_->end, [&](std::uint32_t i) { return range_of(i).first; }, by_first_,
        started_by_);
    unmet_.load(operations, [&](std::size_t i) { return range_of(by_first_[i]).last; });
    is_met_.assign(operations, false);
    owed_.assign(lives_->values.size(), 2);
  }

  void load_sightings() {
    const std::vector<Sighting>& sightings = lives_->sightings;
    for (const Sighting& seen : sightings) ++owed_[seen.life];
    lone_.load(counts_);
    present_.assign(lives_->end + 2, 0);
    for (std::uint32_t life = 0; life < lives_->values.size(); ++life) toggle_presence(life);
    by_life_.resize(sightings.size());
    std::iota(by_life_.begin(), by_life_.end(), 0);
    std::ranges::sort(by_life_, {}, [&](std::uint32_t i) { return place_of(i); });
    unmet_sightings_.load(sightings.size(),
                          [&](std::size_t i) { return sightings[by_life_[i]].range.last; });
  }

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> place_of(std::uint32_t sighting) const {
    return {lives_->sightings[sighting].life, lives_->sightings[sighting].range.first};
  }

  void toggle_presence(std::uint32_t number) {
    const Life& life = lives_->values[number];
    if (life.add.last >= life.removal.first) return;
    for (const std::uint32_t edge : {life.add.last + 1, life.removal.first}) {
      for (std::size_t i = edge + 1; i < present_.size(); i += i & -i) present_[i] ^= number + 1;
    }
  }

  /// Where only one value is surely present, that value can be seen.
  void meet_sightings_at(std::uint32_t instant) {
    std::uint32_t only = 0;
    for (std::size_t i = instant + 1; i > 0; i -= i & -i) only ^= present_[i];
    if (only == 0) return;
    const auto before = [&](std::uint32_t first) {
      const auto place = [&](std::uint32_t i) { return place_of(i); };
      return static_cast<std::size_t>(
          std::ranges::lower_bound(by_life_, std::pair(only - 1, first), {}, place) -
          by_life_.begin());
    };
    unmet_sightings_.take(before(0), before(instant + 1), instant,
                          [&](std::size_t i) { meet(first_sighting() + by_life_[i]); });
  }

  void meet(std::size_t operation) {
    if (is_met_[operation]) return;
    is_met_[operation] = true;
    const auto life = operation < first_sighting()
                          ? static_cast<std::uint32_t>(operation / 2)
                          : lives_->sightings[operation - first_sighting()].life;
    if (--owed_[life] == 0) deletable_.push_back(life);
  }

  /// The value that was surely present first has its add met, so some other operation is not.
  [[nodiscard]] std::uint32_t first_unmet_result() const {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < is_met_.size(); ++i) {
      const bool is_add = i < first_sighting() && i % 2 == 0;
      if (!is_met_[i] && !is_add && (!found || range_of(i).last < range_of(*found).last)) found = i;
    }
    return found.value() < first_sighting()
               ? lives_->values[*found / 2].remover
               : lives_->sightings[*found - first_sighting()].operation;
  }

  const Lives* lives_ = nullptr;
  std::vector<std::int32_t> counts_;
  CountTree vacant_;  // how many values are surely present, until that is none
  ReachTree unmet_;
  Numbers by_first_;
  Numbers started_by_;
  std::vector<bool> is_met_;
  Numbers owed_;  // by each value
  Numbers deletable_;

  CountTree lone_;   // the same, until that is one
  Numbers present_;  // a Fenwick tree of the XOR of those values' numbers, each plus 1
  Numbers by_life_;
  ReachTree unmet_sightings_;
};

class OrderRules::PriorityQueue {
 public:
  std::optional<std::uint32_t> check(const Lives& lives, const AtomTable& atoms,
                                     bool least_is_best) {
    ranked_.clear();
    for (std::uint32_t i = 0; i < lives.values.size(); ++i)
      ranked_.emplace_back(lives.values[i].value, i);
    std::ranges::sort(ranked_,
                      [&](const auto& a, const auto& b) { return atoms.less(a.first, b.first); });
    if (!least_is_best) std::ranges::reverse(ranked_);
    sort_by_key(
        lives.sightings.size(), lives.values.size(),
        [&](std::uint32_t i) { return lives.sightings[i].life; }, by_life_, sightings_end_);
    next_vacant_.resize(lives.end + 2);
    std::iota(next_vacant_.begin(), next_vacant_.end(), 0);
    for (std::size_t rank = 0; rank < ranked_.size(); ++rank) {
      prefetch_after(rank, lives);
      const std::uint32_t number = ranked_[rank].second;
      const Life& life = lives.values[number];
      for (auto i = number == 0 ? 0 : sightings_end_[number - 1]; i < sightings_end_[number]; ++i) {
        const Sighting& seen = lives.sightings[by_life_[i]];
        if (vacant_from(seen.range.first) > seen.range.last) return seen.operation;
      }
      if (vacant_from(life.removal.first) > life.removal.last) return life.remover;
      for (auto i = vacant_from(life.add.last + 1); i < life.removal.first; i = vacant_from(i))
        next_vacant_[i] = i + 1;
    }
    return std::nullopt;
  }

 private:
  /// By rank, values come in no order of time, so in a long history each would miss the cache.
  [[gnu::always_inline]] void prefetch_after(std::size_t rank, const Lives& lives) const {
    constexpr std::size_t lead = 8;
    if (rank + 2 * lead >= ranked_.size()) return;
    __builtin_prefetch(&lives.values[ranked_[rank + 2 * lead].second]);
    __builtin_prefetch(&sightings_end_[ranked_[rank + 2 * lead].second]);
    const Life& life = lives.values[ranked_[rank + lead].second];
    __builtin_prefetch(&next_vacant_[life.removal.first]);
    __builtin_prefetch(&next_vacant_[life.add.last + 1]);
  }

  /// The first instant from there on at which no better value is surely present.
  std::uint32_t vacant_from(std::uint32_t instant) {
    while (next_vacant_[instant] != instant)
      instant = next_vacant_[instant] = next_vacant_[next_vacant_[instant]];
    return instant;
  }

  std::vector<std::pair<Atom, std::uint32_t>> ranked_;
  Numbers by_life_;
  Numbers sightings_end_;
  Numbers next_vacant_;  // a union-find forest
};

OrderRules::OrderRules()
    : queue_(std::make_unique<Queue>()),
      stack_(std::make_unique<Stack>()),
      priority_queue_(std::make_unique<PriorityQueue>()) {}

OrderRules::~OrderRules() = default;

std::optional<std::uint32_t> OrderRules::oldest_first(const Lives& lives) {
  return queue_->check(lives);
}

std::optional<std::uint32_t> OrderRules::newest_first(const Lives& lives) {
  return stack_->check(lives);
}

std::optional<std::uint32_t> OrderRules::best_first(const Lives& lives, const AtomTable& atoms,
                                                    bool least_is_best) {
  return priority_queue_->check(lives, atoms, least_is_best);
}

}  // namespace hindsight
