#include "checkers/formats/jepsen_reader.hpp"

#include <nlohmann/json.hpp>

#include "checkers/formats/jepsen_events.hpp"
#include "checkers/formats/jepsen_log.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/json_size.hpp"
#include "checkers/formats/record_fields.hpp"

namespace hindsight {
namespace {

Edn edn_of(const nlohmann::json& value) {
  if (value.is_null()) return {};
  if (value.is_boolean()) return {Edn::Type::boolean, value.get<bool>() ? 1 : 0};
  if (value.is_string()) return {Edn::Type::string, 0, value.get<std::string>()};
  if (value.is_number()) {
    const bool fits = value.is_number_integer() &&
                      (!value.is_number_unsigned() || value.get<std::int64_t>() >= 0);
    return fits ? Edn{Edn::Type::integer, value.get<std::int64_t>()}
                : Edn{Edn::Type::other, 0, value.dump()};
  }
  Edn result{value.is_array() ? Edn::Type::list : Edn::Type::map};
  result.items.reserve(value.is_array() ? value.size() : 2 * value.size());
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (value.is_object()) result.items.push_back({Edn::Type::string, 0, item.key()});
    result.items.push_back(edn_of(*item));
  }
  return result;
}

void read_json_events(TextSource& source, const JepsenReading& reading) {
  // An event is held as JSON and as EDN, whose items take under twice the room of its parsing.
  constexpr std::size_t copies_of_event = 3;
  constexpr std::size_t longest_unmetered_event = 1024;
  Diagnostics& diagnostics = reading.diagnostics;
  JepsenEvents events(reading.draft, reading.model);
  JsonRecords records(source, reading.meter, diagnostics);
  while (const auto record = records.next()) {
    diagnostics.at_line(record->line, [&] {
      if (record->text.size() > longest_unmetered_event)
        reading.meter.require_room(copies_of_event * bytes_to_parse_json(record->text));
      try {
        events.add(event_of(edn_of(nlohmann::json::parse(record->text))), record->line);
      } catch (const nlohmann::json::exception& error) {
        throw InputError(json_syntax_cause(error.what()));
      }
    });
    reading.meter.count_record(events.bytes());
  }
  events.finish(diagnostics);
}

void read_edn_events(TextSource& source, const JepsenReading& reading) {
  JepsenEvents events(reading.draft, reading.model);
  EdnParser parser(source, reading.meter);
  std::uint32_t line = 0;  // of the event being read
  try {
    for (int closer = EdnParser::end_of_text;; line = 0) {
      reading.meter.count_record(events.bytes());
      const int mark = parser.next_mark();
      const bool in_list = closer != EdnParser::end_of_text;
      if (mark == EdnParser::end_of_text) {
        if (in_list) throw InputError("the file was cut off: its list is never closed");
        break;
      }
      if (mark == closer || (!in_list && (mark == '[' || mark == '('))) {
        closer = in_list ? EdnParser::end_of_text : (mark == '[' ? ']' : ')');
        parser.skip_mark();
      } else {
        line = parser.line();
        events.add(event_of(parser.value()), line);
      }
    }
  } catch (const InputError& error) {
    reading.diagnostics.fail(line != 0 ? line : parser.line(), error.what());
  }
  events.finish(reading.diagnostics);
}

}  // namespace

void read_jepsen(TextSource& source, Format format, const JepsenReading& reading) {
  if (format == Format::edn) return read_edn_events(source, reading);
  if (format == Format::jepsen_json) return read_json_events(source, reading);
  read_jepsen_log(source, reading);
}

}  // namespace hindsight
