// Reads litmus tests, and scores the outcomes that they gave. harness/testing/samples/litmus has
// the format.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/memory_orders.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {

using Outcomes = std::set<std::string>;

struct LitmusStep {
  EventKind kind = EventKind::update;
  std::size_t place = 0;
  int expected = 0;
  int value = 0;
  std::uint8_t order = 0;
  std::uint8_t failure_order = 0;

  /// From "cas x 0 1 seq_cst acquire".
  explicit LitmusStep(const std::string& text) {
    std::istringstream words(text);
    const auto read_order = [&] {
      std::string name;
      words >> name;
      std::uint8_t number = 0;
      while (name_of_order(number) != name) ++number;
      return number;
    };
    char letter = 'x';
    std::string verb;
    words >> verb;
    for (const EventKind other :
         {EventKind::load, EventKind::store, EventKind::cas, EventKind::fence})
      kind = name_of(other) == verb ? other : kind;
    if (kind != EventKind::fence) words >> letter;
    place = std::string("xyzw").find(letter);
    if (kind == EventKind::cas) words >> expected;
    if (kind != EventKind::fence && kind != EventKind::load) words >> value;
    order = read_order();
    if (kind == EventKind::cas) failure_order = read_order();
  }
};

inline std::vector<nlohmann::json> litmus_tests_in(const std::string& file) {
  const std::string folder =
      environment_value("HINDSIGHT_LITMUS").value_or(source_file("harness/testing/samples/litmus"));
  const std::string text = read_file(folder + "/" + file).value();
  std::vector<nlohmann::json> tests;
  for (const std::string& line : lines_of(text)) tests.push_back(nlohmann::json::parse(line));
  return tests;
}

class LitmusScore {
 public:
  /// `legal` has the lists `stale` and `other`.
  void add(const nlohmann::json& test, const nlohmann::json& legal, Outcomes outcomes) {
    ++tests_;
    for (const std::string outcome : test.at("sequential")) outcomes.erase(outcome);
    stale_.add(legal.at("stale"), outcomes);
    other_.add(legal.at("other"), outcomes);
    forbidden_ += outcomes.size();
    EXPECT_THAT(outcomes, ::testing::IsEmpty()) << test["threads"];
  }

  /// scripts/benchmarks/weak-memory.sh reads what it prints.
  void expect_nearly_all_stale_outcomes() const {
    EXPECT_GT(stale_.legal, 0U);
    EXPECT_GE(100 * stale_.found, 95 * stale_.legal);
    fmt::print("tests {} forbidden {} stale {} of {} other {} of {}\n", tests_, forbidden_,
               stale_.found, stale_.legal, other_.found, other_.legal);
  }

 private:
  struct Reached {
    std::size_t found = 0;
    std::size_t legal = 0;

    /// Takes those of `listed` out of `outcomes`.
    void add(const nlohmann::json& listed, Outcomes& outcomes) {
      legal += listed.size();
      for (const std::string outcome : listed) found += outcomes.erase(outcome);
    }
  };

  std::size_t tests_ = 0;
  std::size_t forbidden_ = 0;
  Reached stale_;
  Reached other_;
};

}  // namespace hindsight::testing
