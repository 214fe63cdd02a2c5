#include "harness/supervisor/reports/round_timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "checkers/base/text.hpp"
#include "harness/supervisor/reports/history_report.hpp"
#include "harness/supervisor/reports/thread_timeline.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

constexpr std::size_t longest_listed_setup = 12;
constexpr std::size_t most_operations = 24;
constexpr std::size_t most_background_threads = 6;

/// How many operations one row stands for: those of the set-up before any that failed, if many.
std::size_t long_setup_length(const History& history, const Operation* marked) {
  const auto end = std::ranges::find_if(history.operations, [&](const Operation& op) {
    return history.atoms.as_string(op.thread) != setup_thread || &op == marked || op.pending ||
           (op.key != Atom::missing && !history.atoms.as_integer(op.key));
  });
  const auto length = static_cast<std::size_t>(end - history.operations.begin());
  return length > longest_listed_setup ? length : 0;
}

/// "258 calls (insert 255, erase 3), keys 2 to 256"
std::string setup_summary(const History& history, std::size_t length) {
  std::map<OpKind, std::uint64_t> counts;
  std::set<std::int64_t> keys;
  for (const Operation& op : std::span(history.operations).first(length)) {
    ++counts[op.kind];
    if (!is_multikey(history, op) && op.key != Atom::missing)
      keys.insert(history.atoms.as_integer(op.key).value_or(0));
  }
  std::vector<std::string> kinds;
  kinds.reserve(counts.size());
  for (const auto& [kind, count] : counts)
    kinds.push_back(fmt::format("{} {}", history.model->signature(kind).name, with_commas(count)));
  const std::string calls = fmt::format("{} ({})", counted(length, "call"), joined(kinds, ", "));
  return keys.empty() ? calls
                      : fmt::format("{}, keys {} to {}", calls, *keys.begin(), *keys.rbegin());
}

class RoundTimeline {
 public:
  RoundTimeline(const SavedRound& round, const std::optional<Witness>& witness, Palette palette)
      : history_(round.history),
        witness_(witness),
        palette_(palette),
        marked_(witness && witness->impossible
                    ? &history_.operations.at(witness->origins.at(*witness->impossible))
                    : nullptr),
        summarised_(long_setup_length(history_, marked_)),
        background_(background_work(round, history_)) {
    keep_last_background_threads();
    for (const Operation& op : std::span(history_.operations).subspan(summarised_)) {
      const auto name = history_.atoms.as_string(op.thread);
      if (name == setup_thread) {
        setup_.push_back(&op);
      } else if (name != closing_thread) {
        clients_.push_back(&op);
      } else if (&op == marked_ || op.pending || is_promised_and_in_witness(op)) {
        closing_ += timeline_row(closing_.empty() ? closing_thread : "", listed(op));
      }
    }
  }

  [[nodiscard]] std::string text() const {
    const bool is_small =
        history_.initial.empty() && setup_.size() + clients_.size() <= most_operations;
    const std::optional<std::string> threads = is_small ? all_clients() : std::nullopt;
    if (threads) return setup_rows() + *threads + threads_left_out_ + closing_;
    const std::vector<BackgroundWork> whole = joined_by_thread(background_);
    return (summarised_ > 0 ? timeline_row(setup_thread, setup_summary(history_, summarised_))
                            : "") +
           (witness_ ? round_witness_timeline(history_, *witness_, whole, palette_)
                     : unfinished_timeline(history_, whole, palette_)) +
           threads_left_out_;
  }

 private:
  /// Such a call comes before the closing reads, and may have changed what they see.
  [[nodiscard]] bool is_promised_and_in_witness(const Operation& op) const {
    const auto index = static_cast<std::size_t>(&op - history_.operations.data());
    return (history_.promises.stated.has(op.kind) || !history_.has_keys()) && witness_ &&
           std::ranges::count(witness_->origins, index) +
                   std::ranges::count(witness_->named, index) >
               0;
  }

  /// A structure may start a thread for each call.
  void keep_last_background_threads() {
    std::vector<BackgroundWork> others = joined_by_thread(background_);
    if (others.size() <= most_background_threads) return;
    std::ranges::stable_sort(others, std::greater(), [](const BackgroundWork& work) {
      return std::tuple(work.calls > 0, work.unfinished, work.last);
    });
    others.erase(others.begin(), others.begin() + most_background_threads);
    std::erase_if(background_, [&](const BackgroundWork& work) {
      return std::ranges::count(others, work.thread, &BackgroundWork::thread) > 0;
    });
    threads_left_out_ =
        palette_.paint(Tone::faint, fmt::format("  ({} more of its threads not shown)",
                                                with_commas(others.size()))) +
        "\n";
  }

  [[nodiscard]] std::optional<std::string> all_clients() const {
    const std::vector<BackgroundWork> whole = joined_by_thread(background_);
    for (const auto* background : {&background_, &whole}) {
      if (auto rows = thread_timeline(history_, clients_, marked_, *background, palette_))
        return rows;
    }
    if (clients_.size() > most_timeline_rows) return std::nullopt;
    return operation_timeline(history_, clients_, marked_, whole, palette_);
  }

  [[nodiscard]] std::string listed(const Operation& op) const {
    const std::string text = describe(history_, op);
    if (op.pending) return palette_.paint(Tone::bad, text + " never returned");
    return &op == marked_ ? palette_.paint(Tone::bad, text + std::string(impossible_mark)) : text;
  }

  /// A summary is followed by those of its calls that the witness's sentence names.
  [[nodiscard]] std::string setup_rows() const {
    std::vector<std::string> rows;
    if (summarised_ > 0) rows.push_back(setup_summary(history_, summarised_));
    std::set<std::size_t> named;
    if (witness_) named.insert(witness_->named.begin(), witness_->named.end());
    for (const std::size_t index : named) {
      if (index >= summarised_) break;
      rows.push_back(fmt::format("call {} was {}", with_commas(index + 1),
                                 listed(history_.operations[index])));
    }
    for (const Operation* op : setup_) rows.push_back(listed(*op));
    std::string text;
    for (const std::string& row : rows) text += timeline_row(text.empty() ? setup_thread : "", row);
    return text;
  }

  const History& history_;
  const std::optional<Witness>& witness_;
  Palette palette_;
  const Operation* marked_;
  std::size_t summarised_;
  std::vector<BackgroundWork> background_;
  std::vector<const Operation*> setup_;  // but for those summarised
  std::vector<const Operation*> clients_;
  std::string closing_;  // rows
  std::string threads_left_out_;
};

}  // namespace

std::string round_timeline(const SavedRound& round, const std::optional<Witness>& witness,
                           Palette palette) {
  return RoundTimeline(round, witness, palette).text();
}

}  // namespace hindsight
