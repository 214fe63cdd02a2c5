#include "workloads/map_family.hpp"

#include <algorithm>

namespace hindsight {

std::optional<std::string> MapFamily::why_untestable() const {
  if (!can().closing_read())
    return "none of its operations returns a result, so nothing can be checked";
  if (!can().adder()) return "it has neither insert nor put, so it would stay empty";
  return std::nullopt;
}

std::optional<std::string> MapFamily::why_not_soakable() const {
  if (auto reason = Family::why_not_soakable()) return reason;
  const std::optional<OpKind> remove = can().first_that(Effect::removes);
  if (can().unique_inserts && !(remove && can().may_overlap(*remove)))
    return "soak inserts the same keys in every phase, and it has unique_inserts but no erase that "
           "threads may call";
  if (can().unique_inserts && can().present_erases)
    return "soak starts each phase with keys that may be present or absent, and it has both "
           "unique_inserts and present_erases";
  if (can().promises.is_cache())
    return "soak must read the contents back between phases, and a best_effort get may miss them";
  const Signature& read = can().model->signature(can().closing_read().value());
  if (read.needs_promise)
    return "soak must read the keys back between phases, and it has neither get nor contains";
  if (read.returns_value()) return std::nullopt;
  for (const Signature& operation : can().model->operations) {
    const bool lists_values = operation.returns_list() && can().model->holds_copies();
    if (!can().operations.has(operation.kind) ||
        !(operation.takes_expect() || operation.returns_value() || lists_values))
      continue;
    return "soak must read the values back between phases, and it has " +
           std::string(operation.name) + " but no get";
  }
  return std::nullopt;
}

std::vector<Entry> MapFamily::contents_after(std::span<const Operation> closing) const {
  constexpr Atom unobservable{smallest_datum};
  std::vector<Entry> contents;
  for (const Operation& op : closing) {
    if (op.kind != closing.back().kind) continue;  // it came before the reads
    const Signature& read = structure_operation(op.kind);
    if (read.returns_value()) {
      if (is_datum(op.result)) contents.push_back({op.key, op.result, op.version});
    } else if (read.writes() ? read.effect != Effect::removes : op.result == Atom::yes) {
      contents.push_back({op.key, unobservable});
    }
  }
  return contents;
}

/// What a conditional write did to a cache depends on what that had lost.
bool MapFamily::has_known_contents() const {
  const auto depends_on_losses = [&](const Signature& operation) {
    return can().operations.has(operation.kind) &&
           (operation.adds_if_absent() || operation.takes_expect() ||
            operation.kind == OpKind::take_min);
  };
  return !can().promises.is_cache() ||
         std::ranges::none_of(can().model->operations, depends_on_losses);
}

std::uint32_t MapFamily::largest_script(std::uint32_t most_keys) const {
  // Each round must then be checked with its whole set-up.
  if (!has_known_contents()) return most_keys_unasked;
  return std::max(most_keys, largest_full_script);
}

std::optional<OpKind> MapFamily::probe() const {
  const std::optional<OpKind> read = can().overlapping_read();
  return read && structure_operation(*read).takes_key() ? read : std::nullopt;
}

void MapFamily::close(Scenario& scenario, const std::function<void()>& check) const {
  const OpKind read = can().closing_read().value();
  const auto may_close = [&](const Step& step) {
    return step.kind == read || can().promises.stated.has(step.call());
  };
  const bool keep_closing =
      !scenario.closing.empty() && std::ranges::all_of(scenario.closing, may_close);
  if (!keep_closing) scenario.closing.clear();

  check();
  std::set<std::int64_t> keys = keys_used(scenario);

  // To read them all would cost a deep round a hundred times what the rest of it does.
  if (keep_closing && keys.size() > most_keys_unasked) return;
  const Signature& signature = can().model->signature(read);
  // Such reads do not show which keys they were for, so a scenario that has them has enough.
  if (keep_closing && !signature.takes_key()) return;
  for (const Step& step : scenario.closing) {
    if (step.kind == read) keys.erase(step.key);
  }
  for (const std::int64_t key : keys) {
    scenario.closing.push_back(reading_of(signature, key, largest_datum, can().keys));
    if (reads_every_key(signature)) break;
  }
  drop_excess_additions(scenario, can().max_additions);  // a closing read may be an insert
}

}  // namespace hindsight
