#include "harness/supervisor/findings/missing_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>

#include "checkers/base/text.hpp"
#include "harness/supervisor/findings/json_fields.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

/// The set-up, and the calls that the schedule shows beginning.
std::size_t operations_scheduled(const JsonFields& header) {
  std::size_t calls = 0;
  for (const Json& turn : header.object("schedule").list("turns")) {
    if (!turn.is_array() || turn.size() != 2 || !turn[1].is_string()) continue;
    calls +=
        static_cast<std::size_t>(std::ranges::count(turn[1].get_ref<const std::string&>(), '('));
  }
  if (calls == 0) return 0;
  const auto is_call = [](const Json& item) { return item.is_array(); };
  return calls + static_cast<std::size_t>(
                     std::ranges::count_if(header.object("scenario").list("setup"), is_call));
}

/// A pass, a violation and a broken invariant are all found after the closing reads.
std::size_t closing_reads_expected(const JsonFields& header) {
  const std::string kind = header.object("failure").text("kind");
  if (!kind.empty() && kind != "violation" && kind != "invariant") return 0;
  return header.has("scenario") ? header.object("scenario").list("closing").size() : 1;
}

std::optional<std::string> shortfall(const JsonFields& header, const AtomTable& atoms,
                                     std::span<const Operation> operations) {
  const JsonFields run = header.object("run");
  const std::size_t least =
      run.has("operations") ? run.whole("operations") : operations_scheduled(header);
  if (operations.size() < least) {
    return fmt::format("the file has only {} of the {}{} that its header records",
                       with_commas(operations.size()), run.has("operations") ? "" : "at least ",
                       counted(least, "operation"));
  }
  const auto closing =
      static_cast<std::size_t>(std::ranges::count_if(operations, [&](const Operation& op) {
        return atoms.as_string(op.thread) == closing_thread;
      }));
  if (run.has("operations") || closing >= closing_reads_expected(header)) return std::nullopt;
  return "the file ends before its round's last closing read";
}

}  // namespace

bool is_saved_round(const Json& header) {
  return header.contains("structure") && header.contains("run") &&
         header["run"].contains("instance_seed");
}

void record_length(const History& history, Json& header) {
  if (!is_saved_round(header)) return;
  const std::span<const Operation> all = history.operations;
  const JsonFields fields(header);
  // A round that was interrupted is whole without all its closing reads.
  const bool looks_whole = !shortfall(fields, history.atoms, all);
  const bool loss_shows =
      all.empty() || shortfall(fields, history.atoms, all.first(all.size() - 1));
  if (!looks_whole || !loss_shows) header["run"]["operations"] = all.size();
}

std::optional<std::string> describe_missing_lines(const Json& header, const History& history) {
  if (!is_saved_round(header)) return std::nullopt;
  try {
    return shortfall(JsonFields(header), history.atoms, history.operations);
  } catch (const InputError&) {
    return std::nullopt;  // `to_saved_round` reports the damage, for the commands that need it
  }
}

}  // namespace hindsight
