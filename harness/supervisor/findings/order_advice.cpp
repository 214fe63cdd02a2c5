#include "harness/supervisor/findings/order_advice.hpp"

#include <array>
#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

namespace hindsight {
namespace {

constexpr std::array change_texts{
    std::pair{"step", &OrderChange::step}, std::pair{"from", &OrderChange::from},
    std::pair{"to", &OrderChange::to}, std::pair{"through", &OrderChange::through},
    std::pair{"source", &OrderChange::source}};

}  // namespace

void write_advice(const OrderAdvice& advice, Json& failure) {
  if (advice.changes.empty()) return;
  for (const OrderChange& change : advice.changes) {
    Json item{
        {"at", change.frame.place()}, {"file", change.frame.file}, {"line", change.frame.line}};
    for (const auto& [name, text] : change_texts) {
      if (!(change.*text).empty()) item[name] = change.*text;
    }
    failure["advice"].push_back(std::move(item));
  }
  failure["advice_evidence"] = {{"smallest", advice.is_smallest},
                                {"schedules_passed", advice.schedules_passed},
                                {"schedules_to_failure", advice.schedules_to_failure}};
}

OrderAdvice read_advice(const JsonFields& failure) {
  const JsonFields evidence = failure.object("advice_evidence");
  OrderAdvice advice{.is_smallest = evidence.flag("smallest"),
                     .schedules_passed = evidence.whole("schedules_passed"),
                     .schedules_to_failure = evidence.whole("schedules_to_failure")};
  for (const JsonFields& item : failure.objects("advice")) {
    const auto line = item.whole("line", std::numeric_limits<std::uint32_t>::max());
    OrderChange change{.frame = {item.text("file"), static_cast<std::uint32_t>(line)}};
    for (const auto& [name, text] : change_texts) change.*text = item.text(name);
    advice.changes.push_back(std::move(change));
    advice.outcome = OrderAdvice::Outcome::found;
  }
  return advice;
}

}  // namespace hindsight
