#include "harness/supervisor/reports/page/page.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "checkers/base/text.hpp"
#include "harness/supervisor/reports/markup.hpp"
#include "harness/supervisor/reports/memory_order_report.hpp"
#include "harness/supervisor/reports/page/explanation_json.hpp"
#include "harness/supervisor/reports/page/operations_json.hpp"
#include "harness/supervisor/reports/page/region.hpp"
#include "harness/supervisor/reports/page/shell.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

Json verdict_json(const CheckedFile& file, const SavedRound& round) {
  std::vector<std::string> sentences;
  const Failure* failure = unjudged_failure(round);
  if (failure != nullptr && !failure->message.empty())
    sentences.push_back(printable_lines(failure->message));
  if (file.witness) sentences.push_back(file.witness->sentence);
  if (file.result.verdict == Verdict::unknown)
    sentences.push_back(as_sentence(check_message(file)));
  for (const std::string& note : file.notes) sentences.push_back("Note: " + as_sentence(note));
  const auto verdict = [&](std::string_view word, std::string_view title) {
    return Json{{"word", word}, {"headline", title}, {"sentences", sentences}};
  };
  if (failure != nullptr) return verdict("FAIL", headline(failure->kind));
  if (file.witness) return verdict("FAIL", "not linearizable");
  return file.result.verdict == Verdict::unknown ? verdict("UNKNOWN", "undecided")
                                                 : verdict("PASS", "linearizable");
}

std::vector<std::string> page_facts(const CheckedFile& file, const SavedRound& round) {
  std::vector<std::string> facts{std::string(file.history.model->name),
                                 counted(file.history.operations.size(), "operation")};
  if (file.history.has_keys()) facts.back() += " on " + counted(file.result.keys, "key");
  if (round.origin) {
    facts.push_back(printable(round.origin->scheduler));
    facts.push_back(fmt::format("seed {}", round.origin->seed));
    if (round.origin->shrunk_from != 0)
      facts.push_back("shrunk from " + counted(round.origin->shrunk_from, "operation"));
    facts.push_back(printable(file.name));
  }
  return facts;
}

Focus focus_of(const CheckedFile& file, const SavedRound& round) {
  if (!file.witness) return {.at_end = round.failure.has_value()};
  const Witness& witness = *file.witness;
  std::vector<std::size_t> kept = witness.named;
  kept.insert(kept.end(), witness.origins.begin(), witness.origins.end());
  return {.kept = std::move(kept),
          .centre = witness.impossible ? witness.origins[*witness.impossible] : file.result.stuck};
}

std::string region_notice(const CheckedFile& file, const Focus& focus) {
  const std::size_t total = file.history.operations.size();
  if (total <= page_operation_limit) return "";
  const char* unfocused = focus.at_end ? "the last" : "the first";
  return fmt::format("This page shows {} of the {} operations: {} in order of call.",
                     with_commas(page_operation_limit), with_commas(total),
                     focus.centre ? "the witness, and those around it" : unfocused);
}

Json witness_page_json(const CheckedFile& file, const Witness& witness, const Region& region) {
  const History& part = witness.history;
  Json json{{"members", Json::array()},
            {"context", Json::array()},
            {"labels", Json::array()},
            {"size", std::set(witness.origins.begin(), witness.origins.end()).size()},
            {"before", describe_start(part)},
            {"alternatives", Json::array()},
            {"hasEveryAlternative", witness.has_every_alternative}};
  const auto add_label = [&](std::size_t place, const Operation& op) {
    if (has_parts(file.history, op) || file.history.promises.is_cache()) return;
    const std::string label = describe(part, op);
    if (label != describe(file.history, op)) json["labels"].push_back(Json::array({place, label}));
  };
  for (const std::size_t index : witness.context()) {
    const std::size_t place = region.place_of(index).value();
    json["context"].push_back(place);
    add_label(place, file.history.operations[index]);
  }
  std::set<std::size_t> placed;  // a multi-key operation may have several parts in the witness
  for (std::size_t i = 0; i < part.operations.size(); ++i) {
    const std::optional<std::size_t> place = region.place_of(witness.origins[i]);
    if (!place || !placed.insert(*place).second) continue;
    const Operation& whole = file.history.operations[witness.origins[i]];
    const Operation& kept = part.operations[i];
    const bool is_weakened = kept.pending != whole.pending ||
                             (kept.result == Atom::missing) != (whole.result == Atom::missing);
    json["members"].push_back(Json::array({*place, is_weakened ? 1 : 0}));
    add_label(*place, whole);
    if (witness.impossible == i) json["impossible"] = *place;
  }
  for (const Operation& op : witness.alternatives)
    json["alternatives"].push_back(describe_result(part, op));
  return json;
}

/// Each operation's position in the order, as a step from the last one given, or null.
Json order_page_json(const std::vector<std::size_t>& order, const Region& region) {
  std::vector<std::int64_t> positions(region.indices().size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (const auto place = region.place_of(order[i]))
      positions[*place] = static_cast<std::int64_t>(i + 1);
  }
  Json steps = Json::array();
  std::int64_t last = 0;
  for (const std::int64_t position : positions)
    steps.push_back(position == 0 ? Json() : Json(position - std::exchange(last, position)));
  return steps;
}

std::string replay_command_for(const PageSubject& subject, std::string_view program) {
  if (!subject.round.origin || subject.file.name == "-") return "";
  return fmt::format("{} replay {}", shell_word(program), path_word(subject.file.name));
}

/// web/data.js describes these fields.
Json page_data(const PageSubject& subject, const PageOptions& options) {
  const CheckedFile& file = subject.file;
  const SavedRound& round = subject.round;
  const Focus focus = focus_of(file, round);
  const Region region(file.history, focus, page_operation_limit);
  Json data{{"name", printable(round.origin ? round.origin->structure : file.name)},
            {"verdict", verdict_json(file, round)},
            {"facts", page_facts(file, round)},
            {"size", file.history.operations.size()},
            {"notice", region_notice(file, focus)},
            {"output", round.failure ? printable_lines(round.failure->output) : ""},
            {"replay", replay_command_for(subject, options.program)},
            {"endsInFailure", focus.at_end}};
  data["explanation"] = explanation_page_json(round.explanation, options.trace);
  if (round.memory_model() != MemoryModel::sequential) {
    data["explanation"]["cause"].get_ref<std::string&>() +=
        "\n" + machines_text(round.schedule.value(), round.other_machines);
  }
  data["history"] =
      operations_json(file.history, region.indices(), background_work(round, file.history));
  if (file.witness) data["witness"] = witness_page_json(file, *file.witness, region);
  if (file.order) data["order"] = order_page_json(*file.order, region);
  return data;
}

/// Without '<', nothing in the data can end its element or open a comment.
std::string script_safe(const std::string& json) {
  std::string safe;
  safe.reserve(json.size());
  for (const char c : json) {
    if (c == '<') {
      safe += "\\u003c";
    } else {
      safe += c;
    }
  }
  return safe;
}

}  // namespace

const Failure* unjudged_failure(const SavedRound& round) {
  return round.failure && round.failure->kind != FailureKind::violation ? &*round.failure : nullptr;
}

std::string page_html(const PageSubject& subject, const PageOptions& options) {
  Json data = page_data(subject, options);
  if (options.shrunk) data["shrunk"] = page_data(*options.shrunk, options);
  if (options.campaign) {
    data["campaign"] = {{"name", printable(options.campaign->name)},
                        {"url", relative_url(options.campaign->path)}};
  }
  return fmt::format("{}{}{}", page_before_data, script_safe(json_line(data)), page_after_data);
}

}  // namespace hindsight
