#include "checkers/formats/reader.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "checkers/formats/conformance.hpp"
#include "checkers/formats/header.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/operation_record.hpp"
#include "checkers/formats/unknown_fields.hpp"

namespace hindsight {
namespace {

class JsonLinesReader {
 public:
  JsonLinesReader(TextSource& source, const ReadOptions& options)
      : source_(source), options_(options), diagnostics_(source.name()) {}

  HistoryFile read() {
    JsonRecords records(source_, diagnostics_);
    while (const auto record = records.next()) {
      at_line(record->line, [&] { read_record(*record); });
      if (past_limit(record->text.size())) break;
    }
    if (file_.limit == Limit::none) finish();
    file_.header = std::make_shared<const Json>(std::move(header_));
    file_.warnings = diagnostics_.take_warnings();
    return std::move(file_);
  }

 private:
  template <class Action>
  void at_line(std::uint32_t line, const Action& action) {
    try {
      action();
    } catch (const InputError& error) {
      diagnostics_.fail(line, error.what());
    }
  }

  void read_record(const JsonRecord& record) {
    parse_record(record.text, fields_);
    if (!is_header(fields_)) {
      if (record.text.size() > max_operation_bytes) {
        throw InputError(std::string(operation_too_long));
      }
      operations_.add(fields_, record.line);
      unknown_fields_.note(fields_, record.line);
      return;
    }
    if (file_.header_line != 0) {
      throw InputError(
          fmt::format("a second header (the first is on line {}); give each history "
                      "a file of its own",
                      file_.header_line));
    }
    header_ = parse_header(record.text, record.line, diagnostics_);
    file_.header_line = record.line;
  }

  bool past_limit(std::size_t bytes_read) {
    constexpr std::size_t bytes_between_polls = std::size_t{1} << 16U;
    unpolled_bytes_ += bytes_read;
    if (unpolled_bytes_ < bytes_between_polls) return false;
    unpolled_bytes_ = 0;
    // Growing the list of operations briefly holds it twice.
    const std::vector<Operation>& list = file_.history.operations;
    const bool grows_soon = list.capacity() - list.size() < bytes_between_polls / 32;
    const std::size_t bytes =
        operations_.bytes() + (grows_soon ? list.size() * sizeof(Operation) : 0);
    file_.limit = options_.limits.postponed(source_.time_waited()).exceeded(0, bytes);
    return file_.limit != Limit::none;
  }

  void finish() {
    History& history = file_.history;
    unknown_fields_.report(diagnostics_);
    operations_.finish();
    at_line(file_.header_line, [&] {
      const auto model = options_.model ? options_.model : header_model(header_);
      history.model = model ? *model : infer_model(history);
      read_initial(header_, history);
    });
    conform(history, diagnostics_);
    warn_of_weaknesses(history, diagnostics_);
  }

  TextSource& source_;
  const ReadOptions& options_;
  Diagnostics diagnostics_;
  HistoryFile file_;
  Json header_ = Json::object();
  OperationRecords operations_{file_.history};
  RecordFields fields_;
  UnknownFields unknown_fields_;
  std::size_t unpolled_bytes_ = 0;
};

}  // namespace

HistoryFile read_history(TextSource& source, const ReadOptions& options) {
  return JsonLinesReader(source, options).read();
}

}  // namespace hindsight
