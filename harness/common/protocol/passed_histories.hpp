// Spares the checker the rounds of one small scenario that only repeat what has passed.
//
// A history is linearizable exactly if each key's *part* is, and a part is decided by its results
// and which of its calls precede which. Whole histories seldom recur, but parts nearly always do.
// If some operation reaches several keys, or the model has none, the history is a single part.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "harness/common/protocol/call_record.hpp"

namespace hindsight {

/// For controlled rounds, whose stamps count up from 0.
class PassedHistories {
 public:
  /// The scenario that is posted must stay so. If it has over 32 calls, or one that waits, drains,
  /// is a batch or returns a list, no round is ever recalled.
  PassedHistories(const CallRecord& calls, const Model& model);

  /// If every call of the current round has returned, and each part has passed before, gives what
  /// Transcript::overlapped would.
  std::optional<std::uint64_t> recall();
  /// The round that `recall` last saw is linearizable.
  void note_pass();

 private:
  static constexpr std::size_t most_calls = 32;
  static constexpr std::size_t most_passes = 1U << 14U;

  using CallSet = std::uint32_t;  // a bit for each index into `calls_`

  struct Call {
    const Record* record = nullptr;
    std::int64_t Step::*found = nullptr;  // null if it finds no number
  };
  struct TextHash {
    std::size_t operator()(const std::string& text) const;
  };
  struct Part {
    CallSet calls = 0;
    /// Of the current round: for each call, those that returned before it began, and its result.
    std::string text;
    std::unordered_set<std::string, TextHash> passed;
  };

  /// Fills in the texts. Returns how many calls overlapped another, or nothing if one is
  /// unfinished.
  std::optional<std::uint64_t> describe_round();

  const CallRecord& record_;
  std::vector<Call> calls_;  // part by part
  std::vector<Part> parts_;
  bool is_described_ = false;
};

}  // namespace hindsight
