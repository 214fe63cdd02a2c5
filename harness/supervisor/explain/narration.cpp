#include "harness/supervisor/explain/narration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "checkers/base/text.hpp"
#include "harness/supervisor/explain/algorithm_lines.hpp"
#include "harness/supervisor/explain/cause.hpp"
#include "harness/supervisor/explain/object_names.hpp"
#include "harness/supervisor/explain/relevance.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

/// What a report of 50 lines has left for the cause, the interleaving and the stacks.
constexpr std::size_t lines_to_share = 28;
constexpr std::size_t lines_of_a_cause = 2;
constexpr std::size_t lines_of_advice = 9;
/// A scenario that stayed larger than this has a longer timeline, and notes.
constexpr std::size_t largest_plain_scenario = 12;
constexpr std::size_t lines_of_a_large_round = 8;
/// In a smaller one, each call of the set-up has a row, and `lines_to_share` allows for these.
constexpr std::size_t usual_setup_rows = 2;
constexpr std::size_t most_weak_steps_told = 2;
constexpr std::size_t most_steps_kept_unasked = 2'000;

/// These kinds say for themselves which steps are at fault, whatever the schedule.
bool needs_experiments(FailureKind kind) {
  return kind != FailureKind::data_race && kind != FailureKind::blocked &&
         kind != FailureKind::deadlock;
}

class Narration {
 public:
  explicit Narration(const SavedRound& round)
      : round_(round),
        kind_(round.failure.value().kind),
        trace_(round.trace.value()),
        interleaving_(interleaving_of(round)),
        steps_(interleaving_.steps),
        sources_(round.origin && round.origin->plugin.built_in()),
        names_(trace_, interleaving_, sources_) {}

  Explanation explain(const NarrationRequest& request) {
    explanation_.stacks = stacks_to_show();
    Experiments experiments;
    // A pause that is moved changes which stores are stale, so a pass would say nothing about it.
    if (request.fails && round_.schedule && needs_experiments(kind_) &&
        !has_weakness(trace_.events))
      experiments = experiment_on_pauses(interleaving_, *round_.schedule, request.fails);
    const auto frame = [this](std::size_t step) -> const Frame& { return frame_of(step); };
    const Relevance relevance = choose_steps(
        {interleaving_, experiments, kind_, request.impossible, frame, rows_left(experiments)});
    at_fault_ = relevance.at_fault;
    explanation_.rows = rows_for(relevance.steps, relevance.episodes);
    explanation_.cause = cause_of(relevance.pauses);
    if (const auto step = first_step_of_cause(relevance.pauses))
      explanation_.cause_frame = frame_of(*step);

    std::set<std::size_t> all_steps;
    std::set<std::size_t> all_episodes;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (steps_[i].has_place()) all_steps.insert(all_steps.end(), i);
      all_episodes.insert(steps_[i].episode);
    }
    explanation_.left_out = all_steps.size() - relevance.steps.size() + trace_.accesses_lost;
    message_ = with_lock_names(round_.failure.value().message);
    if (explanation_.left_out > 0 &&
        (request.detail == TraceDetail::full || all_steps.size() <= most_steps_kept_unasked)) {
      explanation_.all_rows = rows_for(all_steps, all_episodes);
      if (trace_.accesses_lost > 0) {
        explanation_.all_rows.push_back({"",
                                         {},
                                         fmt::format("({} did not fit in the record)",
                                                     counted(trace_.accesses_lost, "later step"))});
      }
    }
    add_sources();
    return std::move(explanation_);
  }

  [[nodiscard]] const std::string& message() const { return message_; }

 private:
  [[nodiscard]] bool is_about_orders() const {
    return kind_ == FailureKind::data_race || has_weakness(trace_.events);
  }

  [[nodiscard]] std::string name_of(TaskId task) const {
    return task_name(task, round_.scenario.value().threads.size());
  }

  [[nodiscard]] std::string thread_of(std::size_t step) const {
    return interleaving_.episode_of(step).is_closing ? std::string(closing_thread)
                                                     : name_of(steps_[step].event.task);
  }

  const Frame& frame_of(std::size_t step) {
    const Event& event = steps_[step].event;
    const auto [known, is_new] = frames_.try_emplace(event.stack);
    if (is_new) known->second = algorithm_frame(trace_.stack_of(event), sources_);
    return known->second;
  }

  [[nodiscard]] std::vector<ThreadStack> stacks_to_show() const {
    std::vector<ThreadStack> stacks;
    for (const auto& [event, events_before] : trace_.reported)
      stacks.push_back({name_of(event.task), trace_.stack_of(event), step_name(event)});
    if (stacks.empty() && kind_ != FailureKind::violation && kind_ != FailureKind::invariant) {
      for (const auto& [task, stack] : trace_.last_stacks)
        stacks.push_back({name_of(task), trace_.stacks.at(stack)});
    }
    std::erase_if(stacks, [](const ThreadStack& stack) { return stack.frames.empty(); });
    return stacks;
  }

  [[nodiscard]] std::size_t rows_left(const Experiments& experiments) const {
    const std::size_t causes =
        experiments.pauses.size() +
        std::min(trace_.events.size() - count_weaknesses(trace_.events).front(),
                 most_weak_steps_told);
    std::size_t lines = lines_of_a_cause * causes + (is_about_orders() ? lines_of_advice : 0);
    for (const ThreadStack& stack : explanation_.stacks)
      lines += 1 + std::min(stack.frames.size(), explanation_.brief_stack_depth());
    const Scenario& scenario = round_.scenario.value();
    lines += scenario.size() > largest_plain_scenario
                 ? lines_of_a_large_round
                 : std::max(scenario.setup.size(), usual_setup_rows) - usual_setup_rows;
    return lines_to_share - std::min(lines, lines_to_share * 2 / 3);
  }

  std::string cause_of(const std::vector<Pause>& pauses) {
    const StepWords words{[this](std::size_t step) { return thread_of(step); },
                          [this](std::size_t step) -> const Frame& { return frame_of(step); },
                          [this](std::size_t step) { return names_.field(steps_[step]); }};
    std::vector<std::string> sentences;
    sentences.reserve(pauses.size());
    for (const Pause& pause : pauses)
      sentences.push_back(describe_pause(pause, interleaving_, words));
    for (std::size_t i = 0; i < steps_.size() && sentences.size() < most_weak_steps_told; ++i) {
      if (steps_[i].is_weak()) sentences.push_back(describe_weak_step(i, interleaving_, words));
    }
    return joined(sentences, "\n");
  }

  [[nodiscard]] std::optional<std::size_t> first_step_of_cause(
      const std::vector<Pause>& pauses) const {
    if (!pauses.empty()) {
      const Pause& pause = pauses.front();
      return pause.before.empty() ? pause.last_step : pause.before.front().earlier;
    }
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (steps_[i].is_weak()) return i;
    }
    return std::nullopt;
  }

  /// The worker knows no names, and numbers the locks that it mentions.
  std::string with_lock_names(std::string_view message) {
    constexpr std::string_view label = "lock#";
    std::string named;
    for (auto at = message.find(label); at != std::string_view::npos; at = message.find(label)) {
      const std::size_t end =
          std::min(message.find_first_not_of("0123456789", at + label.size()), message.size());
      std::size_t number = 0;
      std::from_chars(message.data() + at + label.size(), message.data() + end, number);
      const std::uint64_t lock =
          number - 1 < trace_.named_locks.size() ? trace_.named_locks[number - 1] : 0;
      const TracedStep taking{
          .event = {.address = lock, .kind = EventKind::lock},
          .moment = {.events = static_cast<std::uint32_t>(trace_.events.size()),
                     .allocations = static_cast<std::uint32_t>(trace_.allocations.size())}};
      named += lock == 0 ? std::string(message.substr(0, end))
                         : std::string(message.substr(0, at)) + names_.target(taking);
      message.remove_prefix(end);
    }
    return named + std::string(message);
  }

  std::string access_text(const TracedStep& step) {
    const Event& event = step.event;
    std::string object = names_.target(step);
    if (!event.has_values) return object;
    if (event.kind == EventKind::load || event.kind == EventKind::read)
      return fmt::format("{} = {}", object, names_.value(step, event.before));
    if (event.kind == EventKind::store ||
        (event.kind == EventKind::write && (event.before == event.after || !is_overwrite(step))))
      return fmt::format("{} = {}", object, names_.value(step, event.after));
    const std::string before = names_.value(step, event.before);
    const std::string after = names_.value(step, event.after);
    if (event.weakness == Weakness::spurious_failure)
      return fmt::format("{}: failed, though it is {}", object, before);
    return event.failed ? fmt::format("{}: failed, is {} not {}", object, before, after)
                        : fmt::format("{}: {} -> {}", object, before, after);
  }

  /// Whether what a write replaced is worth showing. Memory that was never written holds 0 or junk.
  static bool is_overwrite(const TracedStep& step) {
    const std::uint64_t junk = 0x0101'0101'0101'0101 * std::uint64_t{heap_junk};
    return step.event.before != 0 && step.event.before != junk >> (64 - 8 * step.event.size);
  }

  std::string step_text(const TracedStep& step) {
    const Event& event = step.event;
    if (event.kind == EventKind::suspend) return "is suspended here";
    if (step.is_waiting) return "awaits " + names_.target(step);
    std::string detail;
    if (event.kind == EventKind::spawn) {
      detail = name_of(static_cast<TaskId>(event.after));
    } else if (event.kind != EventKind::join && event.kind != EventKind::yield &&
               event.kind != EventKind::sleep && event.kind != EventKind::fence) {
      detail = access_text(step);
      if (event.failed && event.kind != EventKind::cas)
        detail += event.kind == EventKind::try_lock ? ": busy" : ": timed out";
      if (event.is_spurious_wakeup()) detail += ": spurious";
    }
    if (has_order(event.kind) && (is_about_orders() || event.origin == Origin::assembly)) {
      detail += fmt::format("{}({}{})", detail.empty() ? "" : " ", order_name(event),
                            step.is_weak() ? ", " + std::string(mark_of(event.weakness)) : "");
    } else if (step.is_weak()) {
      detail += fmt::format(" ({})", mark_of(event.weakness));
    }
    return detail.empty() ? std::string(hindsight::name_of(event.kind))
                          : fmt::format("{:6} {}", hindsight::name_of(event.kind), detail);
  }

  TraceRow step_row(std::size_t index) {
    const TracedStep& step = steps_[index];
    const auto [stack, is_new] =
        row_stacks_.try_emplace(step.event.stack, explanation_.row_stacks.size());
    if (is_new) explanation_.row_stacks.push_back(trace_.stack_of(step.event));
    return {thread_of(index), frame_of(index), step_text(step), at_fault_.contains(index),
            stack->second};
  }

  [[nodiscard]] std::string result_text(const Operation& operation) const {
    return describe(round_.history, operation) +
           (operation.result == Atom::missing ? " returns" : "");
  }

  /// A call gets one row, with its result, unless that comes after another thread's row.
  std::vector<TraceRow> rows_for(const std::set<std::size_t>& steps,
                                 const std::set<std::size_t>& episodes) {
    std::set<std::size_t> shown = steps;
    for (const std::size_t index : episodes) {
      const Episode& episode = interleaving_.episodes[index];
      if (episode.operation != nullptr || episode.is_maintenance) shown.insert(episode.first);
    }
    std::set<std::size_t> returns;
    for (const std::size_t index : episodes) {
      const Episode& episode = interleaving_.episodes[index];
      const auto is_own = [&](std::size_t step) { return steps_[step].episode == index; };
      if (episode.operation != nullptr && !episode.is_pending() &&
          !std::all_of(shown.lower_bound(episode.first), shown.upper_bound(episode.last), is_own)) {
        returns.insert(episode.last);
      }
    }
    shown.insert(returns.begin(), returns.end());

    std::vector<TraceRow> rows;
    for (const std::size_t index : shown) {
      const Episode& episode = interleaving_.episode_of(index);
      if (steps.contains(index)) {
        rows.push_back(step_row(index));
      } else if (index == episode.first) {
        rows.push_back(
            {thread_of(index), {}, opening_text(episode, returns.contains(episode.last))});
      }
      if (returns.contains(index))
        rows.push_back({thread_of(index), {}, result_text(*episode.operation)});
    }
    return rows;
  }

  [[nodiscard]] std::string opening_text(const Episode& episode, bool returns_later) const {
    if (episode.operation == nullptr) return "a step begins";
    if (returns_later || episode.is_pending())
      return describe_call(round_.history, *episode.operation) + " begins";
    return describe(round_.history, *episode.operation);
  }

  void add_sources() {
    for (const Stack& stack : explanation_.row_stacks) {
      for (const Frame& frame : stack) sources_.excerpt(frame, explanation_.sources);
    }
    for (const ThreadStack& stack : explanation_.stacks) {
      for (const Frame& frame : stack.frames) sources_.excerpt(frame, explanation_.sources);
    }
  }

  const SavedRound& round_;
  FailureKind kind_;
  const Trace& trace_;
  Interleaving interleaving_;
  const std::vector<TracedStep>& steps_;
  SourceFiles sources_;
  ObjectNames names_;
  // Both go by the trace's number for a stack.
  std::map<std::uint32_t, Frame> frames_;
  std::map<std::uint32_t, std::uint32_t> row_stacks_{{0, 0}};
  std::set<std::size_t> at_fault_;
  Explanation explanation_;
  std::string message_;
};

}  // namespace

void narrate(SavedRound& round, const NarrationRequest& request) {
  if (!round.trace) return;
  Narration narration(round);
  round.explanation = narration.explain(request);
  round.failure.value().message = narration.message();
}

}  // namespace hindsight
