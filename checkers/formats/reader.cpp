#include "checkers/formats/reader.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/huge_pages.hpp"
#include "checkers/formats/conformance.hpp"
#include "checkers/formats/header.hpp"
#include "checkers/formats/initial_state.hpp"
#include "checkers/formats/jepsen_reader.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/json_size.hpp"
#include "checkers/formats/model_inference.hpp"
#include "checkers/formats/named_locks.hpp"
#include "checkers/formats/object_record.hpp"
#include "checkers/formats/operation_record.hpp"
#include "checkers/formats/overlaps.hpp"
#include "checkers/formats/plain_lines.hpp"
#include "checkers/formats/snapshots.hpp"
#include "checkers/formats/text_logs.hpp"
#include "checkers/formats/unknown_fields.hpp"
#include "checkers/models/guarded_models.hpp"

namespace hindsight {
namespace {

constexpr std::size_t longest_unmetered_record = 4096;
constexpr std::size_t shortest_json_record = 40;

class FileReader {
 public:
  FileReader(TextSource& source, const ReadOptions& options)
      : source_(source),
        options_(options),
        diagnostics_(source.name()),
        meter_(source, options, draft_.history) {}

  HistoryFile read() {
    try {
      const Format format = options_.format ? *options_.format : detect_format(source_);
      read_operations(format);
      fit_to_model();
    } catch (const ReadLimitReached& reached) {
      file_.limit = reached.limit;
    }
    file_.history = std::move(draft_.history);
    file_.header = std::make_shared<const Json>(std::move(header_));
    file_.warnings = diagnostics_.take_warnings();
    file_.notes = diagnostics_.take_notes();
    file_.doubt = std::move(draft_.doubt);
    return std::move(file_);
  }

 private:
  void read_operations(Format format) {
    const JepsenReading reading{draft_, options_.model, meter_, diagnostics_};
    if (format == Format::jsonl) return read_json_lines();
    if (format < Format::call_return) return read_jepsen(source_, format, reading);
    reserve_operations(/*shortest_record=*/10);
    named_model_ = format == Format::intervals ? read_interval_log(source_, reading)
                                               : read_call_return_log(source_, reading);
  }

  void read_json_lines() {
    reserve_operations(shortest_json_record);
    draft_.is_json_lines = true;
    JsonRecords records(source_, meter_, diagnostics_);
    while (const auto record = parse_next(records)) {
      diagnostics_.at_line(record->line, [&] { take_record(*record); });
      for (std::size_t taken = 1; taken > 0; taken = take_plain_lines(records)) {
        meter_.count_record(
            records.bytes() + file_.header_bytes + operations_.bytes() + unknown_fields_.bytes(),
            taken);
      }
    }
    unknown_fields_.report(diagnostics_);
    operations_.finish();
  }

  /// Returns how many it took, which need a small share of the memory limit at most.
  std::size_t take_plain_lines(JsonRecords& records) {
    if (declared_model_ != nullptr || !operations_.has_plain_times()) return 0;
    JsonRecord upcoming = records.upcoming();
    const std::size_t most_text = std::min(options_.limits.bytes / 32, std::size_t{2} << 20U);
    upcoming.text = upcoming.text.substr(0, most_text);
    const std::vector<Operation>& list = draft_.history.operations;
    // Growing the list briefly holds it twice.
    if (list.capacity() - list.size() < upcoming.text.size() / shortest_json_record)
      meter_.require_room_for_record(list.size() * sizeof(Operation));
    const auto [bytes, lines] =
        plain_lines_.take(upcoming.text, upcoming.line, [&] { source_.read_ahead(most_text); });
    if (lines == 0) return 0;
    records.skip(bytes, lines);
    unknown_fields_.note_plain();
    return lines;
  }

  /// Room for as many as the file could hold. Pages that are never touched cost nothing, whereas
  /// growing the list would hold it twice.
  void reserve_operations(std::size_t shortest_record) {
    constexpr std::size_t most_bytes = std::size_t{4} << 30U;
    const std::size_t allowed = std::min(options_.limits.bytes, most_bytes) / sizeof(Operation);
    std::vector<Operation>& list = draft_.history.operations;
    try {
      list.reserve(std::min(source_.size() / shortest_record, allowed));
    } catch (const std::bad_alloc&) {
      return;  // the address space is limited, and the history may still fit
    }
    prefer_huge_pages(list.data(), list.capacity() * sizeof(Operation));
  }

  std::optional<JsonRecord> parse_next(JsonRecords& records) {
    const std::optional<JsonRecord> record = records.next();
    if (!record) return std::nullopt;
    if (record->text.size() > longest_unmetered_record)
      meter_.require_room(records.bytes() + bytes_to_parse_json(record->text));
    // A list that grows by doubling briefly takes three times its items' room.
    const auto poll = [&] {
      meter_.require_room(records.bytes() + 3 * fields_.items() * sizeof(ListItem));
    };
    diagnostics_.at_line(record->line, [&] { parse_record(record->text, fields_, poll); });
    return record;
  }

  void take_record(const JsonRecord& record) {
    if (!is_header(fields_)) {
      if (declared_model_ != nullptr)
        return add_object_operation(record, *declared_model_, draft_.history);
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
    file_.header_bytes = bytes_to_parse_json(record.text);
    declared_model_ = header_object(header_);
    if (declared_model_ != nullptr &&
        (!draft_.history.operations.empty() || options_.model != nullptr))
      throw InputError("an object's header must come first, and --model cannot replace it");
  }

  void fit_to_model() {
    History& history = draft_.history;
    const Json* initial = options_.initial.get();
    if (declared_model_ != nullptr) {
      history.model = declared_model_;
      return;
    }
    key_locks_by_name(draft_, diagnostics_);
    diagnostics_.at_line(file_.header_line, [&] {
      const Model* model = options_.model != nullptr ? options_.model : named_model_;
      if (model == nullptr) model = header_model(header_);
      const bool has_initial_value = initial != nullptr && !initial->is_null();
      history.model =
          model != nullptr ? model : infer_model(draft_, header_, has_initial_value, diagnostics_);
      history.promises = header_promises(header_, *history.model);
      read_initial(header_, history, meter_);
    });
    const bool starts_as_boolean = initial != nullptr && initial->is_boolean();
    file_.dropped = conform(draft_, starts_as_boolean || infer_booleans_are_values(draft_),
                            options_.spread, diagnostics_);
    file_.has_unstated_start =
        initial == nullptr && !header_states_start(header_) && is_of_registers();
    if (initial != nullptr)
      diagnostics_.at_line(0, [&] { start_every_key_with(*initial, history, meter_); });
    meter_.require_room_for_record(history.operations.size() * sizeof(void*));
    if (draft_.words.has_snapshots()) require_snapshots_taken(history, diagnostics_);
    require_alone_as_promised(history, diagnostics_);
    if (!draft_.has_made_up_threads)
      warn_of_overlap_within_threads(history, options_.spread, diagnostics_);
  }

  /// Registers with keys are read as a map.
  [[nodiscard]] bool is_of_registers() const {
    const Model* model = draft_.history.model;
    return model == &models::cas_register ||
           (model == &models::map && (draft_.is_jepsen || draft_.words.has_spelling("read")));
  }

  TextSource& source_;
  const ReadOptions& options_;
  Diagnostics diagnostics_;
  Draft draft_;
  ReadMeter meter_;
  HistoryFile file_;
  Json header_ = Json::object();
  const Model* named_model_ = nullptr;     // by a text log
  const Model* declared_model_ = nullptr;  // by a header that lists its operations
  OperationRecords operations_{draft_};
  UnknownFields unknown_fields_;
  PlainLines plain_lines_{draft_, unknown_fields_.harmless(), options_.spread};
  RecordFields fields_;
};

}  // namespace

HistoryFile read_history(TextSource& source, const ReadOptions& options) {
  return FileReader(source, options).read();
}

}  // namespace hindsight
