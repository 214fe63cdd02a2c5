#include "harness/supervisor/reports/page/operations_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "checkers/base/text.hpp"
#include "checkers/formats/exact_time.hpp"
#include "checkers/history/call_text.hpp"

namespace hindsight {
namespace {

constexpr std::size_t longest_word = 200;
constexpr std::int64_t largest_exact_double = std::int64_t{1} << 53;

__extension__ using TimeGap = unsigned __int128;

/// Numbers distinct texts from 0.
class TextTable {
 public:
  std::int64_t number_of(const std::string& text) {
    const auto [entry, is_new] = numbers_.emplace(text, texts_.size());
    if (is_new) texts_.push_back(text);
    return entry->second;
  }

  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }

 private:
  std::unordered_map<std::string, std::int64_t> numbers_;
  std::vector<std::string> texts_;
};

/// A natural number that a script can hold stands for itself. Other words count down from -1.
std::int64_t number_word(std::int64_t number, TextTable& words) {
  if (number >= 0 && number <= largest_exact_double) return number;
  return ~words.number_of(std::to_string(number));
}

std::int64_t atom_word(const AtomTable& atoms, Atom atom, TextTable& words) {
  if (const auto number = atoms.as_integer(atom)) return number_word(*number, words);
  const auto text = atoms.as_string(atom);
  if (!text) return ~words.number_of(atoms.display(atom));
  // The atom's own number keeps two strings apart when both are cut to the same start.
  const std::string tag =
      text->size() > longest_word ? fmt::format("#{}", static_cast<std::uint32_t>(atom)) : "";
  return ~words.number_of(
      fmt::format("\"{}\"{}", printable(abbreviated(*text, longest_word)), tag));
}

/// The text of `op` as in `describe`, but with more of a list, and with a '$' for each word that is
/// added to `filling`.
std::string shape_of(const History& history, const Operation& op, TextTable& words,
                     std::vector<std::int64_t>& filling) {
  const auto hole = [&](std::int64_t word) {
    filling.push_back(word);
    return "$";
  };
  const CallStyle style{[&](Atom atom) { return hole(atom_word(history.atoms, atom, words)); },
                        [&](std::int64_t number) { return hole(number_word(number, words)); }, 32};
  const std::string call = call_text(history, op, style);
  return op.result == Atom::missing ? call : call + " -> " + result_text(history, op, style);
}

/// The ends of all the bars, in order.
class Moments {
 public:
  Moments(const History& history, const std::vector<std::size_t>& indices,
          const std::vector<BackgroundWork>& background) {
    for (const std::size_t index : indices) {
      const Operation& op = history.operations[index];
      moments_.push_back(Instant::call_of(op));
      if (!op.pending) moments_.push_back(Instant::return_of(op));
    }
    for (const BackgroundWork& work : background) {
      moments_.push_back(work.first);
      moments_.push_back(work.last);
    }
    std::sort(moments_.begin(), moments_.end());
    moments_.erase(std::unique(moments_.begin(), moments_.end()), moments_.end());
  }

  [[nodiscard]] std::int64_t rank(Instant instant) const {
    return std::lower_bound(moments_.begin(), moments_.end(), instant) - moments_.begin();
  }

  /// Their exact times, as the first and the gaps, with no more decimal places than they need.
  [[nodiscard]] Json times_json(const History& history) const {
    std::vector<ExactTime> times;
    ExactTime unit = exact_time(1);
    int places = 0;
    const auto first = std::ranges::find(moments_, false, &Instant::is_background);
    Time time = first == moments_.end() ? 0 : first->time;
    for (const Instant& moment : moments_) {
      if (!moment.is_background()) time = moment.time;  // the others have no time of their own
      times.push_back(history.exact_times ? (*history.exact_times)[static_cast<std::size_t>(time)]
                                          : exact_time(time));
      for (; times.back() % unit != 0; unit /= 10) ++places;
    }
    std::string steps = times.empty() ? "" : fmt::format("{}", times.front() / unit);
    for (std::size_t i = 1; i < times.size(); ++i) {
      steps += fmt::format(
          ",{}", static_cast<TimeGap>(times[i] / unit) - static_cast<TimeGap>(times[i - 1] / unit));
    }
    return {{"steps", steps}, {"places", places}};
  }

 private:
  std::vector<Instant> moments_;
};

struct Lanes {
  std::unordered_map<Atom, std::int64_t> numbers;
  std::unordered_map<std::string, std::int64_t> background_numbers;
  std::vector<std::string> labels;
};

/// The set-up, numbered threads in order, named ones as they appear, the background, and the
/// closing reads.
Lanes lanes_of(const History& history, const std::vector<std::size_t>& indices,
               const std::vector<BackgroundWork>& background) {
  Lanes lanes;
  std::vector<std::tuple<int, std::int64_t, Atom, std::string>> sorted;
  for (const std::size_t index : indices) {
    const Atom thread = history.operations[index].thread;
    if (!lanes.numbers.emplace(thread, 0).second) continue;
    const auto name = history.atoms.as_string(thread);
    const auto number = history.atoms.as_integer(thread);
    if (name == setup_thread || name == closing_thread) {
      sorted.emplace_back(name == setup_thread ? 0 : 4, 0, thread, *name);
    } else {
      sorted.emplace_back(number ? 1 : 2, number.value_or(sorted.size()), thread,
                          "thread " + history.atoms.display(thread));
    }
  }
  for (const BackgroundWork& work : joined_by_thread(background))
    sorted.emplace_back(3, sorted.size(), Atom::missing, work.thread);
  std::sort(sorted.begin(), sorted.end());
  for (const auto& [group, position, thread, label] : sorted) {
    (group == 3 ? lanes.background_numbers[label] : lanes.numbers[thread]) =
        std::ssize(lanes.labels);
    lanes.labels.push_back(label);
  }
  return lanes;
}

Json background_json(const std::vector<BackgroundWork>& background, const Moments& moments,
                     const Lanes& lanes) {
  Json rows = Json::array();
  for (const BackgroundWork& work : background) {
    const std::int64_t first = moments.rank(work.first);
    rows.push_back(
        Json::array({lanes.background_numbers.at(work.thread), first,
                     work.unfinished ? 0 : moments.rank(work.last) - first, work.text()}));
  }
  return rows;
}

}  // namespace

Json operations_json(const History& history, const std::vector<std::size_t>& indices,
                     const std::vector<BackgroundWork>& background) {
  const Moments moments(history, indices, background);
  const Lanes lanes = lanes_of(history, indices, background);
  TextTable words;
  TextTable shapes;
  std::unordered_set<Atom> keys;
  Json rows = Json::array();
  Json multikey = Json::array();
  std::int64_t last_call = 0;
  std::int64_t last_line = 0;
  for (const std::size_t index : indices) {
    const Operation& op = history.operations[index];
    const std::int64_t call = moments.rank(Instant::call_of(op));
    std::vector<std::int64_t> filling;
    const std::int64_t shape = shapes.number_of(shape_of(history, op, words, filling));
    filling.insert(filling.begin(),
                   {lanes.numbers.at(op.thread), call - std::exchange(last_call, call),
                    op.pending ? 0 : moments.rank(Instant::return_of(op)) - call,
                    op.line - std::exchange(last_line, op.line), shape});
    if (is_multikey(history, op)) multikey.push_back(rows.size());
    rows.push_back(filling);
    keys.insert(op.key);
  }

  Json initial = Json::array();
  for (const Entry& entry : history.initial) {
    if (keys.erase(entry.key) == 0) continue;  // it is not shown, or is described already
    const std::int64_t key =
        entry.key == Atom::missing ? 0 : atom_word(history.atoms, entry.key, words);
    initial.push_back(Json::array({key, history.model->describe_contents(history, entry)}));
  }
  Json json{{"hasKeys", history.has_keys()}, {"subject", history.model->subject},
            {"threads", lanes.labels},       {"words", words.texts()},
            {"shapes", shapes.texts()},      {"times", moments.times_json(history)},
            {"initial", std::move(initial)}};
  json["background"] = background_json(background, moments, lanes);
  json["multikey"] = std::move(multikey);
  json["operations"] = std::move(rows);
  return json;
}

}  // namespace hindsight
