// A libFuzzer target for each reader, which scripts/fuzz runs. Any text must be refused with its
// line, or give a history that can be written, read back and checked, with evidence.
#include <cstdlib>
#include <string>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/check/legal_order.hpp"
#include "checkers/formats/reader.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

History read_bytes(std::string text, std::optional<Format> format) {
  TextSource source("input", std::move(text));
  return read_history(source, {.format = format}).history;
}

void check_with_evidence(const History& history) {
  const CheckLimits limits{.steps = 100'000};
  const CheckResult result = Checker().check(history, limits);
  if (result.verdict == Verdict::linearizable && !result.has_multikey_operations)
    require(find_legal_order(history).has_value());
  if (result.verdict == Verdict::violation) {
    const Witness witness = find_witness(history, result, limits);
    require(Checker().check(witness.history, limits).verdict != Verdict::linearizable);
    require(printable(witness.sentence) == witness.sentence);
  }
}

void exercise(std::string text, std::optional<Format> format) {
  History history;
  try {
    history = read_bytes(std::move(text), format);
  } catch (const InputError& error) {
    const std::string message = error.what();
    return require(message.starts_with("input:") && printable(message) == message);
  }
  require(read_bytes(history_text(history), Format::jsonl).operations.size() ==
          history.operations.size());
  try {
    check_with_evidence(history);
  } catch (const InputError&) {
    require(history.model->holds == Holds::integer);  // its total went past the limit
  }
}

}  // namespace
}  // namespace hindsight

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name for it
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("HINDSIGHT_FUZZ_FORMAT");
  static const auto format = hindsight::parse_format(name != nullptr ? name : "auto");
  hindsight::exercise({data, data + size}, format);
  return 0;
}
