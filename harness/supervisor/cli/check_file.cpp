#include "harness/supervisor/cli/check_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/check/legal_order.hpp"
#include "checkers/check/parallel.hpp"
#include "checkers/check/vacuity.hpp"
#include "checkers/check/zero_start.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/initial_state.hpp"
#include "checkers/formats/text_file.hpp"
#include "checkers/formats/writer.hpp"
#include "harness/supervisor/cli/quantities.hpp"
#include "harness/supervisor/cli/reading.hpp"
#include "harness/supervisor/cli/running.hpp"
#include "harness/supervisor/findings/evidence.hpp"
#include "harness/supervisor/findings/missing_lines.hpp"
#include "harness/supervisor/findings/round_file.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/memory_cap.hpp"

namespace hindsight {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds longest_search_of_failed_calls{5};

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string reading_progress(const TextSource& source, std::size_t operations) {
  std::string line = fmt::format("{}  reading  {}", printable(abbreviated(source.name(), 40)),
                                 counted(operations, "operation"));
  if (source.size() == 0) return line;
  return fmt::format("{}  {}%", line,
                     std::min<std::size_t>(100, 100 * source.bytes_read() / source.size()));
}

/// Lowers the memory limit and the cores to what a cap on the process leaves. Says if it did so.
bool fit_under_memory_cap(CheckFileOptions& options) {
  // The limit counts memory that is in use, whereas the cap also counts a list's spare capacity.
  constexpr std::size_t mapped_per_used_byte = 3;
  constexpr std::size_t mapped_per_thread = std::size_t{512} << 20U;  // glibc's arena, and to spare
  const std::optional<std::size_t> room = room_under_memory_cap();
  if (!room) return false;
  options.cores = static_cast<std::uint32_t>(
      std::min<std::size_t>(options.cores, 1 + *room / mapped_per_thread));
  const bool lowers = *room / mapped_per_used_byte < options.max_memory;
  if (lowers) options.max_memory = *room / mapped_per_used_byte;
  return lowers;
}

/// The kind of failure that `header` records, or nothing.
std::string recorded_failure(const Json& header) {
  const Json::json_pointer kind("/failure/kind");
  return header.contains(kind) && header[kind].is_string() ? header[kind].get<std::string>() : "";
}

class FileCheck {
 public:
  /// If `round` is given, it is set to what the header records.
  FileCheck(const std::string& path, CheckFileOptions options, Terminal& terminal,
            SavedRound* round)
      : options_(std::move(options)),
        terminal_(terminal),
        round_(round),
        file_{.name = path, .read_whole = false} {}

  CheckedFile run() {
    file_.memory_is_capped = fit_under_memory_cap(options_);
    try {
      const Spread spread = options_.cores > 1 ? spread_over_cores(options_.cores) : Spread{};
      options_.read.spread = spread;
      read();
      if (file_.read_whole) judge(spread);
    } catch (const std::bad_alloc&) {
      file_.result = {Verdict::unknown, Limit::memory};
      file_.memory_is_capped = true;
      file_.witness.reset();
    }
    return std::move(file_);
  }

 private:
  void read() {
    const Clock::time_point start = Clock::now();
    options_.read.limits = {.deadline = start + options_.timeout, .bytes = options_.max_memory};
    TextFile source(file_.name);
    options_.read.progress = [&](std::size_t operations) {
      if (terminal_.wants_progress()) terminal_.progress(reading_progress(source, operations));
    };
    HistoryFile read = read_history(source, options_.read);
    if (options_.shows_reading_warnings) {
      for (const std::string& warning : read.warnings) terminal_.warn(warning);
    }
    limits_ = options_.read.limits.postponed(source.time_waited());
    limits_.bytes -= std::min(limits_.bytes, read.history.bytes() + read.header_bytes);
    file_.result = {Verdict::unknown, read.limit};
    file_.notes = std::move(read.notes);
    file_.failed_calls = read.dropped.failed;
    dropped_ = std::move(read.dropped);
    reading_doubt_ = std::move(read.doubt);
    has_unstated_start_ = read.has_unstated_start;
    if (read.limit == Limit::none) take_header(*read.header, read.history);
    if (read.limit == Limit::none && round_ != nullptr) {
      *round_ = to_saved_round(std::move(read), file_.name);
      file_.history = std::move(round_->history);
    } else {
      file_.history = std::move(read.history);
    }
    file_.read_whole = file_.result.limit == Limit::none;
    file_.read_seconds = seconds_since(start);
  }

  void take_header(const Json& header, const History& history) {
    is_saved_round_ = is_saved_round(header);
    if (is_saved_round_ && options_.read.initial)
      Diagnostics(file_.name)
          .fail(0, "--initial is for histories from elsewhere; a saved round says how it began");
    recorded_failure_ = recorded_failure(header);
    missing_lines_ = describe_missing_lines(header, history);
  }

  void judge(const Spread& spread) {
    if (!file_.history.model->is_loaded()) return take_stored_verdict();
    const Clock::time_point start = Clock::now();
    limits_.cancel = &interrupt_flag();
    const InterruptScope interruptible;
    if (terminal_.wants_progress())
      terminal_.progress(printable(abbreviated(file_.name, 40)) + "  checking");
    Diagnostics(file_.name).at_line(0, [&] {
      file_.result = Checker(spread, {options_.algorithm, /*tries_narrow_search=*/false})
                         .check(file_.history, limits_);
      if (file_.result.verdict == Verdict::violation && has_unstated_start_)
        from_zero_ = check_from_zero(file_.history, spread, limits_);
    });
    file_.check_seconds = seconds_since(start);
    weigh_against_header();
    if (from_zero_ && from_zero_->verdict != Verdict::violation) ask_for_start();
    if (file_.result.verdict == Verdict::violation) add_evidence();
    if (file_.result.verdict == Verdict::linearizable) qualify_pass();
    if (file_.result.verdict == Verdict::linearizable && options_.wants_order) add_order();
  }

  /// A report draws the witness that the round was saved with.
  void take_stored_verdict() {
    if (round_ == nullptr || round_->witness.operations.empty() || missing_lines_) {
      return withhold_verdict(
          missing_lines_.value_or("only its plug-in has this object's model, so the history was "
                                  "not checked; 'replay' runs it"));
    }
    Diagnostics(file_.name).at_line(0, [&] {
      file_.witness =
          witness_from(round_->witness, printable(round_->failure.value().message), file_.history);
    });
    file_.result.verdict = Verdict::violation;
  }

  void withhold_verdict(std::string reason) {
    file_.result.verdict = Verdict::unknown;
    file_.doubt = std::move(reason);
  }

  /// What is left of a cut file can only confirm the violation that its header records.
  void weigh_against_header() {
    const Verdict verdict = file_.result.verdict;
    const bool records_violation = recorded_failure_ == "violation";
    if (missing_lines_ && verdict == Verdict::violation && records_violation) {
      file_.notes.push_back(*missing_lines_);
    } else if (missing_lines_) {
      withhold_verdict(*missing_lines_);
    } else if (records_violation && verdict == Verdict::linearizable) {
      withhold_verdict("the file records a violation, but its history has none");
    }
  }

  void ask_for_start() {
    const bool passes = from_zero_->verdict == Verdict::linearizable;
    withhold_verdict(fmt::format(
        "the file does not say how {} starts. From empty the history is not linearizable, {}. Give "
        "--initial 0, or --initial nil to insist on empty",
        file_.history.has_keys() ? "each key" : "the register",
        passes ? "but from 0 it is" : "and from 0 the check reached a limit"));
  }

  void qualify_pass() {
    // A crash's history is often linearizable, and a bare pass would read as if nothing were wrong.
    if (!recorded_failure_.empty()) {
      if (round_ != nullptr) return;  // the caller shows the failure itself
      return note_untested(fmt::format(
          "the file records a failure of the kind {}, which 'check' does not judge; 'replay' does",
          in_quotes(recorded_failure_)));
    }
    if (!reading_doubt_.empty()) return withhold_verdict(reading_doubt_);
    const std::optional<std::string> reason = why_nothing_was_checked(file_.history, dropped_);
    if (!reason) return;
    is_only_successful_register_writes(file_.history, dropped_) ? note_untested(*reason)
                                                                : withhold_verdict(*reason);
  }

  void note_untested(std::string note) {
    file_.notes.push_back(std::move(note));
    if (options_.strict)
      withhold_verdict("with --strict, a pass that left something untested is unknown");
  }

  [[nodiscard]] CheckLimits limits_within(Clock::duration time) const {
    CheckLimits limits = limits_;
    limits.deadline = std::min(limits.deadline, Clock::now() + time);
    return limits;
  }

  void add_evidence() {
    const History& history = file_.history;
    file_.witness = find_witness(history, file_.result, limits_within(longest_witness_search));
    file_.explaining_call = find_explaining_call(history, dropped_, file_.result, *file_.witness,
                                                 limits_within(longest_search_of_failed_calls));
    if (file_.explaining_call) {
      file_.notes.push_back(file_.explaining_call->sentence);
    } else if (!is_saved_round_ && !options_.read.initial) {
      suggest_initial_value();
    }
  }

  void suggest_initial_value() {
    const History& history = file_.history;
    const std::optional<Atom> value = unwritten_value_seen(history, *file_.witness);
    if (!value) return;
    if (from_zero_ && value == Atom{0}) {
      file_.notes.emplace_back("the history fails from a start of 0 too; --initial 0 shows how");
      return;
    }
    const Atom key = file_.result.key;
    const std::int64_t version =
        file_.witness->history.operations[*file_.witness->impossible].version;
    file_.notes.push_back(fmt::format(
        "give --initial {} if {} starts with that value, which nothing had written by then",
        shell_word(abbreviated(value_text(history, *value, version), 200)),
        key == Atom::missing ? describe_key(history, key) : "each key"));
  }

  void add_order() {
    if (has_weak_operation(file_.history)) {
      file_.notes.emplace_back(
          "no order is given, since an operation with a weak promise need not have one instant");
      return;
    }
    file_.order = find_legal_order(file_.history, limits_);
    if (!file_.order)
      terminal_.warn(file_.name + ": a limit was reached before a legal order could be listed");
  }

  CheckFileOptions options_;
  Terminal& terminal_;
  SavedRound* round_;
  CheckedFile file_;
  CheckLimits limits_;                    // what is left once the file is read
  std::optional<CheckResult> from_zero_;  // of a violation that may be due to the start

  // From the reader.
  DroppedCalls dropped_;
  std::string reading_doubt_;
  bool has_unstated_start_ = false;

  // From the header.
  bool is_saved_round_ = false;
  std::string recorded_failure_;
  std::optional<std::string> missing_lines_;
};

}  // namespace

std::vector<Option> with_checking_options(std::vector<Option> own) {
  own.insert(own.begin(), {"initial", "VALUE", "What a register, or each key, holds at first."});
  return with_reading_options(std::move(own));
}

CheckFileOptions given_check_file_options(const Arguments& arguments) {
  CheckFileOptions options{.read = given_read_options(arguments),
                           .cores = given_cores(arguments),
                           .strict = arguments.has("strict")};
  arguments.read("initial", options.read.initial, parse_initial_value);
  arguments.read("timeout", options.timeout, parse_positive_duration);
  arguments.read("max-memory", options.max_memory, parse_size);
  return options;
}

CheckedFile check_file(const std::string& path, const CheckFileOptions& options,
                       Terminal& terminal) {
  return FileCheck(path, options, terminal, nullptr).run();
}

CheckedRound check_round_file(const std::string& path, const CheckFileOptions& options,
                              Terminal& terminal) {
  CheckedRound checked;
  checked.file = FileCheck(path, options, terminal, &checked.round).run();
  return checked;
}

}  // namespace hindsight
