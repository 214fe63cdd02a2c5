#include "checkers/check/key_checker.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::size_t sweep_bytes_per_operation = 128;
constexpr std::size_t search_bytes_per_operation = 192;  // to be loaded, before its first step

/// Sweeping a key, or loading it for the search, is too quick to need polling. So the limits are
/// tested once, beforehand.
Limit limit_before_start(const KeyHistory& key, const CheckLimits& limits,
                         std::size_t bytes_per_operation) {
  constexpr std::uint32_t shortest_worth_a_test = 1024;
  if (key.size() < shortest_worth_a_test) return Limit::none;
  return limits.exceeded(0, key.size() * bytes_per_operation);
}

KeyResult refuted_at(std::uint32_t number) {
  return {{Verdict::violation, Limit::none, number}, Algorithm::wing_gong};
}

}  // namespace

void KeyChecker::require_fit(Algorithm algorithm, const KeyHistory& key) {
  if (algorithm == Algorithm::wing_gong) return;
  const History& history = *key.history;
  const auto refuse = [&](const std::string& subject) {
    return InputError(
        fmt::format("the {} checker does not apply to {}", name_of(algorithm), subject));
  };
  if (!has_guarded_writes(history.model)) {
    throw refuse(fmt::format("the {} model", name_of(history.model)));
  }
  const bool by_presence = algorithm == Algorithm::set_sweep;
  key.for_each([&](std::uint32_t /*number*/, const Operation& op) {
    if ((traits_of(op) & (by_presence ? beyond_presence : beyond_recency)) == 0) return;
    throw refuse(fmt::format("{}{}: it needs {}", describe(history, op),
                             op.line == 0 ? "" : fmt::format(" on line {}", op.line),
                             by_presence ? "every operation to report presence, and nothing else"
                                         : "gets, and puts and erases without results"));
  });
  if (!by_presence && !search_recency_.check(key, nullptr)) {
    throw refuse(describe_key(history, key.key) + ", where a value is written twice");
  }
}

Problem& KeyChecker::plain_problem(const KeyHistory& key) {
  switch (key.history->model) {
    case ModelKind::versioned_map: versioned_map_.load(key); return versioned_map_;
    case ModelKind::append_map: append_map_.load(key); return append_map_;
    default: plain_map_.load(key); return plain_map_;
  }
}

bool KeyChecker::passes_narrow_search(const KeyHistory& key) {
  const auto passes_under = [&](auto& model) {
    model.load(key);
    return narrow_search_.finds_order(model);
  };
  constexpr std::uint32_t shortest_worth_a_set_sweep = 32;
  if (key.size() >= shortest_worth_a_set_sweep && (key.traits & beyond_presence) == 0) return false;
  if (key.history->model == ModelKind::versioned_map) return passes_under(versioned_map_);
  return has_guarded_writes(key.history->model) && passes_under(plain_map_);
}

KeyResult KeyChecker::search_contended(const KeyHistory& key, const CheckLimits& limits,
                                       bool may_sweep, WriteOrder* order) {
  if (key.history->model == ModelKind::versioned_map) {
    if (const auto stuck = versioned_map_.look_ahead()) return refuted_at(*stuck);
    return {wing_gong_.search(versioned_map_, limits, order), Algorithm::wing_gong};
  }
  // Each sweep sees only part of such a key, which is often enough to show a violation.
  if (may_sweep) {
    const KeyVerdict presence = set_sweep_.check(key, nullptr);
    if (presence.verdict == Verdict::violation) return {presence, Algorithm::set_sweep};
    const auto recency = search_recency_.check(key, nullptr);
    if (recency && recency->verdict == Verdict::violation)
      return {*recency, Algorithm::search_recency};
  }
  if (const auto stuck = reduced_map_.load(key)) return refuted_at(*stuck);
  return {wing_gong_.search(reduced_map_, limits, order), Algorithm::wing_gong};
}

KeyResult KeyChecker::check(const KeyHistory& key, const CheckLimits& limits,
                            AlgorithmChoice choice, WriteOrder* order) {
  const std::optional<Algorithm> forced = choice.forced;
  if (const Limit limit = limit_before_start(key, limits, sweep_bytes_per_operation);
      limit != Limit::none) {
    return {{Verdict::unknown, limit}};
  }
  if (choice.tries_narrow_search && !forced && order == nullptr && passes_narrow_search(key))
    return {{}, Algorithm::wing_gong};
  const auto allows = [&](Algorithm algorithm) {
    return has_guarded_writes(key.history->model) && (!forced || forced == algorithm);
  };
  if (allows(Algorithm::set_sweep) && (key.traits & beyond_presence) == 0) {
    return {set_sweep_.check(key, order), Algorithm::set_sweep};
  }
  if (allows(Algorithm::search_recency) && (key.traits & beyond_recency) == 0) {
    if (const auto answer = search_recency_.check(key, order)) {
      return {*answer, Algorithm::search_recency};
    }
  }
  if (const Limit limit = limit_before_start(key, limits, search_bytes_per_operation);
      limit != Limit::none) {
    return {{Verdict::unknown, limit}};
  }
  if (key.history->model == ModelKind::append_map) {
    return {wing_gong_.search(plain_problem(key), limits, order), Algorithm::wing_gong};
  }
  // Most keys have so little contention that reducing them would cost more than it saves.
  const KeyVerdict quick = wing_gong_.search_briefly(plain_problem(key), limits, order);
  if (quick.limit != Limit::steps) return {quick, Algorithm::wing_gong};
  // The sweeps and the reduced model keep their memory beside the search's.
  constexpr std::size_t kept_bytes_per_operation = 2 * sweep_bytes_per_operation;
  if (const Limit limit =
          limit_before_start(key, limits, kept_bytes_per_operation + search_bytes_per_operation);
      limit != Limit::none) {
    return {{Verdict::unknown, limit}};
  }
  CheckLimits left = limits;
  left.bytes -= std::min(left.bytes, key.size() * sweep_bytes_per_operation);
  return search_contended(key, left, !forced, order);
}

}  // namespace hindsight
