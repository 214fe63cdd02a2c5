// The evidence for a violation.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "checkers/check/checker.hpp"
#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"

namespace hindsight {

/// The verdict is known by then, and a larger witness is better than a long wait.
inline constexpr std::chrono::seconds longest_witness_search{10};

struct Witness {
  /// Not linearizable, and made only by steps that would have kept it linearizable. It is in order
  /// of call, and has one key unless the violation needs several. An operation may have lost its
  /// result, or be pending though it did return: the violation stands whatever that one did. A
  /// multi-key operation may be there only as what it did to the witness's keys. Its atoms display
  /// long strings by the parts that differ.
  History history;
  std::vector<std::size_t> origins;  ///< Each operation's index in the whole history.

  /// The index in `history` of the operation to blame: it has the first result that no order
  /// explains. Empty if a limit came first.
  std::optional<std::size_t> impossible;
  /// That operation with each result that would do instead.
  std::vector<Operation> alternatives;
  /// Whether every result that is not among `alternatives` is impossible.
  bool has_every_alternative = false;

  std::string sentence;  ///< Printable, without a full stop.
  std::string reason;    ///< The part of it that says why, if it does.
  /// The other operations that the sentence names, by their indices in the whole history.
  std::vector<std::size_t> named;

  /// Those of `named` that the violation stands without, and that `history` therefore lacks.
  [[nodiscard]] std::vector<std::size_t> context() const;
  [[nodiscard]] bool is_on_one_key() const;
  /// For a witness that was found in a history of parts: `origin_of` gives each one's whole.
  template <class OriginOf>
  void map_origins(const OriginOf& origin_of) {
    for (std::vector<std::size_t>* indices : {&origins, &named}) {
      for (std::size_t& index : *indices) index = origin_of(index);
    }
  }
};

/// `violation` is the result of checking `history`. Past a limit the witness is still sound, only
/// larger. It is the same on every machine unless time or memory runs out.
Witness find_witness(const History& history, const CheckResult& violation,
                     const CheckLimits& limits = {});

/// The text of one of the witness's operations. One that stands there only as its parts, or
/// as a cache's call restated, is given as `history` has it.
std::string describe_member(const History& history, const Witness& witness, std::size_t member);

/// If the impossible operation saw a value before anything had written it, on a key that starts
/// absent and may still be as it started: that value. Starting with it would explain the result.
std::optional<Atom> unwritten_value_seen(const History& history, const Witness& witness);

}  // namespace hindsight
