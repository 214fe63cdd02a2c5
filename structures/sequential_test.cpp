// Holds every correct structure against std::map, on one thread. The structures are linked in and
// built with AddressSanitizer, whose leak check runs as the test exits.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <memory>
#include <random>
#include <tuple>
#include <vector>

#include "common/keys.hpp"
#include "testing/test_config.hpp"

/// Names each test after its structure.
// NOLINTNEXTLINE(readability-identifier-naming)
static void PrintTo(const hindsight_structure* structure, std::ostream* out) {
  *out << structure->name;
}

namespace hindsight::structures {
namespace {

/// The specification of all three models. It shares no code with the structures.
class Reference {
 public:
  explicit Reference(bool versioned) : versioned_(versioned) {}

  bool apply(std::uint64_t operation, hindsight_call& call) {
    const auto found = entries_.find(call.key);
    const bool present = found != entries_.end();
    const Versioned written{call.value, call.version};
    switch (operation) {
      case HINDSIGHT_INSERT: return entries_.emplace(call.key, written).second;
      case HINDSIGHT_ERASE: return entries_.erase(call.key) == 1;
      case HINDSIGHT_PUT:
        if (versioned_ && present && found->second.version > call.version) return false;
        return entries_.insert_or_assign(call.key, written).second;
      case HINDSIGHT_CAS:
        if (!present || found->second.value != call.expect) return false;
        found->second = written;
        return true;
      case HINDSIGHT_GET:
        if (present) call.value = found->second.value;
        if (present && versioned_) call.version = found->second.version;
        return present;
      default: return present;
    }
  }

 private:
  bool versioned_;
  std::map<Key, Versioned> entries_;
};

class Driver {
 public:
  explicit Driver(const hindsight_structure& structure) : structure_(structure) {
    for (std::uint64_t code = HINDSIGHT_INSERT; code <= HINDSIGHT_CAS; code *= 2) {
      if ((structure.operations & code) != 0) operations_.push_back(code);
    }
  }

  /// 10,000 random operations on a fresh instance.
  void drive(const TestConfig& config, int keys, bool maintained) {
    const std::unique_ptr<void, void (*)(void*)> instance(structure_.create(&config.raw()),
                                                          structure_.destroy);
    // Four more come from the ends of the key space.
    if (structure_.max_keys > 0) keys = std::min(keys, structure_.max_keys - 4);
    Reference reference(std::string(structure_.model) == "versioned-map");
    for (int step = 1; step <= 10'000; ++step) {
      const std::uint64_t operation = operations_[random_() % operations_.size()];
      hindsight_call actual{draw_key(keys), below(4), below(4), step / 50 + below(4)};
      hindsight_call expected = actual;
      const bool answer = structure_.apply(instance.get(), operation, &actual) != 0;
      const bool answered = (structure_.without_result & operation) == 0;
      ASSERT_EQ(std::tuple(answered && answer, actual.value, actual.version),
                outcome(reference, operation, answered, expected))
          << "step " << step << ", operation " << operation << ", key " << actual.key;

      if (maintained && structure_.maintain != nullptr && below(3) == 0) {
        structure_.maintain(instance.get());
      }
      if (step % 2'000 == 0 && structure_.validate != nullptr) {
        ASSERT_STREQ(structure_.validate(instance.get()), nullptr) << "step " << step;
      }
    }
  }

 private:
  static std::tuple<bool, Value, Version> outcome(Reference& reference, std::uint64_t operation,
                                                  bool answered, hindsight_call call) {
    const bool answer = reference.apply(operation, call);
    return {answered && answer, call.value, call.version};
  }

  /// Small keys of both signs, and now and then one from either end of the key space.
  Key draw_key(int keys) {
    if (below(50) > 0) return below(keys) - keys / 4;
    return below(2) == 0 ? lowest_key + below(2) : highest_key - below(2);
  }

  std::int64_t below(int limit) {
    return static_cast<std::int64_t>(random_() % static_cast<std::uint64_t>(limit));
  }

  const hindsight_structure& structure_;
  std::vector<std::uint64_t> operations_;
  std::mt19937_64 random_{7};
};

/// GoogleTest calls this from main, by when the structures have registered themselves.
std::vector<const hindsight_structure*> linked_structures() {
  std::vector<const hindsight_structure*> structures;
  for (const hindsight_link* link = hindsight_links; link != nullptr; link = link->next) {
    if (!std::string(link->structure->name).starts_with("mutant/"))
      structures.push_back(link->structure);
  }
  return structures;
}

class Sequential : public ::testing::TestWithParam<const hindsight_structure*> {};

/// 100,000 operations at each size. Young instances split and grow, and old ones are deep.
TEST_P(Sequential, MatchesTheStandardMap) {
  Driver driver(*GetParam());
  for (const auto& [capacity, levels] : {std::pair{1, 1}, {3, 3}, {16, 8}}) {
    for (int instance = 0; instance < 10 && !HasFailure(); ++instance) {
      SCOPED_TRACE("capacity " + std::to_string(capacity) + ", instance " +
                   std::to_string(instance));
      const TestConfig config(
          {{"capacity", capacity}, {"levels", levels}, {"tiny", capacity < 16 ? 1 : 0}},
          static_cast<std::uint64_t>(instance));
      driver.drive(config, instance < 2 ? 300 : 6 * instance, instance % 2 == 1);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Catalog, Sequential, ::testing::ValuesIn(linked_structures()));

}  // namespace
}  // namespace hindsight::structures
