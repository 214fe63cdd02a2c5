#include "workloads/simpler.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "workloads/capabilities.hpp"

namespace hindsight {
namespace {

/// Past this many keys, trying each one or each pair costs more than dropping operations does.
constexpr std::size_t few_keys = 8;
constexpr std::size_t long_setup = 64;

/// The set-up and the threads, and then the closing reads if asked for.
std::vector<Steps*> lists_of(Scenario& scenario, bool with_closing) {
  std::vector<Steps*> lists{&scenario.setup};
  for (Steps& steps : scenario.threads) lists.push_back(&steps);
  if (with_closing) lists.push_back(&scenario.closing);
  return lists;
}

bool drains(const Step& step) {
  const Signature& operation = structure_operation(step.kind);
  return operation.effect == Effect::removes && operation.extent == Extent::none;
}

std::set<std::int64_t> keys_of(Scenario scenario, bool with_closing) {
  std::set<std::int64_t> keys;
  for (const Steps* steps : lists_of(scenario, with_closing)) {
    for (const Step& step : *steps) {
      const Signature& operation = structure_operation(step.kind);
      if (operation.takes_key()) keys.insert(step.key);
      if (operation.takes_range()) keys.insert(step.expect);
    }
  }
  return keys;
}

class Simplifier {
 public:
  Simplifier(Scenario& scenario, const ScenarioTest& test,
             const std::function<void(Scenario&)>& mend)
      : scenario_(scenario), test_(test), mend_(mend) {}

  bool run() {
    drop_unused_closing_reads();
    drop_threads();
    drop_reads_of_setup();
    drop_keys();
    drop_operations();
    drop_unused_closing_reads();
    move_into_setup();
    if (!kept_any_) undo_batches();
    if (!kept_any_) merge_keys();
    if (!kept_any_) lower_keys();
    if (!kept_any_) lower_values();
    return kept_any_;
  }

 private:
  template <class Change>
  bool attempt(const Change& change) {
    Scenario candidate = scenario_;
    change(candidate);
    std::erase_if(candidate.threads, [](const Steps& steps) { return steps.empty(); });
    if (candidate.threads.empty()) candidate.threads.emplace_back();
    if (mend_) mend_(candidate);
    if (candidate == scenario_ || !test_(candidate)) return false;
    scenario_ = std::move(candidate);
    return kept_any_ = true;
  }

  /// A collection's closing pops stay. Only they tell a value that is lost from one that is late.
  void drop_unused_closing_reads() {
    if (!scenario_.closing.empty() && drains(scenario_.closing.back())) return;
    const std::set<std::int64_t> used = keys_of(scenario_, false);
    attempt([&](Scenario& s) {
      std::erase_if(s.closing, [&](const Step& step) {
        return !step.is_multikey() && !used.contains(step.key);
      });
    });
    for (std::size_t i = scenario_.closing.size(); i-- > 0;) {
      const Step& step = scenario_.closing[i];
      if (step.is_multikey() || step.kind != scenario_.closing.back().kind ||
          step.kind >= own_kind(0))
        attempt([&](Scenario& s) {
          s.closing.erase(s.closing.begin() + static_cast<std::ptrdiff_t>(i));
        });
    }
  }

  /// They are spread all over a script, so no block could take them out.
  void drop_reads_of_setup() {
    for (const bool keeps_store_calls : {false, true}) {
      attempt([&](Scenario& s) {
        std::erase_if(s.setup, [&](const Step& step) {
          const bool is_of_store = structure_operation(step.kind).extent == Extent::store;
          return !step.writes() && !step.then_maintains && !(keeps_store_calls && is_of_store);
        });
      });
    }
  }

  void drop_threads() {
    for (std::size_t thread = scenario_.threads.size(); thread-- > 0;) {
      if (thread < scenario_.threads.size())
        attempt([&](Scenario& s) { s.threads[thread].clear(); });
    }
  }

  void drop_keys() {
    const std::set<std::int64_t> keys = keys_of(scenario_, true);
    if (keys.size() == 1 || keys.size() > 8 * few_keys) return;
    for (const std::int64_t key : keys) {
      attempt([&](Scenario& s) {
        for (Steps* steps : lists_of(s, true))
          std::erase_if(*steps, [&](const Step& step) { return step.key == key; });
      });
    }
  }

  /// Counts the operations through the set-up and then each thread.
  static void erase_range(Scenario& scenario, std::size_t first, std::size_t end) {
    std::size_t position = 0;
    for (Steps* steps : lists_of(scenario, false)) {
      Steps kept;
      for (const Step& step : *steps) {
        if (position < first || position >= end) kept.push_back(step);
        ++position;
      }
      *steps = std::move(kept);
    }
  }

  /// Long runs first, and from the back, where what follows the failure is.
  void drop_operations() {
    for (std::size_t length = std::max<std::size_t>(scenario_.size() / 4, 1); length > 0;
         length /= 2) {
      for (std::size_t end = scenario_.size(); end > 0; end -= std::min(end, length)) {
        // A long set-up is there to fill the structure, so few of its operations can go singly.
        const std::size_t setup = scenario_.setup.size();
        if (setup > long_setup && end <= setup && length < setup / 16) break;
        attempt([&](Scenario& s) { erase_range(s, end - std::min(end, length), end); });
      }
    }
  }

  void move_into_setup() {
    for (std::size_t thread = 0; thread < scenario_.threads.size();) {
      // A lone thread's operations stay, since only those get a trace.
      const bool moved = scenario_.threads.size() > 1 && attempt([&](Scenario& s) {
                           if (s.threads[thread].empty()) return;
                           Steps& steps = s.threads[thread];
                           const auto end = steps.begin() + std::ssize(first_call(steps));
                           s.setup.insert(s.setup.end(), steps.begin(), end);
                           steps.erase(steps.begin(), end);
                         });
      thread += moved ? 0 : 1;
    }
  }

  /// A batch that stays is then one that the failure needs.
  void undo_batches() {
    for (std::size_t list = 0; list < lists_of(scenario_, true).size(); ++list) {
      attempt([&](Scenario& s) {
        for (Step& step : *lists_of(s, true)[list]) step.batch = 0;
      });
    }
  }

  bool rename_keys(const std::map<std::int64_t, std::int64_t>& names) {
    const auto renamed = [&](std::int64_t key) {
      return names.contains(key) ? names.at(key) : key;
    };
    return attempt([&](Scenario& s) {
      for (Steps* steps : lists_of(s, true)) {
        for (Step& step : *steps) {
          if (structure_operation(step.kind).takes_key()) step.key = renamed(step.key);
          if (structure_operation(step.kind).takes_range()) step.expect = renamed(step.expect);
        }
      }
      std::set<std::pair<OpKind, std::int64_t>> read;
      std::erase_if(s.closing, [&](const Step& step) {
        return !step.is_multikey() && step.batch == 0 && !read.emplace(step.kind, step.key).second;
      });
    });
  }

  void merge_keys() {
    const std::set<std::int64_t> keys = keys_of(scenario_, true);
    if (keys.size() < 2 || keys.size() > few_keys) return;
    for (auto key = std::next(keys.begin()); key != keys.end(); ++key) {
      if (rename_keys({{*key, *std::prev(key)}})) return;
    }
  }

  /// Keeps their order. If the bug needs their very bits, as a hash table's may, they stay.
  void lower_keys() {
    std::map<std::int64_t, std::int64_t> ranks;
    for (const std::int64_t key : keys_of(scenario_, true))
      ranks.emplace(key, smallest_datum + std::ssize(ranks));
    if (rename_keys(ranks) || ranks.size() > few_keys) return;
    for (const auto& [key, rank] : ranks) {
      const std::int64_t low_bits = key % 64 + (key % 64 < smallest_datum ? 64 : 0);
      if (low_bits < key && !keys_of(scenario_, true).contains(low_bits))
        rename_keys({{key, low_bits}});
    }
  }

  /// A collection's, which keep their order.
  void lower_values() {
    attempt([](Scenario& s) {
      std::vector<Step*> adds;
      for (Steps* steps : lists_of(s, true)) {
        for (Step& step : *steps) {
          if (step.adds() && structure_operation(step.kind).extent == Extent::none)
            adds.push_back(&step);
        }
      }
      std::ranges::stable_sort(adds, {}, &Step::value);
      std::int64_t next = smallest_datum;
      for (Step* add : adds) add->value = next++;
    });
  }

  Scenario& scenario_;
  const ScenarioTest& test_;
  const std::function<void(Scenario&)>& mend_;
  bool kept_any_ = false;
};

}  // namespace

bool simplify(Scenario& scenario, const ScenarioTest& test,
              const std::function<void(Scenario&)>& mend) {
  return Simplifier(scenario, test, mend).run();
}

Scenario restricted_to(Scenario scenario, std::int64_t key) {
  for (Steps* steps : lists_of(scenario, true))
    std::erase_if(*steps, [&](const Step& step) { return step.key != key && !step.is_multikey(); });
  return scenario;
}

}  // namespace hindsight
