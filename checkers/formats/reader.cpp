#include "checkers/formats/reader.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/formats/conformance.hpp"
#include "checkers/formats/header.hpp"
#include "checkers/formats/jepsen_reader.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/operation_record.hpp"
#include "checkers/formats/plain_record.hpp"
#include "checkers/formats/unknown_fields.hpp"
#include "checkers/huge_pages.hpp"

namespace hindsight {
namespace {

class FileReader {
 public:
  FileReader(TextSource& source, const ReadOptions& options)
      : source_(source), options_(options), diagnostics_(source.name()), meter_(source, options) {}

  HistoryFile read() {
    const Format format = options_.format ? *options_.format : detect_format(source_);
    if (format == Format::jsonl) {
      read_json_lines();
    } else {
      file_.history = read_jepsen(source_, format, meter_, diagnostics_);
    }
    file_.limit = meter_.limit();
    if (file_.limit == Limit::none) finish(format);
    file_.header = std::make_shared<const Json>(std::move(header_));
    file_.warnings = diagnostics_.take_warnings();
    return std::move(file_);
  }

 private:
  void read_json_lines() {
    reserve_operations();
    JsonRecords records(source_, diagnostics_);
    while (const auto record = parse_next(records)) {
      diagnostics_.at_line(record->line, [&] { take_record(*record); });
      if (meter_.is_past_limit(file_.history, operations_.bytes())) break;
    }
  }

  /// Room for as many as the file could hold. Pages that are never touched cost nothing, whereas
  /// growing the list would hold it twice.
  void reserve_operations() {
    constexpr std::size_t shortest_record = 40;
    constexpr std::size_t most_bytes = std::size_t{4} << 30U;
    const std::size_t allowed = std::min(options_.limits.bytes, most_bytes) / sizeof(Operation);
    std::vector<Operation>& list = file_.history.operations;
    try {
      list.reserve(std::min(source_.size() / shortest_record, allowed));
    } catch (const std::bad_alloc&) {
      return;  // the address space is limited, and the history may still fit
    }
    prefer_huge_pages(list.data(), list.capacity() * sizeof(Operation));
  }

  std::optional<JsonRecord> parse_next(JsonRecords& records) {
    std::optional<JsonRecord> record = records.guess_next();
    if (record && plain_parser_.parse(record->text, fields_)) {
      records.accept(*record);
      return record;
    }
    const bool was_refused = record.has_value();
    record = records.next();
    if (record && (was_refused || record->text.size() > max_operation_bytes ||
                   !plain_parser_.parse(record->text, fields_))) {
      diagnostics_.at_line(record->line, [&] { parse_record(record->text, fields_); });
    }
    return record;
  }

  void take_record(const JsonRecord& record) {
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

  void finish(Format format) {
    History& history = file_.history;
    const bool may_be_a_register =
        format != Format::jsonl || (operations_.may_be_a_register() && !history.operations.empty());
    unknown_fields_.report(diagnostics_);
    operations_.finish();
    diagnostics_.at_line(file_.header_line, [&] {
      const auto model = options_.model ? options_.model : header_model(header_);
      history.model = model ? *model : infer_model(history, may_be_a_register);
      if (!model) warn_of_doubtful_model(history, diagnostics_);
      read_initial(header_, history);
    });
    conform(history, diagnostics_);
    warn_of_weaknesses(history, diagnostics_);
  }

  TextSource& source_;
  const ReadOptions& options_;
  Diagnostics diagnostics_;
  ReadMeter meter_;
  HistoryFile file_;
  Json header_ = Json::object();
  OperationRecords operations_{file_.history};
  PlainRecordParser plain_parser_;
  RecordFields fields_;
  UnknownFields unknown_fields_;
};

}  // namespace

HistoryFile read_history(TextSource& source, const ReadOptions& options) {
  return FileReader(source, options).read();
}

}  // namespace hindsight
